"""Makes what a participant sees on the map: their city, their preferred streets and their trial."""

import threading
from collections.abc import Iterable
from typing import NamedTuple, cast

import numpy as np
from cachetools import LRUCache

from components.service.catalogue import phrase
from components.service.cities.city import City
from components.service.cities.warming import warm_up
from routing import Preference, RoutingError
from routing.network.sides import street_of
from routing.network.streets import WHOLE
from routing.preference.operations import Operation
from wellworn.study.design import Participant, Screen, screens_of, seed_of
from wellworn.study.edition import Edition
from wellworn.study.presentation import Presentation
from wellworn.study.protocol import Paint, Trial, TrialStep
from wellworn.study.submissions import Painting
from wellworn.study.trials import find_routes


class Task(NamedTuple):
    """A participant at their current screen, in the version of the study that they began."""

    edition: Edition
    person: Participant
    painting: Painting | None = None  # None where their browser has none to send

    @property
    def screen(self) -> Screen:
        return screens_of(self.edition.protocol, self.person)[self.person.position]


class Stimuli:
    """Works out a task's map and trial, which come out the same each time they are asked for."""

    def __init__(self, cities: Iterable[City], editions: Iterable[Edition]) -> None:
        self._by_digest = {city.file.digest: city for city in cities}
        self._lock = threading.Lock()
        self._presented: LRUCache[object, Presentation] = LRUCache(32)
        # An earlier version may have another timing. Nobody under way should wait for its network.
        for protocol in (edition.protocol for edition in editions):
            for city in self._by_digest.values():
                if city.timing != protocol.timing:
                    warm_up(city.add_timing(protocol.timing), protocol.profile)

    def cities_of(self, edition: Edition) -> dict[str, City]:
        """Returns those of a version's maps that are still served, by the names that it has."""
        return {
            name: self._by_digest[digest].add_timing(edition.protocol.timing)
            for name, digest in edition.maps.items()
            if digest in self._by_digest
        }

    def has_map(self, task: Task) -> bool:
        return _city_name(task) in self.cities_of(task.edition)

    def city(self, task: Task) -> City:
        """Returns the very map that the participant began on, and never another in its place."""
        if not self.has_map(task):
            raise RoutingError(phrase("study.stopped.map-gone"))
        return self.cities_of(task.edition)[_city_name(task)]

    def preferred_km(self, task: Task) -> float:
        """Returns the length of the preferred streets, too roughly to single out a painting."""
        preference = self._preference(task)
        stretches = preference.mostly_preferred
        streets = preference.network.mapped_streets("A painting")
        shares = np.diff(stretches.cuts)[::2] / WHOLE
        metres = streets.lengths(street_of(stretches.sides)) @ shares / 2  # a street has two sides
        return round(float(metres) / 1000, 1)

    def lack_of_paint(self, task: Task) -> dict[str, float] | None:
        """Returns the `km` that were sent and the `least` needed, if a trial needs more paint."""
        if task.screen.zones:
            return None
        steps = task.edition.protocol.steps_for(task.person.condition)
        least = max((step.least_km for step in steps if isinstance(step, Paint)), default=0)
        km = self.preferred_km(task)
        return {"least": least, "km": km} if task.painting is None or km < least else None

    def presentation(self, task: Task) -> Presentation:
        """Returns the trial of a task whose screen is one."""
        person, screen = task.person, task.screen
        step, trial = cast(TrialStep, screen.step), cast(Trial, screen.trial)
        seed = seed_of(person.seed, step.id, trial.id)
        # With the painting in their seed, nobody can work out drawn ends from the database alone.
        strokes = [each.model_dump_json(exclude_defaults=True) for each in task.painting or []]
        ends_seed = seed_of(seed, "" if screen.zones else strokes)
        key = person.name, person.version, person.condition, person.city, ends_seed
        with self._lock:
            presentation = self._presented.get(key)
        if presentation is None:
            found = find_routes(step, trial, self._preference(task), ends_seed)
            hidden = screen.hidden(task.edition.protocol, person.condition)
            presentation = Presentation(found, hidden, seed)
            with self._lock:
                self._presented[key] = presentation
        return presentation

    def _preference(self, task: Task) -> Preference:
        edition, zones = task.edition, task.screen.zones
        operations: list[Operation] = [*(edition.zones[zones] if zones else task.painting or [])]
        return self.city(task).paintings(edition.protocol.profile).paint(operations)[1]


def _city_name(task: Task) -> str:
    return task.person.city or next(iter(task.edition.maps))
