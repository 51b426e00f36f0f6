"""Finds places by name: `gazetteer` lists them, `index` stores them, and `search` finds them."""
