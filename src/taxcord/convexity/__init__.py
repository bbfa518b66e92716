"""Maximal convex subcolorings: the fewest leaves to cut at one rank."""
