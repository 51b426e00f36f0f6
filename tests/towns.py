"""Seeded little towns, and a search over pairs of streets that judges routes in them.

It is written from docs/travel-times.md, in metres and floats, and uses none of the package.
"""

import heapq
import itertools
import math
import random
from collections import defaultdict
from typing import NamedTuple

import shapely
import shapely.ops

from tests.maps import METRES_PER_DEGREE

# Seconds for a junction, a near turn, a far turn, a U-turn, a light and a main road.
DELAYS = {"drive": (2, 3, 6, 20, 8, 2), "bike": (1, 2, 4, 10, 8, 5)}
BIKE_ON_SLOPE = {0: 1, 5: 0.55, -5: 1.7}


class Street(NamedTuple):
    """In one direction. Any light is half-way along it."""

    u: tuple
    v: tuple
    is_main: bool
    has_light: bool
    slope: int


class Town:
    def __init__(self, seed, folder, profile):
        self.draw = draw = random.Random(seed)
        self.profile, self.keeps_left = profile, seed % 3 == 0
        cells = list(itertools.product(range(4), repeat=2))
        self.xy = {cell: tuple(160 * k + draw.uniform(-35, 35) for k in cell) for cell in cells}
        self.ways, self.streets = [], []
        for u, v in itertools.combinations(cells, 2):
            is_main = u[1] == v[1] == 1
            if math.dist(u, v) == 1 and (is_main or draw.random() < 0.85):
                way = Street(u, v, is_main, draw.random() < 0.2, draw.choice([0, 0, 5, -5]))
                is_one_way = draw.random() < 0.2
                self.ways.append((way, is_one_way))
                self.streets += [way] if is_one_way else [way, self._reversed(way)]
        turns = [(a, b) for a in self.streets for b in self._leaving(a.v) if b.v != a.u]
        self.banned = set(draw.sample(turns, 4))
        self.turning = set()
        for street in (out for a, _ in self.banned for out in self._leaving(a.v)):
            self._find_turning_places(street, set())
        self.path = folder / f"town-{seed}.osm"
        self.path.write_text(self._as_osm())

    def lon_lat(self, shape):
        return shapely.transform(shape, lambda points: points / METRES_PER_DEGREE + (10, 0))

    def line(self, street):
        return shapely.LineString([self.xy[street.u], self.xy[street.v]])

    def random_box(self, size):
        x, y = self.draw.uniform(-50, 450), self.draw.uniform(-50, 450)
        return shapely.box(x, y, x + size * self.draw.random(), y + size * self.draw.random())

    def random_end(self):
        """A street and a share of the way along it."""
        return self.draw.choice(self.ways)[0], self.draw.choice([0.3, 0.4, 0.7])

    def point(self, end):
        return self.lon_lat(self.line(end[0]).interpolate(end[1], normalized=True))

    def front(self, source, target, zone, closed):
        """The (T, U) of the best routes, in seconds. A label is on the street that it came by."""
        starts, finishes = self._both_ways(source), dict(self._both_ways(target))
        waiting, least_u, front = [], defaultdict(lambda: math.inf), []

        def go(so_far, street, since):
            for until, reached in (finishes.get(street), ()), (1, street):
                if until is not None and since <= until:
                    part = shapely.ops.substring(self.line(street), since, until, normalized=True)
                    if not part.intersects(closed):
                        t, u = self._along(street, since, until, part, zone)
                        heapq.heappush(waiting, (so_far[0] + t, so_far[1] + u, reached))

        for street, share in starts:
            go((0, 0), street, share)
        while waiting:
            total, unpreferred, street = heapq.heappop(waiting)
            if unpreferred >= least_u[street] - 1e-9:
                continue
            least_u[street] = unpreferred
            if not street:
                front.append((total, unpreferred))
                continue
            is_touched = zone.contains(shapely.Point(self.xy[street.v]))
            for onward in self._leaving(street.v):
                may_turn = onward.v != street.u or street in self.turning
                if may_turn and (street, onward) not in self.banned:
                    turn = self._turn(street, onward)
                    go((total + turn, unpreferred + turn * (not is_touched)), onward, 0)
        return front

    def _along(self, street, since, until, part, zone):
        *_, light, main_road = DELAYS[self.profile]
        speed = 8 if self.profile == "drive" else 15 / 3.6 * BIKE_ON_SLOPE[street.slope]
        waits = [(0.5, light)] * (street.has_light and since < 0.5 <= until)
        if until == 1 and not street.is_main and self._arms(street.v, only_main=True) == 2:
            waits.append((1, main_road))
        total, unpreferred = part.length / speed, (part - zone).length / speed
        for share, wait in waits:
            total += wait
            at = self.line(street).interpolate(share, normalized=True)
            unpreferred += wait * (not zone.contains(at))
        return total, unpreferred

    def _turn(self, a, b):
        junction, near, far, u_turn, *_ = DELAYS[self.profile]
        if b.v == a.u:
            return u_turn
        if self._arms(a.v) < 3:
            return 0
        before, after = (complex(*self.xy[s.v]) - complex(*self.xy[s.u]) for s in (a, b))
        to_left = math.degrees(math.atan2((after / before).imag, (after / before).real))
        share = sum(0.5 for angle in (30, 60, 130) if abs(to_left) > angle)
        turn = share * (near if (to_left > 0) == self.keeps_left else far)
        return turn + junction * (not (a.is_main and b.is_main))

    def _find_turning_places(self, street, seen):
        if street in seen or self._reversed(street) not in self.streets:
            return
        ahead = [
            each
            for each in self._leaving(street.v)
            if each.v != street.u and (street, each) not in self.banned
        ]
        if not ahead or (self._arms(street.v) > 2 and not street.is_main):
            self.turning.add(street)
            return
        for each in ahead:
            self._find_turning_places(each, seen | {street})

    def _both_ways(self, end):
        both = end, (self._reversed(end[0]), 1 - end[1])
        return [each for each in both if each[0] in self.streets]

    def _reversed(self, street):
        return street._replace(u=street.v, v=street.u, slope=-street.slope)

    def _leaving(self, cell):
        return [street for street in self.streets if street.u == cell]

    def _arms(self, cell, only_main=False):
        return sum(cell in way[:2] and (way.is_main or not only_main) for way, _ in self.ways)

    def _as_osm(self):
        def node(number, point, tags=""):
            at = self.lon_lat(point)
            return f'<node id="{number}" lon="{at.x:.7f}" lat="{at.y:.7f}">{tags}</node>'

        ids = {cell: number for number, cell in enumerate(self.xy, 1)}
        nodes = [node(ids[cell], shapely.Point(xy)) for cell, xy in self.xy.items()]
        ways, numbers = [], {}
        for number, (way, is_one_way) in enumerate(self.ways, 100):
            numbers[frozenset(way[:2])] = number
            light = '<tag k="highway" v="traffic_signals"/>' * way.has_light
            nodes.append(node(number, self.line(way).centroid, light))
            tags = {
                "highway": "primary" if way.is_main else "residential",
                "maxspeed": 36,
                "incline": f"{way.slope}%",
                "oneway": "yes" if is_one_way else "no",
                "driving_side": "left" if self.keeps_left else "right",
            }
            parts = [f'<nd ref="{ref}"/>' for ref in (ids[way.u], number, ids[way.v])]
            parts += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
            ways.append(f'<way id="{number}">{"".join(parts)}</way>')
        rules = [
            f'<relation id="{number}"><member type="node" ref="{ids[a.v]}" role="via"/>'
            f'<member type="way" ref="{numbers[frozenset(a[:2])]}" role="from"/>'
            f'<member type="way" ref="{numbers[frozenset(b[:2])]}" role="to"/>'
            '<tag k="type" v="restriction"/><tag k="restriction" v="no_entry"/></relation>'
            for number, (a, b) in enumerate(sorted(self.banned), 1)
        ]
        return f'<osm version="0.6">{"".join(nodes + ways + rules)}</osm>'
