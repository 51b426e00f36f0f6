import random

import numpy as np
import pytest
import shapely

import routing
from components.service.cities.city import City
from components.service.cities.example import worked_example
from components.service.cities.paintings import Paintings
from components.service.page.answers import answer
from routing.maps.library import city_source
from routing.plans.request import Request
from routing.preference.operations import Polygon, Rest, Scores, Stroke
from routing.search.front import FrontSearch


def ask(city, question):
    return answer(lambda _: city, question)


def unpacked(lines):
    points = np.cumsum(np.reshape(lines["deltas"], (-1, 2)), axis=0) / 1e6
    return np.split(points, np.cumsum(lines["counts"]))[:-1]


def random_operations(seed, count):
    draw = random.Random(seed)
    for _ in range(count):
        points = [(draw.uniform(11.94, 11.99), draw.uniform(57.68, 57.71)) for _ in range(4)]
        action = draw.choice(["add", "add", "erase"])
        yield draw.choice(
            [
                Stroke(action=action, points=points[: draw.randint(1, 3)], radius=150),
                Polygon(action=action, rings=[points]),
            ]
        )


def test_the_examples_three_routes_clearly_differ(demo_city, example):
    plan = demo_city.plan(example)
    assert plan.shortest.total + 20 < plan.mpnsp.total < plan.mpup.total - 20
    assert plan.shortest.unpreferred - 20 > plan.mpnsp.unpreferred > plan.mpup.unpreferred + 20


def test_a_map_of_one_footpath_still_has_an_example(draw, monkeypatch):
    monkeypatch.setattr("components.service.cities.example._EFFORT", 0)
    city = City(city_source(draw("a---b", {"ab": {"highway": "footway"}}).path))
    example = worked_example(city)
    assert (city.profiles, example.profile) == (["walk"], "walk")
    assert ask(city, {"request": example})["front"]["count"] == 1


def test_painting_step_by_step_equals_clipping_the_final_shape_once():
    paintings = Paintings(routing.load_network(), "demo")
    area, key = shapely.Polygon(), ""
    for operation in random_operations(0, 12):
        key, preference = paintings.paint([operation], key)
        shape = shapely.make_valid(operation.outline(), method="structure")
        area = area | shape if operation.action == "add" else area - shape
    at_once_key, at_once = Paintings(paintings.network, "demo").paint(
        list(random_operations(0, 12))
    )
    expected = routing.Preference.from_zones(paintings.network, area).unpreferred
    assert at_once_key == key
    assert (expected < paintings.network.arcs.time).sum() > 500
    for found in (preference, at_once):
        assert np.abs(found.unpreferred - expected).max() <= 1


@pytest.mark.parametrize("profile", ["drive", "walk"])
def test_the_drawn_routes_are_the_engines_routes_and_solid_just_where_painted(
    demo_city, example, profile
):
    request = example.model_copy(update={"profile": profile})
    drawn = ask(demo_city, {"request": request})["front"]
    lines = unpacked(drawn["lines"])
    paint = shapely.union_all([operation.outline() for operation in request.operations])
    for line, preferred in zip(lines, drawn["preferred"], strict=True):
        wrong = shapely.LineString(line) - paint if preferred else shapely.LineString(line) & paint
        assert wrong.length < 2e-5
    front = demo_city.plan(request).front
    assert drawn["count"] == len(front) < len(drawn["routes"])
    for sent, route in zip(drawn["routes"], front, strict=False):
        sections = [section for part in sent["parts"] for section in drawn["parts"][part]]
        parts = [lines[i] for s in sections for i in range(*drawn["sections"][s : s + 2])]
        shape = shapely.LineString(np.concatenate(parts))
        assert shape.length == pytest.approx(route.geometry.length, rel=1e-3)
        assert shapely.hausdorff_distance(shape, route.geometry) < 2e-6
        assert sent["length"] == pytest.approx(route.length, abs=0.1)


def test_changes_to_the_lit_streets_add_up_to_the_whole(demo_city, example):
    def apply(shown, lit):
        shown = {} if lit["afresh"] else {s: v for s, v in shown.items() if s not in lit["changed"]}
        for street, line in zip(lit["streets"], unpacked(lit["lines"]), strict=True):
            shown.setdefault(street, []).append(line.tolist())
        return shown

    shown, key = {}, ""
    for operation in random_operations(1, 8):
        request = example.model_copy(update={"operations": [operation]})
        reply = ask(demo_city, {"request": request, "base": key, "shown": key})
        assert not reply["lit"]["afresh"]
        shown, key = apply(shown, reply["lit"]), reply["painting"]
    request = example.model_copy(update={"operations": []})
    assert shown == apply({}, ask(demo_city, {"request": request, "base": key})["lit"]) != {}


@pytest.mark.parametrize("known", [0, 2])
def test_another_worker_sends_the_same_few_changes_to_the_lit_streets(demo_city, example, known):
    def first(count):
        return example.model_copy(update={"operations": list(random_operations(2, count))})

    shown, other = ask(demo_city, {"request": first(5)})["painting"], City(city_source(None))
    ask(other, {"request": first(known)})
    ours, theirs = (ask(city, {"request": first(6), "shown": shown}) for city in (demo_city, other))
    assert (theirs["lit"]["afresh"], bool(theirs["lit"]["changed"])) == (False, True)
    assert (theirs["lit"], theirs["front"]) == (ours["lit"], ours["front"])


def test_a_process_that_lacks_the_painting_asks_for_it(demo_city, example):
    assert ask(demo_city, {"request": example, "base": "from another worker"}) == {"resend": True}


