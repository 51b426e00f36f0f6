"""Says what texts call the preferred streets, such as "bike-lanes" or "chosen".

A kind is the name of a table under `preferred` in the catalogue. With "~" before it, all other
streets are preferred. On the page, `kindOfPreference` in assets/js/layers.js chooses it.
"""

from collections.abc import Sequence

from components.service.catalogue import catalogue
from routing.preference.operations import Operation, Preset, Rest


def kind_of_streets(operations: Sequence[Operation]) -> str:
    """Returns the kind of streets that some operations prefer."""
    match [each for each in operations if each.action != "avoid"]:
        case [Preset(action="add", name=name)]:
            return str(name)
        case [Rest(), Preset(action="off", name=name)]:
            return f"~{name}"
        case [Rest(), *_]:
            return "~unwanted"
    return "chosen"


def known_kind(kind: str) -> str:
    """Returns the kind that a page has sent, or "chosen" if the catalogue lacks it."""
    return kind if f"preferred.{kind.removeprefix('~')}.on" in catalogue() else "chosen"
