"""From names as written to taxa at ranks: lineage strings, placeholders and homonyms."""
