"""Reads the rules of the road from tags, and builds them into the graph."""
