"""Taxonomies as people have them: tables, lineage strings, taxdumps, and those inside trees."""
