"""The report of `wellworn connectivity`, opened as a file."""

import pytest
from playwright.sync_api import expect

from tests.browsing import violations
from wellworn.cli.main import main

NAME = "</script><img src=x onerror=alert(1)>"


def test_the_map_page_does_not_load_the_reports_styles(client):
    page = client.get("/").text
    assert ("assets/css/base.css" in page, "assets/report/" in page) == (True, False)


@pytest.mark.parametrize("width", [1280, 360])
def test_it_opens_offline_with_its_map_links_and_plot(browser, draw, tmp_path, width):
    main_road = {"highway": "primary", "name": NAME}
    drawn = draw(
        "a-----b-----c-----d\n\n\n\ne-----f", {"ab": {}, "bc": main_road, "cd": {}, "aefb": {}}
    )
    flags = "--map", drawn.path, "--profile", "bike", "--preset", "low-stress", "--count", 50
    with pytest.raises(SystemExit, match="0"):
        main(["connectivity", *map(str, flags), "--out", str(tmp_path)])

    with browser.new_context(viewport={"width": width, "height": 720}, offline=True) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.goto((tmp_path / "report.html").as_uri())
        expect(page.locator("#connected")).to_contain_text("but for 30 s, with at most 25% detour")
        expect(page.locator("#curve .scatterlayer .trace")).to_have_count(2)
        expect(page.locator("#map .rank")).to_have_attribute("title", NAME)
        page.get_by_role("button", name=NAME).click()
        expect(page.locator("tr.shown")).to_contain_text("100.0%")
        expect(page.locator("footer")).to_contain_text("OpenStreetMap contributors")
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert (violations(page), faults) == ({}, [])
