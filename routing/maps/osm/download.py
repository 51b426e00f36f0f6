"""Finds a place through Nominatim, and downloads its map from Overpass."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
import shapely

from routing.cache import PACKAGE, cache_folder, remove_old
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.maps.osm.addresses import INTERPOLATION, STREET_RELATIONS
from routing.maps.osm.basemap_areas import FEATURES
from routing.maps.osm.cut import Box
from routing.maps.osm.places import ADDRESS_KEYS, PLACE_KEYS
from routing.network import sphere
from routing.network.roads import AREA_TAGS, CROSSINGS, OTHER_ROADS, ROAD_CLASSES
from routing.version import VERSION

SEARCH_SECONDS, DOWNLOAD_SECONDS = 30, 300
QUEUE_SECONDS = 60  # beyond a query's own time, for Overpass's queue and for sending its reply
PAUSE_SECONDS, _TRIES = 30, 3  # its operators ask for that pause after a 429 or a 504
_OVERPASS_BYTES = 2**30  # of its memory for a query. Asking for more makes the queue longer
_EXCLAVE_METRES = 10_000
MARGIN, POINT_RADIUS = 1000, 3000  # metres
MOST_SQUARE_KM = 3000
_MOST_SQUARE_KM_OF = {"addresses": 400, "buildings": 100}  # a city has about 1,000 of each a km²

_SERVICES = {
    "Nominatim": ("WELLWORN_NOMINATIM_URL", "https://nominatim.openstreetmap.org"),
    "Overpass": ("WELLWORN_OVERPASS_URL", "https://overpass-api.de/api"),
}
_EXTRACT_ADVICE = (
    "Download an .osm.pbf extract from download.geofabrik.de or extract.bbbike.org instead, and "
    "open that file. To cut a city out of it: wellworn prepare FILE --bbox W,S,E,N"
)

Progress = Callable[[str], None]  # It is called with a sentence on the current step.


class _Overloaded(RoutingError):
    pass


class Match(NamedTuple):
    """A place that a search by name has found."""

    title: str
    description: str
    box: Box  # with its margin


def find_place(name: str, progress: Progress = lambda _: None) -> list[Match]:
    """Returns the places that Nominatim knows by a name, the best first.

    Where some matches are areas, those that are not are left out.
    """
    found = _ask("Nominatim", {"place": name}, SEARCH_SECONDS, progress)
    try:
        areas = [each for each in found if each.get("class") == "boundary"]
        places = [each for each in found if each.get("class") in ("boundary", "place")]
        matches: dict[str, Match] = {}
        for match in map(_match, places if areas else found):
            matches.setdefault(match.description, match)
    except (KeyError, ValueError, TypeError, AttributeError) as error:
        raise RoutingError(f"Nominatim's reply cannot be read. {_EXTRACT_ADVICE}") from error
    if not matches:
        raise RoutingError(f"No place is known as {name!r}. Try it with its country.")
    return list(matches.values())


def download(box: Box, target: Path, progress: Progress) -> list[str]:
    """Saves all that any profile, the search and the base map need, as one .osm.pbf.

    Places and buildings are asked for apart, so a city is still made if they fail. Returns remarks.
    """
    area = _square_km(box.checked())
    if area > MOST_SQUARE_KM:
        raise RoutingError(
            f"That is {area:,.0f} km², and a download may be {MOST_SQUARE_KM:,}. {_EXTRACT_ADVICE}"
        )
    wanted = [f'way["highway"~"^({"|".join(ROAD_CLASSES)})$"]', 'relation["type"~"^restriction"]']
    wanted += [f'way["{key}"="{value}"]' for key, value in (*OTHER_ROADS, *FEATURES)]
    wanted += [f'relation["type"="multipolygon"]["{k}"="{v}"]' for k, v in (*AREA_TAGS, *FEATURES)]
    wanted += [f'relation["type"="route"]["route"="{each}"]' for each in CROSSINGS]
    streets = f"({_within(box, area, wanted)});(._;>;);out body qt;"
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        parts = Path(folder, "streets.osm.pbf"), Path(folder, "places.osm.pbf")
        if not _save_reply(streets, parts[0], progress):
            raise RoutingError("OpenStreetMap has no streets there. Is the box's order W,S,E,N?")
        try:
            _save_reply(_places_query(box), parts[1], progress)
        except RoutingError as error:
            parts[0].rename(target)
            cause = str(error).split(". ")[0]
            return [f"The city has its streets, but no places, addresses or buildings: {cause}."]
        merged = osmium.MergeInputReader()
        for part in parts:
            merged.add_file(str(part.absolute()))
        with osmium.SimpleWriter(str(target)) as writer:
            merged.apply(writer, simplify=True)
    return [
        f"Only the central {most:,} km² have {what}: Overpass limits a reply. An extract has all."
        for what, most in _MOST_SQUARE_KM_OF.items()
        if area > most
    ]


def _places_query(box: Box) -> str:
    """Returns a query for places and addresses as points, and for the outlines of buildings."""
    named = f'nwr["name"][~"^({"|".join(PLACE_KEYS)})$"~"."]'
    points = _within(box, MOST_SQUARE_KM, [named])
    addressed = _MOST_SQUARE_KM_OF["addresses"]
    points += _within(box, addressed, [f'nwr["{key}"]' for key in ADDRESS_KEYS])
    buildings = ['way["building"]', 'relation["type"="multipolygon"]["building"]']
    outlines = _within(box, _MOST_SQUARE_KM_OF["buildings"], buildings)
    outlines += _within(box, addressed, [f'way["{INTERPOLATION}"]'])
    outlines += _within(box, addressed, [f'relation["type"="{t}"]' for t in STREET_RELATIONS])
    return (
        f"({outlines})->.built;({points})->.found;(.found; - .built;);out center qt;"
        "(.built;.built>;);out body qt;"
    )


def _within(box: Box, most_square_km: float, statements: list[str]) -> str:
    """Returns Overpass statements limited to a box, or to so many km² in its middle."""
    low, high = np.reshape(box, (2, 2))
    inset = (high - low) * (1 - min(np.sqrt(most_square_km / _square_km(box)), 1)) / 2
    (west, south), (east, north) = low + inset, high - inset
    return "".join(f"{each}({south:.6f},{west:.6f},{north:.6f},{east:.6f});" for each in statements)


def _square_km(box: Box) -> float:
    across, up = sphere.metres_per_degree((box.south + box.north) / 2)
    return float((box.east - box.west) * across * (box.north - box.south) * up / 1e6)


def _save_reply(statements: str, target: Path, progress: Progress) -> int:
    """Saves Overpass's reply to a query, and returns its number of objects.

    An overloaded server is asked again after a pause.
    """
    query = f"[out:json][timeout:{DOWNLOAD_SECONDS}][maxsize:{_OVERPASS_BYTES}];{statements}"
    task, seconds = {"query": query, "file": str(target)}, DOWNLOAD_SECONDS + QUEUE_SECONDS
    for _ in range(_TRIES - 1):
        with suppress(_Overloaded):
            return int(_ask("Overpass", task, seconds, progress))
        until = time.monotonic() + PAUSE_SECONDS
        while (left := until - time.monotonic()) > 0:
            progress(f"Overpass is busy, so it is asked again in {left:.0f} s")
            checkpoint()
            time.sleep(min(left, 0.2))
    return int(_ask("Overpass", task, seconds, progress))


def _without_exclaves(found: dict[str, Any]) -> list[float] | None:
    """Returns the south, north, west and east of an area's parts that lie near its centre."""
    if found.get("geojson", {}).get("type") != "MultiPolygon":
        return None
    centre = np.array([found["lon"], found["lat"]], np.float64)
    scale = sphere.metres_per_degree(centre[1])
    boxes = shapely.bounds(shapely.get_parts(shapely.geometry.shape(found["geojson"])))
    parts = shapely.box(*(boxes * np.tile(scale, 2)).T)
    main = parts[shapely.distance(parts, shapely.Point(centre * scale)).argmin()]
    near = boxes[shapely.dwithin(parts, main, _EXCLAVE_METRES)]
    return [near[:, 1].min(), near[:, 3].max(), near[:, 0].min(), near[:, 2].max()]


