"""Requests of any size, and one past each limit. The tests and benchmarks/limits.py send them."""

import base64
import gzip
import io
import zipfile
import zlib
from typing import NamedTuple

import numpy as np
import orjson

from tests.asking import ANSWERS, CALLBACK, OWN_PAGE

TRIP = {"source": [11.95, 57.695], "target": [11.995, 57.705]}
CENTRE = np.array([11.97, 57.7])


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


def timeline(fixes):
    steps = 11.9 + 0.1 * np.abs(np.arange(fixes) % 400 - 200) / 200
    path = [{"point": f"57.7°, {x:.5f}°"} for x in steps]
    return upload("a.json", orjson.dumps({"semanticSegments": [{"timelinePath": path}]}))


def upload(name, content):
    head = f'--part\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n'
    whole = b"".join((head.encode(), content, b"\r\n--part--\r\n"))
    return Sending(
        "/page/cities/gothenburg/drive/imports", whole, "multipart/form-data; boundary=part"
    )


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
    "upload": ("300 MB", lambda: upload("a.zip", bytes(301 * 2**20))),
}
