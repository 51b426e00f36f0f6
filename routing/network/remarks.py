"""Holds what a route's traveller should be told: private roads, and closures at some hours."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from routing.arrays import Bools, Ints, frozen
from routing.network.sides import street_of
from routing.network.streets import Streets
from routing.phrases import phrase

_PRIVATE = "private"


class Remarks(NamedTuple):
    """A network's remarks, by side and by turn.

    A text is a remark's code in routing/phrases.py, and for a closure "|", its kind, "|" and when.
    """

    texts: Sequence[str]  # the first is ""
    on_side: Ints  # into `texts`
    begins_turn: Bools  # for each side
    closures_on: str  # the map's date, where some street is closed for that whole day; else ""
    on_turns: Sequence[Sequence[int]]  # each is a text's number, and the sides to take in a row

    @classmethod
    def of(
        cls,
        hours: NDArray[np.object_],
        is_private: Bools,
        turns: Mapping[tuple[int, ...], str],
        closures_on: str = "",
    ) -> Self:
        """Collects the remarks. `hours` says of each side when it is closed, or is ""."""
        numbers = {"": 0, _PRIVATE: 1}
        on_side = is_private.astype(np.int32)
        for side in np.flatnonzero(hours):
            code = "private-street" if is_private[side] else "street"
            on_side[side] = numbers.setdefault(f"{code}|{hours[side]}", len(numbers))
        on_turns = [
            [numbers.setdefault(text, len(numbers)), *sides]
            for sides, text in sorted(turns.items())
        ]
        begins_turn = np.isin(np.arange(len(on_side)), [sides[0] for sides in turns])
        return cls(list(numbers), frozen(on_side), frozen(begins_turn), closures_on, on_turns)

    def is_private(self, streets: Ints) -> Bools:
        return (self.on_side.reshape(-1, 2)[streets] == self.texts.index(_PRIVATE)).any(axis=1)

    def along(self, streets: Streets, sides: Ints) -> list[tuple[int, str]]:
        """Returns the sentences for a route over these sides, each with its place in it."""
        numbers = self.on_side[sides]
        found = [(at, numbers[at]) for at in np.flatnonzero(numbers).tolist()]
        for at in np.flatnonzero(self.begins_turn[sides]).tolist():
            taken = sides[at:].tolist()
            found += [(at, number) for number, *turn in self.on_turns if taken[: len(turn)] == turn]
        sentences: list[tuple[int, str]] = []
        for at, number in sorted(found):
            text, name = self.texts[number], streets.names[streets.name[street_of(sides[at])]]
            code, *closure = text.split("|", 2)
            where = "nameless"
            if code.startswith(_PRIVATE):  # which is only ever at an end
                where = "near-start" if 2 * at < len(sides) else "near-destination"
            hours = phrase(f"hours.{closure[0]}", when=closure[1]) if closure else ""
            street = name or phrase(f"remark.{where}")
            sentences.append((at, phrase(f"remark.{code}", street=street, hours=hours)))
        return sentences
