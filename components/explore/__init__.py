"""The page at `/`. It alone knows the fixed ids and which route is which."""
