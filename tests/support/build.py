"""Which build is under test."""

import pytest

from taxcord.model import tree_loops

COMPILED = not tree_loops.__file__.endswith(".py")

needs_compiled = pytest.mark.skipif(not COMPILED, reason="too slow for the uncompiled build")
