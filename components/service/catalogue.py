"""Reads the catalogue of messages, from which a planner and a study take all their words."""

import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from routing import phrases
from routing.phrases import Phrase

FOLDER = Path(__file__).parent / "messages"
LANGUAGES = {"en": "English", "de": "Deutsch", "es": "Español"}  # those that have a folder
_WITH_DECIMAL_COMMA = ("de", "es")


def catalogue(language: str = "en") -> dict[str, str]:
    """Returns every message by its dotted key, in English where a language lacks it."""
    return translated("en") | translated(language)


def translated(language: str) -> dict[str, str]:
    """Returns the messages that are shipped for a language, such as "de" or "de-CH"."""
    language = language.partition("-")[0]
    return _read(language) if language in LANGUAGES else {}


@cache
def _read(language: str) -> dict[str, str]:
    messages = {}
    if language == "en":
        messages = {phrases.PREFIX + code: text for code, text in phrases.ENGLISH.items()}
    for file in sorted((FOLDER / language).glob("*.toml")):
        messages.update(flattened(tomllib.loads(file.read_text(encoding="utf-8"))))
    return messages


def phrase(code: str, **values: str | float) -> Phrase:
    """Returns a message of the catalogue in English, in a form that a page can translate."""
    return phrases.filled(code, translated("en")[code], values)


def in_language(language: str, text: str) -> str:
    """Returns a phrase in a language, for a file that the server writes. Other texts stay.

    >>> in_language("de", phrases.phrase("file.stop", number=2))
    'Halt 2'
    """
    if not isinstance(text, Phrase) or text.code not in (messages := translated(language)):
        return text
    values: dict[str, str | float] = {}
    for name, value in text.values.items():
        if isinstance(value, str):
            values[name] = in_language(language, value)
        else:
            has_comma = language.partition("-")[0] in _WITH_DECIMAL_COMMA
            values[name] = f"{value:.12g}".replace(".", ",") if has_comma else value
    return phrases.filled(text.code, messages[text.code], values)


def for_page(text: object) -> Any:
    """Returns a text, or an error's, as the `Phrase` of assets/js/words.js."""
    if isinstance(text, Exception):
        text = text.args[0] if text.args and isinstance(text.args[0], str) else str(text)
    if not isinstance(text, Phrase):
        return text
    return {"code": text.code, "values": {k: for_page(v) for k, v in text.values.items()}}


def flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yields the values of nested tables, each with its dotted key."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
