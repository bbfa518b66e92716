"""A curated taxonomy, in the form that it came in or as a classifier reads it."""
