"""Scores that are dropped on the page, and a network with a preference in somebody's Dash app."""

import re
from importlib.resources import files
from pathlib import Path

import dash
import geopandas
import networkx
import pytest
import shapely
from dash import Dash, html
from playwright.sync_api import expect
from werkzeug.middleware.dispatcher import DispatcherMiddleware

import routing
from components import Planner
from tests.asking import OWN_PAGE
from tests.browsing import KINDS, routes_for, violations
from tests.serving import served_here

HUB = "/user/ada/proxy/8050"


def test_a_dropped_column_is_asked_about_and_then_shown_in_shades(
    visitor, demo_city, example, tmp_path
):
    cells = [shapely.box(11.9 + i / 50, 57.66, 11.92 + i / 50, 57.73) for i in range(6)]
    columns = {"shade": [0.5] * 6, "<b>dB": [50, 75, 55, 45, 70, 60]}
    table = geopandas.GeoDataFrame(columns, geometry=cells, crs=4326)
    table.to_file(path := tmp_path / "noise.geojson")
    page, legend = visitor.page, visitor.page.locator(".legend .key-shades")
    visitor.drop(path)
    use = page.get_by_role("button", name="Prefer streets by these scores")
    expect(use).to_be_enabled()
    page.get_by_role("combobox", name="Scores").select_option("<b>dB: 45 to 75")
    expect(use).to_be_disabled()
    expect(legend).to_be_hidden()
    assert violations(page) == {}
    page.get_by_role("button", name="Lower is better").click()
    use.click()
    expect(legend).to_contain_text("wholly preferred", use_inner_text=True)

    table["share"] = (75 - table["<b>dB"]) / 30
    preference = routing.Preference.from_scores(routing.load_network(), table, column="share")
    plan = routing.plan(preference, *shapely.points([example.source, example.target]))
    expected = {
        kind: (getattr(plan, kind).total, getattr(plan, kind).unpreferred) for kind in KINDS
    }
    assert visitor.routes() == expected
    page.wait_for_function(
        """() => {
            const colours = new Uint32Array(256);
            for (const tile of document.querySelectorAll(".paint-tiles canvas")) {
                const { data } = tile.getContext("2d").getImageData(0, 0, tile.width, tile.height);
                for (let i = 0; i < data.length; i += 4)
                    if (data[i + 3]) colours[data[i]] += 1;
            }
            return [0xc4, 0x3a, 0x17].every((red) => colours[red] > 100);
        }""",
        polling=200,
    )
    role = page.get_by_role("combobox", name="Role of <b>dB")
    assert role.locator("option").all_text_contents() == ["Prefer", "Keep off"]
    role.select_option("Keep off")
    expect(legend).to_contain_text("wholly kept off", use_inner_text=True)
    assert (routes := visitor.routes()) == routes_for(demo_city, visitor.stored_request())
    visitor.restart()
    assert visitor.routes() == routes
    expect(legend).to_be_visible()


def grid_with_shade():
    """An OSMnx graph of 8 × 8 junctions, whose northern streets are shaded."""
    graph = networkx.MultiDiGraph(networkx.grid_2d_graph(8, 8), crs="EPSG:4326")
    for (x, y), fields in graph.nodes.items():
        fields |= {"x": 10 + x / 500, "y": 50 + y / 800}
    for (u, v, _), fields in graph.edges.items():
        fields |= {"highway": "residential", "shade": min(u[1], v[1]) / 7}
    return networkx.convert_node_labels_to_integers(graph)


def app_on_a_hub():
    """An app whose prefix is set after its planner is made, with its preference and its request."""
    graph = grid_with_shade()
    network = routing.Network.from_osmnx(graph, profile="walk")
    shade = routing.Preference.from_scores(network, networkx.get_edge_attributes(graph, "shade"))
    app = Dash("hub", serve_locally=False)
    planner = Planner(app, "own", map=network, preference=shade)
    app.layout = html.Div(planner.layout)
    dict.__setitem__(app.config, "requests_pathname_prefix", f"{HUB}/")  # as Dash does in Jupyter
    return app, shade, app.layout[planner.request].data


