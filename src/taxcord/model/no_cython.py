"""Stands in for the module `cython` where the loops run as plain Python, without Cython."""

from contextlib import nullcontext

nogil = nullcontext()
gil = nullcontext()
compiled = False
