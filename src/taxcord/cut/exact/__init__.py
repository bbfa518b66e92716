"""Exhaustive methods, for the few groups that the relaxation leaves open."""
