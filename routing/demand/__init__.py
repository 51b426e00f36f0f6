"""Asks of a city's trips how many can keep to preferred streets, and which links are missing."""
