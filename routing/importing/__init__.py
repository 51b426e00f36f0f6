"""Turns what a person brings into operations on a network."""
