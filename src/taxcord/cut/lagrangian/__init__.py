"""The Lagrangian relaxation, which gives both the bound and the answers."""
