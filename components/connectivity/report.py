"""Makes the report on a `Connectivity`: one HTML file that opens offline."""

from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
import orjson

from components.assets import FOLDER
from components.connectivity import summary
from components.connectivity.report_map import map_data
from components.service.cities.basemap import Basemap
from routing import Connectivity
from routing.version import VERSION

_CURVE_STEPS = 200


def connectivity_report(
    found: Connectivity, links: Any, basemap: Basemap, title: str, preferred: str = "chosen"
) -> str:
    """Returns the report's page.

    Args:
        found: The trips' connectivity.
        links: Its table of missing links, which may be empty.
        basemap: The city's base map.
        title: The city's name.
        preferred: The kind of streets that the texts speak of, as `street_kinds.py` names it.
    """
    detour = found.criterion.detour
    epsilons = np.arange(_CURVE_STEPS + 1) / _CURVE_STEPS * min(max(2 * float(detour.share), 1), 10)
    label = summary.percent(found.share)
    data: dict[str, Any] = {
        "map": map_data(found, links, basemap),
        "curve": {"epsilons": epsilons.tolist(), "shares": found.curve(epsilons).tolist()},
        "chosen": None if detour.extra_ms else [float(detour.share), found.share, label],
    }
    template = (files(__package__) / "report.html").read_text(encoding="utf-8")
    return jinja2.Template(template, autoescape=True).render(
        title=title,
        headline=summary.headline(found, preferred),
        basis=summary.basis(found),
        sampling=summary.sampling(found),
        remarks=found.remarks(with_examples=False),
        on=summary.streets_words(preferred, "on"),
        off=summary.streets_words(preferred, "off"),
        is_stress=preferred == "low-stress",
        detour=summary.accepted_detour(found),
        tolerance=summary.duration(found.criterion.tolerance),
        share=found.share,
        without_detour=found.curve(np.array([0.0]))[0],
        with_any_detour=found.curve(np.array([np.finfo(float).max]))[0],
        links=links.assign(gain=np.diff(links.share, prepend=found.share)).to_dict("records"),
        busiest=data["map"]["busiest"],
        percent=summary.percent,
        credit=found.preference.network.attribution,
        version=VERSION,
        data=orjson.dumps(data, option=orjson.OPT_NON_STR_KEYS).decode().replace("<", "\\u003c"),
        asset=_asset,
    )


def _asset(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]
