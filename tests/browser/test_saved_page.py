"""A plan as one file, opened from the disk and in a notebook."""

from playwright.sync_api import expect

import routing
from tests.browser.town import HOSTILE
from tests.browsing import violations


def test_the_saved_page_works_without_a_network_and_the_map_is_saved_as_a_picture(
    visitor, visit, tmp_path
):
    routes = visitor.routes()
    assert visitor.download("map").read_bytes().startswith(b"\x89PNG")
    visitor.page.click("#route-mpup")
    (tmp_path / "plan.html").write_bytes(visitor.download("page").read_bytes())
    assert (tmp_path / "plan.html").stat().st_size < 3_000_000
    reader = visit(url="about:blank", own_tab=True)
    reader.page.context.set_offline(True)
    reader.open((tmp_path / "plan.html").as_uri())
    page = reader.page
    expect(page.locator("#route-mpnsp")).to_have_attribute("data-total", str(routes["mpnsp"][0]))
    expect(page.locator("#route-mpup")).to_have_attribute("aria-current", "true")
    drawn = page.locator(".route-line").evaluate_all("(all) => all.map((p) => p.getAttribute('d'))")
    page.locator("#epsilon input").press("Home")
    expect(page.locator("#route-mpnsp")).to_have_attribute("data-total", str(routes["shortest"][0]))
    assert drawn != page.locator(".route-line").evaluate_all(
        "(all) => all.map((p) => p.getAttribute('d'))"
    )
    expect(page.locator(".plot-graph .point").first).to_be_attached()
    expect(page.locator(".saved-note")).to_contain_text("This file reveals")
    assert violations(page) == {}
    assert {url.partition(":")[0] for url in reader.requests} <= {"file", "data"}


def test_in_a_notebook_a_graph_with_hostile_names_shows_as_text(visit, town, tmp_path):
    network = routing.load_network(town.study.with_name(f"{HOSTILE}.osm"))
    object.__setattr__(network, "attribution", f"x; elevation: </script>{HOSTILE}")
    plan = routing.plan(routing.Preference.from_edges(network, []), town.map["a"], town.map["t"])
    (tmp_path / "cell.html").write_text(plan.explore()._repr_html_(), encoding="utf-8")
    frame = visit(url=(tmp_path / "cell.html").as_uri()).page.frame_locator("iframe")
    expect(frame.locator(".leaflet-control-attribution")).to_contain_text(f"</script>{HOSTILE}")
    expect(frame.locator(".plot-graph .point").first).to_be_attached()
    expect(frame.locator("img[src=x]")).to_have_count(0)
