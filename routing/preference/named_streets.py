"""Finds all the pieces of a street, by its name or by a point on it."""

import difflib
import re

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from routing.arrays import Floats, Ints
from routing.errors import RoutingError
from routing.folding import fold_text
from routing.network import sphere
from routing.network.snapping import nearest_points
from routing.network.streets import Streets
from routing.phrases import phrase

_REACH = 150  # metres from a click
_GAP = 500  # metres: beyond such a gap, the same name is taken for another street


def words_of(text: str) -> list[str]:
    """Returns a name's words without case and accents, for comparing it with another."""
    return re.findall(r"\w+", fold_text(text))


def nearly(name: str, names: list[str]) -> str:
    """Returns a sentence that suggests the names most like one that was not found, if any are."""
    by_letters = {fold_text(each): each for each in names if each}
    close = difflib.get_close_matches(fold_text(name), by_letters, 3)
    return f" Did you mean {' or '.join(repr(by_letters[c]) for c in close)}?" if close else ""


def streets_named(streets: Streets, name: str) -> Ints:
    """Returns the numbers of the streets with a name, or raises with suggestions."""
    wanted = words_of(name) if isinstance(name, str) else []
    numbers = [
        number
        for number, each in enumerate(streets.names)
        if wanted and wanted in map(words_of, each.split(";"))
    ]
    if not len(found := np.flatnonzero(np.isin(streets.name, numbers))):
        hint = nearly(str(name), [streets.names[number] for number in np.unique(streets.name)])
        raise RoutingError(f"The map has no street named {name!r} for this profile.{hint}")
    return found


def street_at(streets: Streets, point: Floats, name: str | None = None) -> tuple[str, Ints]:
    """Returns the nearest street's name and its pieces. One without a name is a single piece."""
    near, metres, _ = nearest_points(streets, point, _REACH)
    if name is not None:
        metres = np.where([streets.names[n] == name for n in streets.name[near]], metres, np.inf)
    if not len(near) or metres.min() > _REACH:
        raise RoutingError(phrase("no-street"))
    hit = near[metres.argmin()]
    if not streets.name[hit]:
        return "", np.array([hit])
    pieces = np.flatnonzero(streets.name == streets.name[hit])
    ends = streets.points[np.append(streets.offsets[pieces], streets.offsets[pieces + 1] - 1)]
    tree = KDTree(ends * sphere.metres_per_degree(point[1]))
    pairs = tree.query_pairs(_GAP, output_type="ndarray").T % len(pieces)
    links = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), (len(pieces),) * 2)
    part = connected_components(links, directed=False)[1]
    return streets.names[streets.name[hit]], pieces[part == part[pieces == hit]]
