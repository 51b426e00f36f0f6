"""Fails when routes change while `RULES_VERSION` does not.

Each version has a sample of routes. After raising the version, record its sample with
`python -m tests.routing.maps.test_rules_version`, and delete the one before.
"""

import itertools
import json
import random
import string
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest
import shapely

import routing
from routing.network import profiles
from tests.maps import Drawn
from tests.rasters import geotiff, hgt

SAMPLE = Path(__file__).parents[2] / "samples" / f"routes-v{profiles.RULES_VERSION}.json"

# The town's streets and junctions take these tags in turn. They are fixed here, and not read from
# the tables of rules, so that a change to those tables shows.
WAY_TAGS = """
    highway=motorway highway=trunk highway=primary highway=primary_link highway=secondary
    highway=tertiary highway=unclassified highway=living_street highway=service highway=track
    highway=cycleway highway=path highway=footway highway=pedestrian highway=steps oneway=-1
    highway=,route=ferry highway=,route=ferry,duration=5,motorcar=yes service=driveway oneway=yes
    oneway=yes,cycleway=opposite oneway=yes,oneway:bicycle=no access=private access=destination
    access=no,foot=yes motor_vehicle=no bicycle=dismount motorroad=yes width=1.5 maxspeed=20mph
    maxspeed:forward=70 surface=gravel surface=sett surface=sand smoothness=very_bad mtb:scale=1
    sac_scale=mountain_hiking incline=8% bridge=yes tunnel=yes access:conditional=no@24/7
    access:conditional=no@Apr-Oct tracktype=grade5 maxspeed:type=NO:rural hov=designated
    highway=busway,bicycle=yes
"""
NODE_TAGS = """
    highway=traffic_signals highway=stop crossing=traffic_signals barrier=bollard barrier=stile
    barrier=gate,access=private highway=elevator barrier=debris
"""


def tag_sets(text, plain):
    """Yields the tags in a text without end, with so many empty sets after each."""
    for word in itertools.cycle(text.split()):
        yield dict(pair.split("=") for pair in word.split(","))
        yield from [{}] * plain


def town(folder):
    rows = [string.ascii_letters[first : first + 7] for first in range(0, 49, 7)]
    lines = [*rows, *zip(*rows, strict=True)]
    pairs = ["".join(pair) for line in lines for pair in itertools.pairwise(line)]
    tags = tag_sets(WAY_TAGS, 1)
    ways = {way: {"maxspeed": None} | next(tags) for way in pairs}
    nodes = dict(zip("".join(rows), tag_sets(NODE_TAGS, 3), strict=False))
    rules = [
        ({"restriction": "no_left_turn"}, "rs", "s", "ls"),
        ({"restriction": "only_straight_on"}, "EF", "F", "FG"),
    ]
    drawn = Drawn(folder, "\n\n".join(map("  ".join, rows)), ways, 59.9, nodes, rules)
    return drawn, [shapely.LineString([drawn[a], drawn[b]]).centroid for a, b in pairs]


def hills(east, north):
    """They reach below the sea."""
    return 12 * np.sin(east / 200) + 8 * np.cos(north / 150) + 10


def costs(network, pairs):
    """Returns T and U of the shortest route and of the MPUP between each two points."""
    quiet, found = routing.Preference.from_preset(network, "quiet"), []
    for ends in pairs:
        try:
            routes = routing.shortest_path(quiet, *ends), routing.mpup(quiet, *ends)
        except routing.NoRoute:
            routes = ()
        found.append([round(t, 2) for route in routes for t in (route.total, route.unpreferred)])
    return found


def routes(folder):
    """Returns the costs of routes in a town with many kinds of street, and in the demo city."""
    drawn, middles = town(folder)
    (tile := folder / "N59E010.hgt").write_bytes(hgt(drawn, hills))
    in_feet = geotiff(drawn, lambda *place: hills(*place) / 0.3048, crs=2263, cell=100)
    in_town = list(zip(middles[:42], middles[42:], strict=True))
    draw = random.Random(0)
    points = [(11.94 + 0.07 * draw.random(), 57.68 + 0.04 * draw.random()) for _ in range(10)]
    in_demo = list(itertools.pairwise(shapely.points(points)))
    cases = {
        "drive": (drawn.path, in_town, {}),
        "drive, free-flow": (drawn.path, in_town, {"timing": "free-flow"}),
        "bike": (drawn.path, in_town, {}),
        "bike, over a tile": (drawn.path, in_town[::4], {"elevation": tile, "pace": 20}),
        "walk": (drawn.path, in_town, {}),
        "walk, over heights in feet": (drawn.path, in_town[::4], {"elevation": in_feet}),
        **{f"{profile}, demo": (None, in_demo, {}) for profile in ("drive", "bike", "walk")},
    }
    with warnings.catch_warnings(action="ignore"):  # of the routes' remarks
        return {
            name: costs(routing.load_network(path, name.split(",")[0], **options), pairs)
            for name, (path, pairs, options) in cases.items()
        }


def test_routes_are_those_that_were_recorded_for_this_version_of_the_rules(tmp_path):
    assert SAMPLE.exists(), __doc__
    recorded, found = json.loads(SAMPLE.read_bytes()), routes(tmp_path)
    # Another machine may round the last millisecond of a street's time the other way.
    changed = [
        name
        for name, rows in recorded.items()
        if found[name] != [pytest.approx(row, abs=0.03) for row in rows]
    ]
    assert not changed, f"Routes have changed, so raise RULES_VERSION.\n{__doc__}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        text = json.dumps(routes(Path(scratch)), separators=(",", ":"))
    with SAMPLE.open("x", encoding="utf-8") as file:  # A version is never recorded twice.
        file.write(text + "\n")
