"""Parses JSON, TOML and XML, and names the file and the place where that fails."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.parsers import expat

from charset_normalizer.utils import any_specified_encoding

from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.reading.limits import MOST_VALUES, TOO_DEEP, require_few_values
from routing.reading.text import decoded

_CHUNK = 2**20  # bytes

MOST_TOML_BYTES = 32 * 2**20  # A study's protocol may hold paintings.


def parsed_json(content: bytes, name: str, most_values: int = MOST_VALUES) -> Any:
    """Returns the value in a JSON file, within the limits on size and depth."""
    require_few_values(content, name, most_values)
    try:
        return json.loads(decoded(content), parse_int=_whole_number)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise RoutingError(f"{name} is not valid JSON: {error.msg} at {place}.") from error
    except RecursionError as error:
        raise RoutingError(f"{name} {TOO_DEEP}.") from error


def _whole_number(digits: str) -> float:
    """Parses a JSON integer. A huge one becomes a float, or arithmetic on it would overflow."""
    return int(digits) if len(digits) < 19 else float(digits)


def read_toml(path: Path) -> dict[str, Any]:
    """Returns the tables of the TOML file at a path."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_TOML_BYTES + 1)
    except (OSError, ValueError) as error:  # ValueError is for an impossible name.
        raise RoutingError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from error
    return parsed_toml(content, path.name)


def parsed_toml(content: bytes, name: str) -> dict[str, Any]:
    """Returns the tables in the bytes of a TOML file."""
    if len(content) > MOST_TOML_BYTES:
        raise RoutingError(f"{name} is over the limit of {MOST_TOML_BYTES // 2**20} MB.")
    lines = decoded(content).splitlines()
    try:
        return tomllib.loads("\n".join(lines))
    except ValueError as error:
        fault = f"{error}.{_hint_on_pasting(lines, str(error))}"
        raise RoutingError(f"{name} is not valid TOML: {fault}") from error
    except RecursionError as error:
        raise RoutingError(f"{name} {TOO_DEEP}.") from error


def _hint_on_pasting(lines: list[str], fault: str) -> str:
    """Names the sign at the place of a TOML fault, if it only looks like a space or a quote."""
    place = re.search(r"at line (\d+), column (\d+)\)$", fault)
    sign = lines[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
    if sign.isspace() and not sign.isascii():
        return " That is a no-break or a wide space, as a web page has them. Type a plain one."
    is_curly = bool(sign) and "QUOTATION MARK" in unicodedata.name(sign, "") and sign != '"'
    return ' That is a curly quote. Type a straight one: ".' if is_curly else ""


def parsed_xml(
    content: bytes, name: str, new_target: Callable[[str], Any], progress: Callable[[float], None]
) -> tuple[Any, str]:
    """Feeds a file's elements to a new target, and returns it with a sentence on damage.

    A target has `start`, `end` and `data`, as for ElementTree. Tags keep their prefixes. A file
    that fails to parse is repaired and tried once more.
    """

    def refuse(*_: object) -> None:
        raise RoutingError(f"{name} declares XML entities, which are not read.")

    for repair in (bytes, _repaired):
        target, parser, xml = new_target(name), expat.ParserCreate(), repair(content)
        parser.StartElementHandler, parser.EndElementHandler = target.start, target.end
        parser.CharacterDataHandler, parser.EntityDeclHandler = target.data, refuse
        parser.buffer_text = True
        try:
            for at in range(0, len(xml) + 1, _CHUNK):
                checkpoint()
                progress(at / len(content))
                parser.Parse(xml[at : at + _CHUNK], at + _CHUNK > len(xml))
            return target, ""
        except RoutingError:
            raise
        except (expat.ExpatError, LookupError, ValueError):  # or an encoding that expat lacks
            fault = f"{expat.ErrorString(parser.ErrorCode)}, at line {parser.ErrorLineNumber}"
    return target, f"{name} is damaged or cut short: {fault}."


def _repaired(content: bytes) -> bytes:
    """Returns the XML as UTF-8, without Strava's leading spaces, and with each bare & escaped."""
    text = decoded(content, any_specified_encoding(content[:200]))
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", text, count=1)
    parts = re.split(r"(?s)(<!\[CDATA\[.*?(?:]]>|\Z))", text)
    parts[::2] = [re.sub(r"&(?!#?\w+;)", "&amp;", part) for part in parts[::2]]
    return "".join(parts).encode()
