"""Leads participants through a study: says what comes next, and checks each answer."""

import hmac
import threading
from typing import Any, cast

import numpy as np
from cachetools import LRUCache
from markdown_it import MarkdownIt

from routing import Preference, RoutingError
from routing.network.profiles import RULES_VERSION
from routing.network.sides import street_of
from routing.network.streets import WHOLE
from routing.preference.operations import Operation
from server.cities.offered import Cities
from server.cities.warming import warm_up
from study.design import Participant, Screen, screens_of, seed_of
from study.edition import Edition
from study.ledger import UNDER_WAY, CheckedAnswer, Ledger
from study.messages import Answer, Preview, Submission
from study.presentation import Presentation
from study.protocol import Attention, EndingName, MapStep, Paint, Protocol, Questions, TrialStep
from study.questions import checked_answers, screens_out
from study.trials import DRAWING_VERSION, routed

# No HTML and no images, so that a page can contact no other host.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_NO_VERSION = 0  # of somebody who is not in the ledger


class Host:
    """Runs a study on the server: replies to each submission from a participant's browser.

    It checks the answer, has the `Ledger` store it, and returns the next screen or trial.
    """

    def __init__(self, edition: Edition, ledger: Ledger, cities: Cities, simulated: bool) -> None:
        self.edition, self.ledger = edition, ledger
        self._cities, self._simulated = cities, simulated
        _, self.preview_key = ledger.register(edition)
        self._editions = {_NO_VERSION: edition}
        self._lock = threading.Lock()
        self._presented: LRUCache[object, Presentation] = LRUCache(32)
        for earlier in ledger.editions().values():  # so that nobody under way waits for a map
            if earlier.timing != edition.timing:
                for name in edition.maps:
                    warm_up(cities.named(name).add_timing(earlier.timing), earlier.protocol.profile)

    def reply_to(self, submission: Submission) -> dict[str, Any]:
        """Stores what is submitted, and only then returns the next `screen` or an `ending`."""
        answer, person = submission.answer, self._person(submission)
        if person is None:
            return self._welcome(submission)
        checked = None
        if answer and answer.position == person.position and person.status in UNDER_WAY:
            checked = self._checked_answer(person, answer, submission)
        if submission.preview:
            moved: dict[str, Any] = (
                {"position": person.position + 1} | checked.changes if checked else {}
            )
            return self._state(person._replace(**moved))
        # Position 0 is the consent, and what happened there came before it.
        happened = [event.model_dump() for event in submission.events if event.position]
        person = self.ledger.record(submission.token or "", happened, checked)
        return self._state(person) if person else self._welcome(Submission())

    def trial_for(self, submission: Submission) -> dict[str, Any]:
        person = self._person(submission)
        if person is None or person.status not in UNDER_WAY or not self._screen(person).trial:
            return {}
        if self._lacks_paint(person, submission):
            return {"position": person.position, "repaint": True}
        return self._presentation(person, submission).sent | {"position": person.position}

    def withdraw(self, submission: Submission) -> dict[str, Any]:
        person = self._person(submission)
        if not submission.preview:
            self.ledger.withdraw(submission.token or "", _parameters(submission))
        return _ending((self._edition(person) if person else self.edition).protocol, "withdrew")

    def _welcome(self, submission: Submission) -> dict[str, Any]:
        """Replies to somebody who is not enrolled, and enrols them once they consent."""
        protocol, answer = self.edition.protocol, submission.answer
        parameters = _parameters(submission)
        if answer is None or answer.position != 0:
            if not self.ledger.would_admit(protocol, parameters, self._simulated):
                return _ending(protocol, "full")
            return self._state(self._stand_in(Preview(key="")))
        if answer.value is not True or submission.token is None:
            if self.ledger.knows(parameters):
                raise RoutingError("You have begun in another browser. To withdraw, agree first.")
            return _ending(protocol, "declined")
        if answer.digest != self.edition.digest[:16]:  # they must agree to what is recorded
            return self._state(self._stand_in(Preview(key="")))
        consent = _row(Screen(protocol.steps[0]), answer, {})
        person = self.ledger.enrol(
            submission.token, parameters, consent, self.edition, self._simulated
        )
        return self._state(person) if person else _ending(protocol, "full")

    def _person(self, submission: Submission) -> Participant | None:
        if submission.preview is None:
            return self.ledger.find(submission.token) if submission.token else None
        if not hmac.compare_digest(submission.preview.key.encode(), self.preview_key.encode()):
            raise RoutingError("This preview link is not for this study’s database.")
        return self._stand_in(submission.preview)

    def _stand_in(self, preview: Preview) -> Participant:
        """Returns a stand-in participant who is not in the database, as for a preview."""
        protocol = self.edition.protocol
        condition = preview.condition or next(iter(protocol.conditions))
        if condition not in protocol.conditions:
            raise RoutingError(f"The conditions are: {', '.join(protocol.conditions)}.")
        city = preview.city if preview.city in self.edition.maps else next(iter(self.edition.maps))
        person = Participant(
            "preview", _NO_VERSION, "in_progress", condition, 0, "preview", city, 0, 0
        )
        steps = [screen.step.id for screen in screens_of(protocol, person)]
        if preview.step is not None and preview.step not in steps:
            raise RoutingError(f"This condition's steps are: {', '.join(dict.fromkeys(steps))}.")
        position = (
            min(preview.position, len(steps) - 1)
            if preview.step is None
            else steps.index(preview.step)
        )
        return person._replace(position=position)

    def _edition(self, person: Participant) -> Edition:
        """Returns the version of the study that a participant began, on which they also end."""
        if person.version not in self._editions:
            self._editions[person.version] = self.ledger.editions()[person.version]
        return self._editions[person.version]

    def _screen(self, person: Participant) -> Screen:
        return screens_of(self._edition(person).protocol, person)[person.position]

    def _city(self, person: Participant) -> str:
        """Returns the name of a participant's city.

        A study of one city is on the map that is served now, whatever its name was.
        """
        return (
            person.city
            if person.city and len(self._edition(person).maps) > 1
            else self._cities.first.name
        )

    def _state(self, person: Participant) -> dict[str, Any]:
        """Returns a participant's current screen or ending, as the browser gets it.

        Nothing in it names the condition, an alternative or a right answer.
        """
        edition = self._edition(person)
        protocol = edition.protocol
        if person.status not in UNDER_WAY:
            return _ending(protocol, cast(EndingName, person.status))
        screens = screens_of(protocol, person)
        step = (screen := screens[person.position]).step
        told = step.model_dump(include={"type", "title", "options", "practice", "least_km"})
        told |= {
            "html": _MARKDOWN.render(step.text),
            "position": person.position,
            "of": len(screens),
        }
        if step.type == "consent":
            told["digest"] = edition.digest[:16]
        if step.type == "city":
            told["cities"] = {name: self._cities.named(name).title for name in edition.maps}
        if isinstance(step, Questions):
            told["questions"] = [each.model_dump(exclude={"screen_out"}) for each in step.questions]
        if isinstance(step, MapStep):
            zones = [
                each.model_dump(exclude_none=True)
                for each in edition.zones.get(screen.zones or "", [])
            ]
            told |= {
                "city": self._city(person),
                "profile": protocol.profile,
                "timing": edition.timing,
                "zones": zones or None,
            }
            told |= {"hidden": screen.hidden(protocol, person.condition), "trial": screen[2:]}
        if step.type == "detour":
            told["epsilon"] = screen.epsilon
        return {"title": protocol.title, "screen": told}

    def _checked_answer(
        self, person: Participant, answer: Answer, submission: Submission
    ) -> CheckedAnswer | None:
        """Checks an answer, and returns the row to store and the changes to its participant.

        Returns None where the browser showed another trial than this would record.
        """
        edition, value = self._edition(person), answer.value
        protocol, screen = edition.protocol, self._screen(person)
        step, record, changes = screen.step, dict[str, Any](), dict[str, Any]()
        if step.type == "consent" and value is not True:  # only in a preview
            changes["status"] = "declined"
        elif step.type == "city":
            changes = {"city": value} if value in list(edition.maps) else {"status": "screened_out"}
        elif isinstance(step, Questions):
            record = checked_answers(step.questions, value)
            changes = {"status": "screened_out"} if screens_out(step.questions, record) else {}
        elif isinstance(step, Attention):
            if value not in step.options:
                raise RoutingError("Please choose an answer.")
            record = {"answer": value, "passed": value == step.correct}
            changes["failures"] = person.failures + (value != step.correct)
            if changes["failures"] > protocol.allowed_failures:
                changes["status"] = "failed_checks"
        elif isinstance(step, Paint):
            record = self._painted(person, submission, step.least_km)
        elif screen.trial:
            if self._lacks_paint(person, submission):
                return None
            presentation = self._presentation(person, submission)
            if answer.digest != presentation.sent["digest"]:
                return None
            record = presentation.record(value, protocol.store_geometry)
            record |= {
                "trial": screen.trial.id,
                "number": screen.number,
                "variant": screen.trial.variant,
            }
            record |= {
                "practice": getattr(step, "practice", False),
                "preferred_km": _kilometres(self._preference(person, submission)[1]),
            }
            record |= {"own_painting": not screen.zones} | self._geometry(person, submission)
            record |= {"epsilon_given": screen.epsilon, "alpha": getattr(step, "alpha", None)}
            record |= {"timing": edition.timing, "rules": RULES_VERSION, "drawing": DRAWING_VERSION}
            record["map"] = "m" + self._cities.named(self._city(person)).file.digest[:8]
        if person.position + 1 == len(screens_of(protocol, person._replace(**changes))):
            changes.setdefault("status", "completed")
        return CheckedAnswer(_row(screen, answer, record), changes)

    def _painted(
        self, person: Participant, submission: Submission, least_km: float
    ) -> dict[str, Any]:
        kilometres = _kilometres(self._preference(person, submission)[1])
        if kilometres < least_km:
            raise RoutingError(
                f"Please paint at least {least_km:g} km of streets. So far it is {kilometres:g} km."
            )
        counts = {"painted_km": kilometres, "strokes": len(submission.painting)}
        return counts | self._geometry(person, submission)

    def _geometry(self, person: Participant, submission: Submission) -> dict[str, Any]:
        if self._screen(person).zones or not self._edition(person).protocol.store_geometry:
            return {}
        return {"painting": [each.model_dump(exclude_none=True) for each in submission.painting]}

    def _lacks_paint(self, person: Participant, submission: Submission) -> bool:
        """Says whether a trial needs more paint than was sent, as in another browser."""
        steps = self._edition(person).protocol.steps_for(person.condition)
        least = max((step.least_km for step in steps if isinstance(step, Paint)), default=0)
        return (
            not self._screen(person).zones
            and _kilometres(self._preference(person, submission)[1]) < least
        )

    def _preference(self, person: Participant, submission: Submission) -> tuple[str, Preference]:
        edition, zones = self._edition(person), self._screen(person).zones
        operations: list[Operation] = [*(edition.zones[zones] if zones else submission.painting)]
        city = self._cities.named(self._city(person)).add_timing(edition.timing)
        return city.paintings(edition.protocol.profile).paint(operations)

    def _presentation(self, person: Participant, submission: Submission) -> Presentation:
        protocol, screen = self._edition(person).protocol, self._screen(person)
        step, trial = screen.step, screen.trial
        assert isinstance(step, TrialStep) and trial  # noqa: PT018
        _, preference = self._preference(person, submission)
        seed = seed_of(person.seed, step.id, trial.id)
        # With the painting in its seed, nobody can work out drawn ends from the database alone.
        ends_seed = seed_of(
            seed,
            ""
            if screen.zones
            else [each.model_dump_json(exclude_defaults=True) for each in submission.painting],
        )
        key = person.name, person.version, person.condition, self._city(person), ends_seed
        with self._lock:
            presentation = self._presented.get(key)
        if presentation is None:
            found = routed(step, trial, preference, ends_seed)
            presentation = Presentation(found, screen.hidden(protocol, person.condition), seed)
            with self._lock:
                self._presented[key] = presentation
        return presentation


def _parameters(submission: Submission) -> dict[str, str]:
    return {str(name): value for name, value in submission.parameters.items()}


def _row(screen: Screen, answer: Answer, record: dict[str, Any]) -> dict[str, Any]:
    timing = answer.model_dump(include={"position", "shown_ms", "answered_ms"})
    return timing | {"step": screen.step.id, "type": screen.step.type, "record": record}


def _ending(protocol: Protocol, name: EndingName) -> dict[str, Any]:
    ending = protocol.ending(name)
    told = {"name": name, "html": _MARKDOWN.render(ending.message or ""), "code": ending.code}
    return {"title": protocol.title, "ending": told | {"url": ending.url}}


def _kilometres(preference: Preference) -> float:
    """Returns the kilometres of preferred streets.

    They are rounded to a tenth, so that the figure does not single out a painting.
    """
    stretches, streets = preference.stretches, preference.network.mapped_streets("A painting")
    metres = streets.lengths(street_of(stretches.sides)) @ np.diff(stretches.cuts)[::2] / WHOLE / 2
    return round(float(metres) / 1000, 1)
