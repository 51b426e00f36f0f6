"""Computes what the lessons at /learn show, with the routing package itself."""
