import itertools
import json
import re
from collections import Counter, defaultdict

import numpy as np
import pytest
import shapely

import routing
from routing import RoutingError
from tests.wellworn.study.conftest import ANSWERS, ROOT
from wellworn.study.check import summary_of, warnings_for
from wellworn.study.design import latin_order
from wellworn.study.edition import read_study
from wellworn.study.export import exported_files
from wellworn.study.protocol import Choose, Trial
from wellworn.study.records import read_records
from wellworn.study.report import estimate
from wellworn.study.trials import Found, find_routes

BLIND = (ROOT / "examples/studies/blind-choice.toml").read_text(encoding="utf-8")
KINDS = "shortest|mpnsp|mpup|weighted|placebo"


@pytest.mark.parametrize("size", range(2, 8))
def test_in_a_latin_square_each_trial_has_each_place_and_follows_each_other_equally_often(size):
    rows = [latin_order(size, place) for place in range(size * (1 + size % 2))]
    places = Counter(each for row in rows for each in enumerate(row))
    follows = Counter(pair for row in rows for pair in itertools.pairwise(row))
    assert (len(places), len(follows)) == (size * size, size * (size - 1))
    assert len({*places.values()}) == len({*follows.values()}) == 1


def test_nothing_sent_tells_the_routes_apart_and_each_is_recorded_as_it_was_shown(host):
    study, sent = host(), {}
    for number in range(1, 17):
        visitor = study.visitor()
        visitor.answer(True, ANSWERS, "Right")
        screen = visitor.state
        visitor.answer(1)
        sent[f"p{number:04}"] = visitor.trial
        assert not re.search(f"{KINDS}|blind|plain|Right|seed", json.dumps([screen, visitor.trial]))
    looks = defaultdict(set)
    for row in study.table("alternatives"):
        route, look = (
            each[row["position"] - 1]
            for each in (
                sent[row["participant"]]["options"]["routes"],
                sent[row["participant"]]["looks"],
            )
        )
        assert (look["letter"], look["colour"]) == (row["label"], row["colour"])
        assert route.get("total") == (
            round(1000 * row["total_s"]) if row["condition"] == "plain" else None
        )
        assert row["chosen"] == (row["position"] == 1)
        for field in ("position", "label", "colour"):
            looks[row["kind"], field].add(row[field])
    assert min(map(len, looks.values())) >= 2
    orders = Counter((row["condition"], row["trial"]) for row in study.table("trials"))
    assert list(orders.values()) == [4] * 4


def test_drawn_ends_are_seeded_and_meet_the_margin_or_say_that_they_did_not(demo_city, example):
    _, preference = demo_city.paintings("drive").paint(example.operations)
    kinds = ["shortest", "mpnsp", "mpup", "placebo"]
    step = Choose(
        id="a",
        type="choose",
        count=1,
        alternatives=kinds,
        epsilon=0.2,
        draw={"margin": 0.03, "tries": 80},
    )
    found = [find_routes(step, Trial(id="t"), preference, seed) for seed in "abcdefa"]
    assert found[0].routes == found[-1].routes != found[1].routes
    assert sum(each.ends == "drawn" for each in found) >= 5
    for routes in (each.routes for each in found if each.ends == "drawn"):
        ends = shapely.points(np.array(routes["shortest"].geometry.coords)[[0, -1]])
        plan = routing.plan(preference, *ends, epsilon=0.2)
        assert routes["mpnsp"].total == pytest.approx(plan.mpnsp.total, abs=0.1)
        assert routes["placebo"].total == pytest.approx(routes["mpnsp"].total, rel=0.05)
        assert routes["placebo"].unpreferred > routes["mpnsp"].unpreferred
        for a, b in itertools.combinations(routes.values(), 2):
            assert (
                max(abs(a.total - b.total), abs(a.unpreferred - b.unpreferred))
                >= 0.03 * routes["shortest"].total
            )
    nothing = find_routes(step, Trial(id="t"), demo_city.paintings("drive").paint([])[1], "a")
    assert (nothing.ends, nothing.tries, nothing.distinct()[0][0]) == ("fallback", 80, kinds[:3])


