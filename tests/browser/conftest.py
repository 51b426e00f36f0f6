import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.town import Town, write_experiment
from tests.browsing import LAPTOP, Explorer
from tests.serving import Server

expect.set_options(timeout=30_000)  # another worker may be compiling

# Drawing the map page's plot and the demo city's streets is half the work of a short test.
_DRAW_LESS = """const drawsAll = () => origin === "null" || document.cookie.includes("draws-all");
if (!drawsAll()) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("#explore #pareto:not(.wanted) { display: none }");
    document.adoptedStyleSheets = [sheet];
}
{
    const usual = fetch;
    const lists = (count) => Array(count).fill([]);
    const blank = { basemap_areas: lists(5), roads: lists(7), buildings: [], tunnels: [] };
    window.fetch = async (url, options) =>
        `${url}`.includes("/gothenburg/tiles/") && !drawsAll()
            ? Response.json({ ...blank, names: [], places: [] })
            : usual(url, options);
}"""


@pytest.fixture(scope="session")
def lasting_origins():
    """Of the servers that outlive a test."""
    return set()


@pytest.fixture(scope="session")
def server(lasting_origins, running_services):
    with Server(env=os.environ | running_services.environment) as running:
        lasting_origins.add(running.url)
        yield running


@pytest.fixture(scope="session")
def town(lasting_origins, tmp_path_factory):
    with Town(tmp_path_factory.mktemp("town")) as running:
        lasting_origins.update((running.url, running.plain_url))
        yield running


@pytest.fixture(scope="session")
def experiment_report(tmp_path_factory):
    return write_experiment(tmp_path_factory.mktemp("experiment")).as_uri()


@pytest.fixture(scope="session")
def idle_tabs(browser):
    """Tabs by kind of device. One that has run our scripts before loads a page twice as fast."""
    tabs = {}
    yield tabs
    for tab in tabs.values():
        tab.page.context.close()


@pytest.fixture
def visit(browser, idle_tabs, lasting_origins, request):
    """Opens a page as a new visitor. The test fails on a console error that it left behind.

    A test that changes its tab for good, as by a clock or a listener, asks for `own_tab`. Unless
    it asks for `draws_all`, the demo city's base map is blank, and the map page's plot is hidden
    until `plotted_front` is called.
    """
    visitors = []

    def visit(device=LAPTOP, url=None, own_tab=False, draws_all=False):
        url = url or request.getfixturevalue("server").url
        is_lasting = url == "about:blank" or origin_of(url) in lasting_origins
        key = repr(device | {"viewport": None}) if is_lasting and not own_tab else None
        if not (tab := idle_tabs.pop(key, None)):
            tab = Explorer(browser, "about:blank", device)
            tab.page.emulate_media(reduced_motion="reduce")  # A moving busy bar costs frames.
            tab.page.context.add_init_script(_DRAW_LESS)
        elif "viewport" in device:
            tab.page.set_viewport_size(device["viewport"])
        visitors.append((key, tab))
        if draws_all:
            tab.page.context.add_cookies([{"name": "draws-all", "value": "on", "url": url}])
        tab.begin_visit(url)
        is_map_page = urlsplit(url).path in ("", "/")
        if tab.has_left_map_page and is_map_page and origin_of(url) == origin_of(tab.page.url):
            tab.return_to_map_page(url)
        else:
            tab.open(url)
        return tab

    yield visit
    left_behind = []
    for key, tab in visitors:
        if key and key not in idle_tabs and origin_of(tab.page.url) in lasting_origins:
            left_behind += wipe(tab, lasting_origins)
            idle_tabs[key] = tab
        else:
            tab.page.context.close()
            left_behind += tab.errors + tab.outside_requests()
    assert left_behind == []


@pytest.fixture
def visitor(visit):
    return visit()


def origin_of(url):
    return "://".join(urlsplit(url)[:2])


def wipe(tab, origins):
    """Readies a tab for a new visitor, and returns the last one's errors and outside requests."""
    page = tab.page
    page.evaluate("0")  # so that all that it has logged has arrived
    left_behind = tab.errors + tab.outside_requests()
    for other in page.context.pages[1:]:
        other.close()
    page.unroute_all(behavior="ignoreErrors")
    page.context.set_offline(False)
    page.context.clear_cookies()
    page.mouse.up()
    session = page.context.new_cdp_session(page)
    visited = origins & set(map(origin_of, tab.requests))
    can_stay = visited == {origin_of(page.url)} and tab.leave_map_page()
    for origin in visited:
        if not can_stay:
            tab.open(f"{origin}/assets/logo.svg")  # of the same site, so that the process stays
        page.evaluate("sessionStorage.clear()")
        everything = {"origin": origin, "storageTypes": "indexeddb,local_storage"}
        session.send("Storage.clearDataForOrigin", everything)
    session.detach()
    return left_behind
