"""Checks the answers to a step's questions."""

from typing import Any

from components.service.catalogue import phrase
from routing import RoutingError
from wellworn.study.protocol import Choice, Likert, Number, Question

MOST_LETTERS = 5000


def checked_answers(questions: list[Question], given: object) -> dict[str, Any]:
    given = given if isinstance(given, dict) else {}
    return {question.id: _checked(question, given.get(question.id)) for question in questions}


def screens_out(questions: list[Question], answers: dict[str, Any]) -> bool:
    return any(
        isinstance(each, Choice) and answers[each.id] in each.screen_out for each in questions
    )


def _checked(question: Question, value: Any) -> Any:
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
        is_fine = isinstance(value, str) and 0 < len(value) <= MOST_LETTERS
    if not is_fine:
        raise RoutingError(phrase("study.refusal.question", text=question.text))
    return value
