"""Readers: from files and foreign objects to a `Dataset`."""
