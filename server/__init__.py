"""Serves the routing engine over HTTP, to the pages and through the public API.

The package is private: nothing in it is a promise to other Python programs.
"""
