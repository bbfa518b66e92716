"""From skeletons to independent groups of what is contested."""
