"""The data that every other layer works on: trees, taxonomies and errors."""
