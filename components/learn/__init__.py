"""The lessons at `/learn`."""
