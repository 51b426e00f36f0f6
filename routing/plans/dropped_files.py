"""Makes layers, or a whole plan, of the files that a person drops on the page."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely

from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.folding import fold_text
from routing.importing.sources import areas_of, is_near
from routing.importing.tally import tally_tracks
from routing.maps.library import title_of
from routing.network.network import Network
from routing.plans.dropped_scores import offered_columns
from routing.plans.request import MOST_VERTICES, Request
from routing.plans.sharing import from_plan_file
from routing.reading import track_files, zone_files
from routing.reading.documents import parsed_json
from routing.reading.formats import LINE_KINDS, TRACK_KINDS, ZONE_KINDS
from routing.reading.members import Bundle, File, Member, unpacked
from routing.reading.members import title_of as members_title
from routing.reading.zone import Zone, require_no_scores

Progress = Callable[[str, float], None]

_MOST_CHOICES = 2000  # With more names than these, no list of areas is offered.
_TIMES = re.compile(rb'when>|"coordTimes"|"coordinateProperties"|"Point"')


def imported(
    network: Network, files: list[File], activity: str | None, progress: Progress
) -> dict[str, Any]:
    """Reads dropped files, and returns a `plan`, or else `tracks`, `zones` or both.

    Those two each have a `title` and `remarks`.
    """
    with unpacked(files) as bundle:
        if request := plan_in(bundle):
            return opened_plan(request)
        result: dict[str, Any] = {}
        failures: list[str] = []
        recorded = {each for each in bundle.of_kinds(LINE_KINDS) if _is_recording(each, bundle)}
        tracks = [each for each in bundle.members if each.kind in TRACK_KINDS or each in recorded]
        zones = [each for each in bundle.of_kinds(ZONE_KINDS) if each not in recorded]
        for part, own, others, read in (
            ("tracks", tracks, set(zones), partial(_tracks, activity=activity)),
            ("zones", zones, recorded, _zones),
        ):
            try:
                if own:
                    members = [each for each in bundle.members if each not in others]
                    some = bundle._replace(name=members_title(own), members=members)
                    result[part] = {"title": some.name} | read(network, some, progress)
            except RoutingError as error:
                failures.append(str(error))
        if not result:
            raise RoutingError(" ".join(dict.fromkeys(failures)) or _what_is_wrong(bundle))
        first = next(iter(result.values()))
        first["remarks"] = list(dict.fromkeys(first["remarks"] + failures))
        return result


def opened_plan(request: Request) -> dict[str, Any]:
    """Returns a plan from a file or a link, with a title for a city that the server may lack."""
    return {"plan": request.for_page(), "cityTitle": title_of(request.city)}


def plan_in(bundle: Bundle) -> Request | None:
    """Returns the plan that some files are, if they are one plan file."""
    if [member.kind for member in bundle.members] != ["json"]:
        return None
    return from_plan_file(parsed_json(bundle.members[0].read(), bundle.name), bundle.name)


def _is_recording(member: Member, bundle: Bundle) -> bool:
    """Returns whether KML or GeoJSON is plainly tracks: no areas, and only fixes with times."""
    checkpoint()
    try:
        if not _TIMES.search(member.read().replace(b"\0", b"")):  # spares most files a parsing
            return False
        features = zone_files.features_of(member, bundle)
    except RoutingError:
        return False  # reading it as zones tells what is wrong
    lines = [line for track in track_files.tracks_of(features) for line in track.segments]
    has_times = all(np.isfinite(line[:, 2]).any() for line in lines)
    return bool(lines) and has_times and not any(shape.area for shape, _ in features)


def _tracks(
    network: Network, bundle: Bundle, progress: Progress, activity: str | None
) -> dict[str, Any]:
    """Returns the matched streets, a report, and the `activities` of a mixed import."""
    tally = tally_tracks(network, bundle, progress, activity)
    return {
        "operation": tally.operation().model_dump(),
        "summary": tally.summary(),
        "remarks": tally.remarks(),
        "activities": tally.choices(),
        "isOneTrip": tally.activities.total() == 1,
    }


def _zones(network: Network, bundle: Bundle, progress: Progress) -> dict[str, Any]:
    """Returns the `areas` to choose from, or a saved `painting` that also says what to avoid.

    With the areas come the `columns` that could be scores, and `areScored` if one looks like them.
    """
    progress(f"Reading {bundle.name}", 0.3)
    zones, remarks = zone_files.read_zones(bundle)
    near = [zone for zone in zones if is_near(network.mapped_streets("A zone"), zone.shape)]
    if not near:
        raise RoutingError(f"The areas in {bundle.name} lie outside this map.")
    scored = offered_columns(zones)
    # A person chooses among the areas that have names, so those may count whole despite scores.
    unchosen = [zone for zone in near if not (zone.name and zone.shape.area)]
    if scored["areScored"] and any(zone.scores for zone in unchosen):
        return scored | {"remarks": remarks}
    require_no_scores(unchosen)
    is_painting = any(zone.avoided for zone in zones)
    kept = [zone.shape for zone in (zones if is_painting else near)]
    if shapely.get_num_coordinates(kept).sum() > MOST_VERTICES:
        raise RoutingError(
            f"{bundle.name} is over the limit of {MOST_VERTICES:,} vertices on this map. "
            "Simplify its areas, or leave some out."
        )
    if is_painting:
        return {
            "painting": [each.model_dump() for each in areas_of(zones, "add")],
            "remarks": remarks,
        }
    if away := len(zones) - len(near):
        remarks.append(
            f"{away:,} more {'area lies' if away == 1 else 'areas lie'} outside this map."
        )
    by_name: dict[str, list[Zone]] = defaultdict(list)
    is_list = len({zone.name for zone in near}) <= _MOST_CHOICES
    for zone in near:
        by_name[zone.name if is_list else ""].append(zone)
    areas: list[dict[str, Any]] = []
    for name in sorted(by_name, key=_in_reading_order):
        checkpoint()
        progress(f"Reading {bundle.name}", 0.5 + len(areas) / len(by_name) / 2)
        areas.append({"name": name, "polygons": areas_of(by_name[name], "add")[0].polygons})
    return scored | {"areas": areas, "remarks": remarks}


def _in_reading_order(name: str) -> str:
    """Returns a key by which District 2 comes before District 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), fold_text(name))


def _what_is_wrong(bundle: Bundle) -> str:
    if bundle.problems:
        return " ".join(bundle.problems[:3])
    if bundle.of_kinds(["osm"]) or bundle.name.lower().endswith((".pbf", ".graphml", ".osm.bz2")):
        return f"{bundle.name} is a map. Open it under the city's name."
    return (
        f"{bundle.name} holds no tracks ({track_files.FORMATS}), "
        f"no areas ({zone_files.FORMATS}) and no plan."
    )