@pytest.mark.parametrize("is_asked_for", [False, True])
def test_no_coordinate_or_street_name_is_kept_unless_geometry_is_asked_for(
    host, example, demo_city, caplog, is_asked_for
):
    caplog.set_level("INFO")
    asked = f"store_geometry = {str(is_asked_for).lower()}\nseed ="
    study = host({"seed =": asked, "count = 4": "count = 1"}, text=BLIND)
    painting = [each.model_dump(exclude={"layer"}) for each in example.operations]
    assert "at least 5 km" in study.visitor().answer(True, True)
    assert study.visitor(painting=painting).answer(True, True, True, 1, True) == "completed"
    kept = str([study.dump(), exported_files(read_records(study.ledger)), caplog.text])
    assert bool(re.search(r"\b(11\.9|57\.[67])\d{3}", kept)) == is_asked_for
    assert [name for name in demo_city.basemap_roads.names if len(name) > 6 and name in kept] == []


def test_an_answer_to_another_trial_than_would_be_recorded_does_not_count(host, example):
    study = host({"count = 4": "count = 1"}, text=BLIND)
    visitor = study.visitor(painting=[each.model_dump() for each in example.operations])
    visitor.answer(True, True, True)
    answer = visitor.sent | {"position": 3, "value": 1, "digest": visitor.post("trial")["digest"]}
    reply = visitor.post("submissions", answer=answer, painting=visitor.submission["painting"][:1])
    assert (reply["screen"]["position"], reply["verdict"]) == (3, "changed")
    assert visitor.post("trial", painting=[])["repaint"] == {"least": 5, "km": 0}
    assert study.table("trials") == []
    visitor.submission["painting"].pop()
    visitor.answer(1)
    assert [row["repainted"] for row in study.table("trials")] == [True]


def test_a_slip_in_typing_a_detour_is_refused(host):
    study = host({'type = "choose"': 'type = "detour"', 'alternatives = ["shortest", "mpup"]': ""})
    visitor = study.visitor()
    visitor.answer(True, ANSWERS, "Right")
    for slip in ({"epsilon": 30}, {"epsilon": None}, {"detour": 10**400}, 1):
        assert visitor.answer(slip) != "detour", slip
    visitor.answer({"detour": 60})
    (trial,) = study.table("trials")
    assert trial["epsilon"] == pytest.approx(60 / trial["alternatives"][0]["total_s"], abs=1e-6)


def test_a_lost_painting_is_asked_for_again_even_where_none_is_enough(host):
    visitor = host({"least_km = 5": "least_km = 0"}, text=BLIND).visitor()
    visitor.answer(True, True, True)
    assert visitor.post("trial")["repaint"] == {"least": 0, "km": 0}
    assert "options" in visitor.post("trial", painting=[])


def test_a_question_may_be_named_as_a_record_of_ours_is(host):
    study = host({'id = "calm"': 'id = "painting"'})
    study.visitor().complete(painting=4)
    assert "paintings.geojson" not in exported_files(read_records(study.ledger))
    assert study.table("participants")[0]["q_painting"] == 4


