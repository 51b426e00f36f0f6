"""Reads recorded tracks as trips, each with a name."""

from collections import defaultdict

from routing.arrays import Floats
from routing.errors import RoutingError
from routing.importing.tally import require_few_in_all
from routing.network import sphere
from routing.reading.formats import LINE_KINDS, TRACK_KINDS
from routing.reading.members import Bundle
from routing.reading.track import Track
from routing.reading.track_files import FORMATS, listed_activities, read_tracks

_ON_NO_STREET = {
    "virtual": "took place indoors or in a virtual world",
    "carried": "went by rail, air or water",
}
_BACK_WITHIN = 0.1  # of its length: a trip that ends so near its start was not going anywhere


def named_tracks(bundle: Bundle) -> tuple[list[Track], list[str]]:
    """Returns all tracks on streets, each with a name, and sentences on what was left out."""
    found, listed, points = list[Track](), listed_activities(bundle), 0
    recorded: dict[str, list[tuple[Track, str]]] = defaultdict(list)
    remarks = [*bundle.problems, *(f"{m.name} is not {FORMATS}." for m in bundle.of_kinds([""]))]
    for member in bundle.of_kinds(TRACK_KINDS + LINE_KINDS):
        try:
            tracks, told = read_tracks(member, bundle, with_columns=True)
        except RoutingError as error:
            tracks, told = [], [str(error)]
        remarks += told if told or tracks else [f"{member.name} has no track."]
        for number, track in enumerate(tracks, 1):
            in_file = f"{member.name} #{number}" if len(tracks) > 1 else member.name
            track.name = track.name or in_file
            if (activity := listed.get(member.name) or track.activity) in _ON_NO_STREET:
                remarks.append(f"{track.name} {_ON_NO_STREET[activity]}.")
                continue
            found.append(track)
            if member.kind not in ("csv", *LINE_KINDS) and track.name != in_file:
                recorded[track.name].append((track, in_file))
        points += sum(len(fixes) for track in tracks for fixes in track.segments)
        require_few_in_all(points, bundle)
    # Devices give many rides the same name, so their files tell those apart.
    for namesakes in recorded.values():
        for track, in_file in namesakes if len(namesakes) > 1 else ():
            track.name += f" ({in_file})"
    if not found:
        raise RoutingError(" ".join(remarks[:3]) or f"{bundle.name} holds no tracks ({FORMATS}).")
    return found, remarks


def is_round_trip(points: Floats, metres: float) -> bool:
    """Returns whether a trip of some length through these lon/lat points ends where it began."""
    return bool(sphere.distance(points[0], points[-1]) < _BACK_WITHIN * metres)
