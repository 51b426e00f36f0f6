"""Puts a layout, its data and all that it needs from assets/ into one HTML file."""

import base64
import gzip
import json
from functools import cache
from pathlib import PurePosixPath
from xml.etree import ElementTree

from dash.development.base_component import Component

from components.assets import FOLDER, PLANNER_STYLES
from components.old_browser import old_browser_message
from components.service.catalogue import catalogue

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; "
    "img-src data:; font-src data:"
)
_OTHER_PAGES = {"explore", "learn", "study"}  # Their folders in assets/js are left out.
_LICENCES = (
    "vendor/LICENSE-leaflet",
    "vendor/LICENSE-plotly",
    "css/LICENSE-icons",
    "fonts/LICENSE",
)


def single_file(layout: Component, data: bytes, language: str) -> str:
    """Returns a page that shows a layout, and starts assets/js/saved/main.js on some JSON `data`.

    Its policy forbids the browser to fetch anything.
    """
    body = ElementTree.tostring(_element(layout), encoding="unicode", method="html")
    return f"""<!DOCTYPE html>
<html lang="{language}"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Wellworn</title>
{_assets()}</head>
<body class="wellworn saved"><noscript>This page needs JavaScript.</noscript>
{old_browser_message(catalogue(language), language)}
<script>{_read("browser-check.js")}</script>
{body}
<script type="text/plain" id="plan">{_packed(data)}</script>
<script type="module">if (!wellwornLacksFeatures) import("wellworn/js/saved/main.js");</script>
</body></html>
"""


@cache
def _assets() -> str:
    """Returns the styles, fonts, libraries and modules as elements of a page's head."""
    styles = "".join(_read(f"css/{name}.css") for name in (*PLANNER_STYLES, "page"))
    for font in (FOLDER / "fonts").glob("*.woff2"):
        styles = styles.replace(f"../fonts/{font.name}", _data_url("font/woff2", font.read_bytes()))
    modules = [PurePosixPath(*path.relative_to(FOLDER).parts) for path in FOLDER.glob("js/**/*.js")]
    imports = {
        f"wellworn/{module}": _data_url("text/javascript", _source_of(module).encode())
        for module in sorted(modules)
        if module.parts[1] not in _OTHER_PAGES
    }
    leaflet = _read("vendor/leaflet.js").partition("//# sourceMappingURL")[0]
    plotly = _packed(_read("vendor/plotly-basic.js").encode())
    return f"""<script type="text/plain" id="licences">{"".join(map(_read, _LICENCES))}</script>
<style>{_read("vendor/leaflet.css")}{styles}</style>
<script>{leaflet}</script>
<script type="text/plain" id="plotly">{plotly}</script>
<script type="importmap">{json.dumps({"imports": imports})}</script>
"""


def _source_of(module: PurePosixPath) -> str:
    """Returns a module's source, in which its imports have their names in the import map.

    A browser cannot resolve a relative import such as "../dom.js" from a data: URL.
    """
    source = _read(str(module))
    for steps_up, folder in reversed(list(enumerate(module.parents))):
        relative = "../" * steps_up if steps_up else "./"
        source = source.replace(f' from "{relative}', f' from "wellworn/{folder}/')
    return source


def _element(component: Component) -> ElementTree.Element:
    """Returns the HTML that Dash would make of a component. A map is left for Leaflet to fill."""
    described = component.to_plotly_json()
    properties = described["props"]
    if described["namespace"] == "dash_leaflet":
        return ElementTree.Element(
            "div", {"id": properties["id"], "class": properties["className"]}
        )
    children = properties.pop("children", None)
    element = ElementTree.Element(described["type"].lower())
    for name, value in properties.items():
        if name == "style":
            value = ";".join(f"{rule}:{setting}" for rule, setting in value.items())
        if value is not False:
            element.set("class" if name == "className" else name, str(value))
    for child in children if isinstance(children, list) else [children]:
        if isinstance(child, Component):
            element.append(_element(child))
        elif child and len(element):
            element[-1].tail = str(child)
        elif child:
            element.text = str(child)
    return element


def _read(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _packed(content: bytes) -> str:
    return base64.b64encode(gzip.compress(content, mtime=0)).decode()
