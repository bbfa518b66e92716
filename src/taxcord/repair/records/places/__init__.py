"""Levels, units, and the sweeps that find their reaches. The folder above defines these words."""
