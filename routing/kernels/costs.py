"""What the kernels are given besides the graph."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from routing.arrays import Ints, frozen

NONE = -1  # no arc, node or label


class Costs(NamedTuple):
    """Two costs per arc or node, in the order in which a search compares them.

    (total, unpreferred) gives the paper's TU-order. Swapped, it gives the UT-order.
    """

    primary: Ints
    secondary: Ints

    def swapped(self) -> "Costs":
        return Costs(self.secondary, self.primary)


class Terminals(NamedTuple):
    """The ways in which an end joins the graph: at a node, by part of an arc or by NONE."""

    node: Ints
    arc: Ints
    primary: Ints
    secondary: Ints

    def swapped(self) -> "Terminals":
        return Terminals(self.node, self.arc, self.secondary, self.primary)


def terminals(
    nodes: ArrayLike, arcs: ArrayLike, primary: ArrayLike, secondary: ArrayLike
) -> Terminals:
    """Returns terminals with the one set of types that the kernels are compiled for."""
    return Terminals(*frozen(np.array((nodes, arcs, primary, secondary), np.int64)))


def at_nodes(nodes: Ints | list[int], costs: ArrayLike = 0) -> Terminals:
    """Terminals without arcs, and with a primary cost only."""
    rows = np.zeros((4, len(nodes)), dtype=np.int64)
    rows[0], rows[1], rows[2] = nodes, NONE, costs
    rows.flags.writeable = False
    return Terminals(rows[0], rows[1], rows[2], rows[3])


NO_TERMINALS = terminals([], [], [], [])
