"""Serves the public HTTP API at `/api/v1`."""
