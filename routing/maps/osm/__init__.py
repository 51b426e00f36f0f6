"""Reads, cuts and downloads OpenStreetMap data."""
