"""Folders of results: the `manifest` of their inputs, that of `export`, and `batches` of trees."""
