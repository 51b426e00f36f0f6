"""Saves a plan as a page: the planner itself, with its answer and its map in place of a server."""

import os
from collections.abc import Sequence
from html import escape
from typing import Any, Self

import flask
import orjson
from dash import html

from components.controls import says
from components.planner.layout import PLANNER_DATA, planner_layout
from components.service.catalogue import LANGUAGES, catalogue
from components.service.cities.basemap import Basemap
from components.service.cities.city import City
from components.service.cities.offered import Cities
from components.service.cities.paintings import Forgotten
from components.service.http.bodies import parsed_body
from components.service.http.job_replies import as_job
from components.service.page.answers import asked_painting
from components.service.page.snapshot import snapshot
from components.service.street_kinds import known_kind
from components.single_file import single_file
from routing import Plan, Route, RoutingError
from routing.files import user_path
from routing.maps.load import SOURCES
from routing.maps.places.gazetteer import gazetteer
from routing.maps.places.index import PlaceIndex
from routing.plans.request import Request
from routing.preference.operations import Marks
from routing.queries import plan_from


class SavedPage:
    """A plan's map, routes and plot as a page. A notebook shows it, and `save` writes it."""

    def __init__(
        self,
        found: Plan | Sequence[Route],
        basemap: Basemap,
        marks: Marks,
        *,
        preferred: str = "chosen",
        language: str = "en",
        asked: Request | None = None,
    ) -> None:
        """Makes the page of a plan, or of some loops.

        `preferred` is the kind of streets that its texts speak of, as `street_kinds.py` names it.
        The page opens on the route or loop that is chosen in the request that was `asked`.
        """
        data: dict[str, Any] = snapshot(found, basemap, marks) | PLANNER_DATA
        if asked:
            data["request"] |= asked.model_dump(include={"route", "loop"}, exclude_none=True)
        data |= {"preferred": preferred, "language": language, "messages": catalogue(language)}
        panels = ("detour", "routes", "plot") if isinstance(found, Plan) else ("loops",)
        note = html.P(className="aside saved-note", **says("saved.reveals"))
        layout = html.Main(
            planner_layout("planner", (), panels, below=[note]), className="full-page"
        )
        self.text = single_file(layout, orjson.dumps(data), language)

    @classmethod
    def of_plan(cls, plan: Plan) -> Self:
        """Returns the page of a plan that was made in Python, with the map of its network."""
        network = plan.preference.network
        streets = network.mapped_streets("A picture")
        marks = plan.preference.marks
        if source := SOURCES.get(network):
            return cls(plan, City(source).basemap, marks)
        basemap = Basemap(streets, PlaceIndex.of(gazetteer([], streets)))
        return cls(plan, basemap, marks)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML file, which needs no server and no network."""
        try:
            user_path(path).write_text(self.text, encoding="utf-8")
        except OSError as error:
            raise RoutingError(f"Cannot write {path}: {error.strerror}.") from error

    def _repr_html_(self) -> str:
        frame = (
            'title="Routes" sandbox="allow-scripts" style="width: 100%; height: 620px; border: 0"'
        )
        return f'<div><iframe {frame} srcdoc="{escape(self.text)}"></iframe></div>'

    def __repr__(self) -> str:
        return "<A picture of a plan. Save it, or show it in a trusted notebook>"


def saved_page_endpoints(cities: Cities) -> flask.Blueprint:
    """Returns the endpoint from which "Save or share" gets the page."""
    routes = flask.Blueprint("saved", __name__)
    routes.register_error_handler(Forgotten, lambda _: {"resend": True})

    @routes.post("/exports/page")
    @as_job
    def page() -> dict[str, str]:
        city, request, preference, marks = asked_painting(cities.named, parsed_body())
        found: Plan | Sequence[Route]
        if request.asks == "loops":
            found = request.loops(preference)
        else:
            found = plan_from(request.search(preference), request.accepted_detour)
        language = flask.request.args.get("language", "")
        language = language if language in LANGUAGES else "en"
        preferred = known_kind(flask.request.args.get("preferred", ""))
        saved = SavedPage(
            found, city.basemap, marks, preferred=preferred, language=language, asked=request
        )
        return {"text": saved.text}

    return routes
