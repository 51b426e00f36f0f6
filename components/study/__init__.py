"""The participant’s page at `/study/<name>`."""
