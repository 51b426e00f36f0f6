"""From a map file or a list of edges to a Network."""
