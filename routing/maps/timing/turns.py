"""Builds the costs of turns into the graph: a junction gets a copy for each way of arriving."""

from dataclasses import replace

import numpy as np

from routing.arrays import Bools, Floats, Ints, frozen, ranges
from routing.network.network import Arcs, Network, Turns
from routing.network.profiles import TURN_SHARES, Delays
from routing.network.sides import opposite, street_of
from routing.network.streets import Rank, turn_angles


def turn_seconds(
    network: Network, delays: Delays, bearings: Floats, keeps_left: Bools, into: Ints, on: Ints
) -> Floats:
    """Returns the delay in going from each side `into` to the side `on`.

    `keeps_left` is by street.
    """
    streets, junction = network.mapped_streets("A turn"), network.side_junction[on]
    angle = turn_angles(bearings, into, on)
    sharpness = np.searchsorted(list(TURN_SHARES), np.abs(angle))
    is_far = (angle > 0) == keeps_left[street_of(into)]
    turning = np.append(list(TURN_SHARES.values()), 0)[sharpness]
    turning *= np.where(is_far, delays.far_turn, delays.near_turn)
    turning[sharpness == len(TURN_SHARES)] = delays.u_turn

    ranks = streets.rank[street_of(into)], streets.rank[street_of(on)]
    main_arms = np.bincount(network.side_junction, np.repeat(streets.rank <= Rank.THROUGH, 2))
    other_roads = network.road_arms[junction] - np.sum([r <= Rank.LOCAL for r in ranks], axis=0)
    # A main road has the right of way over the side streets that it passes.
    has_priority = (np.maximum(*ranks) <= Rank.THROUGH) & (main_arms[junction] < 3)
    seconds = turning + delays.junction * ((other_roads > 0) & ~has_priority)
    is_bend = np.bincount(network.side_junction)[junction] < 3
    is_circling = streets.roundabout[street_of(into)] & streets.roundabout[street_of(on)]
    is_merging = (np.maximum(*ranks) == Rank.MOTORWAY) & (sharpness < 2)
    seconds[is_bend | is_circling | is_merging | (np.maximum(*ranks) == Rank.FERRY)] = 0
    return np.where(on == opposite(into), delays.u_turn, seconds)


def with_turn_costs(
    network: Network, delays: Delays, bearings: Floats, keeps_left: Bools, turning_sides: Ints
) -> Network:
    """Returns the network with copies of its junctions, whose arcs include the turn onto them.

    A route turns back only after `turning_sides`. Elsewhere it has no cause to, and without those
    arcs a search never enters a dead end.
    """
    tail, head, time, side, key = network.arcs
    # Arcs that traffic rules have doubled arrive in the same way, and share a copy.
    arrivals, arrival = np.unique(head.astype(np.int64) << 32 | side, return_inverse=True)
    node, into = arrivals >> 32, arrivals & (2**32 - 1)
    arc, owner = ranges(network.forward.first_out[node], network.forward.first_out[node + 1])
    seconds = turn_seconds(network, delays, bearings, keeps_left, into[owner], side[arc])
    is_copied = np.bincount(owner, seconds, len(node)) > 0
    is_kept = (side[arc] != opposite(into[owner])) | np.isin(into[owner], turning_sides)
    is_kept &= is_copied[owner]
    arc, owner, cost = arc[is_kept], owner[is_kept], np.rint(seconds[is_kept] * 1000)

    copy = np.where(is_copied, network.sink + np.cumsum(is_copied) - 1, node)
    like = np.concatenate((np.arange(len(tail)), arc))
    cost = np.concatenate((np.zeros(len(tail)), cost))
    tails = np.concatenate((tail, copy[owner]))  # rising, so the arcs keep this order
    arcs = Arcs.of(tails, copy[arrival][like], time[like] + cost, side[like], key[like])
    original = np.concatenate((np.arange(network.sink), node[is_copied]))
    turns = Turns(frozen(original, np.int32), frozen(cost, np.int32), network.sink)
    junctions = frozen(network.node_junction[original])
    return replace(network, node_junction=junctions, arcs=arcs, turns=turns)
