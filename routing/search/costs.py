"""What the kernels are given besides the graph."""

from typing import NamedTuple

from routing.arrays import Ints

NONE = -1  # no arc, node or label


class Costs(NamedTuple):
    """Two costs per arc or node, in the order in which a search compares them.

    (total, unpreferred) gives the paper's TU-order. Swapped, it gives the UT-order.
    """

    first: Ints
    second: Ints

    def swapped(self) -> "Costs":
        return Costs(self.second, self.first)


class Terminals(NamedTuple):
    """The ways in which an end joins the graph: at a node, by part of an arc or by NONE."""

    node: Ints
    arc: Ints
    first: Ints
    second: Ints

    def swapped(self) -> "Terminals":
        return Terminals(self.node, self.arc, self.second, self.first)
