"""Lays out a lesson: a few sentences, one live figure, and notes. assets/js/learn runs it."""

from typing import Any

from dash import dcc, html

from components.assets import page_data
from components.controls import aria, icon_button
from wellworn.learn.figures import FIGURES, graph_editor
from wellworn.learn.lessons import Lesson


def learn_page(lessons: dict[str, Lesson], wanted: str) -> html.Div:
    """Returns the page of the wanted lesson, or of the first if the name is empty or unknown."""
    names = list(lessons)
    name = wanted if wanted in lessons else names[0]
    lesson, number = lessons[name], names.index(name) + 1
    page = page_data("learn/main.js") | {
        "lesson": name,
        "figure": lesson.figure,
        "title": lesson.title,
        "graphs": [graph.model_dump(exclude={"places"}) for graph in lesson.graphs],
    }
    page_notice = f"There is no lesson “{wanted[:40]}”." if wanted and wanted != name else None
    notes: list[Any] = [dcc.Markdown(lesson.after, className="prose")]
    if number < len(names):
        words = f"Next: {lessons[names[number]].title} →"
        notes.append(html.A(words, href=f"learn/{names[number]}", className="button strong"))
    else:
        notes.append(html.A("Paint your own streets →", href="./", className="button strong"))
    content = [
        html.H1(f"{number}. {lesson.title}"),
        dcc.Markdown(lesson.before, className="prose intro"),
        html.P(page_notice, className="notice"),
        html.P(id="notice", className="notice", role="alert"),
        html.Div(FIGURES[lesson.figure](), id="figure", className=f"figure figure-{lesson.figure}"),
        html.Div([html.Div(notes), graph_editor(lesson)], className="below"),
    ]
    return html.Div(
        [_header(lessons, name), html.Main(content), dcc.Store(id="page", data=page)],
        id="learn",
        className="learn",
    )


def _header(lessons: dict[str, Lesson], current: str) -> html.Header:
    links = [
        html.A(
            [html.B(number), " ", html.Span(lesson.title)],
            href=f"learn/{name}",
            title=lesson.title,
            **aria(
                label=f"{number} {lesson.title}", current="page" if name == current else "false"
            ),
        )
        for number, (name, lesson) in enumerate(lessons.items(), 1)
    ]
    home = html.A(html.Img(src="assets/logo.svg", alt="Wellworn’s map"), href="./")
    present = icon_button(
        "present", "presentation", "Present", "Large type for a projector (P)", worded=True
    )
    return html.Header([home, html.Nav(links, **aria(label="Lessons")), present])
