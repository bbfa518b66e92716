"""From cuts to decisions: relabeling and pruning."""
