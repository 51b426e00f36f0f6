"""Reads a study's file, with the zones and maps that it names, into an `Edition`."""

import datetime
import hashlib
import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from routing import RoutingError
from routing.files import user_path
from routing.folding import fold_text
from routing.importing.scored_shapes import ScoreChoice, Spelling
from routing.importing.sources import areas_in_file, scores_in_file
from routing.maps.library import CitySource, city_source
from routing.maps.map_file import MapFile
from routing.network.profiles import RULES_VERSION
from routing.plans.validation import fault_rule
from routing.preference.operations import Areas, Scores
from routing.reading.documents import read_toml
from wellworn.study.protocol import LANGUAGE_PATTERN, Protocol, ScoredZones, Trial, TrialStep
from wellworn.study.texts import read_images
from wellworn.study.trials import DRAWING_VERSION
from wellworn.study.wording import read_messages, study_messages

# A study's version records this. Raise it with any change to what a participant sees on a screen
# with a map, which includes a city's example: a task without a trip of its own opens on that.
SCREENS_VERSION = 2

_MOST_FAULTS = 8
_IN_A_PROTOCOL = Spelling("column = {!r}", "scale = [{}, {}]")
_GIVE_AS_SCORES = "write zones = {{ scores = FILE, column = {column!r} }}"


class Edition(BaseModel):
    """Holds one version of a study: its protocol and the files that it names, and its rules.

    The database keeps each edition that somebody took part in, under a version number.
    """

    model_config = ConfigDict(frozen=True)

    protocol: Protocol
    zones: dict[str, list[Areas] | list[Scores]]  # by their names in the protocol
    maps: dict[str, str]  # each city's digest, by its name
    dates: dict[str, datetime.date | None]  # on which each city's conditional tags are judged
    rules: int  # the `RULES_VERSION` of the release that stored it
    drawing: int  # and its `DRAWING_VERSION`
    screens: int = 1  # and its `SCREENS_VERSION`, which the earliest editions do not record
    messages: dict[str, str]  # the researcher's own
    images: dict[str, str]  # as data URLs, by their names in the protocol

    @property
    def words(self) -> dict[str, str]:
        """The whole catalogue of messages, as this version's participants read it."""
        return study_messages(self.protocol.language, self.messages)

    @property
    def digest(self) -> str:
        """A hash of all that this version is, defaults included, so that any change shows."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()


def study_name(path: Path) -> str:
    """Returns the name that a study has in its URL and in the database, from its file's name."""
    return re.sub(r"[^a-z0-9]+", "-", fold_text(path.stem))[:60].strip("-") or "study"


def read_study(
    path: Path,
    usual_map: Path | None = None,
    defaults: Mapping[str, Any] = {},
    served_zones: Collection[str] = (),
    remark: Callable[[str], None] = lambda _: None,
) -> tuple[Edition, list[CitySource]]:
    """Reads a study's file, and returns its edition and its cities.

    Files that it names lie beside it. `usual_map` is for a study that names no city. `defaults`
    has values for fields that the file leaves out, in the place of today's. `served_zones` names
    the files of zones that the study already uses, which stay accepted even if they have scores.
    `remark` is told of scores that could not be read.
    """
    protocol = read_protocol(path := user_path(path), defaults)
    if protocol.cities and usual_map:
        raise RoutingError(f"{path.name} lists its own cities, so leave out --map.")
    beside = [
        path.parent / each if (path.parent / each).is_file() else Path(each)
        for each in protocol.cities
    ]
    try:
        sources = list(map(city_source, beside)) or [city_source(usual_map)]
        files = {source.name: MapFile.of(source) for source in sources}
        maps = {name: file.digest for name, file in files.items()}
        dates = {name: file.date for name, file in files.items()}
        if len(maps) < len(sources):
            raise RoutingError("Two of them have the same name.")
    except RoutingError as error:
        raise RoutingError(f"{path.name}, cities: {error}") from error
    zones: dict[str, list[Areas] | list[Scores]] = {}
    for step in protocol.steps:
        trials: list[Trial] = step.trials if isinstance(step, TrialStep) else []
        try:
            for each in filter(None, [getattr(step, "zones", None), *(t.zones for t in trials)]):
                if str(each) not in zones:
                    zones[str(each)] = _read_zones(each, path.parent, served_zones, remark)
            if strange := {trial.city for trial in trials} - {None, *maps}:
                raise RoutingError(f"The city {strange.pop()!r} is not one of: {', '.join(maps)}.")
        except RoutingError as error:
            raise RoutingError(f"{path.name}, step {step.id}: {error}") from error
    edition = Edition(
        protocol=protocol,
        zones=zones,
        maps=maps,
        rules=RULES_VERSION,
        drawing=DRAWING_VERSION,
        screens=SCREENS_VERSION,
        dates=dates,
        messages=read_messages(path.parent / protocol.messages) if protocol.messages else {},
        images=read_images(protocol, path.parent)[0],
    )
    return edition, sources


def _read_zones(
    named: str | ScoredZones, folder: Path, served: Collection[str], remark: Callable[[str], None]
) -> list[Areas] | list[Scores]:
    if isinstance(named, ScoredZones):
        choice = ScoreChoice(named.column, named.scale, _IN_A_PROTOCOL)
        return [scores_in_file(folder / named.scores, choice, remark)]
    advice = None if named in served else _GIVE_AS_SCORES
    return areas_in_file(folder / named, advice_on_scores=advice)


def read_protocol(path: Path, defaults: Mapping[str, Any] = {}) -> Protocol:
    """Reads a study's file alone, and lists its faults if it is not valid."""
    document = read_toml(path)
    steps = document.get("steps")
    for step in steps if isinstance(steps, list) else ():
        if isinstance(step, dict) and isinstance(step.get("type"), str):
            step.setdefault("id", step["type"])
    try:
        protocol = Protocol.model_validate(document)
    except ValidationError as error:
        faults = [_fault(each, document) for each in error.errors()[:_MOST_FAULTS]]
        raise RoutingError("\n  ".join([f"{path.name} is not a valid study:", *faults])) from error
    return protocol.model_copy(update={key: defaults[key] for key in defaults.keys() - document})


def _fault(fault: Any, document: Any) -> str:
    """Describes a validation fault, with its place as the file has it.

    Lists count from 1, and show their item's id.
    """
    place, is_item = "", False
    for key in fault["loc"]:
        if is_item and isinstance(document, dict) and key == document.get("type"):
            is_item = False
            continue  # pydantic names the type that it tried
        if place.endswith(".zones") and key in ("file", "table"):
            continue  # and the form of the zones
        is_item = isinstance(key, int) and isinstance(document, list) and key < len(document)
        document = document[key] if is_item else isinstance(document, dict) and document.get(key)
        name = document.get("id") if is_item and isinstance(document, dict) else None
        place += f"[{key + 1}{f', {name}' if name else ''}]" if isinstance(key, int) else f".{key}"
    rule = fault_rule(fault).replace(
        "string should match pattern '^[a-z][a-z0-9_-]{0,39}$'", _NAME_RULE
    )
    rule = rule.replace(f"string should match pattern '{LANGUAGE_PATTERN}'", _LANGUAGE_RULE)
    return f"{place[1:]}: {rule}" if place else rule


_LANGUAGE_RULE = 'a language is given by its tag, such as "de" or "pt-BR"'
_NAME_RULE = "a name must be small letters, digits, - and _, and begin with a letter"
