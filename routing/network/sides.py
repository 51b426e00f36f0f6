"""A *side* is a street in one direction. Street `s` has the sides `2 * s` and `2 * s + 1`."""

from typing import TypeVar

from routing.arrays import Ints

Sides = TypeVar("Sides", int, Ints)


def street_of(side: Sides) -> Sides:
    return side >> 1


def is_backward(side: Sides) -> Sides:
    """Returns 1 for a side that runs against its street's own direction, and else 0."""
    return side & 1


def opposite(side: Sides) -> Sides:
    """Returns the side of the same street that runs the other way."""
    return side ^ 1
