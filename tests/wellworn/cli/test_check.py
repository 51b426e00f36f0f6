import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from tests.graphs import all_costs, best_within, edges_of
from wellworn.cli.main import main
from wellworn.learn.checking import check as checking
from wellworn.learn.checking.suites import suites
from wellworn.learn.sketch import Sketch

EXAMPLES = Path(__file__).parents[3] / "examples/assignment"
# A right method, into which each test puts a mistake.
RIGHT = """\
from heapq import heappop, heappush

def solve(graph, source, target, budget):
    first_out, head, total, unpreferred = (array.tolist() for array in graph)
    queue, taken = [(0, 0, 0, source, [])], {}
    while queue:
        _, t, u, node, path = heappop(queue)
        if node == target:
            return path
        if node in taken and t >= taken[node]:
            continue
        taken[node] = t
        for arc in range(first_out[node], first_out[node + 1]):
            new_t, new_u = t + total[arc], u + unpreferred[arc]
            if new_t <= budget:
                heappush(queue, (new_u, new_t, new_u, head[arc], [*path, arc]))
"""
WITH_PARENTS = (
    "            return path",
    "            path = []\n            while node != source and len(path) < 20:\n"
    "                node, arc = parent[node]\n                path.insert(0, arc)\n"
    "            return path",
    "            if new_t <= budget:",
    "            if new_t <= budget and head[arc] not in taken:\n"
    "                parent[head[arc]] = node, arc\n            if new_t <= budget:",
    "    while queue:",
    "    parent = {}\n    while queue:",
)
MISTAKES = {
    "one label a node": (" and t >= taken[node]", ""),
    "a weighted sum": ("(new_u, new_t,", "(new_u + new_t, new_t,"),
    "< for <=": ("new_t <= budget", "new_t < budget"),
    "no budget": ("new_t <= budget", "True"),
    "the budget tested one arc late": ("new_t <= budget", "t <= budget"),
    "a parent for each node": WITH_PARENTS,
    "returning when the target is queued": (
        "                heappush",
        "                if head[arc] == target: return [*path, arc]\n                heappush",
    ),
    "free arcs left out": ("new_t <= budget", "t < new_t <= budget"),
    "the way back taken for the way there": (
        "u + unpreferred[arc]",
        "u + min(unpreferred[b] for b in range(len(head))"
        " if b == arc or (head[b] == node and b in range(*first_out[head[arc]:][:2])))",
    ),
}


@pytest.fixture
def check(tmp_path, capsys, monkeypatch):
    """Runs the command on `RIGHT` with some replacements, and returns its status and its text."""
    monkeypatch.setattr(checking, "_REAL_TRIPS", 2)

    def run(*replacements, name="mine.py:solve"):
        code = RIGHT
        for old, new in zip(replacements[::2], replacements[1::2], strict=True):
            assert code.count(old) == 1
            code = code.replace(old, new)
        if not (tmp_path / "mine.py").exists():
            (tmp_path / "mine.py").write_text(code)
        with pytest.raises(SystemExit) as stop:
            main(["check", str(tmp_path / name)])
        return stop.value.code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def few_graphs(monkeypatch):
    some = suites()["Random graphs"][::25]
    monkeypatch.setattr(checking, "suites", lambda: suites() | {"Random graphs": some})


def linked_sketch(said):
    fields = dict(parse_qsl(re.search(r"/learn/trade-off#v=1&(\S+)", said)[1]))
    return Sketch.model_validate(fields)


