"""Writes an experiment's figures, and the one offline page that holds them all."""

from importlib.resources import files
from pathlib import Path

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from routing.experiments.figures import FIGURES, draw, ratios
from routing.experiments.results import Results

# Without the mode bar, which would offer an upload to a cloud service.
_CONFIG = {"displayModeBar": False, "responsive": True}


def write_report(results: Results) -> Path:
    """Writes the figures and report.html beside the results, and returns the report's path."""
    folder, table = results.table.parent, pd.read_csv(results.table)
    (folder / "figures").mkdir(exist_ok=True)
    drawings = []
    for figure in FIGURES:
        drawing = draw(figure, table)
        path = folder / "figures" / f"figure-{figure.number:02}.html"
        drawing.write_html(path, _CONFIG, include_plotlyjs="directory")
        drawings.append(drawing.to_html(_CONFIG, include_plotlyjs=False, full_html=False))
    template = (files("routing.experiments") / "report.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True).render(
        run=results.description,
        queries=table["query"].nunique(),
        stopped=table[table.status != "ok"].groupby(["method", "status"]).size(),
        ratios=ratios(table),
        drawings=drawings,
        plotly=get_plotlyjs(),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
    return folder / "report.html"
