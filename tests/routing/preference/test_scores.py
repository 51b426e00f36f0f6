"""Scores from lines and areas. The oracles work in metres, with Shapely alone."""

import random

import geopandas
import numpy as np
import pytest
import shapely
from shapely import LineString
from shapely.affinity import translate

import routing
from routing import Preference
from routing.preference.operations import Marks, Polygon, Rest, Scores, apply_operations
from tests.towns import Town

CROSSING = """\
    n
a-b-m-c-d
    s
"""


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    """Each town with its network. A street of it is travelled at an even speed."""
    made = [Town(seed, tmp_path_factory.mktemp("town"), "drive") for seed in range(3)]
    return [(town, routing.load_network(town.path, timing="free-flow")) for town in made]


@pytest.fixture
def crossing(draw):
    return draw(CROSSING, "abmcd nms")


def table_of(town, shapes, **columns):
    return geopandas.GeoDataFrame(columns, geometry=[*map(town.lon_lat, shapes)], crs=4326)


def assert_shares(town, preference, share_at, metres):
    """Each edge's mean share is that of 100 points along it, but for so many metres."""
    streets = preference.streets()
    origin, step = town.lon_lat(shapely.Point(0, 0)), town.lon_lat(shapely.Point(0, 1)).y
    for edge in streets.itertuples():
        line = shapely.transform(edge.geometry, lambda points: (points - (origin.x, 0)) / step)
        points = shapely.line_interpolate_point(line, (np.arange(100) + 0.5) / 100, normalized=True)
        found = 1 - edge.unpreferred_s / edge.total_s
        assert found == pytest.approx(share_at(points).mean(), abs=0.012 + metres / line.length)


@pytest.mark.parametrize("off", [0, 3, 7])
def test_lines_that_lie_off_their_streets_find_them_and_no_others(towns, off):
    for town, network in towns:
        draw = random.Random(off)
        true = [town.line(way) for way, _ in town.ways if draw.random() < 0.6]
        shares = np.array([draw.uniform(0.2, 1) for _ in true])
        drawn = []
        for line in true:
            angle, line = draw.uniform(0, 7), line.segmentize(draw.choice([15, 500]))
            line = translate(line, off * np.cos(angle), off * np.sin(angle))
            drawn.append(line.reverse() if draw.random() < 0.5 else line)
        table = table_of(town, drawn, shade=shares).to_crs(3857)
        preference = Preference.from_scores(network, table)

        def share_at(points, true=true, shares=shares):
            return (shapely.dwithin(points[:, None], true, 0.05) * shares).max(axis=1)

        assert_shares(town, preference, share_at, metres=1.5 * off)
        streets = preference.streets()
        middles = shapely.line_interpolate_point(streets.geometry.array, 0.5, normalized=True)
        apart = shapely.distance(middles, table.to_crs(4326).union_all())
        unscored = streets[(apart > 3e-4) & (streets.length_m < 230)]
        assert unscored.unpreferred_s.equals(unscored.total_s)


def test_the_smallest_area_counts_where_they_overlap(towns):
    for town, network in towns:
        areas = [town.random_box(400) - town.random_box(150) for _ in range(8)]
        areas = sorted(filter(None, areas), key=lambda area: area.area)
        shares = [town.draw.choice([0, 0.3, 0.6, 1]) for _ in areas]
        parts = [
            (p, s) for area, s in zip(areas, shares, strict=True) for p in shapely.get_parts(area)
        ]
        parts.sort(key=lambda each: each[0].area)

        def share_at(points, parts=parts):
            return np.select([part.contains(points) for part, _ in parts], [s for _, s in parts])

        table = table_of(town, areas, shade=shares).sample(frac=1, random_state=0)
        assert_shares(town, Preference.from_scores(network, table), share_at, metres=2)


