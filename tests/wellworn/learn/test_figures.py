import itertools
import random
import re
import tomllib
from pathlib import Path

import pytest

import routing
from routing.budget import Detour
from routing.search.methods.algo_u import Lemmas, traced_algo_u
from routing.trip import Trip
from tests.graphs import (
    FIGURE_1,
    all_costs,
    best_within,
    costs_of,
    edges_of,
    non_dominated,
    random_cases,
)
from wellworn.learn.lessons import all_lessons
from wellworn.learn.paths import paths_of
from wellworn.learn.sketch import Sketch, parsed_edges
from wellworn.learn.steps import LEMMA_NUMBERS, MOST_STEPS, stepped
from wellworn.learn.zones import least_unpreferred, zone_graphs

FIGURE, TOWN = all_lessons()["algo-u"].graphs
GUIDE = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")


def random_sketch(seed):
    draw = random.Random(seed)
    pairs = draw.sample(list(itertools.combinations("sabcdt", 2)), 8)
    edges = [
        f"{u}{draw.choice('-->')}{v} {draw.randint(1, 5)}{draw.choice(['', 'P'])}" for u, v in pairs
    ]
    return Sketch(edges="; ".join([*edges, "s>x 1", "y>t 1"]), epsilon=draw.choice([0, 0.3, 1]))


def test_the_lessons_figure_1_is_the_one_that_the_paper_is_tested_on():
    assert set(edges_of(FIGURE.edges.replace(" P", "P"))) == set(edges_of(FIGURE_1))


def test_the_steps_on_figure_1_are_example_4_6():
    told = "\n".join(step["note"] for step in stepped(FIGURE, set())["steps"])
    assert re.findall(r"(\w) is popped", told) == list("sabfiht")
    assert re.findall(r"upper bound(?::| falls to \d \+ \d =) (\d)", told) == ["9", "8", "7"]
    prunes = {" ".join(each) for each in re.findall(r"(\w) is dropped: .*Lemma (4\.\d)", told)}
    assert prunes >= {"d 4.4", "c 4.1", "e 4.4", "g 4.1", "j 4.1", "e 4.1"}


def test_with_any_lemmas_left_out_algo_u_finds_what_brute_force_finds():
    finished = 0
    for seed, _, preference, source, target, costs in random_cases(120):
        for switches in itertools.product([True, False], repeat=5) if costs else ():
            trip, lemmas = Trip.between(preference, source, target), Lemmas(*switches)
            route = traced_algo_u(trip, Detour.of(0.5, None), 2000, 0, lemmas).route
            assert route or not lemmas.dominance, seed  # only then can a free cycle hold it up
            assert not route or costs_of(route) == best_within(costs, 0.5), (seed, lemmas)
            finished += bool(route)
    assert finished > 2000


def test_every_figure_agrees_with_brute_force_and_every_sum_in_a_sentence_is_right():
    kinds = set()
    for seed in range(120):
        sketch = random_sketch(seed)
        if not (costs := all_costs(edges_of(sketch.edges), "s", "t")):
            continue
        front = non_dominated(costs)
        assert [(p["total"], p["unpreferred"]) for p in paths_of(sketch)["front"]] == front, seed
        zones = zone_graphs(sketch)
        for graph in zones["compressed"], zones["hyper"]:
            times = {(e["v"], e["u"]): e["time"] for e in graph["edges"] if not e["one_way"]}
            times |= {(e["u"], e["v"]): e["time"] for e in graph["edges"]}
            assert sum(map(times.get, itertools.pairwise(graph["path"]))) == front[-1][1], seed

        steps = stepped(sketch, set(random.Random(seed).sample(list(LEMMA_NUMBERS), seed % 3)))[
            "steps"
        ]
        if steps[-1]["kind"] == "found":
            assert tuple(steps[-1]["costs"]) == best_within(costs, sketch.epsilon), seed
        for step in steps:
            kinds.add((step["kind"], step["line"]))
            for a, b, total in re.findall(r"(\d+) \+ (\d+) = (\d+)", step["note"]):
                assert int(a) + int(b) == int(total)
            for value, verb, limit in re.findall(
                r"(\d+),? (?:is )?(over|within) the [a-z ]+ of ([\d.]*\d)", step["note"]
            ):
                assert (float(value) > float(limit)) == (verb == "over"), step["note"]
            if step["line"] in (12, 17, 18, 19, 23, 27):
                assert re.search(r"Lemma 4\.\d|over the budget .* already", step["note"])
    assert {line for _, line in kinds} == {0, 1, 2, 3, 6, 7, 10, 12, 17, 18, 19, 21, 23, 27}


