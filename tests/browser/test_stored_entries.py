"""What an earlier release left in a browser is read, and what a later one left is spared."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.town import HOSTILE, say_it_is_me, screens_by_keyboard

SAMPLES = Path(__file__).parents[1] / "samples"
STUDY_KEY = "wellworn study town "
STUDY_ENTRY = json.loads((SAMPLES / "study-browser-v1.json").read_text())
VIEW = json.loads((SAMPLES / "browser-view-v1.json").read_text())


def test_a_study_of_the_first_version_is_resumed_and_its_waiting_answer_delivered(visit, town):
    """tests/js/outbox.test.js has the other keys and entries."""
    page = (visitor := visit(url=f"{town.url}/assets/logo.svg")).page  # of its origin, and quick
    store = "([key, entry]) => localStorage.setItem(key, JSON.stringify(entry))"
    page.evaluate(store, [STUDY_KEY, {"version": 1, "token": STUDY_ENTRY["token"]}])
    visitor.open(f"{town.url}/study/town")
    assert "paint" in screens_by_keyboard(visitor)  # and no further
    page.goto(visitor.url)
    page.evaluate("localStorage.clear()")
    page.evaluate(store, [STUDY_KEY, STUDY_ENTRY])
    page.goto(f"{town.url}/study/town")
    say_it_is_me(visitor)
    expect(page.get_by_label("Your age?")).to_be_visible()
    answer, waited = town.table("answers")[-1], STUDY_ENTRY["answer"]
    took = waited["answered_ms"] - waited["shown_ms"]
    assert (answer["step"], answer["response_ms"]) == ("paint", took)
    assert STUDY_ENTRY["events"][0]["visit"] in {row["visit"] for row in town.table("events")}


def test_a_view_is_restored_also_without_its_version_and_a_later_one_is_set_aside(visit, town):
    visitor = visit(url=town.url)

    def view_after(stored):
        visitor.open_stored(HOSTILE, stored, "views")
        visitor.settle()
        visitor.page.press("#map", "ArrowUp")  # which stores it again, a little further north
        view = visitor.stored("views")[0]
        return view["version"], view["zoom"], round(view["centre"][0], 4)

    wanted = 1, VIEW["zoom"], round(VIEW["centre"][0], 4)
    assert view_after(VIEW) == view_after({key: VIEW[key] for key in ("centre", "zoom")}) == wanted
    later = VIEW | {"version": 2}
    assert view_after(later)[1] != VIEW["zoom"]
    assert later in visitor.stored("views")
