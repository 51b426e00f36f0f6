"""Lays out the planner, of which the map page, the studies and `Planner` are built."""
