"""Planners in somebody else's Dash app."""

import importlib
import json
import re
from functools import partial
from pathlib import Path

import dash
import dash_leaflet
import flask
import pytest
from dash import Dash, Input, Output, State, dcc, html
from playwright.sync_api import expect

from components import Planner
from components.service.settings import Settings
from routing import RoutingError
from routing.plans import sharing
from tests.asking import CALLBACK
from tests.browser.test_accessibility import violations
from tests.browsing import routes_for
from tests.serving import served_here, wait_until
from wellworn.app import create_app

TOWN = Path(__file__).parents[1] / "samples/city-v1/town.osm"
HOSTS_STYLES = """
html { font-size: 62.5% }
button, .button, .card { margin: 30px; text-transform: uppercase }
"""


def totals(page, name):
    cards = page.locator(f"#{name} .card[data-total]")
    return [float(card.get_attribute("data-total")) for card in cards.all()]


def test_the_example_compares_two_planners_that_each_keep_to_themselves(visit):
    with served_here(importlib.import_module("examples.two_planners").app.server) as url:
        page = visit(url=url).page
        expect(page.locator(".planner[aria-busy=false]")).to_have_count(2)
        by_car, by_bike = totals(page, "car"), totals(page, "bike")

        def expect_verdict(car, bike):
            words = f"{car / 60:.1f} min by car, and {bike / 60:.1f} min by bike"
            expect(page.locator("#verdict")).to_contain_text(words)

        expect_verdict(by_car[1], by_bike[1])
        page.locator("#bike").get_by_role("slider", name="Detour").press("Home")
        expect_verdict(by_car[1], by_bike[0])
        page.click("#car .street-map")
        page.keyboard.press("x")
        expect(page.locator("#car .planner")).to_have_attribute("aria-busy", "false")
        assert (totals(page, "car") != by_car, totals(page, "bike")[0]) == (True, by_bike[0])
        expect_verdict(totals(page, "car")[1], by_bike[0])
        assert violations(page).keys() <= {"html-has-lang"}  # which is the host's to say
        assert page.evaluate("indexedDB.databases()") == []
        page.goto("about:blank")


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    """An app under a prefix, with tabs, its own map, styles and error handler, and two maps."""
    (assets := tmp_path_factory.mktemp("assets")).joinpath("own.css").write_text(HOSTS_STYLES)
    app = Dash("host", url_base_pathname="/their/app/", assets_folder=str(assets))
    app.server.register_error_handler(RoutingError, lambda _: ("The host's own page.", 418))
    app.server.add_url_rule("/fails", view_func=lambda: Planner(app, "late", map=TOWN))
    full, bare = Planner(app, "full"), Planner(app, "bare", TOWN, tools=[], panels=[])
    tabs = [dcc.Tab(full.layout, label="Full"), dcc.Tab(bare.layout, label="Bare")]
    app.layout = [
        dcc.Input(id="changes"),
        html.Button("Write", id="write", className="button"),
        dcc.Tabs(tabs),
        dash_leaflet.Map(id="map", center=[0, 0], zoom=2, style={"height": 99}),
        html.Pre(id="stores"),
    ]

    @app.callback(
        Output(full.request, "data"),
        Input("write", "n_clicks"),
        State("changes", "value"),
        State(full.request, "data"),
        prevent_initial_call=True,
    )
    def write(_, changes, plan):
        return plan | json.loads(changes)

    @app.callback(
        Output("stores", "children"),
        Input(full.request, "data"),
        Input(full.result, "data"),
        State("changes", "value"),  # so that a test can tell which write the stores follow
    )
    def show(*stores):
        return json.dumps(stores)

    return app