def test_with_any_lemmas_off_each_step_is_what_its_line_of_the_pseudocode_says():
    for off in map(set, [*itertools.combinations(LEMMA_NUMBERS, 2), *zip(LEMMA_NUMBERS), ()]):
        figure = stepped(TOWN, off)
        code = {line["number"]: line for line in figure["code"]}
        for step in (step for step in figure["steps"] if step["line"]):
            line = code[step["line"]]
            assert line["runs"], (off, step)
            if step["kind"] == "at_closed_node":
                assert "open" in line["text"]
            if step["line"] == 27:
                assert {"over_bound": "18", "dominated": "19"}[step["kind"]] in line["text"]
            if step["line"] in (17, 18, 19, 21):
                costs = step["predicted"] if "TU(n).T" in code[17]["text"] else step["costs"]
                assert (costs[0] > figure["budget"]) == (step["line"] == 17), (off, step)


def test_on_the_town_each_lemma_saves_a_fifth_of_some_work():
    work = stepped(TOWN, set())["work"]
    for lemma in LEMMA_NUMBERS:
        assert work[lemma]["answer"] == work["all"]["answer"]
        assert max(work[lemma][count] / work["all"][count] for count in ("made", "queued")) >= 1.2
        popped = work[lemma]["popped"] > work["all"]["popped"]
        assert popped == (lemma in ("4.1", "4.2"))  # as the lesson says


def test_on_the_town_the_answer_needs_a_nodes_second_label_and_one_leaves_the_queue():
    steps = stepped(TOWN, set())["steps"]
    at_d = [step for step in steps if step["kind"] == "popped" and step["node"] == "d"]
    assert [step["costs"] for step in at_d] == [[9000, 3000], [5000, 5000]]
    assert steps[-1]["path"][:3] == at_d[1]["path"]
    assert 27 in {step["line"] for step in steps}


def test_each_of_a_lessons_graphs_is_drawn_in_its_own_places(client):
    for graph in FIGURE, TOWN:
        drawn = client.post("/page/lessons/algo-u", json={"edges": graph.edges}).json["graph"]
        assert {name: tuple(place) for name, place in drawn["places"].items()} == graph.places


def test_a_trace_that_would_never_end_stops_and_says_so():
    steps = stepped(Sketch(edges="s-a 0; s-t 1; s-b 0; b-t 3 P", epsilon=0), {"4.2", "4.5"})[
        "steps"
    ]
    assert (len(steps), steps[-1]["kind"]) == (MOST_STEPS, "stopped")
    assert "1,000 steps" in steps[-1]["note"]


@pytest.mark.parametrize(
    "text",
    ["s-a 2.5 P", "\ufeff s – a  2,5p # ours\r\n", "s,a,2.5,P", "s\ta\t2.5\tP;;", "s <-> a: 2.5 P"],
)
def test_an_edge_is_read_however_it_was_typed(text):
    assert parsed_edges(text) == [("s", "a", False, 2500, True)]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"edges": "s-a 2\ns-t"}, "Line 2, “s-t”"),
        ({"edges": "s-t -1"}, "Line 1"),
        ({"edges": "s-t 1; t>s 2"}, "a second time"),
        ({"edges": "s-s 1"}, "to itself"),
        ({"edges": ""}, "1 to 100 edges"),
        ({"edges": "s-a 1"}, "no node named 't'"),
        ({"edges": "t>s 1"}, "No route leads"),
        ({"edges": "s-t 1", "off": ["4.6"]}, "Only Lemmas 4.1 to 4.5 can be"),
        ({"edges": "s-t 1", "epsilon": 500}, "ε must be a number from 0 to 100"),
        ({"edges": "s-t 1", "epsilon": None}, "ε must be a number from 0 to 100"),
        ({"edges": "s-t 1", "source": 7}, "The start must be the name of a node."),
        ({"edges": "s-t 1" + " " * 5000}, "at most 5,000 characters"),
    ],
)
def test_a_bad_graph_gets_its_cause(client, query, cause):
    reply = client.post("/page/lessons/algo-u", json=query).json
    assert cause in reply.get("detail", reply.get("problem"))


