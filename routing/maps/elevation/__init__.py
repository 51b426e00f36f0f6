"""Elevation models, from raster files to the heights of streets."""
