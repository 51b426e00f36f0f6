"""Decides who gets which condition, and which screens in which order."""

import hashlib
import random
from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

from wellworn.study.protocol import Hidden, Protocol, Step, Trial, TrialStep


class Participant(NamedTuple):
    """Holds where one participant stands in a study."""

    name: str
    version: int
    status: str
    condition: str
    place: int  # in the condition, from 0. It gives the row of each Latin square
    seed: str
    city: str | None
    position: int  # of the screen that is to be answered next
    failures: int  # of attention checks
    return_code: str | None = None


class Screen(NamedTuple):
    """What a participant sees at one time: a step, or one trial of a step."""

    step: Step
    trial: Trial | None = None
    number: int = 0  # of the trial within its step, from 1
    of: int = 0

    def hidden(self, protocol: Protocol, condition: str) -> list[Hidden]:
        """Returns all that the condition, the step and the trial hide between them."""
        parts = protocol.conditions[condition], self.step, self.trial
        return sorted({each for part in parts for each in getattr(part, "hide", ())})

    @property
    def epsilon(self) -> float | None:
        if self.trial and isinstance(self.step, TrialStep):
            return self.step.epsilon_of(self.trial)
        return None

    @property
    def zones(self) -> str | None:
        """The file of preferred areas, or None where the participant's own painting counts."""
        zones = getattr(self.trial, "zones", None) or getattr(self.step, "zones", None)
        return str(zones) if zones else None


def seed_of(*parts: object) -> str:
    """Returns a seed that depends on these parts alone, on any machine."""
    return hashlib.sha256(" ".join(map(str, parts)).encode()).hexdigest()[:16]


def free_place(taken: Mapping[str, list[int]], room: int, seed: str) -> tuple[str, int] | None:
    """Returns the least-filled condition and its lowest free place, or None if all are full.

    Among equally filled conditions it draws by lot.
    """
    fewest = min(map(len, taken.values()))
    if fewest >= room:
        return None
    condition = random.Random(seed).choice(sorted(c for c in taken if len(taken[c]) == fewest))
    used = set(taken[condition])
    return condition, next(place for place in count() if place not in used)


def latin_order(size: int, place: int) -> list[int]:
    """Returns a row of Williams's square, in which each item follows each other equally often.

    An odd size needs twice as many rows.

    >>> [latin_order(4, place) for place in range(2)]
    [[0, 1, 3, 2], [1, 2, 0, 3]]
    """
    zigzag = [(i + 1) // 2 if i % 2 else -(i // 2) for i in range(size)]
    row = [(each + place) % size for each in zigzag]
    return row[::-1] if size % 2 and place // size % 2 else row


def screens_of(protocol: Protocol, person: Participant) -> list[Screen]:
    """Returns all of a participant's screens, in the order in which they get them."""
    screens = []
    for step in protocol.steps_for(person.condition):
        if not isinstance(step, TrialStep):
            screens.append(Screen(step))
        elif trials := step.trials_in(person.city):
            if step.order == "latin":
                trials = [trials[i] for i in latin_order(len(trials), person.place)]
            screens += [Screen(step, each, i, len(trials)) for i, each in enumerate(trials, 1)]
    return screens
