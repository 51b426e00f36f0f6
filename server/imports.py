"""Makes layers, or a whole plan, of the files that a person drops on the page."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from routing import Network, RoutingError
from routing.matching.tally import tally_tracks
from routing.network.streets import Streets
from routing.preference.named_streets import plain_letters
from routing.preference.sources import areas_of
from routing.preference.zones import Zone, near_greenwich
from routing.reading import track_files, zone_files
from routing.reading.geojson import parsed_json
from routing.reading.members import TRACK_KINDS, ZONE_KINDS, Bundle, File, unpacked
from server.city import title_of
from server.request import Request
from server.sharing import from_plan_file

_MOST_CHOICES = 2000  # more names than these are no list to tick


def imported(
    network: Network, files: list[File], progress: Callable[[str, float], None]
) -> dict[str, Any]:
    """A `plan`; or a `title`, `remarks`, and any of `tracks`, `areas` and a saved `painting`."""
    with unpacked(files) as bundle:
        if request := _plan_in(bundle):
            return opened_plan(request)
        result: dict[str, Any] = {"title": bundle.name[:150]}
        remarks: list[str] = []
        for kinds, read in (
            (TRACK_KINDS, lambda: _tracks(network, bundle, progress)),
            (ZONE_KINDS, lambda: _areas(network.mapped_streets("A zone"), bundle, progress)),
        ):
            try:
                if bundle.of_kinds(kinds):
                    found, said = read()
                    result, remarks = result | found, remarks + said
            except RoutingError as error:
                remarks.append(str(error))
        if len(result) == 1:
            raise RoutingError(" ".join(dict.fromkeys(remarks)) or _what_is_wrong(bundle))
        return result | {"remarks": list(dict.fromkeys(remarks))}


def opened_plan(request: Request) -> dict[str, Any]:
    return {"plan": request.for_page(), "cityTitle": title_of(request.city)}


def _plan_in(bundle: Bundle) -> Request | None:
    if [member.kind for member in bundle.members] != ["json"]:
        return None
    return from_plan_file(parsed_json(bundle.members[0].read(), bundle.name), bundle.name)


def _tracks(
    network: Network, bundle: Bundle, progress: Callable[[str, float], None]
) -> tuple[dict[str, Any], list[str]]:
    tally = tally_tracks(network, bundle, progress)
    tracks = {"operation": tally.operation().model_dump(), "summary": tally.summary()}
    return {"tracks": tracks}, tally.remarks() + tally.skipped()


def _areas(
    streets: Streets, bundle: Bundle, progress: Callable[[str, float], None]
) -> tuple[dict[str, Any], list[str]]:
    progress(f"Reading {bundle.name}", 0.3)
    zones, remarks = zone_files.read_zones(bundle)
    if any(zone.avoided for zone in zones):
        if _near(streets, zones):
            return {"painting": [each.model_dump() for each in areas_of(zones, "add")]}, remarks
        zones = []
    near = _near(streets, zones)
    if not near:
        raise RoutingError(f"The areas in {bundle.name} lie outside this map.")
    if away := len(zones) - len(near):
        remarks.append(f"{away:,} more {'lies' if away == 1 else 'lie'} outside this map.")
    by_name: dict[str, list[Zone]] = defaultdict(list)
    is_list = len({zone.name for zone in near}) <= _MOST_CHOICES
    for zone in near:
        by_name[zone.name * is_list].append(zone)
    areas: list[dict[str, Any]] = []
    for name in sorted(by_name, key=_in_reading_order):
        progress(f"Reading {bundle.name}", 0.5 + len(areas) / len(by_name) / 2)
        areas.append({"name": name, "polygons": areas_of(by_name[name], "add")[0].polygons})
    return {"areas": areas}, remarks


def _in_reading_order(name: str) -> str:
    """So that District 2 comes before District 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), plain_letters(name))


def _near(streets: Streets, zones: list[Zone]) -> list[Zone]:
    margin = np.array([-1, -1, 1, 1]) * 3e-4  # degrees: a line stands for a band
    boxes = (np.array(near_greenwich(zone.shape).bounds) + margin for zone in zones)
    return [zone for zone, box in zip(zones, boxes, strict=True) if len(streets.in_box(*box))]


def _what_is_wrong(bundle: Bundle) -> str:
    if bundle.problems:
        return " ".join(bundle.problems[:3])
    if bundle.of_kinds(["osm"]) or bundle.name.lower().endswith((".pbf", ".graphml", ".osm.bz2")):
        return f"{bundle.name} is a map. Open it under the city's name."
    return (
        f"{bundle.name} holds no tracks ({track_files.FORMATS}), "
        f"no areas ({zone_files.FORMATS}) and no plan."
    )