@pytest.mark.parametrize("seed", range(12))
def test_layers_of_scores_and_strokes_apply_in_their_order(towns, seed):
    (town, network), draw = towns[seed % 3], random.Random(seed)
    steps = [
        (draw.choice(["add", "off", "erase"]), town.random_box(500), draw.choice([0.3, 0.8, None]))
        for _ in range(6)
    ]
    operations = [Rest()] if (has_rest := seed % 2) else []
    for action, box, share in steps:
        if action == "erase" or share is None:
            operations.append(Polygon(action=action, rings=[town.lon_lat(box).exterior.coords[:]]))
        else:
            scores = Scores.of(np.array([town.lon_lat(box)]), np.array([share]))
            operations.append(scores.model_copy(update={"action": action}))

    def share_at(points):
        shares = np.full(len(points), float(has_rest))
        for action, box, share in steps:
            inside = box.contains(points)
            after = {
                "add": np.maximum(shares, share or 1),
                "off": np.minimum(shares, 1 - (share or 1)),
                "erase": has_rest,
            }
            shares = np.where(inside, after[action], shares)
        return shares

    marks, preference = Marks.none(), Preference.from_edges(network, [])
    for operation in operations:  # one by one, as the page's costs are updated
        _ = preference.unpreferred
        preference = preference.marked(marks := apply_operations(network, marks, [operation]))
    assert_shares(town, preference, share_at, metres=2)
    assert np.array_equal(preference.unpreferred, Preference.of_marks(network, marks).unpreferred)


def test_erasing_scores_updates_the_costs_of_turns_too():
    network, box = routing.load_network(), shapely.box(11.95, 57.69, 11.98, 57.71)
    marks = apply_operations(network, Marks.none(), [Scores.of(np.array([box]), np.array([0.5]))])
    before = Preference.of_marks(network, marks)
    eraser = Polygon(action="erase", rings=[box.centroid.buffer(0.004).exterior.coords[:]])
    costs, marks = before.unpreferred, apply_operations(network, marks, [eraser])
    afresh = Preference.of_marks(network, marks).unpreferred
    assert np.array_equal(before.marked(marks).unpreferred, afresh)
    assert (afresh > costs).sum() > 100


def shares_by_name(preference):
    streets = preference.streets()
    shares = (1 - streets.unpreferred_s / streets.total_s).round(2)
    return {chr(u) + chr(v): share for (u, v, _), share in shares.items() if u < v and share}


def scored(drawn, ends, **columns):
    lines = [LineString([drawn[letter] for letter in each]) for each in ends.split()]
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=4326)


def test_a_line_spills_neither_across_nor_beyond_a_junction_nor_onto_a_street_beside(draw):
    drawn = draw(CROSSING, "abmcd nms")
    line = LineString([drawn.at(6, -46), drawn.at(206, -46)])
    table = geopandas.GeoDataFrame({"shade": [0.8]}, geometry=[line])
    assert shares_by_name(Preference.from_scores(drawn.preference().network, table)) == {"am": 0.8}

    # A road and a cycle track that lie 10 m apart, and a line for each of them or between them.
    text = drawn.path.read_text()
    track = [drawn.at(east, -60) for east in (0, 200)]
    nodes = "".join(f'<node id="{120 + i}" lon="{p.x}" lat="{p.y}"/>' for i, p in enumerate(track))
    way = '<way id="9"><nd ref="120"/><nd ref="121"/><tag k="highway" v="residential"/></way>'
    drawn.path.write_text(text.replace("<way", nodes + "<way", 1).replace("</osm>", way + "</osm>"))
    network = drawn.preference().network
    for norths, expected in [
        ([-52], {"am": 0.8}),
        ([-53, -63], {"am": 0.8, "xy": 0.3}),
        ([-55], {"am": 0.8, "xy": 0.8}),
    ]:
        lines = [LineString([drawn.at(0, north), drawn.at(200, north)]) for north in norths]
        table = geopandas.GeoDataFrame({"shade": [0.8, 0.3][: len(lines)]}, geometry=lines)
        assert shares_by_name(Preference.from_scores(network, table)) == expected


@pytest.mark.parametrize(
    ("suffix", "crs", "values"),
    [
        ("gpkg", 3006, [0.25, 1]),
        ("shp", 32632, [0.25, 1]),
        ("geojson", 3857, ["0,25", " 1 "]),
        ("kml", 4326, ["25%", "100 %"]),
    ],
)
def test_each_format_and_crs_gives_the_same_shares(crossing, tmp_path, suffix, crs, values):
    table = scored(crossing, "am ms", id=[7, 8], name=["A", "B"], trees=values)
    path = tmp_path / f"a.{suffix}"
    table.to_crs(crs).to_file(path, driver="KML" if suffix == "kml" else None)
    preference = Preference.from_scores(crossing.preference().network, path)
    assert shares_by_name(preference) == {"am": 0.25, "ms": 1}


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        (
            {},
            r"columns of numbers: 'shade' \(0.1 to 0.5\), 'db' \(45 to 75\).*column='shade'",
        ),
        ({"column": "noise"}, "has no column 'noise'. Its columns of numbers are 'shade'"),
        ({"column": "name"}, "holds no numbers, but text such as 'A'"),
        (
            {"column": "db"},
            r"runs from 45 to 75.*scale=\(45, 75\) if more.*scale=\(75, 45\) if less",
        ),
        ({"column": "db", "scale": (5, 5)}, "two different numbers"),
        ({"column": "db", "scale": "45,75"}, "two different numbers"),
    ],
)
def test_neither_a_column_nor_a_scale_is_guessed(crossing, choice, said):
    table = scored(crossing, "am ms", name=["A", "B"], shade=[0.1, 0.5], db=[45, 75])
    with pytest.raises(routing.RoutingError, match=said):
        Preference.from_scores(crossing.preference().network, table, **choice)


