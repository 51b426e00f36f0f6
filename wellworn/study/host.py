"""Leads participants through a study: takes what their browser sends, and says what comes next."""

import hmac
from typing import Any, TypeAlias, cast

from components.service.catalogue import phrase
from components.service.cities.offered import Cities
from routing import RoutingError
from wellworn.study import identity
from wellworn.study.answers import answer_row, check_answer
from wellworn.study.design import Participant, Screen
from wellworn.study.edition import Edition
from wellworn.study.ledger import UNDER_WAY, Ledger
from wellworn.study.preview import NO_VERSION, stand_in, without_code
from wellworn.study.protocol import EndingName, MapStep
from wellworn.study.screens import described_ending, described_screen, described_stop
from wellworn.study.stimuli import Stimuli, Task
from wellworn.study.submissions import Preview, Submission

State: TypeAlias = dict[str, Any]  # assets/js/study/outbox.js lists its fields


class Host:
    """Replies to each submission from a participant's browser with their next screen or ending."""

    def __init__(self, edition: Edition, ledger: Ledger, cities: Cities, simulated: bool) -> None:
        self.edition, self.ledger, self._simulated = edition, ledger, simulated
        ledger.register(edition)
        self.settled = ledger.settled()
        self._editions = {NO_VERSION: edition}
        self._stimuli = Stimuli(map(cities.named, edition.maps), ledger.editions().values())

    def reply_to(self, submission: Submission) -> State:
        """Stores what is submitted, and only then returns the next `screen` or an `ending`.

        To an answer it adds a `verdict`: "taken"; "changed", if the browser showed something else
        than would be recorded; or "behind", if its screen has another answer or is not theirs.
        """
        answer, task = submission.answer, self.task_of(submission)
        if task is None:
            return self._welcome(submission)
        person, checked = task.person, None
        if answer and _is_at(person, answer.position) and not self._has_lost_map(task):
            checked = check_answer(task, answer, self._stimuli)
        if submission.preview:
            if checked:
                person = person._replace(position=person.position + 1, **checked.changes)
            state, is_taken = self._state(person, submission), bool(checked)
        else:
            # Position 0 is the consent, so what happened there came before it.
            events = [event.model_dump() for event in submission.events if event.position]
            token = submission.token or ""
            if (recorded := self.ledger.record(token, events, checked)) is None:  # just erased
                return self._welcome(submission.model_copy(update={"answer": None}))
            person = recorded
            is_taken = answer is not None and self.ledger.has_answer(token, answer)
            state = self._state(person, submission, is_proven=is_taken)
        if answer is None:
            return state
        missed = "changed" if _is_at(person, answer.position) else "behind"
        return state | {"verdict": "taken" if is_taken else missed}

    def trial_for(self, submission: Submission) -> dict[str, Any]:
        """Returns the routes of a participant's current trial, or asks them to `repaint`."""
        task = self.task_of(submission)
        if task is None or task.person.status not in UNDER_WAY or not task.screen.trial:
            return {}
        if lack := self._stimuli.lack_of_paint(task):
            return {"position": task.person.position, "repaint": lack}
        presentation = self._stimuli.presentation(task)
        return presentation.sent | {"digest": presentation.digest, "position": task.person.position}

    def resume(self, submission: Submission) -> State:
        """Opens, for this browser, the record to which a return code belongs."""
        code, link_id = submission.return_code, identity.link_id(submission.parameters)
        person = submission.token and self.ledger.resume(submission.token, code, link_id)
        if not person:
            raise RoutingError(phrase("study.refusal.return-code"))
        return self._state(person, submission, is_proven=True)

    def hand_over(self, submission: Submission) -> dict[str, Any]:
        """Closes a record to the browser that held it, since somebody else is using that now."""
        self.ledger.hand_over(submission.token or "", identity.link_id(submission.parameters))
        return {}

    def withdraw(self, submission: Submission) -> State:
        """Erases a participant's answers, and returns the ending that says so."""
        task = self.task_of(submission)
        if not submission.preview:
            self.ledger.withdraw(submission.token or "", submission.return_code)
        return self._ending(task.edition if task else self.edition, "withdrew", submission)

    def task_of(self, submission: Submission) -> Task | None:
        """Returns the sender at their current screen, or None if they are not enrolled."""
        if preview := submission.preview:
            if not hmac.compare_digest(preview.key.encode(), self.settled.preview_key.encode()):
                raise RoutingError("This preview link is not for this study’s database.")
            return Task(self.edition, stand_in(self.edition, preview), submission.painting)
        person = self.ledger.find(submission.token) if submission.token else None
        return Task(self._edition_of(person), person, submission.painting) if person else None

    def _welcome(self, submission: Submission) -> State:
        """Replies to a browser that holds no record, and enrols its user once they consent."""
        edition, answer = self.edition, submission.answer
        link_id = identity.link_id(submission.parameters)
        if link_id and identity.is_placeholder(link_id):
            return self._stop(edition, "placeholder")
        link = self.ledger.link_status(link_id)
        if link == "used":
            return self._stop(edition, "used")
        consent = self._state(stand_in(edition, Preview(key="")), submission)
        if answer is None or answer.position != 0:
            if link == "new" and self.ledger.is_full(edition.protocol, self._simulated):
                return self._ending(edition, "full", submission)
            return consent | {"returning": link == "returning"}
        if answer.value is not True or submission.token is None:
            if link == "returning":
                raise RoutingError(phrase("study.refusal.begun"))
            return self._ending(edition, "declined", submission)
        if answer.digest != edition.digest[:16]:  # they must agree to the text that is recorded
            return consent | {"verdict": "changed"}
        row = answer_row(Screen(edition.protocol.steps[0]), answer, {})
        person = self.ledger.enrol(
            submission.token, submission.parameters, row, edition, self._simulated
        )
        if person is None:  # somebody else has just taken the last place, or this link's id
            is_used = self.ledger.link_status(link_id) == "used"
            return (
                self._stop(edition, "used")
                if is_used
                else self._ending(edition, "full", submission)
            )
        return self._state(person, submission) | {"verdict": "taken"}

    def _edition_of(self, person: Participant) -> Edition:
        """Returns the version of the study that a participant began, on which they also end."""
        if person.version not in self._editions:
            self._editions[person.version] = self.ledger.editions()[person.version]
        return self._editions[person.version]

    def _has_lost_map(self, task: Task) -> bool:
        return isinstance(task.screen.step, MapStep) and not self._stimuli.has_map(task)

    def _state(self, person: Participant, submission: Submission, is_proven: bool = False) -> State:
        """Returns a participant's current screen or ending, and whose record it is.

        Only the return code erases a finished record. So it is sent with an ending only where the
        sender `is_proven` to be the participant, as by the last answer, and not to whoever opens
        the same browser later.
        """
        task = Task(edition := self._edition_of(person), person)
        is_stored = person.version != NO_VERSION
        if is_stored and (ids := self.ledger.ids_of(person)):  # this link may lack them
            submission = submission.model_copy(update={"parameters": ids})
        if person.status not in UNDER_WAY:
            state = self._ending(edition, cast(EndingName, person.status), submission)
        elif self._has_lost_map(task):
            state = self._stop(edition, "map-gone")
        else:
            state = self._heading(edition) | {"screen": described_screen(task, self._stimuli)}
        if submission.preview:
            state["condition"] = person.condition
        if is_stored and person.status != "withdrew":
            link_id = identity.link_id(submission.parameters)
            state["participant"] = identity.shown_id(link_id) if link_id else person.name
            if is_proven or person.status in UNDER_WAY:
                state["returnCode"] = person.return_code
        return state

    def _ending(self, edition: Edition, name: EndingName, submission: Submission) -> State:
        ending = described_ending(edition, name, self.settled.codes, submission.parameters)
        return self._heading(edition) | {
            "ending": without_code(ending) if submission.preview else ending
        }

    def _stop(self, edition: Edition, cause: str) -> State:
        return self._heading(edition) | {"ending": described_stop(edition, cause)}

    def _heading(self, edition: Edition) -> State:
        """Returns a version's title, and its words if the page was laid out with others."""
        protocol, served = edition.protocol, self.edition
        if (protocol.language, edition.messages) == (served.protocol.language, served.messages):
            return {"title": protocol.title}
        return {"title": protocol.title, "language": protocol.language, "messages": edition.words}


def _is_at(person: Participant, position: int) -> bool:
    return person.status in UNDER_WAY and person.position == position
