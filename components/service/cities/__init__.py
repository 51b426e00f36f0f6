"""Manages the maps that a server offers, and what it caches for each."""
