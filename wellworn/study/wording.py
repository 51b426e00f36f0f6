"""Gives a study its messages: those of its language, and then the researcher's own."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from components.service.catalogue import FOLDER, LANGUAGES, catalogue, flattened, translated
from routing import RoutingError
from routing.reading.documents import read_toml

_IN_STUDY = "in-study."  # the catalogue's table of what a study words otherwise than the map page
_SUCCESSORS: dict[str, str] = tomllib.loads((FOLDER / "retired.toml").read_text(encoding="utf-8"))

# The messages that a participant can meet.
_SHOWN = re.compile(
    r"(study|withdraw|record|return|identity|unit|legend|preferred\.familiar|route|remark|detour|call)\."
    r"|engine\.(end|far|no-route|limit)\.|limit\.(?!stops)"
    r"|notice\.(start|old-browser|lost|busy|storage)"
    r"|plot\.(?!weights|traces)|map\.(?!stop|remove)|group\.(?!profile)"
    r"|(button\.(tool-)?|tip\.|hint\.(mouse\.|touch\.)?)"
    r"(pan|brush|eraser|polygon|source|target|undo|redo|clear-zones|finish|fit|close|blank|aiming)"
)
_MOST_BYTES = 2**20  # each participant is sent them all
_ALWAYS_GIVEN = {"on", "off", "where", "green", "axis"}


def study_messages(language: str, own: Mapping[str, str]) -> dict[str, str]:
    """Returns a study's whole catalogue. What its language lacks is in English."""
    return _for_study(catalogue(language)) | _by_current_keys(own)


def missing_messages(language: str, own: Mapping[str, str]) -> dict[str, str]:
    """Returns the messages that a participant would meet in English, in another language."""
    given = {*_for_study(translated(language)), *_by_current_keys(own)}
    english = study_messages("en", {})
    return {key: text for key, text in english.items() if _SHOWN.match(key) and key not in given}


def is_model_translated(language: str) -> bool:
    """Returns whether the messages that are shipped for a language were translated by a model."""
    return language.partition("-")[0] in LANGUAGES.keys() - {"en"}


def read_messages(path: Path) -> dict[str, str]:
    """Reads a researcher's file of messages, and refuses what the page could not show."""
    with suppress(OSError, ValueError):  # `read_toml` has the message for those
        if path.stat().st_size > _MOST_BYTES:
            raise RoutingError(f"{path.name} is over the limit of {_MOST_BYTES // 2**20} MB.")
    own = dict(flattened(read_toml(path)))
    english = study_messages("en", {})
    for key, text in own.items():
        if not (isinstance(text, str) and text.strip()):
            raise RoutingError(f"{path.name}: {key} must be a text in quotes, and not empty.")
        if _SUCCESSORS.get(key) == "":
            continue
        if (current := _SUCCESSORS.get(key, key)) not in english:
            near = "".join(f" Is it {each}?" for each in difflib.get_close_matches(key, english, 1))
            raise RoutingError(f"{path.name}: there is no message {key}.{near}")
        if re.search(r"[{}]", re.sub(r"\{\w+\}", "", text)):
            raise RoutingError(f"{path.name}: {key} has a brace that is not round a value's name.")
        if "![" in text:
            raise RoutingError(f"{path.name}: {key} has an image. Put it in the protocol's text.")
        known = names_in(english[current])
        usual = set() if key.startswith("preferred.") else _ALWAYS_GIVEN
        if strange := names_in(text) - known - usual:
            offered = ", ".join(f"{{{name}}}" for name in sorted(known)) or "none"
            raise RoutingError(
                f"{path.name}: {key} has no value {{{min(strange)}}}. Its values are: {offered}."
            )
    return own


def names_in(message: str) -> set[str]:
    """Returns the names of the values that a message has in braces."""
    return {name.lower() for name in re.findall(r"\{(\w+)\}", message)}


def _by_current_keys(own: Mapping[str, str]) -> dict[str, str]:
    """Returns messages with each retired key replaced by its successor, or else left out."""
    renamed = {_SUCCESSORS[key]: text for key, text in own.items() if _SUCCESSORS.get(key)}
    return renamed | {key: text for key, text in own.items() if key not in _SUCCESSORS}


def _for_study(messages: Mapping[str, str]) -> dict[str, str]:
    """Returns messages with those of the `in-study` table in the place of the map page's."""
    special = {k.removeprefix(_IN_STUDY): v for k, v in messages.items() if k.startswith(_IN_STUDY)}
    return {key: text for key, text in messages.items() if not key.startswith(_IN_STUDY)} | special
