"""Splits a route into steps, and words each: what to do, and onto which street."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np
from shapely import LineString

from routing.arrays import Ints
from routing.directions.legs import Legs, Way
from routing.directions.turns import Turn, turn_by, turns_of
from routing.network.streets import Form, Rank
from routing.network.traits import Trait
from routing.phrases import phrase
from routing.preference.preference import Preference

_BRIEF = 25.0  # metres within which two turns are one move, and a way is only crossed
_NOTICED = 100.0  # metres from which a way without a name gets a step of its own
_LEAST_SHARE = 0.55  # of a step's length, on the way that it names
_ALWAYS_TOLD = (Form.STEPS, Form.LIFT, Form.FERRY, Form.TRAIN)
_NAMED = {Form.FERRY: "named-ferry", Form.TRAIN: "named-train", Form.STEPS: "named-steps"}
_CONTINUOUS = (Form.RAMP, Form.CYCLEWAY, Form.FOOTPATH, Form.TRACK)  # one can "stay on" these


@dataclass(frozen=True)
class Step:
    """One instruction, with the line and the metres from there to the next."""

    text: str
    length: float
    geometry: LineString = field(repr=False)
    turn: str = field(default="straight", repr=False)  # for an arrow
    preferred: float = field(default=0, repr=False)  # the share of its time on preferred streets
    remarks: tuple[str, ...] = field(default=(), repr=False)


class _Move(NamedTuple):
    """The beginning of a step: no turn at all, one, or two in quick succession."""

    leg: int
    turns: tuple[Turn, ...] = ()

    @property
    def onto(self) -> int:
        return self.turns[-1].onto if self.turns else self.leg


def steps_of(
    preference: Preference,
    arcs: Ints,
    positions: tuple[Ints, Ints, Ints],
    remarks: Sequence[tuple[int, str]],
    goal: str,
) -> list[Step]:
    """Returns the steps along some arcs to an end. The other arguments are as `Route` has them."""
    _, starts, ends = positions
    legs = Legs(preference.network, arcs, *positions)
    total, unpreferred = preference.costs(arcs, np.minimum(starts, ends), np.maximum(starts, ends))
    moves = _merged(legs, [_Move(0), *(_Move(turn.leg, (turn,)) for turn in turns_of(legs))])
    moves = _with_notices(legs, moves)
    stops = [*(move.leg for move in moves[1:]), len(legs)]
    named = [each for pair in zip(moves, stops, strict=True) for each in _by_way(legs, *pair)]

    steps, before = [], None
    for (move, way), stop in zip(named, [*(m.leg for m, _ in named[1:]), len(legs)], strict=True):
        first, time = move.leg, total[move.leg : stop].sum()
        street = _called(legs, way, move.onto, stop)
        text, turn = _instruction(legs, move, street, stays=street == before)
        text = _with_pushing(legs, move, _with_sign(legs, move, stop, text))
        line = LineString(legs.points[legs.first_point[first] : legs.first_point[stop] + 1])
        share = float(1 - unpreferred[first:stop].sum() / time) if time else 0
        told = tuple(dict.fromkeys(remark for leg, remark in remarks if first <= leg < stop))
        steps.append(Step(text, float(legs.metres[first:stop].sum()), line, turn, share, told))
        before = street if way.name or way.form in _CONTINUOUS else None
    arrival = LineString(legs.points[[-1, -1]])
    return [*steps, Step(phrase("step.arrive", end=goal), 0, arrival, "arrive")]


def _merged(legs: Legs, moves: list[_Move]) -> list[_Move]:
    """Returns the moves with close turns joined, and a swerve made into one turn."""
    merged = moves[:1]
    for move, stop in zip(moves[1:], [*(each.leg for each in moves[2:]), len(legs)], strict=False):
        last, (turn,) = merged[-1], move.turns
        gap, onward = legs.metres[last.leg : move.leg].sum(), legs.metres[move.leg : stop].sum()
        kinds = [each.kind for each in (*last.turns, turn)]
        is_plain = len(kinds) == 2 and not {"circle", "back"} & {*kinds}
        is_plain &= all(way.form not in _ALWAYS_TOLD for way in legs.ways[last.leg : move.leg])
        is_plain &= not any(_needs_notice(legs, leg) for leg in range(last.leg, move.leg + 1))
        if not is_plain or gap >= _BRIEF or (onward < gap and stop < len(legs)):
            merged.append(move)
        elif all(kind.startswith("bear") for kind in kinds) or kinds[0] == kinds[1] == "ahead":
            whole = turn_by(legs.angle(last.leg, move.leg))
            merged[-1] = _Move(last.leg, (turn._replace(kind=whole.replace("straight", "ahead")),))
        else:
            merged[-1] = _Move(last.leg, (*last.turns, turn))
    return merged


def _needs_notice(legs: Legs, leg: int) -> bool:
    """Returns whether a cyclist gets off or on before a leg, or a numbered exit begins there."""
    number, _ = legs.sign_at(leg)
    return leg > 0 and (legs.is_pushed[leg] != legs.is_pushed[leg - 1] or bool(number))


def _with_notices(legs: Legs, moves: list[_Move]) -> list[_Move]:
    """Returns the moves, and one more wherever there is something to tell but no turn."""
    told = {leg for move in moves for leg in range(move.leg, move.onto + 1)}
    added = [_Move(leg) for leg in range(len(legs)) if leg not in told and _needs_notice(legs, leg)]
    return sorted([*moves, *added], key=lambda move: move.leg)


def _with_sign(legs: Legs, move: _Move, stop: int, text: str) -> str:
    """Returns an instruction with what the signs say on the ramp that it leads onto."""
    if not move.leg or move.onto == stop:
        return text
    number, places = legs.sign_at(move.onto)
    if number:
        text = phrase("step.numbered", step=text, number=number)
    return phrase("step.towards", step=text, places=places) if places else text


def _with_pushing(legs: Legs, move: _Move, text: str) -> str:
    """Returns an instruction that also says where a bicycle is pushed, and is ridden again."""
    if legs.is_pushed[move.onto]:
        return phrase("step.push", step=text)
    was_pushed = move.leg > 0 and legs.is_pushed[move.leg - 1]
    is_carried = legs.ways[move.onto].form >= Form.LIFT
    return phrase("step.ride", step=text) if was_pushed and not is_carried else text


def _by_way(legs: Legs, move: _Move, stop: int) -> Iterator[tuple[_Move, Way]]:
    """Splits the legs between two moves where the way changes, and yields each part's way."""
    runs = [list(run) for _, run in groupby(range(move.onto, stop), legs.ways.__getitem__)]
    ways = [legs.ways[run[0]] for run in runs]
    metres = [float(legs.metres[run].sum()) for run in runs]
    lead_in = float(legs.metres[move.leg : move.onto].sum())
    is_circle = bool(move.turns) and move.turns[0].kind == "circle"

    def is_told(run: int, after: Way) -> bool:
        """Returns whether a run of legs gets a step of its own after another way."""
        way = ways[run]
        is_other_path = not way.name and not after.name and way.beside in ("", after.beside)
        is_other_path &= (
            Form.CYCLEWAY <= min(way.form, after.form) <= max(way.form, after.form) <= Form.PATH
        )
        least = 0 if way.form in _ALWAYS_TOLD else 2 * _BRIEF if way.name else _NOTICED
        is_off_it = after.form >= Form.LIFT
        return way != after and (is_off_it or (metres[run] >= least and not is_other_path))

    first = 0
    while first < len(runs):
        # A step is named for its first way that is not just crossed, and ends at the next way
        # that gets a step of its own.
        own, crossed = first, metres[first]
        while crossed < _BRIEF and own + 1 < len(runs) and ways[own].form not in _ALWAYS_TOLD:
            own += 1
            crossed += metres[own]
        if ways[own].form not in _ALWAYS_TOLD:
            own = max(range(first, own + 1), key=metres.__getitem__)
        way = ways[own]
        last = next((i for i in range(own + 1, len(runs)) if is_told(i, way)), len(runs))

        def share(until: int, first: int = first, way: Way = way, before: float = lead_in) -> float:
            on_it = sum(metres[i] for i in range(first, until) if ways[i].name == way.name)
            return on_it / max(before + sum(metres[first:until]), 1e-9)

        while last > own + 1 and share(last) < _LEAST_SHARE:
            last -= 1
        if way.name and share(last) < _LEAST_SHARE:  # as after a large roundabout
            if is_circle and not first:
                yield move, Way("", Form.ROAD)
                move, lead_in, is_circle = _Move(move.onto), 0, False
                continue
            way = Way("", Form(legs.streets.form[legs.street[runs[own][0]]]))
        yield move, way
        first, lead_in = last, 0
        move = _Move(runs[last][0]) if last < len(runs) else move


