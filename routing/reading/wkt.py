"""Parses the WKT in a table's cell or on a graph's edge."""

import re
from typing import Any

import shapely


def shape_in_wkt(text: str) -> Any:
    """Returns the points, lines or areas that some WKT describes, and None for any other text."""
    # A collection or a curve may be nested so deeply that GEOS crashes.
    if not re.match(r"(?i)\s*(multi)?(point|linestring|polygon)", text):
        return None
    return shapely.from_wkt(text.replace("\xa0", " "), on_invalid="ignore")
