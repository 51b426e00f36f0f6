"""Matches recorded trips to routes, and compares them with the best routes."""
