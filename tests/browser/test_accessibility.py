"""axe-core, with all its usual rules, on every page; and what it cannot see of the keyboard."""

import pytest
from playwright.sync_api import expect

from tests.browser.town import HOSTILE, RESEARCHER, screens_by_keyboard
from tests.browsing import LAPTOP, SMALL_PHONE, violations


def test_the_check_finds_a_nameless_button_and_faint_words(visit, town):
    page = visit(RESEARCHER, f"{town.url}/study/town/results").page
    page.eval_on_selector("main", "(main) => main.append(document.createElement('button'))")
    page.eval_on_selector("h1", "(heading) => heading.style.color = '#ccc'")
    assert violations(page).keys() == {"button-name", "color-contrast"}


@pytest.mark.parametrize("device", [LAPTOP, SMALL_PHONE], ids=["laptop", "phone"])
def test_the_explore_page_and_all_that_opens_on_it_pass_and_give_the_focus_back(
    visit, town, device
):
    page = (visitor := visit(device, town.url)).page
    visitor.plotted_front()
    page.click("#directions summary")
    page.wait_for_selector(".step")
    assert violations(page) == {}
    page.get_by_label("To", exact=True).fill("img")
    page.wait_for_selector("[role=listbox] li")
    assert violations(page) == {}
    page.click("#follow")
    page.wait_for_selector("#following")
    assert violations(page) == {}
    page.keyboard.press("Escape")
    expect(page.locator("#follow")).to_be_focused()
    page.press("#about", "Enter")
    page.click("#about-dialog summary")
    assert violations(page) == {}
    page.keyboard.press("Escape")
    expect(page.locator("#about")).to_be_focused()
    filled = {
        "city": "#city-list a",
        "share": "#copy-link:enabled",
        "layers": "#presets button",
    }
    for name, content in filled.items():
        page.press(f"#open-{name}", "Enter")
        page.wait_for_selector(content)
        assert violations(page) == {}, name
        page.keyboard.press("Escape")
        expect(page.locator(content).first).to_be_hidden()
        expect(page.locator(f"#open-{name}")).to_be_focused()


def test_each_screen_of_a_study_passes_by_keyboard_and_so_do_its_results(visit, town):
    """The same walk shows that a study needs no HTTPS, and that hostile names stay text."""
    page, kinds, names = (visitor := visit(url=f"{town.plain_url}/study/town")).page, set(), []
    for kind in screens_by_keyboard(visitor):
        kinds.add(kind)
        names.append(page.inner_text(".panel").lower().count(HOSTILE))
        assert (page.inner_text("#study-title"), page.locator("img[src=x]").count()) == (HOSTILE, 0)
        assert violations(page) == {}, page.inner_text("#task-title")
    assert kinds == {"form", "paint", "explore", "choose", "detour", "ending"}
    assert names == [1, 1, 0, 4, 1, 0, 0, 0, 0, 1]
    person = town.table("participants")[-1]
    assert person["q_way"] == person["q_remark"] == HOSTILE
    expect(page.locator("#task-text")).to_be_focused()
    for dialog in ("record", "withdraw"):
        page.click(f"#open-{dialog}")
        assert violations(page) == {}
        page.keyboard.press("Escape")

    page = visit(SMALL_PHONE | RESEARCHER, "about:blank").page
    for url in (f"{town.url}/study/town/results", town.exported_report()):
        page.goto(url)
        assert (page.inner_text("h1"), page.locator("img[src=x]").count()) == (HOSTILE, 0)
        expect(page.get_by_role("heading", name="Accepted detour")).to_be_visible()
        assert violations(page) == {}, url


def test_the_researchers_page_renews_itself_unless_it_is_told_not_to(visit, town):
    page = (visitor := visit(RESEARCHER, "about:blank", own_tab=True)).page
    page.clock.install()
    visitor.open(f"{town.url}/study/town/results")
    page.eval_on_selector("#figures", "(figures) => figures.replaceChildren()")
    page.uncheck("#renewing")
    page.clock.run_for(60_000)
    page.check("#renewing")
    page.clock.run_for(20_000)
    expect(page.get_by_role("heading", name="Progress")).to_be_visible()
    assert visitor.requests.count(page.url) == 2  # opened, and renewed once


def test_the_report_of_an_experiment_passes(visit, experiment_report):
    page = visit(SMALL_PHONE, experiment_report).page
    expect(page.locator(".gtitle")).to_have_count(7)
    assert violations(page) == {}
