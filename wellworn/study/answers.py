"""Checks a participant's answer to a screen, and works out what is recorded of it."""

from typing import Any

from components.service.catalogue import phrase
from routing import RoutingError
from routing.network.profiles import RULES_VERSION
from wellworn.study.design import Screen, screens_of
from wellworn.study.edition import SCREENS_VERSION
from wellworn.study.ledger import CheckedAnswer
from wellworn.study.protocol import Attention, Choice, Likert, Number, Paint, Question, Questions
from wellworn.study.stimuli import Stimuli, Task
from wellworn.study.submissions import Answer
from wellworn.study.trials import DRAWING_VERSION

_MOST_LETTERS = 5000  # in a free text


def check_answer(task: Task, answer: Answer, stimuli: Stimuli) -> CheckedAnswer | None:
    """Returns the row to store for an answer, and the changes to its participant.

    Returns None where the browser showed another trial than would be recorded. An answer that the
    participant can mend raises a `RoutingError`.
    """
    protocol, screen, value = task.edition.protocol, task.screen, answer.value
    step, record, changes = screen.step, dict[str, Any](), dict[str, Any]()
    if step.type == "consent" and value is not True:  # Only a preview can decline here.
        changes["status"] = "declined"
    elif step.type == "city":
        is_offered = value in list(task.edition.maps)
        changes = {"city": value} if is_offered else {"status": "screened_out"}
    elif isinstance(step, Questions):
        given = value if isinstance(value, dict) else {}
        for question in step.questions:
            record[question.id] = _checked_reply(question, given.get(question.id))
            if isinstance(question, Choice) and record[question.id] in question.screen_out:
                changes["status"] = "screened_out"
    elif isinstance(step, Attention):
        if value not in step.options:
            raise RoutingError(phrase("study.form.choose"))
        record = {"answer": value, "passed": value == step.correct}
        if not record["passed"]:
            changes["failures"] = task.person.failures + 1
            if changes["failures"] > protocol.allowed_failures:
                changes["status"] = "failed_checks"
    elif isinstance(step, Paint):
        if (km := stimuli.preferred_km(task)) < step.least_km:
            raise RoutingError(phrase("study.refusal.paint", least=step.least_km, km=km))
        record = {"painted_km": km, "strokes": len(task.painting or [])} | _geometry(task)
    elif screen.trial:
        if stimuli.lack_of_paint(task) or answer.digest != stimuli.presentation(task).digest:
            return None
        record = {"trial": screen.trial.id, "variant": screen.trial.variant}
        record |= _trial_record(task, answer, stimuli)
    if task.person.position + 1 == len(screens_of(protocol, task.person._replace(**changes))):
        changes.setdefault("status", "completed")
    return CheckedAnswer(answer_row(screen, answer, record), changes)


def answer_row(screen: Screen, answer: Answer, record: dict[str, Any]) -> dict[str, Any]:
    """Returns a row of the table `answers`, without its participant."""
    timing = answer.model_dump(include={"position", "shown_ms", "answered_ms"})
    return timing | {"step": screen.step.id, "type": screen.step.type, "record": record}


def _trial_record(task: Task, answer: Answer, stimuli: Stimuli) -> dict[str, Any]:
    protocol, screen = task.edition.protocol, task.screen
    return {
        **stimuli.presentation(task).record(answer.value, answer.seen, protocol.store_geometry),
        **_geometry(task),
        "number": screen.number,
        "practice": getattr(screen.step, "practice", False),
        "preferred_km": stimuli.preferred_km(task),
        "own_painting": not screen.zones,
        "epsilon_given": screen.epsilon,
        "alpha": getattr(screen.step, "alpha", None),
        "timing": protocol.timing,
        "rules": RULES_VERSION,
        "drawing": DRAWING_VERSION,
        "screens": SCREENS_VERSION,
        # The letter keeps a spreadsheet from reading the digest as a number.
        "map": f"m{stimuli.city(task).file.digest[:8]}",
    }


def _geometry(task: Task) -> dict[str, Any]:
    if task.screen.zones or not task.edition.protocol.store_geometry:
        return {}
    return {"painting": [each.model_dump(exclude_none=True) for each in task.painting or []]}


def _checked_reply(question: Question, value: Any) -> Any:
    if isinstance(value, str) and not isinstance(question, Choice):
        value = value.replace("\0", "").strip()
    if value in (None, "") and not question.required:
        return None
    if isinstance(question, Likert):
        is_fine = type(value) is int and 1 <= value <= question.points
    elif isinstance(question, Choice):
        is_fine = value in question.options
    elif isinstance(question, Number):
        is_fine = type(value) in (int, float) and question.min <= value <= question.max
    else:
        is_fine = isinstance(value, str) and 0 < len(value) <= _MOST_LETTERS
    if not is_fine:
        raise RoutingError(phrase("study.refusal.question", text=question.text))
    return value
