"""Requests of any size, and one past each limit. The tests and benchmarks/limits.py send them."""

import base64
import gzip
import io
import zipfile
import zlib
from typing import NamedTuple

import numpy as np
import orjson
import shapely

import routing
from tests.asking import ANSWERS, CALLBACK, OWN_PAGE

TRIP = {"source": [11.95, 57.695], "target": [11.995, 57.705]}
CENTRE = np.array([11.97, 57.7])
SOUTH_WEST, NORTH_EAST = np.array([[11.9, 57.66], [12.05, 57.74]])
LOW_STRESS = {"action": "add", "shape": "preset", "name": "low-stress"}


class Sending(NamedTuple):
    path: str
    content: bytes
    kind: str = "application/json"

    @property
    def options(self):
        return {"data": self.content, "headers": {"Content-Type": self.kind} | OWN_PAGE}


def query(**fields):
    return Sending("/api/v1/plan", orjson.dumps(TRIP | fields))


def painting(operations, path=ANSWERS, trip=None, **fields):
    request = TRIP | {"city": "gothenburg", "operations": operations} | fields
    return Sending(path, orjson.dumps({"request": request} | ({"trip": trip} if trip else {})))


def loops(seconds):
    return painting([], profile="walk", asks="loops", duration=seconds)


def reach(count):
    return painting(orjson.loads(strokes(count).content)["request"]["operations"], asks="reach")


def compared_trip(fixes):
    line = np.linspace(TRIP["source"], TRIP["target"], fixes).tolist()
    trip = {"fixes": [[*each, None] for each in line], "breaks": []}
    return painting([], "/page/compared-trips", trip)


def place_search(letters):
    text = ("Linnegatan 12 " * letters)[:letters]
    body = {"text": text, "near": CENTRE.tolist()}
    return Sending("/page/cities/gothenburg/places", orjson.dumps(body))


