"""Lays out one frame for all of a study's screens, from the explore page's parts.

assets/js/study fills it.
"""

from dash import dcc, html

from components.controls import aria, icon_button
from components.planner.map_tools import fit_button, hint_bar, legend, toolbar
from components.planner.results import PLANNER_DATA, detour_control, route_cards, trade_off
from components.plot import plot
from components.route_card import RouteLook, route_card
from components.street_map import street_map

_MOST_OPTIONS = 5
_TOOLS = {"pan", "brush", "eraser", "polygon", "source", "target"}


def study_page(name: str) -> html.Main:
    """Returns a study's page, which is the same for every condition and trial.

    So its source gives nothing away to a participant.
    """
    header = [
        html.H1(id="study-title"),
        html.Progress(id="study-progress", **aria(label="Your progress")),
        html.Button("Withdraw", id="open-withdraw", className="link", hidden=True),
    ]
    over_map = [toolbar(_TOOLS), hint_bar()]
    stage = [
        street_map("map"),
        html.Div(over_map, className="over-map"),
        html.Div(fit_button(), className="view-tools floating"),
        html.Div(legend("legend keys floating"), className="corner"),
    ]
    blank = RouteLook("", "", "", "square")
    options = [route_card(f"option-{number + 1}", blank) for number in range(_MOST_OPTIONS)]
    panel = [
        html.P(id="task-count", className="aside"),
        html.H2(id="task-title", tabIndex=-1),
        html.Div(id="task-text", className="prose", tabIndex=-1),
        html.Div(id="task-form"),
        legend("keys panel-legend"),
        html.Div([html.Ul(options, className="cards"), plot("options-plot")], id="choosing"),
        html.Div([detour_control(), route_cards(), trade_off()], id="weighing"),
        html.Div(
            [html.P(id="notice", role="alert"), html.Div(id="task-buttons")], className="task-end"
        ),
    ]
    withdrawing = [
        html.Div(
            [html.H2("Withdraw from the study?"), icon_button("close-withdraw", "x", "Close")],
            className="heading",
        ),
        html.P("All your answers will be erased, and you cannot go on afterwards."),
        html.Button("Withdraw and erase my answers", id="withdraw", className="button strong"),
    ]
    return html.Main(
        [
            html.Header(header, className="masthead"),
            html.Div(stage, className="stage"),
            html.Div(panel, className="panel"),
            html.Dialog(html.Div(withdrawing), id="withdraw-dialog", **aria(label="Withdraw")),
            dcc.Store(id="page", data={"script": "study/main.js", "name": name, **PLANNER_DATA}),
        ],
        id="study",
        className="explore study",
    )
