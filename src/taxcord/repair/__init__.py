"""Changes to a taxonomy."""
