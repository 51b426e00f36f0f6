"""Builds small controls that any page may use."""

from typing import Any

from dash import html


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}


def icon_button(
    element_id: str, icon: str, label: str, tip: str = "", *, worded: bool = False, **more: Any
) -> html.Button:
    """Returns a button with an icon, and a label for screen readers.

    A `worded` button also shows its label, where there is room.
    """
    children = [html.Span(className=f"icon icon-{icon}")]
    if worded:
        children.append(html.Span(label, className="button-words"))
    return html.Button(
        children, id=element_id, title=tip or label, className="button", **aria(label=label), **more
    )


def group(label: str, class_name: str, children: list[Any]) -> html.Div:
    return html.Div(children, className=class_name, role="group", **aria(label=label))
