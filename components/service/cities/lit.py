"""Works out which stretches of street the map highlights, and in which shade."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.network.streets import Streets
from routing.preference.operations import Marks
from routing.preference.stretches import Stretches

SHADES = 5  # as in assets/js/map/shades.js. Each stands for a fifth of the range of shares


class LitPieces(NamedTuple):
    """Highlighted stretches, each with its shade from 0, the palest."""

    street: Ints
    low: Ints
    high: Ints
    shade: Ints


def lit_by_shade(streets: Streets, marks: Marks) -> dict[int, Stretches]:
    """Returns what is highlighted: the preferred, or under "All other streets" the opposite.

    What is wholly so has the darkest shade. Only scores give the others.
    """
    sides, liked = 2 * len(streets), marks.preferred - marks.avoided
    whole = Stretches.everywhere(sides) - liked if marks.prefers_rest else liked
    if (shares := marks.shares) is None:
        return {SHADES - 1: whole}
    degree = 1 - shares.values if marks.prefers_rest else shares.values
    shade = np.ceil(degree.round(6) * SHADES) - 1
    by_shade = {
        each: shares.where(shade == each, sides) - marks.preferred - marks.avoided
        for each in range(SHADES)
    }
    if not marks.prefers_rest:
        by_shade[SHADES - 1] |= whole
    return by_shade


def lit_pieces(by_shade: dict[int, Stretches], streets: Ints) -> LitPieces:
    """Returns the highlighted stretches on some streets, in whichever direction they are so."""
    found = []
    for shade, stretches in by_shade.items():
        along, against = (np.array(stretches.within(2 * streets + side)) for side in (0, 1))
        if not np.array_equal(along, against):
            along = np.unique(np.hstack((along, against)), axis=1)
        owner, low, high = along
        found.append([streets[owner], low, high, np.full(len(owner), shade)])
    return LitPieces(*np.hstack(found))
