"""Spreadsheets, as one grid for each sheet."""
