"""Puts the connectivity of many trips into words, and into a report."""
