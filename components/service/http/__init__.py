"""Handles what all requests share: guards, jobs, errors and the response cache."""
