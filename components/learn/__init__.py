"""Lays out the lessons, at `/learn`."""
