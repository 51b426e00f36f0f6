"""The map, its tools and the results, which the explore page and the studies share."""
