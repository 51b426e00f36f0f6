"""Puts each step of a trace of ALGO-U into a sentence."""

from typing import Any

from routing.kernels.costs import NONE
from routing.network.graph import UNREACHED
from routing.search.methods.algo_u import Event, Lemmas, Step, Trace, traced_algo_u
from wellworn.learn.pseudocode import pseudocode
from wellworn.learn.sketch import Sketch, number

MOST_STEPS = 1000
LEMMA_NUMBERS = dict(zip(("4.1", "4.2", "4.3", "4.4", "4.5"), Lemmas._fields, strict=True))

MOST_COUNTED = 5000  # labels, up to which the work is counted after the steps have stopped
_PRUNES = {Step.AT_CLOSED_NODE, Step.OVER_BUDGET, Step.OVER_BOUND, Step.DOMINATED}
# Each step's line in Algorithm 1: first for a new label, then for one that was in the queue.
_LINES = {
    Step.POPPED: (6, 6),
    Step.CLOSED_NODE: (10, 10),
    Step.AT_CLOSED_NODE: (12, 6),
    Step.OVER_BUDGET: (17, 17),
    Step.OVER_BOUND: (18, 27),
    Step.DOMINATED: (19, 27),
    Step.QUEUED: (21, 21),
    Step.LOWERED_BOUND: (23, 23),
}


def stepped(sketch: Sketch, off: set[str]) -> dict[str, Any]:
    """Returns ALGO-U's `steps` without the lemmas `off`, and its `work` with and without each."""
    trace = _traced(sketch, off)
    narrator = _Narrator(sketch, trace, off)
    steps = narrator.opening()
    steps += [
        narrator.step_of(Event(*row)) for row in trace.events[: MOST_STEPS - len(steps)].tolist()
    ]
    if steps[-1]["kind"] != "found":
        steps[-1] = narrator.stopped(steps[-2]["bound"])
    work = {lemma: _work(_traced(sketch, {lemma})) for lemma in LEMMA_NUMBERS}
    return {
        "extensions": {sketch.name_of(node): row for node, row in enumerate(narrator.ways)},
        "budget": trace.extensions.budget,
        "code": [line._asdict() for line in pseudocode(off)],
        "steps": steps,
        "work": work | {"all": _work(_traced(sketch, set())), "now": _work(trace)},
    }


def _traced(sketch: Sketch, off: set[str]) -> Trace:
    lemmas = Lemmas(**{field: lemma not in off for lemma, field in LEMMA_NUMBERS.items()})
    most_events = MOST_COUNTED * (len(sketch.nodes) + 4)
    return traced_algo_u(sketch.trip, sketch.accepted_detour, MOST_COUNTED, most_events, lemmas)


def _work(trace: Trace) -> dict[str, Any]:
    """Counts the labels that a search made, queued and popped, and adds its `answer`."""
    step, label = trace.events[:, 0], trace.events[:, Event._fields.index("label")]
    queued = int((step == Step.QUEUED).sum())
    dropped = int(((label == NONE) & (step != Step.AT_CLOSED_NODE)).sum())
    answer = trace.route and [trace.route.total_ms, trace.route.unpreferred_ms]
    popped = int((step == Step.POPPED).sum())
    return {"made": queued + dropped, "queued": queued, "popped": popped, "answer": answer}