def _called(legs: Legs, way: Way, first: int, stop: int) -> str:
    """Returns the words for the way of some legs, such as "the cycleway beside Mill Lane"."""
    if first == stop:  # a roundabout, whose street beyond is the next step's
        return ""
    if way.name:
        code = _NAMED.get(way.form)
        return phrase(f"way.{code}", name=way.name) if code else way.name
    street, metres = legs.street[first:stop], legs.metres[first:stop]
    is_slip_road = way.form == Form.RAMP and (legs.streets.rank[street] > Rank.MOTORWAY).all()
    form = "slip-road" if is_slip_road else way.form.name.lower().replace("driveway", "service")
    kind = phrase(f"way.{form}")
    if way.form in _ALWAYS_TOLD:
        return kind
    if metres @ (legs.streets.traits[street] & Trait.BRIDGE > 0) > 2 * _BRIEF:
        return phrase("way.bridge", way=kind)
    if metres @ legs.streets.tunnel[street] > _BRIEF:
        return phrase("way.tunnel", way=kind)
    along = Counter[str]()
    for each, length in zip(legs.ways[first:stop], metres.tolist(), strict=True):
        along[each.beside] += length
    ((beside, length),) = along.most_common(1)
    is_beside = beside and length >= _LEAST_SHARE * metres.sum()
    return phrase("way.beside", way=kind, name=beside) if is_beside else kind


