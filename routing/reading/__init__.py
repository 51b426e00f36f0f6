"""Reads the files that people bring: zones and tracks, loose or in archives."""
