"""Holds the engine's sentences for travellers, each with a code by which a page translates it."""

import re
from collections.abc import Mapping

ENGLISH = {
    "end.start": "the start",
    "end.stop": "stop {number}",
    "end.destination": "the destination",
    "far.off-earth": "{End} has the latitude {latitude}, which is not on Earth. {advice}",
    "far.from-streets": "{End} is {km} km from the nearest street it could use. {advice}",
    "far.swapped": "Are its latitude and longitude swapped?",
    "far.span": "This map covers latitudes {south} to {north} and longitudes {west} to {east}.",
    "far.closer": "Put it within {km} km of one.",
    "no-route.end-avoided": "{End} lies in an avoided area, or has no other street near.",
    "no-route.between": "No route leads from {source} to {target}: {why}.",
    "no-route.apart": "their streets are not connected in that direction",
    "no-route.closed": (
        "their streets are not connected in that direction, or the way is one of those that are "
        "closed on the map's date, {day}"
    ),
    "no-route.avoided": "every way passes an avoided area",
    "no-route.loop": (
        "No loop of about {minutes} min was found from there. The map may be too small for it, or "
        "the start too hemmed in. Try another duration or start."
    ),
    "damaged-link": "This link is cut short or damaged. Ask for it again, or for a plan file.",
    "no-street": "There is no street there.",
    "limit.trips": (
        "{name} is over the limit of {most} rows of trips. Give it a shorter period, or use the "
        "command: wellworn connectivity"
    ),
    "link.between": "{streets} from {first} to {last}",
    "link.at": "{streets} at {place}",
    "link.and": "{others} and {last}",
    "link.roundabout": "Roundabout",
    "link.path": "Unnamed path",
    "link.road": "Unnamed road",
    "limit.labels": (
        "The search stopped at its limit of {most} labels without an exact answer. "
        "Try a smaller detour, ends that are closer together, or fewer and larger zones."
    ),
    "limit.crossings": "The outlines cross each other more often than the limit of {most} times.",
    "remark.private": "{Street} is private, or behind a private gate.",
    "remark.private-street": "{Street} is private, or behind a private gate. It is {hours}.",
    "remark.street": "{Street} is {hours}.",
    "remark.gate": "A gate on {street} is {hours}.",
    "remark.turn": "The turn from {street} is {hours}.",
    "remark.ford": "{Street} goes through a ford.",
    "remark.nameless": "a street without a name",
    "remark.near-start": "a street near the start",
    "remark.near-destination": "a street near the destination",
    "hours.closed": "closed at times: {when}",
    "hours.no-through": "closed to through traffic at times: {when}",
    "hours.open": "open only at times: {when}",
    "step.head": "Head {heading} on {street}",
    "step.onto": "{Turn} onto {street}",
    "step.stay": "{Turn} to stay on {street}",
    "step.back": "Turn round on {street}",
    "step.roundabout": "Enter the roundabout",
    "step.exit": "At the roundabout, take exit {number} onto {street}",
    "step.round-to": "At the roundabout, {turn} onto {street}",
    "step.exit-alone": "At the roundabout, take exit {number}",
    "step.round-alone": "At the roundabout, {turn}",
    "step.then": "{first}, then {second}",
    "step.take": "Take {street}",
    "step.push": "{step}, and push your bicycle",
    "step.ride": "{step}, and ride on",
    "step.numbered": "{step} at exit {number}",
    "step.towards": "{step} towards {places}",
    "step.arrive": "Arrive at {end}",
    "turn.straight": "continue",
    "turn.ahead": "go straight ahead",
    "turn.bear-left": "bear left",
    "turn.bear-right": "bear right",
    "turn.left": "turn left",
    "turn.right": "turn right",
    "turn.sharp-left": "turn sharply left",
    "turn.sharp-right": "turn sharply right",
    "turn.round": "turn round",
    "turn.keep-left": "keep left",
    "turn.keep-right": "keep right",
    "turn.keep-middle": "keep to the middle",
    "turn.exit-left": "exit left",
    "turn.exit-right": "exit right",
    "file.start": "Start",
    "file.stop": "Stop {number}",
    "file.destination": "Destination",
    "file.shortest": "Shortest",
    "file.mpnsp": "Best within the detour",
    "file.mpup": "Most preferred",
    "file.loop": "Loop {number}",
    "file.figures": "{km} km in {total} min, of which {off} min are off preferred streets",
    "heading.0": "north",
    "heading.45": "north-east",
    "heading.90": "east",
    "heading.135": "south-east",
    "heading.180": "south",
    "heading.225": "south-west",
    "heading.270": "west",
    "heading.315": "north-west",
    "way.ramp": "the ramp",
    "way.slip-road": "the slip road",
    "way.service": "a service road",
    "way.path": "a path",
    "way.cycleway": "the cycleway",
    "way.footpath": "the footpath",
    "way.track": "the track",
    "way.platform": "the platform",
    "way.steps": "the steps",
    "way.lift": "the lift",
    "way.beside": "{way} beside {name}",
    "way.bridge": "{way} over the bridge",
    "way.tunnel": "{way} through the tunnel",
    "way.named-steps": "the steps of {name}",
    "way.road": "a road without a name",
    "way.ferry": "the ferry",
    "way.named-ferry": "the ferry {name}",
    "way.train": "the car train",
    "way.named-train": "the car train {name}",
}
PREFIX = "engine."  # of their codes in a page's catalogue


class Phrase(str):
    """An English text that also knows the code of its message, and the values that it was given."""

    code: str
    values: Mapping[str, str | float]


def phrase(code: str, **values: str | float) -> Phrase:
    """Returns one of the engine's sentences.

    >>> phrase("no-route.end-avoided", end=phrase("end.stop", number=2))
    'Stop 2 lies in an avoided area, or has no other street near.'
    """
    return filled(PREFIX + code, ENGLISH[code], values)


def filled(code: str, message: str, values: Mapping[str, str | float]) -> Phrase:
    """Returns a message with values in its braces. `{Name}` capitalises a phrase."""

    def value_for(name: re.Match[str]) -> str:
        value = values[name[1].lower()]
        if not isinstance(value, str):
            return f"{value:,.12g}"
        is_capital = name[1][0].isupper() and isinstance(value, Phrase)
        return value[0].upper() + value[1:] if is_capital else value

    made = Phrase(re.sub(r"\{(\w+)\}", value_for, message))
    made.code, made.values = code, values
    return made