def test_a_front_that_was_cut_short_says_so_and_still_holds_the_three_routes(
    demo_city, example, monkeypatch
):
    request = example.model_copy(update={"epsilon": 0.2})
    whole = demo_city.plan(request)
    monkeypatch.setattr(FrontSearch, "front", lambda *_: (list(whole.front[:2]), False))
    reply = ask(demo_city, {"request": request})
    totals = [route["total"] for route in reply["front"]["routes"][: reply["front"]["count"]]]
    assert reply["partial"]
    assert {whole.shortest.total_ms, whole.mpnsp.total_ms, whole.mpup.total_ms} <= set(totals)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"source": [11.0, 57.7]}, "km from the nearest street"),
        ({"source": [11.9, 157.7]}, "source.1: input should be less"),
        ({"version": 4}, "version"),
        ({"detour": 5}, "not both"),
        ({"pace": {"bike": 0}}, "pace.bike"),
        (
            {"operations": [{"action": "add", "shape": "stroke", "points": [], "radius": 1}]},
            "points",
        ),
    ],
)
def test_a_bad_request_gets_a_sentence(demo_city, example, change, cause):
    assert cause in ask(demo_city, {"request": example.model_dump() | change})["problem"]


def test_ends_that_no_route_joins_get_a_sentence_and_the_paint_still_lights_up(draw):
    drawn = draw("a-b" + " " * 20 + "c-d", "ab cd")
    source, target = drawn["a"].coords[0], drawn["d"].coords[0]
    dab = Stroke(action="add", points=[source], radius=30)
    request = Request(city="drawn", source=source, target=target, operations=[dab])
    reply = ask(City(city_source(drawn.path)), {"request": request})
    assert reply["problem"].startswith("No route leads from the start to the destination")
    assert len(reply["lit"]["streets"]) == 1


def test_a_painting_that_is_kept_only_packed_comes_back_the_same(example, monkeypatch):
    monkeypatch.setattr("components.service.cities.paintings._READY_ARCS", 1)
    paintings = Paintings(routing.load_network(), "demo")
    closing = example.operations[0].model_copy(update={"action": "avoid"})
    key, first = paintings.paint([*example.operations, closing])
    paintings.paint(example.operations)
    _, again = paintings.paint([], key)
    assert again is not first
    for before, after in zip(first.marks[:2], again.marks[:2], strict=True):
        assert before.cuts.tolist() == after.cuts.tolist() != []


def test_in_a_crowd_the_front_is_the_same_but_the_routes_that_it_beats_are_left_out(
    cities, example
):
    question = {"request": example.for_page()}
    hurried, usual = (
        answer(cities.named, question, lambda it=it: it)["front"] for it in (True, False)
    )
    assert hurried["routes"] == usual["routes"][: usual["count"]] != usual["routes"]


@pytest.mark.parametrize("action", ["add", "off"])
def test_the_shades_that_a_browser_has_after_each_stroke_are_the_streets_shares(demo_city, action):
    boxes = [shapely.box(11.95 + i / 200, 57.69, 11.955 + i / 200, 57.7) for i in range(4)]
    scores = Scores.of(np.array(boxes), np.array([0.1, 0.4, 0.7, 1]))
    scores = scores.model_copy(update={"action": action})
    operations = [scores] if action == "add" else [Rest(), scores]
    request, shown, lit = worked_example(demo_city), None, {}
    for operation in random_operations(1, 4):
        operations.append(operation)
        request = request.model_copy(update={"operations": operations})
        reply = ask(demo_city, {"request": request, "shown": shown, "effort": "streets"})
        shown, news = reply["painting"], reply["lit"]
        lit |= {street: [] for street in news["changed"]}
        for street, shade, line in zip(
            news["streets"], news["shades"], unpacked(news["lines"]), strict=True
        ):
            lit[street].append((shade, shapely.LineString(line).length))
    assert (news["afresh"], news["graded"], news.get("off", False)) == (
        False,
        True,
        action == "off",
    )

    preference = demo_city.preference(request)
    network = preference.network.without_turns
    total, unpreferred = preference.costs(np.arange(len(network.arcs.time)), 0, 2**24)
    degree = unpreferred / total if action == "off" else 1 - unpreferred / total
    shades = dict(zip((0.1, 0.4, 0.7, 1), (0, 1, 3, 4), strict=True))
    seen = set()
    for street, own in zip((network.arcs.side // 2).tolist(), degree.tolist(), strict=True):
        if own == 0:
            assert sum(length for _, length in lit.get(street, [])) < 2e-6
            continue
        (whole,) = network.streets.lines(np.array([street])).to_shapely()
        shade, length = lit[street][0]
        if length > 0.999 * whole.length and (share := round(own, 2)) in shades:
            seen.add(share)
            assert shade == shades[share]
    assert seen == {*shades}


def test_a_painting_whose_scores_were_dropped_from_the_cache_is_asked_for_again(monkeypatch):
    monkeypatch.setattr("components.service.cities.paintings._SHARES_BYTES", 1)
    monkeypatch.setattr("components.service.cities.paintings._READY_ARCS", 1)
    paintings, box = Paintings(routing.load_network(), "demo"), shapely.box(11.95, 57.69, 12, 57.7)
    first, _ = paintings.paint([Scores.of(np.array([box]), np.array([0.5]))])
    paintings.paint([])
    assert paintings.recall(first).shares.values.max() == 0.5
    paintings.paint([Scores.of(np.array([box]), np.array([0.6]))])
    assert paintings.recall(first) is None
