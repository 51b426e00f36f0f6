"""Leads participants through a study: says what comes next, and checks each answer."""

import hmac
import threading
from typing import Any, cast

import numpy as np
from cachetools import LRUCache

from components.service.catalogue import phrase
from components.service.cities.offered import Cities
from components.service.cities.warming import warm_up
from routing import Preference, RoutingError
from routing.network.profiles import RULES_VERSION
from routing.network.sides import street_of
from routing.network.streets import WHOLE
from routing.preference.operations import Operation
from wellworn.study.design import Participant, Screen, screens_of, seed_of
from wellworn.study.edition import Edition
from wellworn.study.ledger import UNDER_WAY, CheckedAnswer, Ledger
from wellworn.study.messages import Answer, Preview, Submission
from wellworn.study.presentation import Presentation
from wellworn.study.protocol import Attention, EndingName, MapStep, Paint, Questions, TrialStep
from wellworn.study.questions import checked_answers, screens_out
from wellworn.study.screens import described_ending, described_screen
from wellworn.study.texts import name_of
from wellworn.study.trials import DRAWING_VERSION, routed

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
        known = ledger.editions().values()
        self._images = {name_of(image): image for each in known for image in each.images.values()}
        for earlier in known:  # so that nobody under way waits for a map
            if earlier.timing != edition.timing:
                for name in edition.maps:
                    warm_up(cities.named(name).add_timing(earlier.timing), earlier.protocol.profile)

    def reply_to(self, submission: Submission) -> dict[str, Any]:
        """Stores what is submitted, and only then returns the next `screen` or an `ending`.

        To an answer it adds a `verdict`: "taken"; "changed", if the browser showed something else
        than would be recorded; or "behind", if its screen has another answer or is not theirs.
        """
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
            state = self._state(person._replace(**moved)) | {"condition": person.condition}
            return state | _verdict(answer, bool(checked), True)
        # Position 0 is the consent, and what happened there came before it.
        happened = [event.model_dump() for event in submission.events if event.position]
        token = submission.token or ""
        if (person := self.ledger.record(token, happened, checked)) is None:
            return self._welcome(submission.model_copy(update={"answer": None}))
        is_taken = answer and self.ledger.has_answer(token, answer.position, answer.answered_ms)
        is_open = answer and answer.position == person.position and person.status in UNDER_WAY
        return self._state(person) | _verdict(answer, bool(is_taken), bool(is_open))

    def image_named(self, name: str) -> str | None:
        """Returns an image of any version, as a data URL."""
        return self._images.get(name)

    def trial_for(self, submission: Submission) -> dict[str, Any]:
        person = self._person(submission)
        if person is None or person.status not in UNDER_WAY or not self._screen(person).trial:
            return {}
        if shortfall := self._lack_of_paint(person, submission):
            return {"position": person.position, "repaint": shortfall}
        return self._presentation(person, submission).sent | {"position": person.position}

    def withdraw(self, submission: Submission) -> dict[str, Any]:
        person = self._person(submission)
        if not submission.preview:
            self.ledger.withdraw(submission.token or "", _parameters(submission))
        return self._ending(self._edition(person) if person else self.edition, "withdrew")

    def _welcome(self, submission: Submission) -> dict[str, Any]:
        """Replies to somebody who is not enrolled, and enrols them once they consent."""
        edition, answer, parameters = self.edition, submission.answer, _parameters(submission)
        stranger = self._stand_in(Preview(key=""))
        if answer is None or answer.position != 0:
            if not self.ledger.would_admit(edition.protocol, parameters, self._simulated):
                return self._ending(edition, "full")
            return self._state(stranger) | {"returning": self.ledger.knows(parameters)}
        if answer.value is not True or submission.token is None:
            if self.ledger.knows(parameters):
                raise RoutingError(phrase("study.refusal.begun"))
            return self._ending(edition, "declined")
        if answer.digest != edition.digest[:16]:  # they must agree to what is recorded
            return self._state(stranger) | {"verdict": "changed"}
        consent = _row(Screen(edition.protocol.steps[0]), answer, {})
        person = self.ledger.enrol(
            submission.token, parameters, consent, self.edition, self._simulated
        )
        return (
            self._state(person) | {"verdict": "taken"} if person else self._ending(edition, "full")
        )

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
        """Returns a participant's current screen or ending, as the browser gets it."""
        edition = self._edition(person)
        if person.status not in UNDER_WAY:
            return self._ending(edition, cast(EndingName, person.status))
        told = described_screen(edition, person)
        if told["type"] == "city":
            told["cities"] = {name: self._cities.named(name).title for name in edition.maps}
        if isinstance(self._screen(person).step, MapStep):
            told["city"] = self._city(person)
        return self._heading(edition) | {"screen": told}

    def _ending(self, edition: Edition, name: EndingName) -> dict[str, Any]:
        return self._heading(edition) | {
            "ending": described_ending(edition, name, self.preview_key)
        }

    def _heading(self, edition: Edition) -> dict[str, Any]:
        """Returns a version's title, and its words if the page was laid out with others."""
        told: dict[str, Any] = {"title": edition.protocol.title}
        own, usual = ((each.protocol.language, each.messages) for each in (edition, self.edition))
        return told if own == usual else told | {"language": own[0], "messages": edition.words}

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
                raise RoutingError(phrase("study.form.choose"))
            record = {"answer": value, "passed": value == step.correct}
            changes["failures"] = person.failures + (value != step.correct)
            if changes["failures"] > protocol.allowed_failures:
                changes["status"] = "failed_checks"
        elif isinstance(step, Paint):
            record = self._painted(person, submission, step.least_km)
        elif screen.trial:
            if self._lack_of_paint(person, submission):
                return None
            presentation = self._presentation(person, submission)
            if answer.digest != presentation.sent["digest"]:
                return None
            record = presentation.record(value, answer.seen, protocol.store_geometry)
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
            raise RoutingError(phrase("study.refusal.paint", least=least_km, km=kilometres))
        counts = {"painted_km": kilometres, "strokes": len(submission.painting)}
        return counts | self._geometry(person, submission)

    def _geometry(self, person: Participant, submission: Submission) -> dict[str, Any]:
        if self._screen(person).zones or not self._edition(person).protocol.store_geometry:
            return {}
        return {"painting": [each.model_dump(exclude_none=True) for each in submission.painting]}

    def _lack_of_paint(self, person: Participant, submission: Submission) -> dict[str, float]:
        """Returns the `km` that were sent and the `least` needed, if a trial needs more paint."""
        steps = self._edition(person).protocol.steps_for(person.condition)
        least = max((step.least_km for step in steps if isinstance(step, Paint)), default=0)
        if self._screen(person).zones:
            return {}
        kilometres = _kilometres(self._preference(person, submission)[1])
        is_lost = "painting" not in submission.model_fields_set  # also where none is enough
        return {"least": least, "km": kilometres} if is_lost or kilometres < least else {}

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


def _verdict(answer: Answer | None, is_taken: bool, is_open: bool) -> dict[str, str]:
    if answer is None:
        return {}
    return {"verdict": "taken" if is_taken else "changed" if is_open else "behind"}


def _kilometres(preference: Preference) -> float:
    """Returns the kilometres of preferred streets.

    They are rounded to a tenth, so that the figure does not single out a painting.
    """
    stretches, streets = preference.stretches, preference.network.mapped_streets("A painting")
    metres = streets.lengths(street_of(stretches.sides)) @ np.diff(stretches.cuts)[::2] / WHOLE / 2
    return round(float(metres) / 1000, 1)