def brute_force(sketch):
    edges = edges_of(sketch.edges.replace(" P", "P"))
    return best_within(all_costs(edges, sketch.source, sketch.target), sketch.epsilon)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_classic_mistake_is_shown_on_a_small_graph_that_the_lessons_open(check, mistake):
    status, said = check(*MISTAKES[mistake])
    sketch = linked_sketch(said)
    assert (status, "Wrong." in said, f"  {sketch.edges}\n" in said) == (1, True, True)
    assert len(sketch.nodes) <= 5, said
    total, unpreferred = (each // 1000 for each in brute_force(sketch))
    assert re.search(rf"MPNSP +s[ a-f]* t, with T = {total} and U = {unpreferred}\n", said)
    assert not re.search(rf"solve +s[ a-f]* t, with T = {total} and U = {unpreferred}\n", said)
    assert sketch.trip.network.sink == len(sketch.nodes)  # The lessons can read it.


def test_each_question_has_a_link_with_its_budget_and_the_answer_of_brute_force():
    for graph in [each for some in suites().values() for each in some[::5]]:
        for budget in graph.budgets():
            sketch = linked_sketch(f"/learn/trade-off#{graph.lesson_fragment(budget)}")
            assert sketch.accepted_detour.budget(graph.front[0][0]) == budget
            assert graph.mpnsp(budget)[:2] == brute_force(sketch)


@pytest.mark.long
def test_the_example_solution_passes_the_whole_check(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["check", f"{EXAMPLES}/solution.py:solve"])
    assert (stop.value.code, "another path" in capsys.readouterr().out) == (0, False)


def test_the_starter_is_wrong(check, tmp_path):
    shutil.copy(EXAMPLES / "starter.py", tmp_path / "mine.py")
    status, said = check()
    assert (status, len(linked_sketch(said).nodes)) == (1, 3)


def test_a_slower_path_with_the_right_u_is_only_a_remark(check, few_graphs):
    # Labels with equal U are taken with the most arcs first.
    status, said = check(
        "(new_u, new_t,", "((new_u, -len(path)), new_t,", "[(0, 0,", "[((0, 0), 0,"
    )
    assert (status, "had the same U and a smaller T" in said) == (0, True), said


def test_a_failure_on_a_real_trip_comes_with_a_program_that_repeats_it(check, few_graphs, tmp_path):
    status, said = check("return path", "return path[:20]")
    assert (status, "Random graphs" in said, "real trip" in said) == (1, True, True)
    program = re.sub(r"(?m)^  ", "", said.partition("again:")[2])
    with pytest.raises(Exception, match=re.escape(re.search(r"Wrong\. (.*)", said)[1])):
        exec((tmp_path / "mine.py").read_text() + program, {})


def test_an_error_is_shown_with_the_methods_own_traceback_and_what_it_printed(check):
    status, said = check("new_t <= budget", "print('at', node) or new_t / unpreferred[arc] >= 0")
    frames = re.findall(r'File ".*?(\w+\.py)", line (\d+)', said)
    assert (status, frames, "ZeroDivisionError" in said) == (1, [("mine.py", "15")], True)
    assert (said.endswith("printed this:\n\n  at 0\n"), linked_sketch(said).edges) == (
        True,
        "s-t 1 P",
    )


def test_a_method_that_never_ends_is_told_apart_from_a_wrong_one(check, monkeypatch):
    monkeypatch.setattr(checking, "SMALL_SECONDS", 0.3)
    traps = suites()["Known traps"]
    monkeypatch.setattr(checking, "suites", lambda: {"Known traps": traps, "Random graphs": []})
    status, said = check("t >= taken[node]", "t > taken[node]", "[*path, arc]", "[*path[:9], arc]")
    assert (status, "Out of time." in said, "Wrong" in said) == (1, True, False)
    assert re.search(r'mine.py", line \d+, in solve\n    \w', said)
    assert 0 in [edge.time for edge in linked_sketch(said).edge_list]


@pytest.mark.parametrize(
    ("replacements", "name", "said"),
    [
        ((), "mine.py", "named as FILE.py:FUNCTION"),
        ((), "yours.py:solve", "Cannot read .*yours.py"),
        ((), "mine.py:solver", "mine.py has no function 'solver'. It has: solve.\n"),
        (("budget):", "budget)"), "mine.py:solve", '(?s)mine.py failed.*mine.py", line 3'),
        (("return path", "__import__('os')._exit(3)"), "mine.py:solve", "crashed.\n\n.*status 3"),
    ],
)
def test_a_method_that_cannot_run_is_told_why(check, replacements, name, said):
    status, text = check(*replacements, name=name)
    assert (status, bool(re.search(said, text))) == (1, True), text
