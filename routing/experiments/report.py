"""Writes an experiment's figures, and the one offline page that holds them all."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from routing.experiments.figures import FIGURES, draw, own_methods_in, ratios
from routing.experiments.results import Results

# Without the mode bar, which would offer an upload to a cloud service.
_CONFIG = {"displayModeBar": False, "responsive": True}
_FAULTS = {
    "wrong": "was wrong on",
    "error": "raised an error or crashed on",
    "time_limit": "met the time limit on",
    "unchecked": "could not be checked on",
}


def write_report(results: Results, remark: Callable[[str], None]) -> Path:
    """Writes the figures and report.html beside the results, and returns the report's path.

    `remark` is told how each method of one's own has done.
    """
    folder, table = results.table.parent, pd.read_csv(results.table, converters={"method": str})
    own = {name: _record_of(name, table) for name in own_methods_in(table)}
    for sentence in own.values():
        remark(sentence)
    (folder / "figures").mkdir(exist_ok=True)
    drawings = []
    for figure in FIGURES:
        drawing = draw(figure, table)
        path = folder / "figures" / f"figure-{figure.number:02}.html"
        drawing.write_html(path, _CONFIG, include_plotlyjs="directory")
        drawings.append(drawing.to_html(_CONFIG, include_plotlyjs=False, full_html=False))
    stopped = table[table.status.isin(["time_limit", "label_limit"]) & ~table.method.isin(own)]
    template = (files("routing.experiments") / "report.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True).render(
        run=results.description,
        queries=table["query"].nunique(),
        stopped=stopped.groupby(["method", "status"]).size(),
        own=own,
        ratios=ratios(table),
        drawings=drawings,
        plotly=get_plotlyjs(),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
    return folder / "report.html"


def _record_of(name: str, table: pd.DataFrame) -> str:
    """Returns a sentence or two on how often a method of one's own was right."""
    statuses = table.status[table.method == name]
    counts = statuses.value_counts()
    text = f"{name} gave the right answer to {counts.get('ok', 0):,} of {len(statuses):,} queries."
    if faults := [f"{words} {counts[key]:,}" for key, words in _FAULTS.items() if key in counts]:
        text += f" It {', and '.join(faults)}."
    if (missing := (table.method == "algo-u").sum() - len(statuses)) > 0:
        text += f" It was not run on {missing:,} more, which the other methods' means include."
    return text
