import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_notebook_runs_to_a_plotted_front_and_a_table(monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")  # for its kernel
    notebook = nbformat.read(EXAMPLES / "scores.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": EXAMPLES}}).execute()
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    (figure,) = [each[kind] for each in shown for kind in each if "plotly" in kind]
    assert figure["data"][0]["mode"].count("markers") == 1
    means = {row.split()[0]: row.split()[1:] for row in shown[-1]["text/plain"].splitlines()[2:]}
    assert float(means["mpup"][1]) < float(means["mpnsp"][1]) < float(means["shortest"][1])
