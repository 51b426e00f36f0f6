"""The docs and the code agree both ways: what the docs show exists, and what is public is shown."""

import ast
import inspect
import re
import shlex
from pathlib import Path

import dash
import pytest
import typer.main
from shapely import LineString, Point

import components
import routing
from components.planner.layout import PANELS
from components.planner.map_tools import TOOLS
from components.saved_page import SavedPage
from routing.directions.steps import Step
from routing.experiments.results import Row
from wellworn.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
# The changelog also names what is gone.
MANUAL = {name: text for name, text in PAGES.items() if name != "CHANGELOG.md"}

# A new member of a public class goes into the docs, or else into this list.
PRIVATE_MEMBERS = {
    routing.Preference: "avoided costs marked marks mostly_preferred network of_marks open_streets "
    "prefers_any shares stretches unpreferred",
    routing.Route: "along arcs feature figures legs parts remarks total_ms trip unpreferred_ms",
    routing.Plan: "accepted_detour known_routes remarks",
    routing.Connectivity: "counts criterion curve demand flow found_links links_by preference "
    "remarks routed",
    Step: "preferred remarks turn",
    SavedPage: "of_plan",
}


def blocks(text, *languages):
    return [code for language, code in BLOCK.findall(text) if language in languages]


def spans(text):
    return re.findall(r"`([^`]+)`", BLOCK.sub("", text))


def words_in_code(*pages):
    """The names and flags that some pages set as code, or that all pages do."""
    texts = [MANUAL[f"docs/{page}.md"] for page in pages] or MANUAL.values()
    code = " ".join(each for text in texts for each in spans(text) + blocks(text, "", "sh"))
    return set(re.findall(r"\w+", code)) | set(re.findall(r"[\w-]+", code))


def members_of(owner):
    names = {*vars(owner), *getattr(owner, "__annotations__", ())}
    return {name for name in names if not name.startswith("_")}


def public_callables():
    found = {name: getattr(routing, name) for name in routing.__all__}
    found = {name: each for name, each in found.items() if inspect.isfunction(each)}
    for owner, private in PRIVATE_MEMBERS.items():
        for name in members_of(owner) - set(private.split()):
            if callable(member := getattr(owner, name, None)):
                found[f"{owner.__name__}.{name}"] = member
    for name, member in vars(routing.Network).items():
        if isinstance(member, classmethod | staticmethod):
            found[f"Network.{name}"] = getattr(routing.Network, name)
    return found | {"Planner": components.Planner}


def commands(command=None, words=("wellworn",)):
    command = command or typer.main.get_command(app)
    yield words, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, (*words, word))


def flags_of(command):
    shown = [each for each in command.params if not getattr(each, "hidden", False)]
    return {flag for each in shown for flag in each.opts if flag.startswith("--")}


def test_each_public_name_and_parameter_is_documented():
    names = {*routing.__all__, *components.__all__, *components.Planner.__annotations__}
    for name, function in public_callables().items():
        names |= {name.rpartition(".")[2], *inspect.signature(function).parameters}
    assert names - {"self"} - words_in_code() == set()
    assert {*TOOLS, *PANELS} - words_in_code("dash") == set()


@pytest.mark.parametrize("owner", PRIVATE_MEMBERS, ids=lambda owner: owner.__name__)
def test_each_member_of_a_public_class_is_documented_or_known_to_be_private(owner):
    private = set(PRIVATE_MEMBERS[owner].split())
    assert members_of(owner) - private - words_in_code("python", "many-trips") == set()
    assert private - members_of(owner) == set()


def test_the_members_in_the_docs_exist():
    page = MANUAL["docs/python.md"]
    table = re.search(r"^\| `Route` member .*?\n\n", page, re.DOTALL | re.MULTILINE)[0]
    of_route = {name for row in table.splitlines()[2:-1] for name in spans(row.split("|")[1])}
    assert {"total"} <= of_route <= members_of(routing.Route)
    dotted = {found[1] for each in spans(page) if (found := re.match(r"\.(\w+)(\(|$)", each))}
    assert {"front"} <= dotted <= set().union(*map(members_of, PRIVATE_MEMBERS))
    owners = {"preference": routing.Preference, "plan": routing.Plan, "route": routing.Route}
    owners |= {each.__name__: each for each in (routing.Network, *owners.values())}
    for each in spans(page):
        found = re.match(r"(\w+)\.(\w+)", each)
        if found and found[1] in owners and found[2] not in ("html", "json", "gpx"):
            assert found[2] in members_of(owners[found[1]]), each


