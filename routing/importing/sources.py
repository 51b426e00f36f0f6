"""Turns what a person brings into operations: zones, tracks, a preset's or a street's name."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.files import user_path
from routing.importing.scored_shapes import ScoreChoice, scores_of
from routing.network.network import Network
from routing.network.streets import Streets
from routing.preference.named_streets import nearly, streets_named, words_of
from routing.preference.operations import (
    Action,
    Areas,
    Operation,
    Preset,
    Scores,
    StreetLines,
    vertices_of,
)
from routing.preference.presets import TITLES, offered_presets, preset_stretches
from routing.preference.scores.lines import REACH
from routing.preference.zones import area_of, near_greenwich
from routing.reading.formats import TRACK_KINDS
from routing.reading.members import at_paths, unpacked
from routing.reading.zone import Zone, require_no_scores
from routing.reading.zone_files import zones_in

Remark: TypeAlias = Callable[[str], None]  # It is told of whatever was left out.


def of_zones(
    network: Network,
    zones: Any,
    remark: Remark,
    action: Action = "add",
    *,
    names: Iterable[str] | None = None,
    title: str = "The GeoJSON",
) -> list[Operation]:
    """Returns the operations that prefer or avoid some zones. `title` names GeoJSON in memory."""
    streets = network.mapped_streets("A zone")
    if action == "avoid" and names is None and isinstance(zones, list | tuple):
        given = (each for each in zones if each is not None)  # Each may be a saved painting.
        return [op for each in given for op in of_zones(network, each, remark, action)]
    found, problems = zones_in(zones, title)
    for problem in problems:
        remark(problem)
    if names is None:
        require_no_scores(found)
    else:
        found = _named(found, [names] if isinstance(names, str) else list(map(str, names)))
    if found and not any(is_near(streets, zone.shape) for zone in found):
        kind = "avoided" if action == "avoid" else "preferred"
        remark(f"The {kind} areas touch no street of this map.{_hint_on_order(streets, found)}")
    return [*areas_of(found, action)]


def of_scores(
    network: Network, shapes: Any, remark: Remark, choice: ScoreChoice
) -> list[Operation]:
    """Returns the operation that prefers streets by the scores in a file or a GeoDataFrame."""
    found, problems = zones_in(shapes)
    name = "The table" if hasattr(shapes, "to_crs") else Path(shapes).name
    if not found:
        raise RoutingError(f"{name} holds no areas or lines.")
    for problem in problems:
        remark(problem)
    return [of_scored_zones(network, found, name, remark, choice)]


def of_scored_zones(
    network: Network,
    found: list[Zone],
    name: str,
    remark: Remark,
    choice: ScoreChoice,
    most_vertices: int | None = None,
) -> Scores:
    """Returns the operation for the scores of the shapes that were read from the file `name`."""
    streets = network.mapped_streets("A file of scores")
    operation = scores_of(found, name, choice, remark, streets)
    # This comes before the shapes are laid on the streets, which would take seconds.
    if most_vertices and vertices_of(operation) > most_vertices:
        raise RoutingError(
            f"{name} is over the limit of {most_vertices:,} vertices on this map. "
            "Simplify its shapes, or leave some out."
        )
    if not operation.shares:
        remark(f"The shapes with scores lie outside this map.{_hint_on_order(streets, found)}")
        return operation
    shares, lost = operation.on_streets(network)
    if any(operation.shares) and not shares.values.any():
        remark("The shapes with scores lie on no street of this map.")
    elif lost:
        remark(
            f"{name} has {operation.ring_counts.count(0):,} lines on this map. For {lost:,} of "
            f"them, no street that this profile may use runs within {REACH:g} m."
        )
    return operation


def areas_in_file(path: Path, *, advice_on_scores: str | None) -> list[Areas]:
    """Returns a file's zones as operations for any map, and raises if any part is unreadable.

    Zones with scores are refused with the advice, or without it are taken whole.
    """
    found = _all_zones_in(path)
    if advice_on_scores:
        require_no_scores(found, advice_on_scores)
    return areas_of(found, "add")


def scores_in_file(path: Path, choice: ScoreChoice, remark: Remark) -> Scores:
    """Returns a file's scores as an operation for any map, and raises if any part is unreadable."""
    return scores_of(_all_zones_in(path), path.name, choice, remark)


