"""Reads elevation models, and gives streets their heights."""