def test_intervals_respect_repeated_measures():
    draw, covered = np.random.default_rng(0), 0
    for _ in range(200):
        people = {n: (draw.random(20) < draw.beta(0.5, 0.5)).tolist() for n in range(30)}
        low, high = estimate(people).interval
        covered += low <= 0.5 <= high
    assert 180 <= covered < 200  # counting the 600 trials as independent would cover about half


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"points = 5": "points = 50"},
            r"steps\[2, questions\].questions\[3, calm\].points: input should be less",
        ),
        ({"per_condition": "participants"}, "participants: there is no such field"),
        ({'"numbers", "plot"': '"map"'}, r"conditions.blind.hide\[1\]: input should be 'plot'"),
        ({'correct = "Right"': 'correct = "right"'}, "correct names 'right', which is not one of"),
        (
            {'type = "attention"': 'type = "atention"'},
            r"steps\[3, atention\]: 'type' must be one of 'consent', ",
        ),
        ({'type = "attention"': ""}, r"steps\[3\]: the field 'type' is missing"),
        ({'type = "attention"': 'type = "attention"\nonly = ["blnd"]'}, "only names 'blnd'"),
        ({'type = "consent"': 'type = "instructions"'}, "must be the consent"),
        ({'zones = "zones.geojson"': ""}, "step choose: it needs zones, or a paint step"),
        ({"zones.geojson": "gone.kml"}, "step choose: Cannot read .*gone.kml"),
        ({'id = "age"': 'id = "Age"'}, "a name must be small letters"),
        ({"seed = 7": 'seed = 7\ncities = ["atlantis"]'}, "cities: atlantis is neither"),
        ({'id = "age"': 'id = "a-b"', 'id = "calm"': 'id = "a_b"'}, "'a_b' comes twice"),
        ({"seed = 7": "seed 7"}, r"not valid TOML.*line 2, column 6\)\.$"),
        ({"seed = 7": "seed =\xa07"}, "line 2, column 7.*no-break"),
        ({'"Right"\n': "“Right”\n"}, "curly quote"),
    ],
)
def test_a_wrong_study_is_refused_by_its_field(write, change, message):
    with pytest.raises(RoutingError, match=message):
        read_study(write(change))


def test_the_guides_study_and_the_examples_are_valid_without_a_warning(write, demo_city):
    guide = re.search(r"```toml\n(.*?)```", (ROOT / "docs/studies.md").read_text("utf-8"), re.S)[1]
    for path in write(text=guide), *(ROOT / "examples/studies").glob("*.toml"):
        assert list(warnings_for(read_study(path)[0], {"gothenburg": demo_city})) == []


def test_drawn_trips_do_not_run_far_past_their_destination(demo_city, example, monkeypatch):
    _, preference = demo_city.paintings("drive").paint(example.operations)
    step = Choose(id="a", type="choose", count=1, draw={"metres": (1300, 2000)})

    def worst_share():
        shares = []
        for seed in range(15):
            for route in find_routes(step, Trial(id="t"), preference, str(seed)).routes.values():
                points = (np.array(route.geometry.coords) - route.geometry.coords[0]) * (0.535, 1)
                shares.append(max(points @ points[-1]) / (points[-1] @ points[-1]) - 1)
        return max(shares)

    assert worst_share() < 0.21
    monkeypatch.setattr(Found, "overshoot", lambda _: 0)
    assert worst_share() > 0.25


# A ride whose most preferred route runs far past its destination.
SOUTH = {
    "seed = 7": 'seed = 7\nprofile = "bike"',
    "source = [11.940, 57.692]": "source = [11.990, 57.710]",
    "target = [11.995, 57.705]": "target = [11.945, 57.680]",
}


def test_check_warns_of_routes_that_coincide_and_says_what_is_stored(write, demo_city):
    def warnings(changes):
        return list(warnings_for(read_study(write(changes))[0], {"gothenburg": demo_city}))

    assert warnings({}) == []
    assert warnings({"target = [11.995, 57.705]": "target = [11.941, 57.693]"}) == [
        "Step choose, trial out: shortest and mpup coincide: they are the same route."
    ]
    (past,) = warnings(SOUTH)
    assert re.fullmatch(r"Step choose, trial out: a route runs 1,2\d\d m past its dest.*", past)
    with pytest.raises(RoutingError, match=r"trial out: The start is .* swapped"):
        warnings({"source = [11.940, 57.692]": "source = [57.692, 11.940]"})
    far = "[[steps]]\ntype = 'paint'\n[[steps]]\ntype = 'detour'\ncount = 1\n"
    far += "draw.metres = [45e3, 5e4]\n"
    with pytest.raises(RoutingError, match="no trips of 45000 m"):
        warnings({"[endings": f"{far}[endings"})
    assert "“Anything else?” (free text" in summary_of(read_study(write())[0], {})
