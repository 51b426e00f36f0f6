"""Matches GPS tracks to the streets that they ran on. docs/preferences.md has the model."""