def test_a_planner_on_a_hub_links_its_files_under_the_prefix_and_routes_by_its_preference():
    app, shade, request = app_on_a_hub()
    client = app.server.test_client()
    links = re.findall(r'"([^"]*/_wellworn/[^"]*)"', client.get("/").text)
    assert {link.partition("/_wellworn/")[0] for link in links} == {HUB}
    folder = links[-1].removeprefix(HUB).removesuffix("bridge.js")
    assert client.head(f"{folder}plotly.min.js").status_code == 200

    def answer(**changes):
        asked = {key: value for key, value in request.items() if key != "wellworn"} | changes
        path = "/_wellworn/map-0/page/answers"
        return client.post(path, json={"request": asked}, headers=OWN_PAGE).json

    front = routing.pareto_front(shade, *shapely.points([request["source"], request["target"]]))
    drawn = answer()["front"]
    found = [route["unpreferred"] / 1000 for route in drawn["routes"][: drawn["count"]]]
    assert (found, len(found) > 1) == ([route.unpreferred for route in front], True)
    assert "only the profile 'walk'" in answer(profile="bike")["problem"]


def from_the_packages(route):
    """Answers for Dash's content delivery network, with the same files from Dash's own package."""
    name = route.request.url.rpartition("/")[2]
    stem = re.sub(r"(\.production)?(\.min)?\.js$", "", name)
    found = [*Path(dash.__file__).parent.rglob(name), *files("dash_leaflet").glob(name)]
    version = re.search(r"@(\d+\.\d+\.\d+)", route.request.url)[1]
    found += sorted(Path(dash.__file__).parent.glob(f"deps/{stem}@{version}*min.js"))
    route.fulfill(path=found[0], headers={"Access-Control-Allow-Origin": "*"})


@pytest.mark.long
def test_a_planner_shows_a_preference_from_python_under_a_late_prefix_and_without_local_files(
    browser,
):
    app, shade, request = app_on_a_hub()
    network = shade.network

    def totals(preference):
        plan = routing.plan(preference, *shapely.points([request["source"], request["target"]]))
        return [f"{getattr(plan, kind).unpreferred:g}" for kind in KINDS]

    def expect_cards(preference):
        for card, unpreferred in zip(
            page.locator(".card[data-total]").all(), totals(preference), strict=True
        ):
            expect(card).to_have_attribute("data-unpreferred", unpreferred)

    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("response", lambda reply: reply.ok or errors.append(reply.url))
    page.route(re.compile("^https://"), from_the_packages)
    with served_here(DispatcherMiddleware(Dash("other").server, {HUB: app.server})) as url:
        page.goto(f"{url}{HUB}/")
        expect(page.locator(".scatterlayer .point").first).to_be_visible()
        assert len(set(totals(shade))) > 1
        expect_cards(shade)
        expect(page.locator(".legend .key-shades")).to_be_visible()
        page.click("[data-part=open-layers]")
        page.get_by_role("checkbox", name="This app’s streets").uncheck()
        expect_cards(routing.Preference.from_edges(network, []))
        page.click("[data-part=open-share]")
        expect(page.locator("[data-part=save-gpx]")).to_be_visible()
        expect(page.locator("[data-part=save-plan], [data-profile]:visible")).to_be_hidden()
        page.close()
    assert errors == []


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (lambda bare: {"map": bare.network}, "A planner needs a map"),
        (lambda bare: {"map": routing.load_network(), "preference": bare}, "the very Network"),
        (lambda bare: {"preference": "quiet"}, "must be a Preference, not a str"),
    ],
)
def test_a_network_or_a_preference_that_cannot_be_shown_is_refused(given, said):
    bare = routing.Preference.from_edges(routing.Network.from_edges([(0, 1, 1)]), [])
    with pytest.raises(routing.RoutingError, match=said):
        Planner(Dash("refusing"), "own", **given(bare))
