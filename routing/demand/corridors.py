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
    """Returns the parts of a network's corridors that some streets make up."""
    sides, goes_on = index_of(network, _all_corridors)
    is_kept = np.isin(street_of(sides), streets)
    return Corridors(sides[is_kept], (goes_on & np.roll(is_kept, -1))[is_kept])


def _all_corridors(network: Network) -> Corridors:
    described = network.mapped_streets("A corridor")
    into, onto = network.meeting_sides()
    angle = np.abs(turn_angles(index_of(network, bearings_of), into, onto))
    name, next_name = described.name[street_of(into)], described.name[street_of(onto)]
    keeps_name = (name == next_name) & (name > 0) & (angle < _WITH_ITS_NAME)
    fits = keeps_name | (angle < STRAIGHT)
    chains = chained(len(described), into[fits], onto[fits], (angle - 180 * keeps_name)[fits])
    sides = np.array([side for chain in chains for side in chain], np.int64)
    goes_on = np.ones(len(sides), np.bool_)
    goes_on[np.cumsum([len(chain) for chain in chains], dtype=np.int64) - 1] = False
    return Corridors(sides, goes_on)


def bearings_of(network: Network) -> Floats:
    """Returns the direction in which each side leaves its junction."""
    return network.mapped_streets("A corridor").bearings()


def chained(count: int, into: Ints, onto: Ints, cost: Floats) -> list[list[int]]:
    """Joins so many pieces end to end into chains, by the cheapest joints first.

    Like a street, piece `p` has the sides `2 * p` and `2 * p + 1`. Joint `j` leads from the side
    `into[j]` to the side `onto[j]`. Each chain is a list of sides, and each piece is in one.

    >>> chained(3, np.array([0, 0]), np.array([2, 5]), np.array([9.0, 1.0]))
    [[0, 5], [2]]
    """
    following = [-1] * 2 * count
    joints = np.array([into, onto, opposite(into), opposite(onto)])
    joints = joints[:, np.argsort(cost, kind="stable")]
    for before, after, before_back, after_back in joints.T.tolist():
        if following[before] < 0 and following[after_back] < 0 and before != after_back:
            following[before], following[after_back] = after, before_back

    firsts = np.sort(opposite(np.flatnonzero(np.array(following) < 0))).tolist()
    chains, is_seen = [], [False] * count
    # A ring has no first side, and is cut open anywhere once the others are done.
    for side in (*firsts, *range(0, 2 * count, 2)):
        chain = []
        while side >= 0 and not is_seen[piece := street_of(side)]:
            is_seen[piece] = True
            chain.append(side)
            side = following[side]
        if chain:
            chains.append(chain)
    return chains
