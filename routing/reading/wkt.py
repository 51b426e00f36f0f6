"""Parses the WKT in a table's cells or on a graph's edge."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely


def shape_in_wkt(text: str) -> Any:
    """Returns the points, lines or areas that some WKT describes, and None for any other text."""
    return shapely.from_wkt(_fit_to_parse(text), on_invalid="ignore")


def shapes_in_wkt(texts: Iterable[str]) -> np.ndarray:
    """Returns `shape_in_wkt` of each text, with one call to GEOS for them all."""
    return shapely.from_wkt(np.array(list(map(_fit_to_parse, texts)), object), on_invalid="ignore")


def _fit_to_parse(text: str) -> str | None:
    # A collection or a curve may be nested so deeply that GEOS crashes.
    if not re.match(r"(?i)\s*(multi)?(point|linestring|polygon)", text):
        return None
    return text.replace("\xa0", " ")
