"""Defines the format of a plan: the request, its link, its file and its result as JSON."""
