"""The kinds of file that hold a taxonomy. `sources.py` tells them apart."""
