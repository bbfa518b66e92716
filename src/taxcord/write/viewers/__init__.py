"""A check as files for iTOL, FigTree and Archaeopteryx."""
