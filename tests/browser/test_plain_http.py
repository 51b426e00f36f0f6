"""As in a lecture hall: an address without HTTPS, to which browsers deny some of their features."""

import json

from playwright.sync_api import expect

from routing.plans import sharing


def test_one_can_paint_import_and_copy_a_link_and_is_told_why_there_is_no_location(
    visit, town, tmp_path
):
    page = (visitor := visit(url=town.plain_url)).page
    assert page.evaluate("[isSecureContext, 'clipboard' in navigator]") == [False, False]
    page.click("#clear-zones")
    total, unfamiliar = visitor.routes()["shortest"]
    page.click("#tool-brush")
    visitor.drag(visitor.centre_of(".end-pin[title=Start]"), visitor.at(0.5, 0.5))
    assert visitor.routes()["mpup"][1] < unfamiliar == total

    everything = town.map.box(*"at").buffer(0.001)
    (tmp_path / "all.geojson").write_text(json.dumps(everything.__geo_interface__))
    visitor.drop(tmp_path / "all.geojson")
    page.click("#prefer-areas")
    assert visitor.routes()["shortest"] == (total, 0)

    page.click("#open-share")
    page.click("#copy-link")
    expect(page.locator("#share-state")).to_have_text("The link is copied.")
    page.click("#close-share")
    visitor.type_end("From", "")
    expect(page.locator("#end-fields")).to_contain_text("no location to a page without HTTPS")
    page.keyboard.press("ControlOrMeta+v")
    link = page.get_by_label("From", exact=True).input_value()
    assert link.startswith(f"{town.plain_url}/?city=")
    assert sharing.plan_file(sharing.from_link(link.partition("#plan=")[2])) == visitor.shown_plan()
