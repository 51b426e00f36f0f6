"""Works out the budget, the greatest total time that a route may take, without floating point."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Self

from routing.errors import RoutingError
from routing.network.graph import UNREACHED

DEFAULT_EPSILON = 0.3


@dataclass(frozen=True)
class Detour:
    """How much longer than the shortest route is acceptable: a share of it, or a time."""

    share: Fraction = Fraction(0)
    extra_ms: Fraction = Fraction(0)

    @classmethod
    def of(cls, epsilon: float | None, detour: float | None) -> Self:
        """Returns the detour for a user's `epsilon`, `detour` in seconds, or else the default."""
        if epsilon is not None and detour is not None:
            raise RoutingError("Give either epsilon or a detour, not both.")
        if detour is not None:
            return cls(extra_ms=1000 * as_typed(detour, "The detour in seconds"))
        return cls(share=as_typed(DEFAULT_EPSILON if epsilon is None else epsilon, "Epsilon"))

    def budget(self, shortest_ms: int) -> int:
        """Returns the greatest total time allowed, in milliseconds.

        >>> Detour.of(0.4, None).budget(45)  # floating point gives 62
        63
        """
        exact = (1 + self.share) * shortest_ms + self.extra_ms
        return min(math.floor(exact), UNREACHED - 1)


def as_typed(number: object, name: str) -> Fraction:
    """Returns a non-negative number as the decimal that was typed, so that 0.1 is exactly 1/10.

    Anything else is refused, in a message that begins with `name`.
    """
    if isinstance(number, Real | Decimal) and not isinstance(number, bool):
        if number == math.inf:
            return Fraction(UNREACHED)
        if number == number and (value := Fraction(str(number))) >= 0:  # NaN differs from itself.
            return value
    raise RoutingError(f"{name} must be a number, zero or more, not {number!r}.")
