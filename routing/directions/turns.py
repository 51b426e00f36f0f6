"""Finds the junctions at which a stranger would go wrong without a word, and says what to do."""

from collections.abc import Iterator
from typing import NamedTuple

from routing.directions.legs import Branch, Legs
from routing.network.sides import is_backward, opposite, street_of
from routing.network.streets import Form, Rank

_SHARPNESS = ((25, "straight"), (55, "bear-{}"), (130, "{}"), (170, "sharp-{}"))
_AHEAD = 45  # degrees within which a way could be taken for the way on
_CLEARLY_STRAIGHTER = 30
_BEND = 55  # from which a road's own bend is told, at a junction


class Turn(NamedTuple):
    """A decision. `kind` is the end of a code under "turn." in routing/phrases.py, or "circle"."""

    leg: int  # the first after it
    kind: str
    onto: int  # the leg that it leads to, which after a roundabout is a later one
    exit: int = 0  # of a roundabout, where a driver's count applies


def turn_by(angle: float) -> str:
    """Returns the kind of a turn by so many degrees to the right, such as "bear-left"."""
    sharpness = next((code for most, code in _SHARPNESS if abs(angle) < most), "round")
    return sharpness.format("right" if angle > 0 else "left")


def turns_of(legs: Legs) -> Iterator[Turn]:
    """Yields the turns of a route that need an instruction."""
    circling = legs.streets.roundabout[legs.street].tolist()
    for leg in range(1, len(legs)):
        if circling[leg] and (leg == 1 or not circling[leg - 1]):
            onto = next((i for i in range(leg, len(legs)) if not circling[i]), leg)
            number = 0 if circling[leg - 1] else _exit_number(legs, leg, onto)
            yield Turn(leg, "circle", onto, number)
        elif circling[leg - 1] and (circling[leg] or leg > 1):
            continue
        elif legs.sides[leg] == opposite(legs.sides[leg - 1]):
            yield Turn(leg, "back", leg)
        elif kind := _decision(legs, leg):
            yield Turn(leg, kind, leg)


def _exit_number(legs: Legs, entry: int, onto: int) -> int:
    """Returns the number of a roundabout's exit as a driver counts; 0 on foot or onto a path."""
    streets, passed = legs.streets, []
    for side in legs.sides[entry:onto].tolist():
        street = street_of(side)
        is_exit = streets.is_exit[streets.offsets[street] : streets.offsets[street + 1]].tolist()
        passed += is_exit[-2::-1] if is_backward(side) else is_exit[1:]
    if not passed or legs.is_walked(entry) or streets.form[legs.street[onto]] > Form.DRIVEWAY:
        return 0
    return sum(passed[:-1]) + 1


def _decision(legs: Legs, leg: int) -> str | None:
    """Returns the kind of turn to announce before a leg, or None if the way on is obvious."""
    own, others = legs.branches(leg)
    before, after = legs.ways[leg - 1], legs.ways[leg]
    # A short leg's own direction says more than the route's, which includes the turn after it.
    angle = own.angle if min(legs.metres[leg - 1 : leg + 1]) < 15 else legs.angle(leg, leg)
    if not others:
        return None
    rivals = [each for each in others if _could_mislead(legs, leg, own, each)]
    if rivals and abs(own.angle) <= _AHEAD:
        sides = {"right" if own.angle > each.angle else "left" for each in rivals}
        if len(sides) > 1:
            return "keep-middle"
        is_exit = after.form == Form.RAMP and before.form != Form.RAMP
        is_exit &= legs.streets.rank[legs.street[leg]] == Rank.MOTORWAY
        if abs(own.angle) < 10 and all(abs(each.angle) > 25 for each in rivals):
            return "ahead"
        return f"{'exit' if is_exit else 'keep'}-{sides.pop()}"
    is_straightest = all(abs(own.angle) < abs(each.angle) for each in others)
    goes_on = before == after if before.name else not after.name and is_straightest
    if abs(angle) >= (_BEND if goes_on else _SHARPNESS[0][0]) or rivals:
        return turn_by(own.angle if rivals else angle)
    return None


def _could_mislead(legs: Legs, leg: int, own: Branch, other: Branch) -> bool:
    """Returns whether another way also leads ahead, and is not plainly the lesser of the two."""
    if abs(other.angle) > _AHEAD:
        return False
    streets, theirs = legs.streets, street_of(other.side)
    ours, behind = legs.street[leg], legs.street[leg - 1]

    def weight(street: int) -> int:
        """A road outweighs a ramp and a service road, and those outweigh a path."""
        form = streets.form[street]
        return 2 if form == Form.ROAD else 1 if form <= Form.DRIVEWAY else 0

    stays_on_its_kind = weight(ours) >= weight(behind)
    if stays_on_its_kind and weight(theirs) < weight(ours):
        is_ramp_ahead = streets.form[theirs] == Form.RAMP and abs(other.angle) < abs(own.angle) + 3
        return bool(is_ramp_ahead or abs(other.angle) + _CLEARLY_STRAIGHTER < abs(own.angle))
    is_obvious = legs.ways[leg] == legs.ways[leg - 1] and legs.way_of(theirs) != legs.ways[leg]
    return not (is_obvious and abs(other.angle) - abs(own.angle) > _CLEARLY_STRAIGHTER)