def test_a_callback_reads_the_result_and_writes_the_request(visit, host, client, demo_city):
    with served_here(host.server) as url:
        page = (visitor := visit(url=f"{url}/their/app/")).page

        def write(**changes):
            page.fill("#changes", json.dumps(changes))
            page.click("#write")

        def stores():
            return json.loads(page.inner_text("#stores"))

        def is_put_back(wrong):
            request, _, changes = stores()
            return changes == json.dumps(wrong) and request | wrong != request

        first = totals(page, "full")
        journey = {"source": [11.95, 57.695], "target": [11.995, 57.705], "profile": "walk"}
        write(**journey, operations=[])
        from_api = client.post("/api/v1/plan", json=journey).json
        expect(page.locator("#stores")).to_contain_text(json.dumps(from_api["front"]))
        assert stores()[1] == from_api
        walked = totals(page, "full")
        plan = sharing.from_plan_file(stores()[0], "")
        assert walked == [total for total, _ in routes_for(demo_city, plan).values()] != first

        for wrong, cause in (
            ({"epsilon": "0.5"}, "epsilon: input should be a valid number"),
            ({"sorce": [0, 0]}, "sorce: there is no such field"),
            ({"city": "town"}, "this planner shows 'gothenburg'"),
        ):
            write(**wrong)
            expect(page.locator("#full [role=alert]")).to_contain_text(cause)
            wait_until(partial(is_put_back, wrong))
            assert (sharing.from_plan_file(stores()[0], ""), totals(page, "full")) == (plan, walked)
        visitor.allow_failed_requests("status of 422")

        write(target=[0, 0])
        wait_until(lambda: stores()[1] is None)
        page.locator("#full").get_by_label("Undo").click()
        expect(page.locator("#stores")).to_contain_text("FeatureCollection")

        page.get_by_text("Bare").click()
        expect(page.locator("#bare .route-line").first).to_be_attached()
        expect(page.locator("#bare :is(.toolbar, .panel):visible")).to_have_count(0)
        page.get_by_text("Full").click()
        expect(page.locator("#full .planner")).to_have_attribute("aria-busy", "false")
        assert totals(page, "full") == walked

        ours, theirs = page.locator("#full [data-tool=brush]"), page.locator("#write")
        for button, margin, size in (ours, "0px", "14px"), (theirs, "30px", "13.3333px"):
            expect(button).to_have_css("margin", margin)
            expect(button).to_have_css("font-size", size)
        assert page.locator("#map .leaflet-marker-icon, #map canvas").count() == 0
        assert all(
            each.startswith(f"{url}/their/app/") for each in visitor.requests if "://" in each
        )
        page.goto("about:blank")


def test_the_guides_callbacks_keep_a_plan_over_a_reload_and_a_layout_that_comes_again(visit):
    app = Dash("keeping")
    left = Planner(app, "left", TOWN, panels=["detour"])
    stores = [dcc.Location(id="url"), dcc.Store(id="kept", storage_type="local")]
    app.layout = [*stores, html.Button("Again", id="again"), html.Div(left.layout, id="holder")]
    again = app.callback(Output("holder", "children"), Input("again", "n_clicks"))
    again(lambda clicks: left.layout if clicks else dash.no_update)
    guide = (TOWN.parents[3] / "docs/dash.md").read_text("utf-8").partition("## Keeping")[2]
    exec(re.search(r"```python\n(.*?)```", guide, re.S)[1], vars(dash) | {"app": app, "left": left})
    with served_here(app.server) as url:
        page = (visitor := visit(url=url)).page
        is_kept = "JSON.parse(localStorage.kept ?? '{}')?.epsilon === 0.07"
        page.fill(".readout input", "7")
        page.wait_for_function(is_kept)
        with page.expect_response("**/results"):
            page.click("#again")
        visitor.wait_for_requests()
        page.wait_for_function(is_kept)
        page.reload()
        expect(page.locator(".readout input")).to_have_value("7")
        page.goto("about:blank")


def test_the_hosts_errors_and_headers_stay_its_own_and_no_other_city_is_offered(host):
    client = host.server.test_client()
    assert client.get("/fails").text == "The host's own page."
    assert client.get("/nowhere").text == flask.Flask("plain").test_client().get("/nowhere").text
    assert "Content-Security-Policy" not in client.get("/their/app/").headers
    refusal = client.get("/their/app/_wellworn/map-1/page/city?name=gothenburg")
    assert (refusal.status_code, refusal.json["detail"]) == (
        422,
        "This server has no city named 'gothenburg'.",
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"id": "first"}, "has a planner 'first' already"),
        ({"id": "a.b"}, "letters, digits"),
        ({"profile": "boat"}, "boat"),
        ({"map": "nowhere"}, "neither a file nor a prepared city"),
        ({"tools": ["pencil"]}, "The tools are brush, .*there is no 'pencil'"),
        ({"panels": "plot"}, r"must be a list, such as \['plot'\]"),
        ({"app": "app"}, "needs the Dash app first"),
    ],
)
def test_a_wrong_argument_is_named(options, message):
    Planner(app := Dash("host"), "first", TOWN)
    with pytest.raises(RoutingError, match=message):
        Planner(**{"app": app, "id": "second", "map": TOWN} | options)


def test_our_own_app_takes_a_callback_with_a_state():
    app = create_app(Settings())
    app.callback(Output("c", "title"), Input("a", "title"), State("b", "title"))(lambda a, b: a + b)
    a, b, c = ({"id": name, "property": "title"} for name in "abc")
    call = {"output": "c.title", "outputs": c, "inputs": [a | {"value": 1}]}
    client = app.server.test_client()
    reply = client.post(CALLBACK, json=call | {"state": [b | {"value": 2}]})
    assert reply.json["response"] == {"c": {"title": 3}}
    assert client.post(CALLBACK, json=call).status_code == 400
