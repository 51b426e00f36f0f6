"""Lays out the map's tools and the results, which the explore page and the studies share."""
