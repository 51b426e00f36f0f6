"""Makes one HTML file of a plan: the planner's own layout, scripts and styles, with its answer."""

import base64
import gzip
import html
import os
import posixpath
import re
from collections.abc import Sequence
from functools import cache
from typing import Any, Self

import flask
import orjson
from dash import html as dash_html
from dash.development.base_component import Component

from components.assets import FOLDER, PLANNER_STYLES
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
from routing import Plan, Route, RoutingError
from routing.files import user_path
from routing.maps.load import SOURCES
from routing.maps.places.gazetteer import gazetteer
from routing.maps.places.index import PlaceIndex
from routing.preference.operations import Marks
from routing.queries import plan_from

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; "
    "img-src data:; font-src data:"
)
_IMPORT = re.compile(r'^((?:import|export|}) [^\n"]*from )"(\.[^"]+)"', re.MULTILINE)
_FONT = re.compile(r'url\("\.\./(fonts/[^"]+)"\)')


class SavedPage:
    """A picture of a plan. It shows in a notebook, and `save` writes it as one file."""

    def __init__(
        self,
        found: Plan | Sequence[Route],
        basemap: Basemap,
        marks: Marks,
        *,
        preferred: str = "chosen",
        language: str = "en",
        loop: int | None = None,
    ) -> None:
        """`preferred` is what its words call the preferred streets, as words.js has it."""
        data: dict[str, Any] = snapshot(found, basemap, marks) | PLANNER_DATA
        data["request"]["loop"] = loop
        data |= {"preferred": preferred, "language": language, "messages": catalogue(language)}
        packed = _base64(gzip.compress(orjson.dumps(data), mtime=0))
        panels = ("detour", "routes", "plot") if isinstance(found, Plan) else ("loops",)
        note = dash_html.P(className="aside saved-note", **says("saved.reveals"))
        self.text = f"""<!DOCTYPE html>
<html lang="{language}"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Wellworn</title>
{_head()}</head>
<body class="wellworn saved"><noscript>This page needs JavaScript.</noscript>
<main class="full-page">{_markup(planner_layout("planner", (), panels, below=[note]))}</main>
<script type="text/plain" id="plan">{packed}</script>
<script type="module">import "wellworn/saved/main.js";</script>
</body></html>
"""

    @classmethod
    def of_plan(cls, plan: Plan) -> Self:
        network = plan.preference.network
        streets = network.mapped_streets("A picture")
        marks, shares = plan.preference.marks, plan.preference.shares
        if shares is not None:
            marks = marks._replace(preferred=marks.preferred | shares.from_half())
        if source := SOURCES.get(network):
            return cls(plan, City(source).basemap, marks)
        basemap = Basemap(streets, PlaceIndex.of(gazetteer([], streets)), None)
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
        return f'<div><iframe {frame} srcdoc="{html.escape(self.text)}"></iframe></div>'

    def __repr__(self) -> str:
        return "<A picture of a plan. Save it, or show it in a trusted notebook>"


def saved_page_endpoints(cities: Cities) -> flask.Blueprint:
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
        language, preferred = (
            flask.request.args.get(each, "") for each in ("language", "preferred")
        )
        language = language if language in LANGUAGES else "en"
        is_known = f"preferred.{preferred.removeprefix('~')}.on" in catalogue()
        preferred = preferred if is_known else "chosen"
        saved = SavedPage(
            found, city.basemap, marks, preferred=preferred, language=language, loop=request.loop
        )
        return {"text": saved.text}

    return routes


@cache
def _head() -> str:
    """Returns the styles, Leaflet, and an import map that holds each of our modules."""
    styles = "".join(_read(f"css/{name}.css") for name in (*PLANNER_STYLES, "page"))
    styles = _FONT.sub(
        lambda font: f'url("data:font/woff2;base64,{_base64((FOLDER / font[1]).read_bytes())}")',
        styles,
    )
    modules, waiting = {}, ["saved/main.js"]
    while waiting:
        if f"wellworn/{(name := waiting.pop())}" in modules:
            continue

        def by_name(found: re.Match[str], folder: str = posixpath.dirname(name)) -> str:
            waiting.append(other := posixpath.normpath(posixpath.join(folder, found[2])))
            return f'{found[1]}"wellworn/{other}"'

        source = _IMPORT.sub(by_name, _read(f"js/{name}"))
        modules[f"wellworn/{name}"] = (
            f"data:text/javascript;charset=utf-8;base64,{_base64(source.encode())}"
        )
    leaflet = _read("vendor/leaflet.js").partition("//# sourceMappingURL")[0]
    licences = "\n".join(
        map(_read, ("vendor/LICENSE-leaflet", "css/LICENSE-icons", "fonts/LICENSE"))
    )
    return (
        f'<script type="text/plain" id="licences">{licences}</script>\n'
        f"<style>{_read('vendor/leaflet.css')}{styles}</style>\n<script>{leaflet}</script>\n"
        f'<script type="importmap">{orjson.dumps({"imports": modules}).decode()}</script>\n'
    )


def _markup(component: Any) -> str:
    """Returns Dash's HTML components as text. The map's component becomes an empty element."""
    if isinstance(component, list):
        return "".join(map(_markup, component))
    if not isinstance(component, Component):
        return html.escape(str(component or ""))
    described = component.to_plotly_json()
    tag, properties = described["type"].lower(), described["props"]
    if tag == "mapcontainer":
        return f'<div id="{properties["id"]}" class="{properties["className"]}"></div>'
    children = _markup(properties.pop("children", None))
    if style := properties.get("style"):
        properties["style"] = ";".join(f"{name}:{value}" for name, value in style.items())
    attributes = "".join(
        f' {"class" if name == "className" else name}="{html.escape(str(value))}"'
        for name, value in properties.items()
        if value is not False
    )
    return f"<{tag}{attributes}>{children}</{tag}>"


def _read(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