def test_a_mark_for_thousands_is_not_taken_for_a_decimal_one(crossing):
    def shares(*cars):
        table, network = scored(crossing, "am ms", cars=cars), crossing.preference().network
        return shares_by_name(Preference.from_scores(network, table, scale=(2000, 0)))

    assert shares("1,500", "500.0") == shares("1.500", "500,0") == {"am": 0.25, "ms": 0.75}
    with pytest.raises(routing.RoutingError, match=r"'cars'.* Write 1500 or 1,5000"):
        shares("1,500", "500")


def test_a_scale_runs_from_the_worst_to_the_best_and_what_does_not_fit_is_told(crossing):
    table = scored(crossing, "am ms md mn an", dB=[55, 40, "n/a", 80, 50])
    with pytest.warns(UserWarning, match="The") as told:
        found = Preference.from_scores(
            crossing.preference().network, table, column="db", scale=(70, 50)
        )
    assert shares_by_name(found) == {"am": 0.75, "ms": 1}
    beyond, lacking = (str(each.message) for each in told[:2])
    assert "the scale leaves out 2 of its values" in beyond
    assert "for 1 of its 5 shapes, but text such as 'n/a'" in lacking


@pytest.mark.parametrize(
    ("ends", "change", "said"),
    [
        (
            "ab",
            lambda points: points[:, ::-1],
            "outside this map. Are latitude and longitude swapped?",
        ),
        ("ab", lambda points: points + np.array([0, 3e-4]), "lie on no street"),
        (
            "ab ms",
            lambda points: points + np.array([[0, 0]] * 2 + [[6e-4, 0]] * 2),
            "For 1 of them, no street",
        ),
    ],
)
def test_lines_that_find_no_street_are_told_of(crossing, ends, change, said):
    table = scored(crossing, ends, shade=[0.5] * len(ends.split()))
    table.geometry = shapely.transform(table.geometry.values, change)
    with pytest.warns(UserWarning, match=said):
        Preference.from_scores(crossing.preference().network, table)


def test_a_maps_own_table_of_streets_gives_what_its_series_gives():
    network = routing.load_network()
    streets = Preference.from_edges(network, []).streets().cx[11.95:11.98, 57.69:57.71]
    streets["share"] = (streets.length_m.round(1) % 1).round(1)  # the same in both directions
    by_edge = Preference.from_scores(network, streets.share).streets()
    by_shape = Preference.from_scores(network, streets.to_crs(3006), column="share").streets()
    wrong = (by_edge.unpreferred_s - by_shape.unpreferred_s).abs().sum()
    assert wrong < 0.002 * streets.total_s.sum()


@pytest.mark.parametrize("kind", ["lines", "areas"])
def test_a_pile_of_shapes_is_refused(crossing, monkeypatch, kind):
    monkeypatch.setattr(f"routing.preference.scores.{kind}._MOST_PAIRS", 100)
    table = scored(crossing, "ad " * 300, shade=[0.5] * 300)
    if kind == "areas":
        table.geometry = [crossing.box("a", "s").buffer(0.01)] * 300
    with pytest.raises(routing.RoutingError, match=f"Too many of the {kind}"):
        Preference.from_scores(crossing.preference().network, table)


@pytest.mark.parametrize(
    "damage", [{"shares": []}, {"shares": [1.5]}, {"ring_counts": [2]}, {"ring_counts": [1]}]
)
def test_an_operation_whose_shapes_do_not_add_up_is_refused(damage):
    whole = {"counts": [2], "deltas": [0, 0, 9, 9], "ring_counts": [0], "shares": [0.5]}
    assert Scores.model_validate(whole).action == "add"
    with pytest.raises(ValueError, match="validation error"):
        Scores.model_validate(whole | damage)
