"""How a map becomes a network. `load` is the way in."""
