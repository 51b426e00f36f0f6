"""What the lessons at /learn show. Each figure is computed by the routing package itself."""
