"""What is amiss in a taxonomy itself, whatever the tree says."""