def _instruction(legs: Legs, move: _Move, street: str, stays: bool) -> tuple[str, str]:
    """Returns a step's text, and the kind of its first turn."""
    if not move.leg:
        heading = phrase(f"heading.{round(legs.heading_from(0) / 45) % 8 * 45}")
        return phrase("step.head", heading=heading, street=street), "depart"
    if not move.turns:
        kind = turn_by(legs.angle(move.leg, move.leg))
        if legs.ways[move.leg].form in _ALWAYS_TOLD:
            return phrase("step.take", street=street), kind
        return phrase("step.onto", turn=phrase(f"turn.{kind}"), street=street), kind
    first = move.turns[0]
    if first.kind == "back":
        return phrase("step.back", street=street), "round"
    if first.kind == "circle":
        return _at_roundabout(legs, first, street), "circle"
    turn, *second = (phrase(f"turn.{each.kind}") for each in move.turns)
    if second:
        turn = phrase("step.then", first=turn, second=second[0])
    return phrase("step.stay" if stays else "step.onto", turn=turn, street=street), first.kind


def _at_roundabout(legs: Legs, circle: Turn, street: str) -> str:
    """Returns the instruction for a roundabout, by its exit's number or else its direction."""
    if circle.onto == circle.leg:  # the route ends on it
        return phrase("step.roundabout")
    if circle.exit:
        code = "step.exit" if street else "step.exit-alone"
        return phrase(code, number=circle.exit, street=street)
    turn = phrase(
        "turn." + turn_by(legs.angle(circle.leg, circle.onto)).replace("straight", "ahead")
    )
    return phrase("step.round-to" if street else "step.round-alone", turn=turn, street=street)