def _match(found: dict[str, Any]) -> Match:
    """Returns one of Nominatim's results, with the box that a download of it should cover."""
    is_point = found.get("osm_type") == "node" or "boundingbox" not in found
    point = [found["lat"], found["lat"], found["lon"], found["lon"]]
    box = point if is_point else _without_exclaves(found) or found["boundingbox"]
    south, north, west, east = map(float, box)
    scale = sphere.metres_per_degree((south + north) / 2)
    # A building or a square gets as much map as a point does.
    across, up = np.maximum(MARGIN, POINT_RADIUS - scale * (east - west, north - south) / 2) / scale
    corners = np.clip(
        [west - across, south - up, east + across, north + up], [-180, -90] * 2, [180, 90] * 2
    )
    kind = found.get("addresstype") or found.get("type", "place")
    title = found.get("name") or found["display_name"].split(",")[0]
    return Match(title, f"{found['display_name']} ({kind})", Box(*corners.round(4).tolist()))


def _ask(service: str, task: dict[str, Any], seconds: float, progress: Progress) -> Any:
    """Returns a service's reply to a task, or raises an error that says what else to try."""
    setting, usual = _SERVICES[service]
    url = (os.environ.get(setting) or usual).removesuffix("/interpreter")
    agent, cache = f"Wellworn/{VERSION} (OSMnx)", str(cache_folder() / "places")
    task |= {"url": url, "agent": agent, "cache": cache, "seconds": seconds}
    remove_old(Path(cache).glob("*"), days=30)
    result = _in_child_process(service, task, progress)
    if "memory" in result.get("failure", ""):
        raise RoutingError(
            f"That is too much for {service} at once. Ask for a smaller box. {_EXTRACT_ADVICE}"
        )
    if "failure" in result:
        raise (_Overloaded if "overloaded" in result["failure"] else RoutingError)(
            f"{service} at {url} is no help: {result['failure']}. Try later, or name another "
            f"server in {setting}. {_EXTRACT_ADVICE}"
        )
    return result["reply"]


def _in_child_process(service: str, task: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """Returns the adapter's answer to a task, and ends the adapter if that takes too long."""
    seconds = task["seconds"]
    command = [sys.executable, "-m", "routing.maps.osm.osmnx_adapter"]
    result = {"failure": f"it did not answer within {seconds:g} s"}
    began = time.monotonic()
    with (
        tempfile.TemporaryFile() as printed,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=printed,
            stderr=subprocess.DEVNULL,
            cwd=PACKAGE.parent,
        ) as child,
    ):
        try:
            assert child.stdin is not None
            child.stdin.write(json.dumps(task).encode() + b"\n")
            child.stdin.flush()
            while child.returncode is None and (waited := time.monotonic() - began) < seconds:
                progress(f"Waiting for {service}, {waited:.0f} s")
                checkpoint()
                with suppress(subprocess.TimeoutExpired):
                    child.wait(0.2)
            if child.returncode is not None:
                printed.seek(0)
                result = json.loads(printed.read() or '{"failure": "its reply could not be saved"}')
        finally:
            child.kill()
    return result
