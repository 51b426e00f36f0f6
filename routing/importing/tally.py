"""Matches all the tracks in some files, counts the passes along each street, and reports."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from routing.arrays import Ints, first_of_each_run
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.indexes import index_of
from routing.matching.matcher import Matcher
from routing.network.network import Network
from routing.network.streets import WHOLE, Streets
from routing.preference.operations import StreetLines
from routing.reading import limits
from routing.reading.formats import LINE_KINDS, TRACK_KINDS, ZONE_KINDS
from routing.reading.members import Bundle, Member
from routing.reading.track import Track
from routing.reading.track_files import FORMATS, listed_activities, read_tracks

MOST_POINTS = 20_000_000
ACTIVITIES = ("ride", "walk", "drive")  # that a person can choose
_WELL_MATCHED = 0.9  # of a track's length on this map
_NAMED = 3  # files in a sentence


class Outcome(Enum):
    """What became of a track. The value completes a sentence such as "3 tracks …"."""

    MATCHED = "matched"
    PARTLY = "left this map's streets in places"
    OFF_STREETS = "ran on none of this map's streets"
    ELSEWHERE = "lay outside this map"
    SWAPPED = "lay outside this map, but would fit with latitude and longitude swapped"
    TOO_SHORT = "stood still, or had points too far apart"
    EMPTY = "had no positions"
    VIRTUAL = "took place indoors or in a virtual world, and did not count"
    CARRIED = "went by rail, air or water, and did not count"
    UNNAMED = "named no ride, walk or drive, and did not count"


_NOT_TRIED = Outcome.VIRTUAL, Outcome.CARRIED, Outcome.UNNAMED
_ON_NO_STREET = {"virtual": Outcome.VIRTUAL, "carried": Outcome.CARRIED}


@dataclass
class Tally:
    """The stretches that the tracks of a bundle ran on, and what became of each track."""

    streets: Streets
    bundle: Bundle
    problems: list[str]
    files: dict[Outcome, list[str]] = field(default_factory=lambda: defaultdict(list))  # by track
    passes: list[Ints] = field(default_factory=list)
    activities: Counter[str] = field(default_factory=Counter)  # tracks, chosen or not
    points: int = 0
    matched_metres: float = 0

    def operation(self) -> StreetLines:
        """Returns the stretches that were passed, each with the number of passes."""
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
        """Returns a sentence on how many tracks and kilometres were matched."""
        used = len(self.files[Outcome.MATCHED]) + len(self.files[Outcome.PARTLY])
        tried = sum(len(names) for each, names in self.files.items() if each not in _NOT_TRIED)
        kilometres = f"{self.matched_metres / 1000:,.1f} km"
        return f"{used:,} of {_tracks(tried)} matched: {kilometres} on this map's streets."

    def remarks(self) -> list[str]:
        """Returns a sentence for each way in which something was left out."""
        sentences = []
        for outcome in Outcome:
            if outcome != Outcome.MATCHED and (files := self.files[outcome]):
                sentences.append(f"{_tracks(len(files))} {outcome.value} ({_some(files)}).")
        if names := self.bundle.skipped:
            count = f"{len(names):,} other file{'s were' if names[1:] else ' was'}"
            return [*sentences, *self.problems, f"{count} skipped ({_some(names)})."]
        return [*sentences, *self.problems]

    def choices(self) -> dict[str, int]:
        """Returns the number of tracks of each activity, if choosing one would leave others out."""
        counts = {kind: self.activities[kind] for kind in ACTIVITIES if self.activities[kind]}
        return counts if len(counts) > 1 or self.activities[""] else {}

    def add(self, matcher: Matcher, track: Track, name: str) -> None:
        """Matches one track, and notes what came of it."""
        segments = [fixes[:, :2] for fixes in track.segments]
        passes, metres, matched, _ = matcher.match(segments)
        if len(passes):
            outcome = Outcome.MATCHED if matched >= _WELL_MATCHED * metres else Outcome.PARTLY
            self.passes.append(passes)
        elif any(map(matcher.covers, segments)):
            outcome = Outcome.OFF_STREETS if metres > 50 else Outcome.TOO_SHORT
        else:
            would_fit = any(matcher.covers(points[:, ::-1]) for points in segments)
            outcome = Outcome.SWAPPED if would_fit else Outcome.ELSEWHERE
        self.files[outcome].append(name)
        self.matched_metres += matched


def tally_tracks(
    network: Network,
    bundle: Bundle,
    progress: Callable[[str, float], None],
    activity: str | None = None,
) -> Tally:
    """Returns the tally of all tracks, or those of one activity, and fails if none matches.

    `progress` is told what is going on, and the share done.
    """
    if activity is not None and not (isinstance(activity, str) and activity in ACTIVITIES):
        raise RoutingError(f"activity must be 'ride', 'walk' or 'drive', not {activity!r}.")
    matcher = index_of(network, Matcher)
    tally = Tally(network.mapped_streets("A track"), bundle, list(bundle.problems))
    tally.problems += [f"{each.name} is not {FORMATS}." for each in bundle.of_kinds([""])]
    members, listed = bundle.of_kinds(TRACK_KINDS + LINE_KINDS), listed_activities(bundle)
    estimate = 0
    # Counting first spares a person minutes of matching before a refusal.
    for member in members if len(members) > 1 else []:
        checkpoint()
        progress("Counting the points", 0)
        require_few_in_all(estimate := estimate + _estimated_points(member), bundle)
    for number, member in enumerate(members):
        name = member.name.rpartition("/")[2]

        def tell(doing: str, share: float, number: int = number, name: str = name) -> None:
            progress(f"{doing} {name}", (number + share) / len(members))

        checkpoint()
        tell("Reading", 0)
        try:
            tracks, remarks = read_tracks(member, bundle, lambda share: tell("Reading", share / 2))
        except RoutingError as error:
            tally.problems.append(str(error))
            continue
        tally.problems += remarks
        tally.points += sum(len(fixes) for track in tracks for fixes in track.segments)
        require_few_in_all(tally.points, bundle)
        if not tracks and member.kind in TRACK_KINDS:
            tally.files[Outcome.EMPTY].append(name)
        for done, track in enumerate(tracks):
            checkpoint()
            tell("Matching", (1 + done / len(tracks)) / 2)
            track.activity = listed.get(member.name) or track.activity
            tally.activities[track.activity] += 1
            if track.activity in _ON_NO_STREET:
                tally.files[_ON_NO_STREET[track.activity]].append(name)
            elif activity in (None, track.activity):
                tally.add(matcher, track, name)
            elif not track.activity:
                tally.files[Outcome.UNNAMED].append(name)
    if not tally.passes:
        causes = tally.remarks()[:_NAMED] if any(tally.files.values()) or tally.problems else []
        if activity and tally.activities and not tally.activities[activity]:
            causes.insert(0, f"{bundle.name} holds no {activity}.")
        hint = " If it holds areas, give it as zones." if bundle.of_kinds(ZONE_KINDS) else ""
        raise RoutingError(" ".join(causes) or f"{bundle.name} holds no tracks ({FORMATS}).{hint}")
    return tally


def _estimated_points(member: Member) -> int:
    """Returns a count made without parsing. It is 0 for a file that will be refused by itself."""
    try:
        mark = limits.POINT_MARKS.get(member.kind)
        count = member.read().count(mark) if mark else 0
    except RoutingError:
        return 0
    return count if count <= limits.MOST_POINTS else 0


def require_few_in_all(points: int, bundle: Bundle) -> None:
    """Raises if all the files together have more track points than the limit."""
    if points > MOST_POINTS:
        raise RoutingError(f"{bundle.name} is over the limit of {MOST_POINTS:,} track points.")


def _tracks(count: int) -> str:
    return "1 track" if count == 1 else f"{count:,} tracks"


def _some(names: list[str]) -> str:
    """Lists the first few names, and says how many more there are."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _NAMED:,} more" if names[_NAMED:] else ""
    return ", ".join(names[:_NAMED]) + more
