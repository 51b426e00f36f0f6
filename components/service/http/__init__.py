"""Handles what all requests share: guards, admission control, errors and the response cache."""
