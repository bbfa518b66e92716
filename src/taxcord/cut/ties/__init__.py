"""Forced and tied leaves, and the choice among equal cuts."""