class _Narrator:
    """Turns events into the steps that the page shows. It must be given the events in order."""

    def __init__(self, sketch: Sketch, trace: Trace, off: set[str]) -> None:
        self.sketch, self.trace, self.off = sketch, trace, off
        self.budget = trace.extensions.budget
        # For each node TU.T, TU.U, UT.T and UT.U; or None, where the target cannot be reached.
        rows = zip(*(column[:-1].tolist() for column in trace.extensions[:4]), strict=True)
        self.ways = [row if row[0] < UNREACHED else None for row in rows]
        self.labels: dict[int, Event] = {}

    def opening(self) -> list[dict[str, Any]]:
        """Returns the steps before the first label: the query, both searches back, the bound."""
        s, t, epsilon = self.sketch.source, self.sketch.target, f"{self.sketch.epsilon:g}"
        tu_t, tu_u, ut_t, ut_u = map(number, self.ways[self.sketch.trip.source.junction] or ())
        bound = self.trace.extensions.upper_bound
        notes = {
            "start": f"Wanted: the way from {s} to {t} with the least unpreferred time U, "
            f"within a detour of ε = {epsilon}. Step forward to begin.",
            "tu": f"A search back from {t} gives each node TU, the (T, U) of its fastest way. "
            f"From {s} that is ({tu_t}, {tu_u}).",
            "ut": f"A second search back gives UT, the (T, U) of its most preferred way. "
            f"From {s} that is ({ut_t}, {ut_u}).",
            "bound": f"The budget is (1 + {epsilon}) × {tu_t} = {number(self.budget)}. The fastest "
            f"way fits it, so the answer's U can be no more than that way's. This is the first "
            f"upper bound: {tu_u} ({'line 2' if '4.3' in self.off else 'Lemma 4.3'}).",
        }
        lines = {"start": 0, "tu": 1, "ut": 1, "bound": 2}
        return [
            {
                "kind": kind,
                "line": lines[kind],
                "note": note,
                "bound": bound if kind == "bound" else None,
            }
            for kind, note in notes.items()
        ]

    def stopped(self, bound: int) -> dict[str, Any]:
        """Returns the last step of a trace that is too long to show."""
        note = f"The trace stops here, at its limit of {MOST_STEPS:,} steps."
        if route := self.trace.route:
            note += f" The search goes on to find {_pair(route.total_ms, route.unpreferred_ms)}."
        return {"kind": "stopped", "line": 0, "note": note, "bound": bound}

    def step_of(self, event: Event) -> dict[str, Any]:
        """Returns an event with its `line` of the pseudocode, and a `note` that explains it."""
        step, name, way = Step(event.step), self.sketch.name_of(event.node), self.ways[event.node]
        was_queued = event.label in self.labels
        if step == Step.QUEUED:
            self.labels[event.label] = event
        told = {
            "kind": step.name.lower(),
            "line": 3 if not event.label and not was_queued else _LINES[step][was_queued],
            "node": name,
            "label": None if event.label == NONE else event.label,
            "costs": [event.total, event.unpreferred],
            "predicted": way and [event.total + way[0], event.unpreferred + way[3]],
            "path": self._path(event),
            "bound": event.upper_bound,
            "note": self._removal(event, name) if was_queued and step in _PRUNES else None,
        }
        if step == Step.POPPED and name == self.sketch.target:
            costs = _pair(event.total, event.unpreferred)
            note = f"{name} is popped with {costs}. That is the target, so the MPNSP is "
            return told | {
                "kind": "found",
                "line": 7,
                "note": f"{note}{' '.join(self._path(event))}.",
            }
        if not was_queued and event.parent != NONE:
            told["passed"] = self._passed(event)
        return told | {"note": told["note"] or self._note(event, name)}

    def _path(self, event: Event) -> list[str]:
        nodes = [event.node]
        while event.parent != NONE:
            nodes.append((event := self.labels[event.parent]).node)
        return [self.sketch.name_of(node) for node in reversed(nodes)]

    def _note(self, event: Event, name: str) -> str:
        total, unpreferred, way = event.total, event.unpreferred, self.ways[event.node]
        costs, budget = _pair(total, unpreferred), number(self.budget)
        if event.step == Step.AT_CLOSED_NODE:
            return (
                f"{name} is skipped: it is closed, so no label {costs} is made there (Lemma 4.5)."
            )
        if event.step in _PRUNES:
            is_back = self._path(event)[-3:-2] == [name]
            subject = f"The way back to {name}" if is_back else name
            return f"{subject} is dropped: {self._cause(event)}."
        if way is None:
            verb = "queued" if event.step == Step.QUEUED else "popped"
            return f"{name} is {verb} with {costs}, although no way leads from it to the target."
        tu_t, tu_u, ut_t, ut_u = way
        if event.step == Step.QUEUED:
            best = f"T = {_sum(total, tu_t)} and U = {_sum(unpreferred, ut_u)}"
            return f"{name} is queued with {costs}. At best it will end with {best}."
        if event.step == Step.POPPED:
            best = _pair(total + tu_t, unpreferred + ut_u)
            return (
                f"{name} is popped with {costs}. Its prediction, {best}, comes first in the queue, "
                "which goes by least U and then least T."
            )
        if event.step == Step.CLOSED_NODE:
            return (
                f"{name} is closed: its most preferred way on fits, as {_sum(total, ut_t)} is "
                f"within the budget of {budget}. No later label there can do better (Lemma 4.5)."
            )
        is_ut = total + ut_t <= self.budget
        which, (on_t, on_u) = ("most preferred", way[2:]) if is_ut else ("fastest", (tu_t, tu_u))
        return (
            f"The upper bound falls to {_sum(unpreferred, on_u)}: {name}'s {which} way on takes "
            f"{_sum(total, on_t)}, within the budget of {budget} (Lemma 4.3)."
        )

    def _removal(self, event: Event, name: str) -> str:
        costs = _pair(event.total, event.unpreferred)
        return f"{name}'s label {costs} is dropped from the queue: {self._cause(event)}."

    def _cause(self, event: Event) -> str:
        total, unpreferred, way = event.total, event.unpreferred, self.ways[event.node]
        budget = number(self.budget)
        if event.step == Step.AT_CLOSED_NODE:
            return "its node has been closed since (Lemma 4.5)"
        if event.step == Step.DOMINATED:
            rival = next(
                each
                for each in reversed(self.labels.values())
                if each.node == event.node
                and each.label != event.label
                and each.total <= total
                and each.unpreferred <= unpreferred
            )
            theirs = _pair(rival.total, rival.unpreferred)
            ours = _pair(total, unpreferred)
            return f"{ours} is no better than the label {theirs} there (Lemma 4.2)"
        if event.step == Step.OVER_BUDGET and "4.1" in self.off:
            return f"its T of {number(total)} is over the budget of {budget} already"
        lemma = "4.1" if event.step == Step.OVER_BUDGET else "4.4"
        if way is None:
            return f"no way leads from it to the target (Lemma {lemma})"
        if event.step == Step.OVER_BUDGET:
            return f"{_sum(total, way[0])} is over the budget of {budget} (Lemma 4.1)"
        bound = number(event.upper_bound)
        return f"{_sum(unpreferred, way[3])} is over the upper bound of {bound} (Lemma 4.4)"

    def _passed(self, event: Event) -> dict[str, str]:
        """Says why each check before the deciding one passed a label, to explain a wrong guess."""
        name, way = self.sketch.name_of(event.node), self.ways[event.node] or (0, 0, 0, 0)
        budget, bound = number(self.budget), number(event.upper_bound)
        reasons = {
            Step.AT_CLOSED_NODE: ("4.5", f"{name} is not closed."),
            Step.OVER_BUDGET: ("4.1", f"{_sum(event.total, way[0])} fits the budget of {budget}."),
            Step.OVER_BOUND: (
                "4.4",
                f"{_sum(event.unpreferred, way[3])} is within the bound of {bound}.",
            ),
            Step.DOMINATED: ("4.2", f"No label at {name} is as good in both T and U."),
        }
        passed = {}
        for step, (lemma, reason) in reasons.items():
            if step == event.step:
                break
            if lemma not in self.off:
                passed[step.name.lower()] = reason
            elif step == Step.OVER_BUDGET:
                passed[step.name.lower()] = f"{number(event.total)} fits the budget of {budget}."
            else:
                passed[step.name.lower()] = f"Lemma {lemma} is switched off."
        return passed


def _pair(total: int, unpreferred: int) -> str:
    return f"({number(total)}, {number(unpreferred)})"


def _sum(so_far: int, further: int) -> str:
    return f"{number(so_far)} + {number(further)} = {number(so_far + further)}"
