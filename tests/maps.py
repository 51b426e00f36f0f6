"""Little OpenStreetMap files, drawn in ASCII."""

import itertools
import math
import random
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pytest
from shapely import Point, box

import routing

SHARED = Path(__file__).parents[2] / "shared" / "data"
METRES_PER_DEGREE = math.radians(6_371_008.8)


def shared_file(name):
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/data/{name} is absent")
    return SHARED / name


class Drawn:
    """Letters are nodes, and a character is 50 m wide and high. Other marks are only for the eye.

    A way is named by its nodes. Unless its tags say otherwise, a car drives 10 m a second on it.
    `nodes` gives tags by letter. A rule is (tags, from way, via node or ways, to way).
    One of `relations` is (tags, members), where a member is (node or way, role).
    It lies in Norway, unless it is put elsewhere. Times are free-flow, but for `timed`.
    """

    def __init__(
        self, folder, drawing, ways, latitude=60.0, nodes=None, rules=(), longitude=10, relations=()
    ):
        self.latitude, self.longitude = latitude, longitude
        self.points = {
            letter: self.at(50 * column, -50 * row)
            for row, line in enumerate(drawing.splitlines())
            for column, letter in enumerate(line)
            if letter.isalpha()
        }
        lines = [
            f'<node id="{ord(letter)}" lon="{point.x:.7f}" lat="{point.y:.7f}">'
            f"{_xml_tags((nodes or {}).get(letter, {}))}</node>"
            for letter, point in self.points.items()
        ]
        ways = ways if isinstance(ways, dict) else {way: {} for way in ways.split()}
        numbers = {letters: number for number, letters in enumerate(ways, 1)}
        for letters, tags in ways.items():
            tags = _xml_tags({"highway": "residential", "maxspeed": "36"} | tags)
            passed = "".join(f'<nd ref="{ord(letter)}"/>' for letter in letters)
            lines.append(f'<way id="{numbers[letters]}">{passed}{tags}</way>')
        restrictions = [
            (
                {"type": "restriction"} | tags,
                [
                    (name, role)
                    for role, part in zip(("from", "via", "to"), parts, strict=True)
                    for name in part.split()
                ],
            )
            for tags, *parts in rules
        ]
        for number, (tags, roles) in enumerate([*restrictions, *relations], 1):
            members = "".join(
                f'<member type="node" ref="{ord(name)}" role="{role}"/>'
                if len(name) == 1
                else f'<member type="way" ref="{numbers.get(name, 999)}" role="{role}"/>'
                for name, role in roles
            )
            tags = _xml_tags(tags)
            lines.append(f'<relation id="{number}">{members}{tags}</relation>')
        self.path = folder / "drawn.osm"
        self.path.write_text(f'<osm version="0.6">{"".join(lines)}</osm>', encoding="utf-8")

    def at(self, east, north):
        shrink = math.cos(math.radians(self.latitude))
        return Point(
            self.longitude + east / METRES_PER_DEGREE / shrink,
            self.latitude + north / METRES_PER_DEGREE,
        )

    def __getitem__(self, letter):
        return self.points[letter]

    def box(self, corner, opposite):
        return box(*self[corner].union(self[opposite]).bounds)

    def preference(self, zones=(), profile="drive", timing="free-flow", **options):
        network = routing.load_network(self.path, profile, timing=timing, **options)
        return routing.Preference.from_zones(network, zones)

    def shortest(self, source, target, profile="drive", **options):
        preference = self.preference(profile=profile, **options)
        return routing.shortest_path(preference, self[source], self[target])

    def timed(self, source, target, profile="drive", **options):
        return self.shortest(source, target, profile, timing="realistic", **options)


def _xml_tags(tags):
    pairs = ((key, value) for key, value in tags.items() if value is not None)
    return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in pairs)


def letters(route):
    return "".join(map(chr, route.nodes))


def dimacs_grid(folder, size=12):
    """Times, lengths and coordinates of a grid of two-way streets, 400 m apart."""
    draw, cells = random.Random(0), list(itertools.product(range(size), repeat=2))
    number = {cell: i + 1 for i, cell in enumerate(cells)}
    arcs = [
        (number[x, y], number[other], draw.randint(20_000, 60_000))
        for x, y in cells
        for other in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1))
        if other in number
    ]
    head = f"c a grid\np sp {len(cells)} {len(arcs)}\n"
    texts = {
        "times.gr": head + "".join(f"a {u} {v} {time}\n" for u, v, time in arcs),
        "lengths.gr": head + "".join(f"a {u} {v} 4000\n" for u, v, _ in arcs),
        "nodes.co": f"p aux sp co {len(cells)}\n"
        + "".join(f"v {i} {x * 3600} {y * 3600}\n" for (x, y), i in number.items()),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    return [folder / name for name in texts], arcs
