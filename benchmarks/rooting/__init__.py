"""Fit the coefficients of `taxcord root`, and score it on trees that it was not fitted to."""
