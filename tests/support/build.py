"""Which build is under test."""

from taxcord.model import tree_loops

COMPILED = not tree_loops.__file__.endswith(".py")
