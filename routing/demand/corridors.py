"""Joins streets into corridors: chains that keep their name, or else run straight on."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.indexes import index_of
from routing.network.network import Network
from routing.network.sides import opposite, street_of
from routing.network.streets import turn_angles

STRAIGHT = 35  # degrees, by which a corridor may turn where its name changes
_WITH_ITS_NAME = 100  # degrees, by which it may turn under the same name


class Corridors(NamedTuple):
    """Streets in a row, each as the side that runs in the direction of its corridor."""

    sides: Ints
    goes_on: Bools  # whether the next in the row continues its corridor


def corridors_of(network: Network, streets: Ints) -> Corridors:
    """Returns the corridors that some streets form."""
    described = network.mapped_streets("A corridor")
    into, onto = index_of(network, Network.meeting_sides)
    is_given = np.isin(np.arange(len(described)), streets)
    meet = is_given[street_of(into)] & is_given[street_of(onto)]
    into, onto = into[meet], onto[meet]
    angle = np.abs(turn_angles(index_of(network, bearings_of), into, onto))
    name, next_name = described.name[street_of(into)], described.name[street_of(onto)]
    keeps_name = (name == next_name) & (name > 0) & (angle < _WITH_ITS_NAME)
    fits = keeps_name | (angle < STRAIGHT)
    chains = chained(streets, into[fits], onto[fits], (angle - 180 * keeps_name)[fits])
    sides = np.array([side for chain in chains for side in chain], np.int64)
    goes_on = np.ones(len(sides), np.bool_)
    goes_on[np.cumsum([len(chain) for chain in chains], dtype=np.int64) - 1] = False
    return Corridors(sides, goes_on)


def bearings_of(network: Network) -> Floats:
    """Returns the direction in which each side leaves its junction."""
    return network.mapped_streets("A corridor").bearings()


def chained(pieces: Ints, into: Ints, onto: Ints, cost: Floats) -> list[list[int]]:
    """Joins pieces end to end into chains, by the cheapest joints first.

    Like a street, piece `p` has the sides `2 * p` and `2 * p + 1`. Joint `j` leads from the side
    `into[j]` to the side `onto[j]`. Each chain is a list of sides, and each piece is in one.

    >>> chained(np.arange(3), np.array([0, 0]), np.array([2, 5]), np.array([9.0, 1.0]))
    [[0, 5], [2]]
    """
    following: dict[int, int] = {}
    order = np.argsort(cost, kind="stable")
    for before, after in zip(into[order].tolist(), onto[order].tolist(), strict=True):
        is_free = before not in following and opposite(after) not in following
        if is_free and street_of(before) != street_of(after):
            following[before], following[opposite(after)] = after, opposite(before)

    sides = [side for piece in pieces.tolist() for side in (2 * piece, 2 * piece + 1)]
    # A ring has no first side, and is cut open anywhere once the others are done.
    firsts = [side for side in sides if opposite(side) not in following] + sides
    chains, seen = [], set()
    for first in firsts:
        chain, side = [], first
        while side >= 0 and street_of(side) not in seen:
            seen.add(street_of(side))
            chain.append(side)
            side = following.get(side, -1)
        if chain:
            chains.append(chain)
    return chains
