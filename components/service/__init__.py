"""Serves what a planner asks for over HTTP: routes, tiles, places, imports and exports."""
