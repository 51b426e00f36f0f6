"""Reads what the signs at a ramp say: the number of its exit, and where it leads."""

from dataclasses import replace

import numpy as np

from routing.arrays import Ints
from routing.maps.osm.ways import Ways
from routing.network.streets import Form, Streets

_PLACE_KEYS = ("destination", "destination:forward", "destination:street")
SIGN_KEYS = frozenset({"junction:ref", "destination:ref", *_PLACE_KEYS})
_MOST_PLACES = 3


def with_signs(streets: Streets, ways: Ways, kind: Ints, first_node: Ints) -> Streets:
    """Returns the streets with their signs. Street `s` begins at the node `first_node[s]`."""
    signs, sign = {("", ""): 0}, np.zeros(len(streets), np.int32)
    for street in np.flatnonzero(streets.form == Form.RAMP).tolist():
        tags, node = ways.kinds[kind[street]], ways.nodes.get(int(first_node[street]), {})
        is_exit = node.get("highway") == "motorway_junction"
        number = tags.get("junction:ref") or node.get("ref", "") if is_exit else ""
        places = next((tags[key] for key in _PLACE_KEYS if key in tags), "")
        road = tags.get("destination:ref", "").partition(";")[0]
        named = [each.strip() for each in (road, *places.split(";")[:_MOST_PLACES])]
        words = number.replace(";", " / "), ", ".join(filter(None, named))
        sign[street] = signs.setdefault(words, len(signs))
    return replace(streets, sign=sign, signs=list(signs))
