"""The maps that a server offers, and what it keeps of each."""
