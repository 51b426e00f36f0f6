"""Turns map files into networks. `load.load_network` is the public entry."""
