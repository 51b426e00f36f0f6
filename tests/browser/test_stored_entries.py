"""What an earlier release left in a browser is read, and what a later one left is spared."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.town import HOSTILE, screens_by_keyboard

SAMPLES = Path(__file__).parents[1] / "samples"
STUDY_KEY = "wellworn study town "
STUDY_ENTRY = json.loads((SAMPLES / "study-browser-v1.json").read_text())
VIEW = json.loads((SAMPLES / "browser-view-v1.json").read_text())


def open_with(visitor, town, text, key=STUDY_KEY):
    visitor.open(f"{town.url}/assets/logo.svg")  # of the same origin, and quick
    visitor.page.evaluate("(key) => key.includes('study') && localStorage.clear()", key)
    visitor.page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, text])
    visitor.open(f"{town.url}/study/town")


def test_a_study_of_the_first_version_is_resumed_and_its_waiting_answer_delivered(visit, town):
    page = (visitor := visit(url="about:blank")).page
    open_with(visitor, town, json.dumps({"version": 1, "token": STUDY_ENTRY["token"]}))
    assert "paint" in screens_by_keyboard(visitor)  # and no further
    open_with(visitor, town, json.dumps(STUDY_ENTRY))
    expect(page.get_by_label("Your age?")).to_be_visible()
    answer, waited = town.table("answers")[-1], STUDY_ENTRY["answer"]
    assert (answer["step"], answer["response_ms"]) == (
        "paint",
        waited["answered_ms"] - waited["shown_ms"],
    )
    assert STUDY_ENTRY["events"][0]["visit"] in {row["visit"] for row in town.table("events")}
    kept = json.loads(page.evaluate("(key) => localStorage.getItem(key)", STUDY_KEY))
    assert ("answer" in kept, kept["painting"]) == (False, STUDY_ENTRY["painting"])
    log = (SAMPLES / "study-log-v1.json").read_text()
    open_with(visitor, town, log, "wellworn log town ")
    assert json.loads(log)["events"][0]["visit"] in {row["visit"] for row in town.table("events")}


@pytest.mark.parametrize(
    "text", [json.dumps(STUDY_ENTRY | {"version": 2}), "{damaged"], ids=["later", "damaged"]
)
def test_a_study_entry_that_is_not_ours_is_neither_sent_nor_overwritten(visit, town, text):
    page, sent = (visitor := visit(url="about:blank", own_tab=True)).page, []
    page.on("request", lambda request: sent.append(request.post_data or ""))
    open_with(visitor, town, text)
    page.get_by_role("button", name="I agree").click()
    visitor.settle()
    page.reload()
    expect(page.locator("#task-title")).to_have_text("Which city do you know?")
    assert STUDY_ENTRY["token"] not in "".join(sent)
    assert page.evaluate("(key) => localStorage.getItem(key)", STUDY_KEY) == text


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
