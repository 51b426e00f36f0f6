"""A route in words: where to turn, onto which street, and for how far."""

from dataclasses import dataclass

import numpy as np

from routing.arrays import Floats
from routing.network import sphere
from routing.network.sides import opposite, street_of
from routing.network.snapping import end_names
from routing.network.streets import WHOLE, Rank, Streets
from routing.phrases import phrase
from routing.route import Route

_TURNS = ((25, "straight"), (55, "bear-{}"), (130, "{}"), (165, "sharp-{}"))
_LOOK = 15.0  # metres to each side of a junction over which a direction is taken
_BRIEF = 25.0  # metres: a shorter bit without a name, such as a crossing, is no step of its own
_UNNAMED = {Rank.MOTORWAY: "ramp", Rank.SERVICE: "service", Rank.PATH: "path"}


@dataclass(frozen=True)
class Step:
    text: str
    metres: float
    preferred: float  # the share of its time that is on preferred streets
    points: Floats
    remarks: tuple[str, ...] = ()


def directions(route: Route) -> list[Step]:
    goals = end_names(len(route.parts) + 1)[1:]
    return [step for each in zip(route.parts, goals, strict=True) for step in _steps(*each)]


def _steps(route: Route, goal: str) -> list[Step]:
    network = route.trip.network
    streets = network.mapped_streets("Directions")
    if not len(route.arcs):
        return []
    sides, starts, ends = route.legs()
    street = street_of(sides)
    metres = streets.lengths(street) * np.abs(ends - starts) / WHOLE
    lows, highs = np.minimum(starts, ends), np.maximum(starts, ends)
    total, unpreferred = route.trip.preference.costs(route.arcs, lows, highs)
    points = np.array(route.geometry.coords)
    along = np.append(0, sphere.distance(points[:-1], points[1:]).cumsum())
    at = np.append(0, np.diff(streets.cut(street, starts, ends).offsets) - 1).cumsum()

    def bearings(starts: Floats) -> Floats:
        moves = [
            np.interp(starts + _LOOK, along, x) - np.interp(starts, along, x) for x in points.T
        ]
        east, north = (np.column_stack(moves) * sphere.metres_per_degree(points[0, 1])).T
        return np.degrees(np.arctan2(east, north))

    onward = bearings(along[at])
    angles = ((onward - bearings(along[at] - _LOOK) + 180) % 360 - 180).tolist()

    def others_at(leg: int) -> list[int]:
        """Returns the streets that leave the junction before a leg, besides the route's own."""
        junction = network.node_junction[network.arcs.tail[route.arcs[leg]]]
        leaving = street_of(network.arcs.side[network.forward.arcs_of(junction)])
        return [each for each in leaving.tolist() if each not in street[leg - 1 : leg + 1]]

    name, circling = streets.name[street], streets.roundabout[street]
    heading = phrase(f"heading.{round(onward[0] / 45) % 8 * 45}")
    texts = {0: phrase("step.head", heading=heading, street=_name(streets, street[0]))}
    current = name[0]
    for leg in range(1, len(street)):
        if circling[leg]:
            if not circling[leg - 1]:
                texts[leg] = phrase("step.roundabout")
            continue
        onto = _name(streets, street[leg])
        if circling[leg - 1]:
            entry = max(texts)
            passed = sum(not streets.roundabout[others_at(i)].all() for i in range(entry + 1, leg))
            texts[entry] = phrase("step.exit", number=passed + 1, street=onto)
            current = name[leg]
            continue
        angle = angles[leg]
        sharpness = next((code for most, code in _TURNS if abs(angle) < most), "round")
        turn = phrase("turn." + sharpness.format("right" if angle > 0 else "left"))
        is_turn = abs(angle) >= (55 if name[leg] == current else 25) and others_at(leg)
        if sides[leg] == opposite(sides[leg - 1]):
            texts[leg] = phrase("step.back", street=onto)
        elif not name[leg] and metres[leg] < _BRIEF and abs(angle) < 55:
            continue
        elif name[leg] == current:
            if is_turn:
                texts[leg] = phrase("step.stay" if current else "step.onto", turn=turn, street=onto)
        elif name[leg] or is_turn or (others_at(leg) and metres[leg] > 4 * _BRIEF):
            texts[leg] = phrase("step.onto", turn=turn, street=onto)
        current = name[leg] if leg in texts else current

    steps, remarks = [], route.remarks()
    for (first, text), stop in zip(texts.items(), [*list(texts)[1:], len(street)], strict=True):
        time = total[first:stop].sum()
        share = 1 - unpreferred[first:stop].sum() / time if time else 0
        line = points[at[first] : at[stop] + 1]
        told = tuple(dict.fromkeys(remark for leg, remark in remarks if first <= leg < stop))
        steps.append(Step(text, float(metres[first:stop].sum()), float(share), line, told))
    return [*steps, Step(phrase("step.arrive", end=goal), 0, 0, points[[-1, -1]])]


def _name(streets: Streets, street: int) -> str:
    rank, name = Rank(streets.rank[street]), streets.names[streets.name[street]].replace(";", " / ")
    if rank == Rank.FERRY:
        return phrase("way.named-ferry", name=name) if name else phrase("way.ferry")
    return name or phrase("way." + _UNNAMED.get(rank, "road"))
