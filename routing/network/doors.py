"""Holds where a route to a house should end: on the house's own street, or by its entrance."""

from typing import NamedTuple

from routing.arrays import Floats

MOST_REACH = 10.0  # metres


class Doors(NamedTuple):
    """An end within `reach` metres of one of the `houses` is moved to its place in `fronts`."""

    houses: Floats
    fronts: Floats
    reach: Floats
