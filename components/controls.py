"""Builds small controls that any page may use."""

from typing import Any

from dash import html


def aria(**attributes: str) -> dict[str, Any]:
    """Returns ARIA attributes for a Dash component.

    >>> aria(expanded="false")
    {'aria-expanded': 'false'}
    """
    return {f"aria-{name}": value for name, value in attributes.items()}


def data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}


def says(text: str = "", **attributes: str) -> dict[str, Any]:
    """Names the catalogue's messages for an element's text, and its `label` or `tip`.

    assets/js/words.js fills them in, in the reader's language.
    """
    return data(**attributes, **({"say": text} if text else {}))


def action_button(name: str, icon: str, *, worded: bool = False, **more: str) -> html.Button:
    """Returns an `icon_button` whose words are in the catalogue. `more` are data attributes."""
    label = f"button.{name}"
    children = [html.Span(className=f"icon icon-{icon}")]
    if worded:
        children.append(html.Span(className="button-words", **says(label)))
    attributes = data(**{"label": label, "tip": label} | more)
    return html.Button(children, id=name, className="button", **attributes)


def close_button(name: str) -> html.Button:
    return action_button(f"close-{name}", "x", label="button.close", tip="button.close")


def dialog(name: str, *children: Any) -> html.Dialog:
    """Returns a dialog with a title and a cross. assets/js/planner/dialog.js opens it."""
    title = f"{name}.title"
    heading = html.Div([html.H2(**says(title)), close_button(name)], className="heading")
    return html.Dialog(html.Div([heading, *children]), id=f"{name}-dialog", **says(label=title))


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
    return html.Div(children, className=class_name, role="group", **says(label=label))
