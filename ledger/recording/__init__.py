"""Putting facts on record."""