def address_search(letters):
    """Both sides of the "&" are searched for, and each word fits many of Aachen's addresses."""
    half = ("1 a st 2 b al " * letters)[: letters // 2 - 1]
    body = {"text": f"{half}&{half}a", "near": [6.08, 50.77]}
    return Sending("/page/cities/aachen/places", orjson.dumps(body))


def timeline(fixes):
    steps = 11.9 + 0.1 * np.abs(np.arange(fixes) % 400 - 200) / 200
    path = [{"point": f"57.7°, {x:.5f}°"} for x in steps]
    return upload("a.json", orjson.dumps({"semanticSegments": [{"timelinePath": path}]}))


def upload(name, content, route="drive/imports"):
    head = f'--part\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n'
    whole = b"".join((head.encode(), content, b"\r\n--part--\r\n"))
    return Sending(f"/page/cities/gothenburg/{route}", whole, "multipart/form-data; boundary=part")


def strokes(count, points=12, seed=0):
    draw = np.random.default_rng(seed)
    starts = CENTRE + draw.uniform(-0.04, 0.04, (count, 1, 2))
    lines = (starts + draw.normal(0, 0.0007, (count, points, 2)).cumsum(axis=1)).round(6).tolist()
    return painting(
        [{"action": "add", "shape": "stroke", "radius": 100, "points": p} for p in lines]
    )


def zone(vertices, seed=0):
    turn = np.linspace(0, 2 * np.pi, vertices)
    radius = 0.015 + 0.003 * np.sin(40 * turn + seed)
    ring = CENTRE + radius[:, None] * np.column_stack((np.cos(turn), np.sin(turn)))
    return query(zones={"type": "Polygon", "coordinates": [ring.round(8).tolist()]})


def scribble(vertices):
    ring = CENTRE + np.random.default_rng(0).uniform(-0.03, 0.03, (vertices, 2))
    return query(zones={"type": "Polygon", "coordinates": [ring.tolist()]})


def stops(count, seed=0):
    places = CENTRE + np.random.default_rng(seed).uniform(-0.008, 0.008, (count, 2))
    return query(**orjson.loads(zone(100).content), via=places.tolist())


def trip_ends(count):
    return (CENTRE + np.random.default_rng(0).uniform(-0.02, 0.02, (count, 2, 2))).round(6)


def trips_file(rows):
    lines = (",".join(map(str, row)) for row in trip_ends(rows).reshape(-1, 4).tolist())
    table = "\n".join(("source_lon,source_lat,target_lon,target_lat", *lines))
    return upload("a.csv", table.encode(), "bike/trips")


def many_trips(stage, **fields):
    path = f"/page/many-trips/{stage}"
    return painting([LOW_STRESS], path, profile="bike", asks="many", **fields)


def own_trips(count):
    sending = many_trips("share")
    trips = {"title": "a", "ends": trip_ends(count).ravel().tolist(), "weights": [1] * count}
    return sending._replace(content=orjson.dumps(orjson.loads(sending.content) | {"trips": trips}))


def connectivity(**fields):
    asked = {"profile": "bike", "presets": ["low-stress"]} | fields
    return Sending("/api/v1/connectivity", orjson.dumps(asked))


def given_trips(count):
    return connectivity(trips=[{"source": a, "target": b} for a, b in trip_ends(count).tolist()])


def scores_file(shapes, profile="bike", seed=0):
    """The upload of some shapes as GeoJSON, each with a random score."""
    shades = np.random.default_rng(seed).random(len(shapes)).round(2).tolist()
    features = [
        {"type": "Feature", "geometry": orjson.Fragment(shape), "properties": {"shade": shade}}
        for shape, shade in zip(shapely.to_geojson(shapes), shades, strict=True)
    ]
    content = orjson.dumps({"type": "FeatureCollection", "features": features})
    return upload("a.geojson", content, f"{profile}/imports?column=shade")


def street_lines(count, profile="bike"):
    """The lines of so many random streets, each of them once."""
    streets = routing.load_network(profile=profile).streets
    chosen = np.random.default_rng(0).choice(len(streets), count, replace=False)
    return streets.lines(chosen).to_shapely()


def scored_cells(count):
    """About so many areas, side by side over the whole map."""
    steps = np.linspace(SOUTH_WEST, NORTH_EAST, round(count**0.5) + 1).round(6)
    x, y = np.meshgrid(*steps.T)
    return scores_file(shapely.box(x[:-1, :-1], y[:-1, :-1], x[1:, 1:], y[1:, 1:]).ravel())


def scored_outline(vertices):
    return scores_file([shapely.geometry.shape(orjson.loads(zone(vertices).content)["zones"])])


def scored_lines(vertices):
    """Lines on streets, with vertices added until they have at least so many."""
    lines = street_lines(10_000)
    return scores_file(shapely.segmentize(lines, shapely.length(lines).sum() / vertices))


def scores_in_a_plan(vertices):
    line = {"counts": [vertices], "deltas": [1, 1] * vertices, "ring_counts": [0], "shares": [1]}
    return painting([{"action": "add", "shape": "scores"} | line])


def piled_areas(count):
    """Areas that each cover nearly the whole map."""
    margins = np.linspace(0, 0.01, count)[:, None]
    return scores_file(shapely.box(*(SOUTH_WEST + margins).T, *(NORTH_EAST - margins).T))


def piled_lines(count):
    """Lines that all run from one corner of the map to the other."""
    return scores_file([shapely.LineString([SOUTH_WEST, NORTH_EAST])] * count)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def archives(depth):
    return zipped({"a.zip": archives(depth - 1)} if depth > 1 else {"a.gpx": b"<gpx/>"})


def repeated(head, piece, times):
    """Gzipped, without ever being whole in memory."""
    return gzip.compress(head) + gzip.compress(piece) * times


def link_of_megabytes(count):
    packed = base64.urlsafe_b64encode(zlib.compress(b" " * 2**20 * count))
    return Sending("/page/opened-links", b"1." + packed)


_FIXES = b"57.7,11.9\n" * 10**5
_TRIP_TITLES = b"source_lon,source_lat,target_lon,target_lat\n"
_TRIP_ROWS = b"11.95,57.695,11.995,57.705\n" * 10**5
_TIMELINE = b'{"semanticSegments":[{"timelinePath":['
_NESTED_WKT = b"GEOMETRYCOLLECTION(" * 10**5 + b"POINT EMPTY" + b")" * 10**5

# For each limit, the words that name it, and what goes past it.
PAST = {
    "request": ("limit of 32 MB", lambda: Sending("/api/v1/plan", b" " * 33 * 2**20)),
    "values": ("limit of 2,000,000 values", lambda: query(via=[[]] * 5_000_000)),
    "nested query": ("limit of 200 levels", lambda: Sending("/api/v1/plan", b"[" * 10**5)),
    "nested question": ("limit of 200 levels", lambda: Sending(ANSWERS, b"[" * 10**5)),
    "nested callback": ("limit of 200 levels", lambda: Sending(CALLBACK, b"[" * 10**5)),
    "nested GeoJSON": ("limit of 200 levels", lambda: upload("a.json", b'{"a":' * 10**5)),
    "nested KML": ("limit of 200 levels", lambda: upload("a.kml", b"<kml>" + b"<Folder>" * 10**5)),
    "nested archives": ("within 3 archives", lambda: upload("a.zip", archives(4))),
    "nested WKT": ("or a line in WKT", lambda: upload("a.csv", b"WKT\n" + _NESTED_WKT)),
    "link": ("limit of 32 MB, unpacked", lambda: link_of_megabytes(100)),
    "strokes": ("limit of 5,000", lambda: strokes(5001)),
    "stroke": ("limit of 10,000", lambda: strokes(1, 10_001)),
    "vertices": ("limit of 500,000 vertices", lambda: zone(500_001)),
    "crossings": ("limit of 50,000 times", lambda: scribble(100_000)),
    "stops": ("limit of 25", lambda: stops(26)),
    "letters in a search": ("limit of 100", lambda: place_search(10**6)),
    "rows of trips": ("limit of 100,000 rows", lambda: trips_file(100_001)),
    "trips in a plan": ("limit of 400,000", lambda: own_trips(100_001)),
    "trips in the API": ("limit of 50,000", lambda: given_trips(50_001)),
    "sampled trips in the API": ("equal to 50000", lambda: connectivity(count=50_001)),
    "km of links on the page": ("equal to 50", lambda: many_trips("links", links_km=50.1)),
    "km of links in the API": ("equal to 50", lambda: connectivity(links_km=50.1)),
    "scored vertices in a plan": ("limit of 500,000 vertices", lambda: scores_in_a_plan(500_001)),
    "a loop's duration": ("43200", lambda: loops(43_201)),
    "strokes for reach": ("limit of 5,000", lambda: reach(5001)),
    "fixes to compare": ("limit of 20,000", lambda: compared_trip(20_001)),
    "values in a Timeline": (
        "limit of 10,000,000 values",
        lambda: upload("a.json.gz", repeated(_TIMELINE, b'{"point":"57.7, 11.9"},' * 10**5, 60)),
    ),
    "files": (
        "limit of 50,000 files",
        lambda: upload("a.zip", zipped({f"{i}.gpx": b"" for i in range(50_001)})),
    ),
    "unpacked": (
        "limit of 500 MB, unpacked",
        lambda: upload("a.gpx.gz", repeated(b"<gpx>", b" " * 2**20, 10_000)),
    ),
    "points in a file": (
        "limit of 3,000,000 points",
        lambda: upload("a.csv.gz", repeated(b"lat,lon\n", _FIXES, 400)),
    ),
    "track points": (
        "limit of 20,000,000 track points",
        lambda: upload(
            "a.zip",
            zipped(dict.fromkeys(map("{}.csv".format, range(21)), b"lat,lon\n" + _FIXES * 10)),
        ),
    ),
}
# These take too long, or too much memory, for every run of the tests.
FAR_PAST = {
    "points in a GPX": (
        "limit of 3,000,000 points",
        lambda: upload("a.gpx.gz", repeated(b"<gpx>", b'<trkpt lat="1" lon="1"/>' * 10**5, 100)),
    ),
    "scored vertices in an area": ("limit of 500,000 vertices", lambda: scored_outline(500_001)),
    "scored vertices in lines": ("limit of 500,000 vertices", lambda: scored_lines(500_001)),
    "scored areas in a pile": ("on top of each other", lambda: piled_areas(200)),
    "cuts by scored areas": ("limit of 2,000,000", lambda: piled_areas(10_000)),
    "scored lines in a pile": ("on top of each other", lambda: piled_lines(5000)),
    "rows of trips, far past": (
        "limit of 100,000 rows",
        lambda: upload("a.csv.gz", repeated(_TRIP_TITLES, _TRIP_ROWS, 100), "bike/trips"),
    ),
    "upload": ("300 MB", lambda: upload("a.zip", bytes(301 * 2**20))),
}
