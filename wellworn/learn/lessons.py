"""Reads the lessons from their TOML files. docs/teaching.md says how to add one."""

import itertools
import math
import os
import re
from collections.abc import Iterable
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from routing import RoutingError
from routing.files import user_path
from routing.plans.validation import first_fault
from routing.reading.documents import parsed_toml
from wellworn.learn.sketch import Places, Sketch

Figure: TypeAlias = Literal["trade-off", "weights", "zones", "reach", "stepper", "city"]

_OWN = files("wellworn.learn") / "lesson_files"


class Graph(Sketch):
    """One of the graphs that a lesson offers."""

    title: str = "The graph"
    places: Places = Field(default={})  # x to the right, y down
    path_names: dict[str, str] = Field(default={})  # by a path's nodes, parted by spaces


class Lesson(BaseModel):
    """The contents of a lesson's file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: Literal[1] = 1
    title: str
    figure: Figure
    before: str  # Markdown, above the figure
    after: str = ""  # Markdown, below it
    graphs: list[Graph] = []

    @model_validator(mode="after")
    def _has_what_its_figure_needs(self) -> Self:
        if (self.figure == "city") == bool(self.graphs):
            raise ValueError("graphs: the figure city takes none, and any other at least one")
        for graph in self.graphs:
            if graph.places and graph.places.keys() != set(graph.nodes):
                odd = ", ".join(sorted(graph.places.keys() ^ set(graph.nodes)))
                raise ValueError(f"places must list just the graph's nodes, but differ in {odd}")
            for end in ["source"] if self.figure == "reach" else ["source", "target"]:
                if (name := getattr(graph, end)) not in graph.nodes:
                    raise ValueError(f"graphs: there is no node {name!r}, so name another {end}")
        return self


def all_lessons() -> dict[str, Lesson]:
    """Returns the lessons by their names in URLs: ours, then those in `WELLWORN_LESSONS`."""
    lessons = _lessons_in(_OWN.iterdir())
    if folder := os.environ.get("WELLWORN_LESSONS"):
        try:
            lessons |= _lessons_in(user_path(folder).iterdir())
        except OSError as error:
            raise RoutingError(f"Cannot read the lessons in {folder}: {error.strerror}.") from error
    return lessons


def _lessons_in(paths: Iterable[Traversable]) -> dict[str, Lesson]:
    """Reads a folder's lessons in order, and names each after its file.

    Where files have the same name, as 7-quiz.toml and 9-quiz.toml do, the last is "quiz", and the
    others are "quiz-2" and so on.
    """
    named = [
        (re.sub(r"\W+", "-", found[1].lower()), path)
        for path in sorted(paths, key=_place_in_order)
        if (found := re.fullmatch(r"(?i)(?:\d+-)?([^.].*)\.toml", path.name))
    ]
    owners = dict(named)
    lessons = {}
    for name, path in named:
        if owners[name] is not path:
            numbered = (f"{name}-{number}" for number in itertools.count(2))
            name = next(each for each in numbered if each not in owners)
            owners[name] = path
        lessons[name] = _lesson(path)
    return lessons


def _place_in_order(path: Traversable) -> tuple[float, str]:
    """Orders files by the number before their names, and puts those without one last."""
    found = re.match(r"(\d+)-", path.name)
    return int(found[1]) if found else math.inf, path.name


def _lesson(path: Traversable) -> Lesson:
    """Reads one lesson's file, in which a graph may be the name of ours, such as "figure-1"."""
    document = parsed_toml(path.read_bytes(), f"The lesson {path.name}")
    try:
        if isinstance(graphs := document.get("graphs"), list):
            document["graphs"] = [named_graph(g) if isinstance(g, str) else g for g in graphs]
        return Lesson.model_validate(document)
    except ValidationError as error:
        raise RoutingError(f"The lesson {path.name} is wrong: {first_fault(error)}.") from error
    except RoutingError as error:
        raise RoutingError(f"The lesson {path.name} is wrong: {error}") from error


def named_graph(name: str) -> dict[str, object]:
    """Returns the fields of one of our own graphs, such as "figure-1"."""
    known = {path.name.removesuffix(".toml"): path for path in (_OWN / "graphs").iterdir()}
    if name not in known:
        raise RoutingError(f"There is no graph {name!r}, only {' and '.join(sorted(known))}.")
    return parsed_toml(known[name].read_bytes(), name)
