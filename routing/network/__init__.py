"""Defines a network: its graph, streets, times and heights. `routing.maps` builds one."""
