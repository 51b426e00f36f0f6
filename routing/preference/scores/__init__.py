"""Lays lines and areas that have scores on a map's streets."""
