"""Lays out the participant’s page, at `/study/<name>`."""
