"""Tells a file's format by its first bytes, and by its name only where those do not."""

import re

TRACK_KINDS = ("gpx", "tcx", "fit", "csv", "timeline")
LINE_KINDS = ("json", "kml")  # which may hold tracks or zones
ZONE_KINDS = (*LINE_KINDS, "gpkg", "shp")
SHAPEFILE_PARTS = ("shx", "dbf", "prj", "cpg")
SUFFIXES = {*TRACK_KINDS, *ZONE_KINDS, *SHAPEFILE_PARTS, "geojson", "tsv", "kmz", "zip"}
VAGUE_SUFFIXES = {"txt", "xml"}  # mostly notes and metadata
_TIMELINE = re.compile('"(semanticSegments|timelinePath|topCandidate)"')
_MAGIC = {b"PK\3\4": "zip", b"PK\5\6": "zip", b"SQLite format 3\0": "gpkg", b"\0\0\x27\x0a": "shp"}
_ROOTS = {"gpx": "gpx", "TrainingCenterDatabase": "tcx", "kml": "kml", "osm": "osm"}


def suffix_of(name: str) -> str:
    """Returns a name's ending in small letters, without any ".gz"."""
    return name.lower().removesuffix(".gz").rpartition(".")[2]


def kind_of(name: str, head: bytes) -> str:
    """Returns the format's short name, which is empty for one that we do not know."""
    if (suffix := suffix_of(name)) in SHAPEFILE_PARTS:
        return suffix
    for magic, kind in _MAGIC.items():
        if head.startswith(magic):
            return kind
    if head[8:12] == b".FIT":
        return "fit"
    text = head.decode("ascii", "ignore").replace("\0", "").lstrip()  # Any encoding will do.
    if text.startswith("<"):
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|$)", "", text))
        return _ROOTS.get(root[1] if root else "", suffix if suffix in _ROOTS.values() else "")
    # The parser says best what is wrong with JSON that has a comment or a code fence before it.
    if text.startswith("{") or (suffix.endswith("json") and re.search(r"[{\[]", text)):
        return "timeline" if _TIMELINE.search(text) else "json"
    if suffix in VAGUE_SUFFIXES and "/" in name and "lat" not in text.lower():
        return ""
    return "csv" if suffix in ("csv", "tsv", "txt") else ""
