"""Writes routes, fronts, trips and painted areas in the formats that other programs read."""
