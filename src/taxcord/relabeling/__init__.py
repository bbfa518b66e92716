"""Suspect labels, each with a proposed lineage and a confidence."""
