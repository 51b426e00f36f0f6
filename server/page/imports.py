"""Makes layers, or a whole plan, of the files that a person drops on the page."""

import re
from collections import defaultdict
from typing import Any

import shapely

from routing import Network, RoutingError
from routing.importing.sources import areas_of, is_near
from routing.importing.tally import tally_tracks
from routing.letters import plain_letters
from routing.maps.library import title_of
from routing.preference.zones import Zone
from routing.reading import track_files, zone_files
from routing.reading.geojson import parsed_json
from routing.reading.members import TRACK_KINDS, ZONE_KINDS, Bundle, File, unpacked
from routing.reading.members import title_of as members_title
from server.page.sharing import from_plan_file
from server.page.streaming import Progress
from server.request import MOST_VERTICES, Request

_MOST_CHOICES = 2000  # more names than these are no list to tick


def imported(network: Network, files: list[File], progress: Progress) -> dict[str, Any]:
    """A `plan`; or `tracks`, `zones` or both, each with a `title` and `remarks`."""
    with unpacked(files) as bundle:
        if request := _plan_in(bundle):
            return opened_plan(request)
        result: dict[str, Any] = {}
        failures: list[str] = []
        for part, kinds, read in ("tracks", TRACK_KINDS, _tracks), ("zones", ZONE_KINDS, _zones):
            try:
                if members := bundle.of_kinds(kinds):
                    own = bundle._replace(name=members_title(members))
                    result[part] = {"title": own.name} | read(network, own, progress)
            except RoutingError as error:
                failures.append(str(error))
        if not result:
            raise RoutingError(" ".join(dict.fromkeys(failures)) or _what_is_wrong(bundle))
        first = next(iter(result.values()))
        first["remarks"] = list(dict.fromkeys(first["remarks"] + failures))
        return result


def opened_plan(request: Request) -> dict[str, Any]:
    return {"plan": request.for_page(), "cityTitle": title_of(request.city)}


def _plan_in(bundle: Bundle) -> Request | None:
    if [member.kind for member in bundle.members] != ["json"]:
        return None
    return from_plan_file(parsed_json(bundle.members[0].read(), bundle.name), bundle.name)


def _tracks(network: Network, bundle: Bundle, progress: Progress) -> dict[str, Any]:
    tally = tally_tracks(network, bundle, progress)
    operation = tally.operation().model_dump()
    return {"operation": operation, "summary": tally.summary(), "remarks": tally.remarks()}


def _zones(network: Network, bundle: Bundle, progress: Progress) -> dict[str, Any]:
    """The `areas` to choose from, or a saved `painting` that also says what to avoid."""
    progress(f"Reading {bundle.name}", 0.3)
    zones, remarks = zone_files.read_zones(bundle)
    near = [zone for zone in zones if is_near(network.mapped_streets("A zone"), zone.shape)]
    if not near:
        raise RoutingError(f"The areas in {bundle.name} lie outside this map.")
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
        by_name[zone.name * is_list].append(zone)
    areas: list[dict[str, Any]] = []
    for name in sorted(by_name, key=_in_reading_order):
        progress(f"Reading {bundle.name}", 0.5 + len(areas) / len(by_name) / 2)
        areas.append({"name": name, "polygons": areas_of(by_name[name], "add")[0].polygons})
    return {"areas": areas, "remarks": remarks}


def _in_reading_order(name: str) -> str:
    """So that District 2 comes before District 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), plain_letters(name))


def _what_is_wrong(bundle: Bundle) -> str:
    if bundle.problems:
        return " ".join(bundle.problems[:3])
    if bundle.of_kinds(["osm"]) or bundle.name.lower().endswith((".pbf", ".graphml", ".osm.bz2")):
        return f"{bundle.name} is a map. Open it under the city's name."
    return (
        f"{bundle.name} holds no tracks ({track_files.FORMATS}), "
        f"no areas ({zone_files.FORMATS}) and no plan."
    )
