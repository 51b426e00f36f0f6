"""Draws the paper's Figures 5 to 11, and works out the ratios that its claims are about."""

from itertools import cycle
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from routing.experiments.results import DEFAULT, PAPER_METHODS
from routing.experiments.workload import DEFAULT_EPSILON, Setting
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS

_DEFAULTS = {"zones": Setting().zones, "radius_m": Setting().radius, "epsilon": DEFAULT_EPSILON}
_AXES = {"zones": "Number of zones |Z|", "radius_m": "Radius r (m)", "epsilon": "ε"}
# The paper's own methods are blue and its baselines vermillion. Those it does not plot are dotted.
_STYLES = {
    "cn+ch": ("#0072b2", "solid", "circle"),
    "cn": ("#0072b2", "dot", "circle-open"),
    "he+ch": ("#cc5200", "solid", "square"),
    "he": ("#cc5200", "dot", "square-open"),
    "algo-u": ("#0072b2", "solid", "circle"),
    "p-sky": ("#cc5200", "solid", "square"),
    DEFAULT: ("#007a5a", "solid", "diamond"),
}
_OWN_STYLES = [
    ("#a03d80", "dash", "triangle-up"),
    ("#1f2730", "dash", "cross"),
    ("#8a6d00", "dash", "star"),
]
_MPNSP = (*MPNSP_METHODS, DEFAULT)


class Figure(NamedTuple):
    """A figure of the paper. It plots the column `measure` against the column `varied`."""

    number: int
    title: str
    methods: tuple[str, ...]
    measure: str
    varied: str


FIGURES = [
    Figure(5, "Preprocessing for MPUP", (*MPUP_METHODS,), "prepare_seconds", "zones"),
    Figure(6, "Preprocessing for MPUP", (*MPUP_METHODS,), "prepare_seconds", "radius_m"),
    Figure(7, "An MPUP query", (*MPUP_METHODS,), "seconds", "zones"),
    Figure(8, "An MPUP query", (*MPUP_METHODS,), "seconds", "radius_m"),
    Figure(9, "An MPNSP query", _MPNSP, "seconds", "zones"),
    Figure(10, "An MPNSP query", _MPNSP, "seconds", "radius_m"),
    Figure(11, "An MPNSP query", _MPNSP, "seconds", "epsilon"),
]


def own_methods_in(results: pd.DataFrame) -> list[str]:
    """Returns the names of the methods of one's own among the rows of results.csv."""
    return sorted(set(results.method) - {*PAPER_METHODS, DEFAULT})


def caption(figure: Figure) -> str:
    """Returns a figure's title, with the parameters that it holds fixed."""
    fixed = {"zones": "|Z| = {}", "radius_m": "r = {:,} m", "epsilon": "ε = {}"}
    if figure.methods[0] in MPUP_METHODS:
        del fixed["epsilon"]
    del fixed[figure.varied]
    values = ", ".join(text.format(_DEFAULTS[name]) for name, text in fixed.items())
    return f"Figure {figure.number}. {figure.title} ({values})"


def draw(figure: Figure, results: pd.DataFrame) -> go.Figure:
    """Plots each method's mean time, from the rows of results.csv."""
    rows = results.fillna({"epsilon": DEFAULT_EPSILON})
    for name, default in _DEFAULTS.items():
        if name != figure.varied:
            rows = rows[rows[name] == default]
    drawing = go.Figure()
    brought = own_methods_in(results) if figure.methods == _MPNSP else []
    styles = _STYLES | dict(zip(brought, cycle(_OWN_STYLES)))
    for method in (*figure.methods, *brought):
        own = rows[rows.method == method]
        times = (1000 * own[figure.measure]).groupby(own[figure.varied]).agg(["mean", "median"])
        colour, dash, symbol = styles[method]
        name = method if method in brought else method.upper()
        if failed := own.status.isin(["wrong", "error"]).sum():
            name += f" ({failed:,} of {len(own):,} wrong)"
        drawing.add_scatter(
            name=name,
            x=times.index.tolist(),
            y=times["mean"].tolist(),
            customdata=times["median"].tolist(),
            hovertemplate="mean %{y:.3~r} ms, median %{customdata:.3~r} ms",
            mode="lines+markers",
            line={"color": colour, "dash": dash},
            marker={"symbol": symbol, "size": 8},
        )
    # A method in plain Python may take a hundred times as long as the others.
    logarithmic = figure.methods[0] in MPUP_METHODS or bool(brought)
    scale = {"type": "log", "dtick": 1} if logarithmic else {"rangemode": "tozero"}
    legend_room = 20 * len(brought)  # pixels
    return drawing.update_layout(
        template="plotly_white",
        title={"text": caption(figure), "font": {"size": 13}, "x": 0, "y": 0.98, "yanchor": "top"},
        font={"family": "system-ui, sans-serif"},
        margin={"l": 60, "r": 10, "t": 80 + legend_room, "b": 50},
        height=350 + legend_room,
        hovermode="x unified",
        legend={"orientation": "h", "y": 1.02, "yanchor": "bottom"},
        xaxis={
            "title": _AXES[figure.varied],
            "tickvals": sorted(set(rows[figure.varied])),
            "type": "log" if figure.varied == "zones" else "linear",
        },
        yaxis={"title": "Mean time (ms)", **scale},
    )


def ratios(results: pd.DataFrame) -> pd.DataFrame:
    """Returns for each setting the baseline's mean time over that of the paper's method."""
    rows = results.fillna({"epsilon": DEFAULT_EPSILON})
    means = rows.pivot_table(["seconds", "prepare_seconds"], list(_DEFAULTS), "method")
    query, prepare = means["seconds"], means["prepare_seconds"]
    borders = rows.groupby(list(_DEFAULTS)).border_nodes.max()
    return pd.DataFrame(
        {
            "HE+CH / CN+CH": query["he+ch"] / query["cn+ch"],
            "HE / CN+CH": query["he"] / query["cn+ch"],
            "HE / CN": query["he"] / query["cn"],
            "Preprocessing: HE+CH / CN+CH": prepare["he+ch"] / prepare["cn+ch"],
            "Preprocessing: HE / CN": prepare["he"] / prepare["cn"],
            "P-SKY / ALGO-U": query["p-sky"] / query["algo-u"],
            **{
                f"ALGO-U / {name.upper() if name == DEFAULT else name}": query["algo-u"]
                / query[name]
                for name in (DEFAULT, *own_methods_in(results))
            },
            "Border nodes": borders,
        }
    )
