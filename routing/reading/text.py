"""Text and XML, however they were saved."""

import codecs
import re
import tomllib
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from routing.errors import RoutingError

_CHUNK = 2**20  # characters
MOST_VALUES = 10_000_000  # in JSON or KML: each takes some 60 bytes once it is parsed
MOST_DEPTH = 200  # as pydantic has it. Other parsers give up later
TOO_DEEP = f"is nested more deeply than the limit of {MOST_DEPTH} levels"


class Damaged(RoutingError):
    """A file that could be read up to some point."""


def decoded(content: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark; else the Windows code page."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace").lstrip("\ufeff")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", "replace")
    try:
        # Not as the final part, so that the first bytes of a file can be read too.
        return codecs.getincrementaldecoder("utf-8")().decode(content).lstrip("\ufeff")
    except UnicodeDecodeError:
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def require_few_values(content: bytes, name: str, most: int = MOST_VALUES) -> None:
    """Counts commas, lists and tags, before anything is parsed. A vertex is about three."""
    if len(content) > most and sum(map(content.count, (b",", b"[", b"{", b"<"))) > most:
        vertices = f"about {round(most / 3, -5):,.0f} vertices"
        raise RoutingError(f"{name} is over the limit of {most:,} values, or {vertices}.")


def parsed_toml(content: bytes, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(decoded(content).splitlines()))
    except ValueError as error:
        raise RoutingError(f"{name} is not valid TOML: {error}.") from error
    except RecursionError as error:
        raise RoutingError(f"{name} {TOO_DEEP}.") from error


def parse_xml(
    content: bytes,
    name: str,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object] | None = None,
    data: Callable[[str], object] | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> None:
    """Calls the handlers as expat does. Tags keep their prefixes, which need not be declared."""

    def refuse(*_: object) -> None:
        raise RoutingError(f"{name} declares XML entities, which are not read.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = data, refuse
    # Strava puts spaces before the declaration, and the encoding that it names is behind us.
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", decoded(content).rstrip("\0\x1a"), count=1)
    text = re.sub(r"&(?!#?\w+;)", "&amp;", text)  # some programs write a name as it is
    try:
        for at in range(0, len(text), _CHUNK):
            parser.Parse(text[at : at + _CHUNK], False)
            progress(at / len(text))
        parser.Parse("", True)
    except expat.ExpatError as error:
        fault = f"{expat.ErrorString(error.code)}, at line {error.lineno}"
        raise Damaged(f"{name} is damaged or cut short: {fault}.") from error
    except (KeyError, ValueError) as error:
        raise RoutingError(
            f"{name} has a point without readable coordinates, at line {parser.CurrentLineNumber}."
        ) from error


def local_name(tag: str) -> str:
    return tag.rpartition(":")[2]
