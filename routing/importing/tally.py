"""Matches all the tracks in some files, counts the passes along each street, and reports."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from functools import partial

import numpy as np

from routing.arrays import Ints, first_of_each_run
from routing.errors import RoutingError
from routing.indexes import index_of
from routing.matching.matcher import Matcher
from routing.network.network import Network
from routing.network.streets import WHOLE, Streets
from routing.preference.operations import StreetLines
from routing.reading.members import TRACK_KINDS, ZONE_KINDS, Bundle
from routing.reading.point_count import points_at_a_glance
from routing.reading.track_files import FORMATS, Track, read_tracks

MOST_POINTS = 20_000_000
_WELL_MATCHED = 0.9  # of a track's length on this map
_NAMED = 3  # files in a sentence


class Outcome(Enum):
    MATCHED = "matched"
    PARTLY = "left this map's streets in places"
    OFF_STREETS = "ran on none of this map's streets"
    ELSEWHERE = "lay outside this map"
    SWAPPED = "lay outside this map, but would fit with latitude and longitude swapped"
    TOO_SHORT = "stood still, or had points too far apart"
    EMPTY = "had no positions"


@dataclass
class Tally:
    streets: Streets
    bundle: Bundle
    problems: list[str]
    files: dict[Outcome, list[str]] = field(default_factory=lambda: defaultdict(list))  # by track
    passes: list[Ints] = field(default_factory=list)
    points: int = 0
    metres: float = 0
    matched_metres: float = 0

    def operation(self) -> StreetLines:
        street, low, high = np.concatenate(self.passes).T
        cuts = np.concatenate((street * 2 * WHOLE + low, street * 2 * WHOLE + high))
        order = np.argsort(cuts, kind="stable")
        cuts, depth = cuts[order], np.cumsum(np.repeat([1, -1], len(street))[order])
        is_last = np.roll(first_of_each_run(cuts), -1)
        cuts, depth = cuts[is_last], depth[is_last]
        changes = first_of_each_run(depth)
        cuts, depth = cuts[changes], depth[changes]
        kept = np.flatnonzero(depth)
        street, low = np.divmod(cuts[kept], 2 * WHOLE)
        lines = self.streets.cut(street, low, cuts[kept + 1] % (2 * WHOLE))
        return StreetLines(action="add", times=depth[kept].tolist(), **lines.packed())

    def summary(self) -> str:
        used = len(self.files[Outcome.MATCHED]) + len(self.files[Outcome.PARTLY])
        return (
            f"{used:,} of {_tracks(sum(map(len, self.files.values())))} matched: "
            f"{self.matched_metres / 1000:,.1f} of the {self.metres / 1000:,.1f} km on this map."
        )

    def remarks(self) -> list[str]:
        """A sentence for each way in which something was left out."""
        sentences = []
        for outcome in Outcome:
            if outcome != Outcome.MATCHED and (files := self.files[outcome]):
                sentences.append(f"{_tracks(len(files))} {outcome.value} ({_some(files)}).")
        if names := self.bundle.skipped:
            count = f"{len(names):,} other file{'s were' if names[1:] else ' was'}"
            return [*sentences, *self.problems, f"{count} skipped ({_some(names)})."]
        return [*sentences, *self.problems]

    def add(self, matcher: Matcher, track: Track, name: str, on_batch: Callable[[], None]) -> None:
        passes, metres, matched = matcher.match(track, on_batch)
        if len(passes):
            outcome = Outcome.MATCHED if matched >= _WELL_MATCHED * metres else Outcome.PARTLY
            self.passes.append(passes)
        elif any(map(matcher.covers, track)):
            outcome = Outcome.OFF_STREETS if metres > 50 else Outcome.TOO_SHORT
        else:
            would_fit = any(matcher.covers(points[:, ::-1]) for points in track)
            outcome = Outcome.SWAPPED if would_fit else Outcome.ELSEWHERE
        self.files[outcome].append(name)
        self.metres += metres
        self.matched_metres += matched


def tally_tracks(network: Network, bundle: Bundle, progress: Callable[[str, float], None]) -> Tally:
    """Fails if nothing matches. `progress` is told what is going on, and the share done."""
    matcher = index_of(network, Matcher)
    tally = Tally(network.mapped_streets("A track"), bundle, list(bundle.problems))
    tally.problems += [f"{each.name} is not {FORMATS}." for each in bundle.of_kinds([""])]
    members = bundle.of_kinds(TRACK_KINDS)
    glanced = 0
    for member in members if members[1:] else []:  # or the refusal would come after minutes
        progress("Counting the points", 0)
        _require_few(glanced := glanced + points_at_a_glance(member), bundle)
    for number, member in enumerate(members):
        name = member.name.rpartition("/")[2]

        def tell(doing: str, share: float, number: int = number, name: str = name) -> None:
            progress(f"{doing} {name}", (number + share) / len(members))

        try:
            tell("Reading", 0)
            tracks = read_tracks(
                member, lambda share: tell("Reading", share / 2), tally.problems.append
            )
        except RoutingError as error:
            tally.problems.append(str(error))
            continue
        tally.points += sum(len(points) for track in tracks for points in track)
        _require_few(tally.points, bundle)
        if not tracks:
            tally.files[Outcome.EMPTY].append(name)
        for done, track in enumerate(tracks):
            tally.add(matcher, track, name, partial(tell, "Matching", (1 + done / len(tracks)) / 2))
    if not tally.passes:
        hint = " If it holds areas, give it as zones." * bool(bundle.of_kinds(ZONE_KINDS))
        causes = tally.remarks()[:_NAMED] if members or tally.problems else []
        causes = causes or [f"{bundle.name} holds no {FORMATS}.{hint}"]
        raise RoutingError(" ".join(causes))
    return tally


def _require_few(points: int, bundle: Bundle) -> None:
    if points > MOST_POINTS:
        raise RoutingError(f"{bundle.name} is over the limit of {MOST_POINTS:,} track points.")


def _tracks(count: int) -> str:
    return f"{count:,} track{'s' * (count != 1)}"


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _NAMED:,} more" if names[_NAMED:] else ""
    return ", ".join(names[:_NAMED]) + more
