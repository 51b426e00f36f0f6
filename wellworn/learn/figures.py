"""Lays out the lessons' figures. The scripts in assets/js/learn/figures fill them."""

from collections.abc import Callable
from typing import Any

from dash import html

from components.controls import aria, data, icon_button
from components.street_map import street_map
from wellworn.learn.lessons import Figure, Lesson
from wellworn.learn.pseudocode import pseudocode


def graph_editor(lesson: Lesson) -> html.Section | None:
    """Returns the form in which a student types a graph, if the lesson has graphs."""
    if not lesson.graphs:
        return None
    return html.Section(
        [
            html.H2("Change the graph"),
            html.P(
                "In the figure, click a street to prefer it or not, click its time to change "
                "that, or drag the start or the end to another node. On a touch screen, switch on "
                "“Edit” first. Or type here: s-a 2 runs both ways, s>a 2 one way, and P marks it "
                "preferred."
            ),
            html.Div(id="editor-fields"),
            html.P(id="editor-state", role="status", className="trouble"),
            html.Div(
                [
                    html.Button("Draw it", id="draw-graph", className="button strong"),
                    html.Button(
                        "Copy a link to this figure", id="copy-link", className="button chip"
                    ),
                    html.Button(
                        "Discard my typing",
                        id="discard-typing",
                        className="button chip",
                        hidden=True,
                    ),
                ],
                className="chips",
            ),
        ],
        className="editor",
    )


def _pane(name: str, title: Any, *more: Any) -> html.Section:
    canvas = html.Div(id=name, className="canvas")
    return html.Section(
        [html.Div(title, className="pane-title"), canvas, *more], className=f"pane pane-{name}"
    )


def _keys(**meanings: str) -> html.P:
    """Returns a legend. Each name has its picture in learn.css, as the class `key-NAME`."""
    keys = [html.Span(words, className=f"key key-{name}") for name, words in meanings.items()]
    return html.P(keys, className="keys")


def _switch(element_id: str, label: str) -> html.Button:
    return html.Button(
        label, id=element_id, className="switch", role="switch", **aria(checked="false")
    )


def _graph(title: str = "", **more_keys: str) -> html.Section:
    heading = [html.H2(title)] if title else []
    choice = html.Div(id="graph-choice", className="chips")
    keys = _keys(preferred="preferred", unpreferred="unpreferred", **more_keys)
    return _pane("graph", [*heading, choice, _switch("edit-by-touch", "Edit")], keys)


def _note(element_id: str = "figure-note") -> html.P:
    return html.P(id=element_id, className="note", role="status")


def _slider(label: str, *before: Any) -> html.Div:
    return html.Div([*before, html.Label(html.Span(label), id="slider")], className="controls")


def _play() -> html.Button:
    return icon_button("play", "play", "Play", worded=True)


def _paths(slider: str) -> list[Any]:
    return [_slider(slider), _note(), _graph(), _pane("plane", html.H2("Each path as a point"))]


def _zones() -> list[Any]:
    panes = _graph("The compressed network"), _pane("hypergraph", html.H2("The hypergraph"))
    return [_slider("Collapse the zones", _play()), _note(), *panes]


def _reach() -> list[Any]:
    graph = _graph(count="least U from the start", queued="new at this U", zone="in reach")
    return [_slider("U that you accept", _play()), _note(), graph]


def _stepper() -> list[Any]:
    buttons = [
        icon_button("step-back", "chevron-left", "Back", "Back (←)", worded=True),
        icon_button("step-forward", "chevron-right", "Forward", "Forward (→)", worded=True),
        _play(),
    ]
    predict = _switch("predict", "What happens next?")
    code = [
        html.Li(
            [
                html.Span(line.number),
                html.Span(line.text, style={"paddingLeft": f"{0.7 * line.indent}em"}),
                html.Button(line.lemma, title=f"Switch Lemma {line.lemma} on or off")
                if line.lemma
                else html.Span(),
            ],
            **data(line=str(line.number), lemma=line.lemma),
        )
        for line in pseudocode()
    ]
    return [
        html.Div([*buttons, html.Label(id="slider"), predict], className="controls"),
        html.Div([_note("step-note"), html.Div(id="guesses", className="chips")], id="told"),
        _graph(queued="queued", popped="popped", dropped="dropped", closed="closed"),
        html.Section(
            [
                html.Div([html.H2("Algorithm 1"), html.Span("Lemma")], className="pane-title"),
                html.Ol(code, id="code"),
            ],
            className="pane pane-code",
        ),
        html.Section(
            [
                html.Div([html.H2("Queue"), html.Span(id="limits")], className="pane-title"),
                html.Div(id="queue", tabIndex=0),
                html.P(id="queue-more"),
            ],
            className="pane pane-queue",
        ),
        _pane(
            "plane",
            html.H2("Predictions"),
            _keys(filled="queued", hollow="popped", dropped="dropped"),
        ),
        html.Section(
            [html.H2("Untick a lemma to step without it"), html.Div(id="lemmas")],
            className="pane pane-lemmas",
        ),
    ]


def _city() -> list[Any]:
    maps = [
        html.Section(
            [
                html.Div([html.H2(title), html.Strong(id=f"{name}-count")], className="pane-title"),
                html.Div(street_map(f"{name}-map"), className="canvas"),
            ],
            className="pane pane-map",
        )
        for name, title in (("algo-u", "ALGO-U"), ("p-sky", "P-SKY"))
    ]
    controls = html.Div(
        [_play(), html.Label(id="slider"), html.Div(id="query")], className="controls"
    )
    table = html.Section(
        [html.H2("Every method on this query"), html.Div(id="methods")],
        className="pane pane-methods",
    )
    legend = _keys(
        preferred="preferred street",
        few="1 or 2 labels",
        some="9 to 26",
        many="81 or more",
        route="the MPNSP",
    )
    return [controls, _note(), *maps, legend, table]


FIGURES: dict[Figure, Callable[[], list[Any]]] = {
    "trade-off": lambda: _paths("Budget"),
    "weights": lambda: _paths("Weight α"),
    "zones": _zones,
    "reach": _reach,
    "stepper": _stepper,
    "city": _city,
}
