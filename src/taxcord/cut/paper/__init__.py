"""The algorithms of Matsen and Gallagher (arXiv 1109.5423), as docs/paper.md maps them."""
