"""Trips that people really took: `passes` tidies a match, `routes` makes it a route."""
