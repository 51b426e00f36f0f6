"""Words what `wellworn check` has found, for a student to read in a terminal."""

from textwrap import indent

from routing.search.own_methods.questions import Question
from wellworn.learn.checking.check import EPSILON, PRESET, Attempt, RealTrip
from wellworn.learn.checking.small_graphs import SmallGraph
from wellworn.learn.sketch import number

_LESSON = "http://127.0.0.1:8050/learn/trade-off"
_MOST_PRINTED_LINES = 30
_HEADINGS = {"wrong": "Wrong.", "error": "Failed.", "time_limit": "Out of time."}


def passed_line(title: str, attempts: list[Attempt]) -> str:
    """Returns the line for a group of questions that a method got right."""
    line = f"{title + ':':15}{len(attempts):5,} right"
    if isinstance(attempts[0].where, RealTrip):
        mean = sum(each.call.seconds for each in attempts) / len(attempts)
        line += f", in {1000 * mean:,.1f} ms each on average"
    return line


def success_text(name: str, attempts: list[Attempt]) -> str:
    """Returns the last words for a method that is right, with a remark if it breaks ties badly."""
    text = f"{name} gave the right answer to all {len(attempts):,} questions."
    if not (slower := [each for each in attempts if each.is_slower]):
        return text
    text += (
        f"\n\nIn {len(slower):,} of them, another path had the same U and a smaller T. "
        "That counts as right, but the MPNSP is the faster one."
    )
    on_graphs = [(each.where, each) for each in slower if isinstance(each.where, SmallGraph)]
    if on_graphs:
        graph, attempt = min(on_graphs, key=lambda each: each[0].size)
        text += f" For example:\n\n{_graph_and_answers(name, graph, attempt)}"
    return text


def failure_text(name: str, failure: Attempt) -> str:
    """Returns what went wrong and where, with all that is needed to make it happen again."""
    where, question, _, call, verdict = failure
    parts = [f"{_HEADINGS[verdict.status]} {verdict.reason}"]
    if call.outcome != "returned":
        parts.append(call.value)
    if isinstance(where, SmallGraph):
        parts += [
            "This is the smallest graph on which we saw that happen. Times are in seconds, "
            "P marks a preferred street, and > a one-way street.",
            _graph_and_answers(name, where, failure),
            f"{name} was called with these values, in milliseconds:",
            _arguments(where, question),
            "To see it drawn, run `wellworn serve` and open:\n"
            f"{_LESSON}#{where.lesson_fragment(question.budget)}",
        ]
    else:
        parts += _on_a_real_trip(name, where, failure)
    if lines := call.printed.splitlines():
        shown = "\n".join(lines[-_MOST_PRINTED_LINES:])
        words = "printed this" if len(lines) <= _MOST_PRINTED_LINES else "printed this last"
        parts += [f"In that call, it {words}:", indent(shown, "  ")]
    return "\n\n".join(parts)


def _graph_and_answers(name: str, graph: SmallGraph, attempt: Attempt) -> str:
    _, question, _, call, _ = attempt
    rows = [
        ("Graph", graph.text),
        ("Budget", f"{number(question.budget)}, from s to t"),
        ("MPNSP", graph.described(graph.mpnsp(question.budget)[2])),
    ]
    if call.outcome == "returned":
        is_path = not isinstance(call.value, str) and not question.fault_of(call.value)
        rows.append((name, graph.described(call.value) if is_path else str(call.value)[:200]))
    return _table(rows)


def _arguments(graph: SmallGraph, question: Question) -> str:
    rows = [
        (f"graph.{key}", str(array.tolist())) for key, array in question.graph._asdict().items()
    ]
    rows += [(key, str(getattr(question, key))) for key in ("source", "target", "budget")]
    numbers = ", ".join(f"{node} is {index}" for index, node in enumerate(graph.nodes))
    return _table([*rows, ("The nodes", numbers)])


def _on_a_real_trip(name: str, trip: RealTrip, failure: Attempt) -> list[str]:
    rows = [("Budget", f"{number(failure.question.budget)} s")]
    for title, costs in ("MPNSP", failure.exact), (name, failure.verdict.costs):
        if costs:
            rows.append((title, "T = {} s and U = {} s".format(*map(number, costs))))
    advice = (
        "It was right on all small graphs, so it may only be too slow. Bounds on T and U to the "
        "target would let it drop most labels."
        if failure.verdict.status == "time_limit"
        else "Unlike the small graphs, a map has loops, parallel arcs, arcs that are partly "
        "preferred, and times that are not whole seconds."
    )
    ends = ", ".join(f"Point({end.x}, {end.y})" for end in trip)
    program = (
        "import routing\n"
        "from shapely import Point\n\n"
        f'liked = routing.Preference.from_preset(routing.load_network(), "{PRESET}")\n'
        f"ends = {ends}\n"
        f"routing.mpnsp(liked, *ends, epsilon={EPSILON}, method={name})"
    )
    return [
        f"That happened on a real trip. {advice}",
        _table(rows),
        "This runs that trip again:",
        indent(program, "  "),
    ]


def _table(rows: list[tuple[str, str]]) -> str:
    width = max(len(title) for title, _ in rows)
    return "\n".join(f"  {title:{width}}  {text}" for title, text in rows)
