"""Finds places by name: `kinds` reads them, `gazetteer` tidies them, and `index` searches them."""
