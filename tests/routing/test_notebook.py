import ast
import json
import re
import sys
from pathlib import Path

import pytest

import routing

EXAMPLES = Path(__file__).parents[2] / "examples"


def shown_by(name, monkeypatch):
    import nbformat  # slow to import
    from nbclient import NotebookClient

    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")  # for its kernel
    notebook = nbformat.read(EXAMPLES / name, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": EXAMPLES}}).execute()
    return [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]


def last_table(shown):
    text = [each["text/plain"] for each in shown if "<table" in each.get("text/html", "")[:999]][-1]
    return [row.split() for row in text.splitlines()[2:]]


@pytest.mark.long
def test_the_detour_of_simulated_drivers_is_recovered(monkeypatch):
    rows = last_table(shown_by("accepted-detour.ipynb", monkeypatch))
    assert [float(row[-2]) for row in rows] == pytest.approx([0.05, 0.15, 0.3], abs=0.02)


@pytest.mark.long
def test_links_are_mapped_and_set_against_a_whole_street(monkeypatch):
    shown = shown_by("next-bike-lane.ipynb", monkeypatch)
    _, figure = [each[kind] for each in shown for kind in each if "plotly" in kind]
    assert len(figure["data"]) > 5
    gains = ast.literal_eval(shown[-2]["text/plain"])
    assert gains["The links"] > gains["Karl Johansgatan"]
    assert shown[-1]["text/html"].startswith("<div><iframe")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_uses_only_public_names(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    tree = ast.parse("\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"))
    assert not [each for each in ast.walk(tree) if "routing" in getattr(each, "module", "")]
    used = {ast.unparse(each) for each in ast.walk(tree) if isinstance(each, ast.Attribute)}
    ours = {name.split(".")[1] for name in used if re.fullmatch(r"routing(\.\w+)+", name)}
    assert {"Preference"} <= ours <= set(routing.__all__)


@pytest.mark.long
def test_the_notebook_runs_to_a_plotted_front_and_a_table(monkeypatch):
    shown = shown_by("scores.ipynb", monkeypatch)
    (figure,) = [each[kind] for each in shown for kind in each if "plotly" in kind]
    assert figure["data"][0]["mode"].count("markers") == 1
    means = {row.split()[0]: row.split()[1:] for row in shown[-1]["text/plain"].splitlines()[2:]}
    assert float(means["mpup"][1]) < float(means["mpnsp"][1]) < float(means["shortest"][1])
