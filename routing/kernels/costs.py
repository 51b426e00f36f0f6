"""The costs of arcs and the ends of a trip, in the form in which kernels take them."""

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
    """The nodes at which a search starts or finishes, and the costs from each to the trip's end.

    For an end in mid-street, `arc` is the arc that is travelled in part. Otherwise it is NONE.
    """

    node: Ints
    arc: Ints
    primary: Ints
    secondary: Ints

    def swapped(self) -> "Terminals":
        return Terminals(self.node, self.arc, self.secondary, self.primary)


def terminals(
    nodes: ArrayLike, arcs: ArrayLike, primary: ArrayLike, secondary: ArrayLike
) -> Terminals:
    """Returns terminals as read-only int64 arrays, which the kernels are compiled for."""
    return Terminals(*frozen(np.array((nodes, arcs, primary, secondary), np.int64)))


def at_nodes(nodes: Ints | list[int], costs: ArrayLike = 0) -> Terminals:
    """Returns terminals that lie at nodes, and have only a primary cost."""
    rows = np.zeros((4, len(nodes)), dtype=np.int64)
    rows[0], rows[1], rows[2] = nodes, NONE, costs
    rows.flags.writeable = False
    return Terminals(rows[0], rows[1], rows[2], rows[3])


NO_TERMINALS = terminals([], [], [], [])
