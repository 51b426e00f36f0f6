"""Lays out Follow's banner and buttons. assets/js/planner/panels/following.js fills it."""

from dash import html

from components.controls import action_button, aria, says


def following_view() -> html.Section:
    words = [
        html.Strong(id="follow-step"),
        html.P(id="follow-aside"),
        html.P(id="follow-then", className="follow-then"),
    ]
    step = [html.Span(id="follow-turn"), html.Div(words, **aria(live="polite"))]

    def button(name: str, icon: str) -> html.Button:
        return action_button(f"follow-{name}", icon, label=f"follow.{name}", tip=f"follow.{name}")

    controls = [
        html.Button(id="follow-end", className="button chip", **says("follow.end")),
        html.P([html.Strong(id="follow-left"), html.Small(id="follow-count")]),
        button("locate", "locate"),
        button("previous", "chevron-left"),
        button("next", "chevron-right"),
    ]
    return html.Section(
        [
            html.Div(step, className="follow-banner floating"),
            html.P(id="follow-note", className="notice floating", role="status"),
            html.Div(controls, className="follow-controls floating"),
        ],
        id="following",
        className="follow",
        hidden=True,
        **says(label="follow.title"),
    )
