"""What a release offered stays: lines are added to the sample, and never changed or removed."""

import inspect
import re
from pathlib import Path

import typer.main
from shapely import LineString, Point

import components
import routing
from components.planner.layout import PANELS
from components.planner.map_tools import TOOLS
from components.saved_page import SavedPage
from routing.directions.steps import Step
from routing.experiments.results import Row
from routing.export.tables import front_as_csv
from routing.queries import Plan
from tests.asking import CALLBACK, call_for
from wellworn.cli.main import app
from wellworn.study.codebook import COLUMNS

ROOT = Path(__file__).parents[1]
SOURCES = ("components", "routing", "wellworn")
MEMBERS = {
    routing.Network: "from_edges from_osmnx",
    routing.Preference: "from_edges from_zones from_tracks from_scores from_preset from_street "
    "avoiding streets __or__ __invert__ __sub__",
    routing.Route: "total unpreferred nodes edges length geometry ascent descent directions "
    "__geo_interface__",
    Plan: "shortest mpnsp mpup front front_complete sweet_spot preference explore "
    "__geo_interface__",
    SavedPage: "save",
    Step: "text length geometry",
}


def function_lines(name, function):
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if each.kind == each.KEYWORD_ONLY else place
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name} {where}: {each.name}{default}"


def python_lines():
    for name in components.__all__:
        yield from function_lines(f"components.{name}", getattr(components, name))
    yield from (f"Planner.{name}" for name in components.Planner.__annotations__)
    yield from (f"Planner tool {name}" for name in TOOLS)
    yield from (f"Planner panel {name}" for name in PANELS)
    for name in routing.__all__:
        if inspect.isclass(value := getattr(routing, name)):
            yield f"routing.{name}" + " is a RoutingError" * issubclass(value, routing.RoutingError)
        else:
            yield from function_lines(f"routing.{name}", value)
    for owner, names in MEMBERS.items():
        held = {*dir(owner), *getattr(owner, "__dataclass_fields__", ())}
        for name in held.intersection(names.split()):
            member, whole = getattr(owner, name, None), f"{owner.__name__}.{name}"
            yield from function_lines(whole, member) if callable(member) else [whole]


def command_lines(name, command):
    yield name
    for each in command.params:
        if not getattr(each, "hidden", False):
            word = each.opts[0] if each.param_type_name == "option" else "ARGUMENT"
            yield f"{name} {word}" + " required" * each.required + " repeated" * each.multiple
    for word, inner in getattr(command, "commands", {}).items():
        yield from command_lines(f"{name} {word}", inner)


def http_lines(client):
    described = client.get("/api/v1/openapi.json").json
    for path, methods in described["paths"].items():
        yield from (f"{method.upper()} {path}" for method in methods)
    for name, schema in described["components"]["schemas"].items():
        for field in schema["properties"]:
            yield f"API {name}.{field}" + " required" * (field in schema.get("required", ()))
    yield "GET /api/v1/openapi.json"
    if client.get("/healthz").text == "ok\n":
        yield "GET /healthz"
    pages = {"/": '"id":"explore"', "/learn": '"id":"learn"', "/study/NAME": "no such study"}
    for path, mark in pages.items():
        if mark in client.post(CALLBACK, json=call_for(path)).text:
            yield f"GET {path}"


def table_lines():
    nothing = routing.Preference.from_edges(routing.load_network(), [])
    ends = Point(11.95, 57.695), Point(11.995, 57.705)
    tables = {f"{name}.csv": columns for name, columns in COLUMNS.items()} | {
        "results.csv": Row._fields,
        "front.csv": front_as_csv(routing.plan(nothing, *ends)).splitlines()[0].split(","),
        "plan_many": routing.plan_many(nothing, [ends], edges=True).columns,
        "observed_trips": routing.observed_trips(nothing, LineString(ends)).columns,
        "reach": routing.reach(nothing, ends[0]).columns,
        "streets": nothing.streets().columns,
    }
    return [f"column {table} {each}" for table, columns in tables.items() for each in columns]


def setting_lines():
    texts = (file.read_text("utf-8") for each in SOURCES for file in (ROOT / each).rglob("*.py"))
    return re.findall(r'"(WELLWORN_[A-Z_]+)"', "".join(texts))


def test_nothing_public_disappears_and_nothing_becomes_public_by_accident(client):
    commands = command_lines("wellworn", typer.main.get_command(app))
    offered = {*python_lines(), *commands, *http_lines(client), *table_lines(), *setting_lines()}
    released = set((ROOT / "tests/samples/public-surface.txt").read_text("utf-8").splitlines())
    # What was once required may become optional.
    kept = offered | {f"{line} required" for line in offered if line.startswith("wellworn")}
    assert sorted(released - kept) == [], "These were promised."
    assert sorted(offered - released) == [], "If these shall stay for good, add them to the sample."
