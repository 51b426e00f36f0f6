"""Lays out one frame for all of a study's screens, round a planner. assets/js/study fills it."""

from dash import dcc, html

from components.assets import page_data
from components.controls import dialog, says
from components.planner.layout import PLANNER_DATA, planner_layout
from components.plot import plot
from components.route_card import RouteLook, route_card

_MOST_OPTIONS = 5
_TOOLS = {"brush", "eraser", "polygon", "source", "target"}


def study_page(name: str, language: str, messages: dict[str, str]) -> html.Main:
    """Returns a study's page, which is the same for every condition and trial.

    So its source gives nothing away to a participant.
    """
    header = [
        html.H1(id="study-title"),
        html.Progress(id="study-progress", **says(label="study.progress")),
        html.Button(id="open-return", className="link", hidden=True, **says("return.open")),
        html.Button(id="open-record", className="link", hidden=True),
        html.Button(id="open-withdraw", className="link", hidden=True, **says("withdraw.open")),
    ]
    blank = RouteLook("", "square")
    options = [route_card(f"option-{number + 1}", blank) for number in range(_MOST_OPTIONS)]
    task = [
        html.Div(
            [html.H2(id="task-title", tabIndex=-1), html.P(id="task-count", className="aside")],
            className="task-heading",
        ),
        html.Div(id="task-text", className="prose", tabIndex=-1),
        html.Div(id="task-form"),
        html.Div([html.Ul(options, className="cards"), plot("options-plot")], id="choosing"),
    ]
    end = [html.P(id="notice", role="alert"), html.Div(id="task-buttons")]
    planner = planner_layout(
        "planner",
        _TOOLS,
        ("detour", "routes", "plot"),
        title=header,
        above=task,
        below=[html.Div(end, className="task-end")],
        is_neutral=True,
    )
    dialogs = [
        dialog(
            "record",
            html.P(id="record-code"),
            html.P(**says("record.hand-over-text")),
            html.Button(id="hand-over", className="button strong", **says("record.hand-over")),
        ),
        dialog(
            "return",
            html.P(**says("return.text")),
            html.Div(id="return-field"),
            html.Button(id="return", className="button strong", **says("study.continue")),
        ),
        dialog(
            "withdraw",
            html.P(**says("withdraw.warning")),
            html.Div(id="withdraw-field"),
            html.Button(id="withdraw", className="button strong", **says("withdraw.confirm")),
        ),
    ]
    own = {"name": name, "language": language, "messages": messages}
    page = dcc.Store(id="page", data=page_data("study/main.js") | PLANNER_DATA | own)
    return html.Main([planner, *dialogs, page], id="study", className="full-page study")