def _all_zones_in(path: Path) -> list[Zone]:
    found, problems = zones_in(path)
    if problems:
        raise RoutingError(problems[0])
    return found


def _hint_on_order(streets: Streets, zones: list[Zone]) -> str:
    """Returns a question if some zones would lie on the map with their axes swapped, or else ""."""
    swapped = (shapely.transform(zone.shape, lambda points: points[:, ::-1]) for zone in zones)
    would_fit = any(is_near(streets, each) for each in swapped)
    return " Are latitude and longitude swapped?" if would_fit else ""


def is_near(streets: Streets, shape: BaseGeometry) -> bool:
    """Returns whether a street lies in the shape's box, with room for a line's band."""
    box = np.array(near_greenwich(shape).bounds) + np.array([-1, -1, 1, 1]) * 3e-4
    return len(streets.in_box(*box)) > 0


def areas_of(zones: list[Zone], action: Action) -> list[Areas]:
    """Returns zones as operations. A saved painting marks its own avoided areas, which stay so."""
    avoided = [zone for zone in zones if zone.avoided]
    by_action: dict[Action, list[Zone]] = {"avoid": avoided or zones}
    if action == "add":
        by_action = {"add": [zone for zone in zones if not zone.avoided], "avoid": avoided}
    return [
        Areas.of(area_of([zone.shape for zone in some], "The zones"), kind)
        for kind, some in by_action.items()
        if some
    ]


def of_tracks(
    network: Network,
    tracks: Any,
    remark: Remark,
    at_least: int = 1,
    progress: Callable[[str, float], None] = lambda *_: None,
    activity: str | None = None,
) -> list[Operation]:
    """Returns the operation that prefers the streets travelled `at_least` so many times."""
    # The matcher imports the searches, which import `Preference`, which imports this file.
    from routing.importing.tally import tally_tracks
    from routing.reading.given_tracks import track_files

    if isinstance(at_least, bool) or not hasattr(at_least, "__index__") or not 1 <= at_least < 1e9:
        raise RoutingError(f"at_least must be a whole number from 1, not {at_least!r}.")
    with unpacked(track_files(tracks)) as bundle:
        tally = tally_tracks(network, bundle, progress, activity)
    for sentence in tally.remarks():
        remark(sentence)
    operation = tally.operation()
    if (most := max(operation.times or [0])) < at_least:
        remark(f"No street was travelled {at_least} times. The most is {most}.")
    return [operation.model_copy(update={"at_least": int(at_least)})]


def of_preset(network: Network, name: str) -> list[Operation]:
    """Returns the operation that prefers a preset, and raises if it matches no street."""
    for known in TITLES:
        if known == name and preset_stretches(network, known):
            return [Preset(action="add", name=known)]
    fault = "matches nothing in this map" if str(name) in TITLES else "does not exist"
    offered = ", ".join(offered_presets(network)) or "none"
    raise RoutingError(f"The preset {name!r} {fault}. This map and profile have: {offered}.")


def of_any(network: Network, name: str, remark: Remark) -> list[Operation]:
    """Returns the operations for a preset's name, or for a file of tracks or else of areas."""
    if name in TITLES or not (Path(name).suffix or user_path(name).exists()):
        return of_preset(network, name)
    with unpacked(at_paths(name)) as bundle:
        has_tracks = bool(bundle.of_kinds(TRACK_KINDS))
    return of_tracks(network, name, remark) if has_tracks else of_zones(network, name, remark)


def of_street(network: Network, name: str) -> list[Operation]:
    """Returns the operation that prefers all streets with a name."""
    streets = network.mapped_streets("A street's name")
    return [StreetLines(action="add", **streets.lines(streets_named(streets, name)).packed())]


def _named(zones: list[Zone], names: list[str]) -> list[Zone]:
    """Returns the zones with some names, and all that a saved painting avoids."""
    known = [zone.name for zone in zones if zone.name]
    for name in names:
        if words_of(name) not in map(words_of, known):
            some = f" Some are: {', '.join(known[:5])}." if known else " None has a name."
            raise RoutingError(f"No area is named {name!r}.{nearly(name, known) or some}")
    wanted = list(map(words_of, names))
    return [zone for zone in zones if zone.avoided or words_of(zone.name) in wanted]
