"""The leaves to remove so that all ranks agree at once."""
