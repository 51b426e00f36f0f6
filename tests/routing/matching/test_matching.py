import numpy as np
import pytest
import shapely

import routing
from routing.network.streets import WHOLE
from routing.preference.along import along
from routing.preference.stretches import Stretches
from tests.tracks import gpx, metres_of, precision_and_recall

LADDER = """
a-------b-------c
|       |       |
d-------e-------f
"""


def known_metres(drawn, *tracks, profile="drive", **options):
    """Metres preferred of each street, for tracks that are lists of segments."""
    paths = [drawn.path.with_name(f"{number}.gpx") for number in range(len(tracks))]
    for path, segments in zip(paths, tracks, strict=True):
        path.write_text(gpx(*segments))
    network = drawn.preference(profile=profile).network
    preference = routing.Preference.from_tracks(network, paths, **options)
    known = {}
    for arc, (tail, head, time, side, _) in enumerate(zip(*network.arcs, strict=True)):
        share = 1 - preference.unpreferred[arc] / time
        name = "".join(sorted(map(chr, network.names_of(np.array([tail, head])))))
        known[name] = round(share * float(network.streets.lengths(side >> 1)), -1)
    return {name: metres for name, metres in known.items() if metres}


def trail(drawn, letters, every=40):
    line = shapely.LineString([drawn[letter] for letter in letters])
    metres = 100_000 * shapely.transform(line, lambda points: points * (0.556, 1.112)).length
    shares = np.linspace(0, 1, round(metres / every) + 1)
    return shapely.get_coordinates(shapely.line_interpolate_point(line, shares, normalized=True))


@pytest.mark.parametrize("profile", ["drive", "bike"])
def test_noisy_tracks_match_their_routes_for_95_percent_of_their_length(tmp_path, profile):
    network = routing.load_network(profile=profile)
    assert min(precision_and_recall(network, tmp_path, 50)) >= 0.95


def test_fixes_that_stray_nearer_to_a_parallel_street_do_not_mark_it(draw):
    drawn = draw("a-------b\nc-------d", "ab cd ac bd")
    points = trail(drawn, "ab")
    points[4:6, 1] = drawn.at(0, -32).y
    assert known_metres(drawn, [points]) == {"ab": 400}


def test_a_bridge_overhead_is_not_marked(draw):
    drawn = draw("    c\na-------b\n    d", {"ab": {}, "cd": {"bridge": "yes"}})
    assert known_metres(drawn, [trail(drawn, "ab", 10)]) == {"ab": 400}


def test_a_track_marks_only_the_part_that_it_ran_and_may_turn_round(draw):
    drawn = draw("a-s-----t---b", "ab")
    assert known_metres(drawn, [trail(drawn, "sts", 50)]) == {"ab": 300}


def test_a_ride_against_a_one_way_street_counts(draw):
    drawn = draw(LADDER, {"abc": {"oneway": "yes"}, "def": {}, "ad": {}, "be": {}, "cf": {}})
    assert known_metres(drawn, [trail(drawn, "cba")]) == {"ab": 400, "bc": 400}


def test_neither_a_gap_nor_the_break_between_segments_is_bridged(draw):
    drawn = draw("a---b" + "-" * 50 + "c---d---e---f", "ab bc cd de ef")
    paused = np.vstack((trail(drawn, "ab"), trail(drawn, "cd")))
    assert known_metres(drawn, [paused, trail(drawn, "ef")]) == {"ab": 200, "cd": 200, "ef": 200}


def test_one_wild_fix_costs_nothing(draw):
    drawn = draw(LADDER, "abc def ad be cf")
    points = trail(drawn, "abc")
    points[7] = drawn.at(300, 5000).coords[0]
    assert known_metres(drawn, [points]) == {"ab": 400, "bc": 400}


def test_a_way_across_a_field_marks_nothing_and_is_told(draw):
    drawn = draw("a---b-------g\n" + "\n" * 8 + "c---d-------h", "ab bg cd dh gh")
    with pytest.warns(UserWarning, match="1 track left this map's streets in places"):
        assert known_metres(drawn, [trail(drawn, "abdc", 50)]) == {"ab": 200, "cd": 200}


def test_only_streets_travelled_often_enough_count(draw):
    drawn = draw(LADDER, "abc def ad be cf")
    tracks = [[trail(drawn, way, 50)] for way in ("abc", "cbe", "abcf")]
    assert known_metres(drawn, *tracks, at_least=2) == {"ab": 400, "bc": 400}
    assert known_metres(drawn, *tracks, at_least=3) == {"bc": 400}
    with pytest.warns(UserWarning, match="The most is 3"):
        assert known_metres(drawn, *tracks, at_least=4) == {}


def test_swapped_coordinates_are_named_as_the_cause(draw):
    drawn = draw(LADDER, "abc def")
    with pytest.raises(routing.RoutingError, match="latitude and longitude swapped"):
        known_metres(drawn, [trail(drawn, "abc")[:, ::-1]])


def test_stretches_come_back_from_their_lines_without_their_neighbours():
    network, draw = routing.load_network(profile="walk"), np.random.default_rng(0)
    streets = network.streets
    whole, cut = np.split(draw.choice(len(streets), 3000, replace=False), [2000])
    lows, highs = np.sort(draw.integers(WHOLE, size=(2, len(cut))), axis=0)
    for chosen, low, high in (whole, whole * 0, whole * 0 + WHOLE), (cut, lows, highs):
        lines = streets.cut(chosen, low, high)
        true = Stretches.on_streets(chosen, low, high)
        found = along(streets, lines.unpacked(**lines.packed()))
        assert metres_of(network, true - found) < 0.005 * metres_of(network, true)
        # Some ways of the map lie on top of others.
        assert metres_of(network, found - true) < 0.01 * metres_of(network, true)