def test_on_the_city_the_methods_agree_and_p_sky_makes_more_labels(client, demo_city, example):
    reply, plan = client.post("/page/race", json=example.for_page()).json, demo_city.plan(example)
    for row in reply["table"]:
        if row["problem"] == "MPNSP":
            assert tuple(row["costs"]) == costs_of(plan.mpnsp)
        elif row["problem"] == "MPUP":
            assert row["costs"][1] == plan.mpup.unpreferred_ms
    assert len(reply["table"]) == 10
    ours, theirs = (reply["searches"][name]["labels"] for name in ("algo-u", "p-sky"))
    assert len(plan.mpnsp.arcs) <= len(ours) < len(theirs)


def test_the_guides_own_lesson_is_added_and_a_wrong_one_is_named(tmp_path, monkeypatch):
    text = re.search(r"```toml\n(.*?)```", GUIDE, re.S)[1]
    monkeypatch.setenv("WELLWORN_LESSONS", str(tmp_path))
    (tmp_path / "7-bridges.toml").write_text(text, encoding="utf-16", newline="\r\n")
    assert list(all_lessons()) == [
        "trade-off",
        "weighted-sums",
        "mpup",
        "reach",
        "algo-u",
        "city",
        "bridges",
    ]
    assert stepped(all_lessons()["bridges"].graphs[0], set())["steps"][-1]["path"] == list("sbt")
    (tmp_path / "7-bridges.toml").write_text(text.replace("epsilon", "epsilom"), encoding="utf-8")
    with pytest.raises(routing.RoutingError, match=r"7-bridges.toml is wrong: graphs.0.epsilom"):
        all_lessons()


def test_lessons_are_ordered_by_the_value_of_their_numbers(tmp_path, monkeypatch):
    monkeypatch.setenv("WELLWORN_LESSONS", str(tmp_path))
    for name in ("10-last", "7-bridges", "08-ferries", "appendix"):
        (tmp_path / f"{name}.toml").write_text('title = "A"\nfigure = "city"\nbefore = ""')
    assert list(all_lessons())[-4:] == ["bridges", "ferries", "last", "appendix"]


def test_files_with_one_name_are_all_kept_and_the_last_has_the_name(tmp_path, monkeypatch):
    monkeypatch.setenv("WELLWORN_LESSONS", str(tmp_path))
    for name in ("7-quiz", "8-Quiz", "9-quiz", "10-quiz-2"):
        (tmp_path / f"{name}.toml").write_text(f'title = "{name}"\nfigure = "city"\nbefore = ""')
    titles = [(name, lesson.title) for name, lesson in all_lessons().items()][-4:]
    assert titles == [
        ("quiz-3", "7-quiz"),
        ("quiz-4", "8-Quiz"),
        ("quiz", "9-quiz"),
        ("quiz-2", "10-quiz-2"),
    ]


def test_only_reach_does_without_a_target(tmp_path, monkeypatch):
    monkeypatch.setenv("WELLWORN_LESSONS", str(tmp_path))
    text = (
        'title = "A"\nfigure = "reach"\nbefore = ""\ngraphs = [{edges = "s-a 1; a-b 2 P; c>b 1"}]'
    )
    (tmp_path / "islands.toml").write_text(text)
    (graph,) = all_lessons()["islands"].graphs
    assert least_unpreferred(graph)["least"] == {"s": 0, "a": 1000, "b": 1000}
    (tmp_path / "islands.toml").write_text(text.replace("reach", "zones"))
    with pytest.raises(routing.RoutingError, match="no node 't', so name another target"):
        all_lessons()


def test_a_lesson_file_of_the_first_version_opens(monkeypatch):
    folder = Path(__file__).parents[2] / "samples/lesson-v1"
    monkeypatch.setenv("WELLWORN_LESSONS", str(folder))
    lesson = all_lessons()["bridges"]
    stored = tomllib.loads((folder / "6-bridges.toml").read_text("utf-8"))
    figure_1, own = lesson.graphs
    stored["graphs"][0] = figure_1.model_dump(mode="json")
    assert lesson.model_dump(mode="json") == stored
    assert figure_1 == all_lessons()["algo-u"].graphs[0]
    assert (stepped(own, set())["steps"][-1]["path"], own.places["b"]) == (list("xby"), (1, 2))
