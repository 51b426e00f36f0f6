"""Relates a study's file to the versions that are stored, so that nothing changes in silence."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from routing import RoutingError
from routing.files import user_path
from routing.maps.library import CitySource
from wellworn.study.edition import Edition, read_protocol, read_study
from wellworn.study.ledger import Ledger


class NextVersion(NamedTuple):
    """A study as it would be served now."""

    edition: Edition
    sources: list[CitySource]
    notices: list[str]  # what the researcher should know first


def next_version(path: Path, usual_map: Path | None, ledger: Ledger | None) -> NextVersion:
    """Reads a study's file, and adds what its database has settled: defaults and the maps' dates.

    It refuses to take a map away from participants who are under way on it. `ledger` is None for
    a study that has no database yet.
    """
    notices: list[str] = []
    if ledger is None or not (earlier := ledger.editions()):
        return NextVersion(*read_study(path, usual_map, remark=notices.append), notices)
    kept = ledger.settled().kept_defaults
    served_zones = {name for each in earlier.values() for name in each.zones}
    edition, sources = read_study(path, usual_map, kept, served_zones, notices.append)
    for number, count in ledger.count_under_way().items():
        if gone := [n for n, d in earlier[number].maps.items() if d not in edition.maps.values()]:
            minutes = earlier[number].protocol.abandoned_after_minutes
            raise RoutingError(
                f"This is not the map of {gone[0]} that version {number} has, and {count} of its "
                "participants are still under way. Serve that map until they have finished, or "
                f"have been silent for {minutes:g} minutes."
            )
    # By each map's digest. The earliest version comes last, and so decides.
    first_dates = {
        each.maps[name]: date
        for _, each in sorted(earlier.items(), reverse=True)
        for name, date in each.dates.items()
    }
    dates = {
        name: first_dates.get(edition.maps[name], date) for name, date in edition.dates.items()
    }
    edition = edition.model_copy(update={"dates": dates})
    sources = [source._replace(date=dates[source.name]) for source in sources]
    notices += [
        f"This study keeps {name} = {json.dumps(value)}, which was the default when it was first "
        "served. To change that, set it in the study's file."
        for name, value in kept.items()
        if name not in read_protocol(user_path(path)).model_fields_set
    ]
    return NextVersion(edition, sources, [*notices, *_notices_of_change(edition, earlier)])


def changes_in(editions: Mapping[int, Edition], number: int) -> list[str]:
    """Returns what a version changed from the one before it, in words."""
    before = max((each for each in editions if each < number), default=None)
    return [] if before is None else list(_changes(editions[before], editions[number]))


def _changes(before: Edition, after: Edition) -> Iterator[str]:
    old_parts, new_parts = _parts(before), _parts(after)
    for name, new in new_parts.items():
        if (old := old_parts[name]) != new:
            yield f"the {name}" if isinstance(new, dict | list) else f"{name} (from {old} to {new})"


def _parts(edition: Edition) -> dict[str, object]:
    """Returns all that a version consists of, by the words for it."""
    return dict(edition.protocol) | {
        "the rules of the road": edition.rules,
        "the drawing of trips": edition.drawing,
        "the look of the screens": edition.screens,
        "zones": edition.zones,
        "reworded messages": edition.messages,
        "images": edition.images,
        "maps": edition.maps,
        "maps' dates": edition.dates,
    }


def _notices_of_change(edition: Edition, earlier: Mapping[int, Edition]) -> Iterator[str]:
    if edition.digest in (each.digest for each in earlier.values()):
        return
    number, latest = max(earlier.items())
    changes = ", ".join(_changes(latest, edition))
    yield f"This starts a new version. Changed since version {number}: {changes}."
    if any(
        getattr(latest, name) != getattr(edition, name) for name in ("rules", "drawing", "screens")
    ):
        yield (
            f"Anybody still under way in version {number} goes on under today's rules, "
            "drawing of trips and screens. trials.csv gives those of each trial."
        )
