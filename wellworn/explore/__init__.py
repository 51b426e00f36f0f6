"""Lays out the explore page, at `/`."""
