"""Taxonomic rooting."""