def test_each_call_in_a_table_has_the_parameters_and_defaults_of_the_code():
    functions, pages = public_callables(), MANUAL["docs/python.md"] + MANUAL["docs/many-trips.md"]
    rows = re.findall(r"^\| `([\w.]+)\((.*?)\)`", pages, re.MULTILINE)
    assert len(rows) > 10
    for name, written in rows:
        function = functions.get(name) or functions[name.capitalize()]
        actual = inspect.signature(function).parameters
        listed = [each for each in written.split(", ") if each not in ("", "...", "*")]
        for parameter, _, default in (each.partition("=") for each in listed):
            expected = ast.literal_eval(default) if default else inspect.Parameter.empty
            assert actual[parameter].default == expected, f"{name}: {parameter}"


def test_each_command_and_flag_is_documented():
    wanted = {each for words, command in commands() for each in (*words, *flags_of(command))}
    assert wanted - words_in_code() == set()


@pytest.mark.parametrize("page", MANUAL)
def test_each_command_and_flag_in_the_docs_exists(page):
    flags = {words: flags_of(command) | {"--help"} for words, command in commands()}
    # Some keys of the browser's storage begin with our name too.
    lines = [] if page == "docs/architecture.md" else spans(MANUAL[page])
    for code in blocks(MANUAL[page], "", "sh"):
        lines += re.sub(r"\\?\n +", " ", code).splitlines()
    for line in lines:
        if line.startswith("--"):
            assert line.split()[0] in set().union(*flags.values())
        elif found := re.match(r"(?:\w+=\S+ )*(?:\S*bin/)?(wellworn [a-z].*)", line):
            words = shlex.split(found[1], comments=True)
            command = tuple(words[:3] if words[1] == "study" else words[:2])
            assert set(re.findall(r"--[\w-]+", " ".join(words))) <= flags[command], line


def test_the_endpoints_and_their_fields_are_documented(client):
    described = client.get("/api/v1/openapi.json").json
    served = {f"{verb.upper()} {path}" for path, its in described["paths"].items() for verb in its}
    plain = {"GET /api/v1/openapi.json", "GET /healthz"}
    written = set(re.findall(r"`((?:GET|POST) /[^`?]*)", MANUAL["docs/api.md"]))
    assert written == served | plain
    assert {client.get(each.split()[1]).status_code for each in plain} == {200}
    fields = set(described["components"]["schemas"]["PlanQuery"]["properties"])
    table = re.search(r"^\| Field .*?\n\n", MANUAL["docs/api.md"], re.DOTALL | re.MULTILINE)[0]
    assert {name for row in table.splitlines()[2:-1] for name in spans(row.split("|")[1])} == fields
    for name in "ConnectivityQuery", "ConnectivityResult":
        assert set(described["components"]["schemas"][name]["properties"]) <= words_in_code("api")


def test_the_columns_of_each_table_are_documented():
    nothing = routing.Preference.from_edges(routing.load_network(), [])
    ends = Point(11.95, 57.695), Point(11.995, 57.705)
    tables = [
        ("paper", Row._fields),
        ("python", routing.plan_many(nothing, [ends], edges=True).columns),
        ("python", routing.reach(nothing, ends[0]).columns),
        ("python", nothing.streets().columns),
        ("observed-trips", routing.observed_trips(nothing, LineString(ends)).columns),
        ("many-trips", (found := routing.connectivity(nothing, [ends])).trips.columns),
        ("many-trips", found.missing_links(0).columns),
    ]
    for page, columns in tables:
        assert set(columns) - {"geometry"} - words_in_code(page) == set(), page


def test_the_docs_name_each_setting_and_no_other():
    sources = (
        file
        for each in ("components", "routing", "wellworn")
        for file in (ROOT / each).rglob("*.py")
    )
    read = {
        name
        for file in sources
        for name in re.findall(r'"(WELLWORN_\w+)"', file.read_text("utf-8"))
    }
    assert read == {word for word in words_in_code() if word.startswith("WELLWORN_")}


@pytest.mark.parametrize("page", [name for name, text in MANUAL.items() if blocks(text, "python")])
def test_the_programs_run(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(dash.Dash, "run", lambda *_, **__: None)
    # A page's programs build on each other, as the cells of a notebook do.
    names = {"__name__": "__main__"}
    for code in blocks(MANUAL[page], "python"):
        exec(compile(code, page, "exec"), names)


def anchors_of(text):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]+`", "code", BLOCK.sub("", PAGES[page]))
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        file, _, anchor = target.partition("#")
        path = (ROOT / page).parent / file if file else ROOT / page
        assert path.exists(), target
        assert not anchor or anchor in anchors_of(path.read_text("utf-8")), target


@pytest.mark.parametrize("page", MANUAL)
def test_the_files_that_the_docs_name_exist(page):
    folders = "assets|benchmarks|components|examples|routing|scripts|tests|wellworn"
    named = [each for each in spans(MANUAL[page]) if re.fullmatch(rf"({folders})/[\w./-]*", each)]
    assert [each for each in named if not (ROOT / each).exists()] == []
