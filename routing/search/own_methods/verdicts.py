"""Judges what a method of one's own did with a question, against the exact answer."""

from typing import Literal, NamedTuple

from routing.search.own_methods.process import Call
from routing.search.own_methods.questions import BadPath, Question


class Verdict(NamedTuple):
    """Whether a call was right. A path with the right U is, even if another is faster."""

    status: Literal["ok", "wrong", "error", "time_limit", "unchecked"]  # as in results.csv
    reason: str = ""  # a sentence, unless it was right
    costs: tuple[int, int] | None = None  # T and U, if it returned a path within the budget


def verdict_on(call: Call, question: Question, least_unpreferred: int | None, name: str) -> Verdict:
    """Returns the verdict on a call of the method `name`, given the MPNSP's U in milliseconds.

    Where that is None, since no search of ours could prove it, a path cannot be judged.
    """
    if call.outcome == "time_limit":
        return Verdict("time_limit", f"{name} had not ended after {call.seconds:g} s.")
    if call.outcome != "returned":
        fault = "raised an error" if call.outcome == "raised" else "crashed"
        return Verdict("error", f"{name} {fault}.")
    try:
        costs = question.costs_of(call.value, name)
    except BadPath as error:
        return Verdict("wrong", str(error))
    if least_unpreferred is None:
        return Verdict("unchecked", costs=costs)
    if costs[1] != least_unpreferred:
        reason = f"{name} returned a path within the budget, but another has less unpreferred time."
        return Verdict("wrong", reason, costs)
    return Verdict("ok", costs=costs)
