"""Measures a route's legs, and what a traveller sees at the junctions between them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats, Ints
from routing.indexes import index_of
from routing.network import sphere
from routing.network.network import Network
from routing.network.profiles import Gait
from routing.network.sides import is_backward, opposite, street_of
from routing.network.streets import WHOLE, Form, turn_angles
from routing.network.traits import Trait

_LOOK = 15.0  # metres to each side of a junction over which a direction is taken


class Way(NamedTuple):
    """What directions call a street. Legs with the same way count as one street."""

    name: str
    form: Form
    beside: str = ""


class Branch(NamedTuple):
    """A side that leaves a junction, with the degrees by which it turns right."""

    side: int
    angle: float


class Legs:
    """A route's arcs from one end or stop to the next. Junction `i` is where leg `i` begins."""

    def __init__(self, network: Network, arcs: Ints, sides: Ints, starts: Ints, ends: Ints) -> None:
        self.network, self.arcs, self.sides = network, arcs, sides
        self.streets = streets = network.mapped_streets("Directions")
        self.street = street_of(sides)
        self.metres = streets.lengths(self.street) * np.abs(ends - starts) / WHOLE
        points, offsets = streets.cut(self.street, starts, ends)
        self.points = np.delete(points, offsets[1:-1], axis=0)
        self.first_point = np.append(0, np.diff(offsets) - 1).cumsum()
        self._along = np.append(0, sphere.distance(self.points[:-1], self.points[1:]).cumsum())
        self.is_pushed = self.streets.traits[self.street] & Trait.PUSHED > 0
        self.ways = list(map(self.way_of, self.street.tolist()))

    def __len__(self) -> int:
        return len(self.sides)

    def way_of(self, street: int) -> Way:
        """Returns what directions call a street."""
        streets = self.streets
        form = Form(streets.form[street])
        # A platform bears its stop's name, and a ramp that of the road which it leaves or joins.
        name = "" if form in (Form.PLATFORM, Form.RAMP) else streets.names[streets.name[street]]
        if name and form < Form.STEPS:
            form = Form.ROAD
        elif form == Form.DRIVEWAY:
            form = Form.SERVICE
        beside = streets.names[streets.beside[street]]
        return Way(name.replace(";", " / "), form, beside.replace(";", " / "))

    def heading_from(self, junction: int) -> float:
        """Returns the degrees clockwise from north in which the route leaves a junction."""
        return float(self._headings[1][junction])

    def angle(self, arriving: int, leaving: int) -> float:
        """Returns the degrees by which it turns right from before a junction to after another."""
        before, after = self._headings
        return float((after[leaving] - before[arriving] + 180) % 360 - 180)

    def branches(self, junction: int) -> tuple[Branch, list[Branch]]:
        """Returns the route's own way on from a junction, and the others that it may take."""
        network, arriving = self.network.without_turns, int(self.sides[junction - 1])
        node = self.network.node_junction[self.network.arcs.tail[self.arcs[junction]]]
        leaving = set(network.arcs.side[network.forward.arcs_of(node)].tolist())
        own = int(self.sides[junction])
        sides = [own, *sorted(leaving - {own, opposite(arriving)})]
        angles = turn_angles(index_of(self.network, _bearings), np.array(arriving), np.array(sides))
        first, *others = map(Branch, sides, angles.tolist())
        return first, others

    def sign_at(self, leg: int) -> tuple[str, str]:
        """Returns the exit's number and the destinations that are signed where a leg begins."""
        number, places = self.streets.signs[self.streets.sign[self.street[leg]]]
        return ("", "") if is_backward(self.sides[leg]) else (number, places)

    def is_walked(self, leg: int) -> bool:
        moving = self.network.moving
        return moving is not None and moving.gait[self.street[leg]] >= Gait.WALKING

    @cached_property
    def _headings(self) -> tuple[Floats, Floats]:
        """The route's direction before and after each junction."""
        scale = sphere.metres_per_degree(self.points[0, 1])

        def from_metres(starts: Floats) -> Floats:
            east, north = (
                np.interp(starts + _LOOK, self._along, x) - np.interp(starts, self._along, x)
                for x in (self.points * scale).T
            )
            return np.degrees(np.arctan2(east, north))

        at = self._along[self.first_point]
        return from_metres(at - _LOOK), from_metres(at)


def _bearings(network: Network) -> Floats:
    return network.mapped_streets("Directions").bearings()
