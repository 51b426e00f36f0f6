"""No path through the map page loses a plan, and what an outage broke comes back by itself."""

import json
import random
from pathlib import Path

import pytest
from playwright.sync_api import expect

from routing.plans import sharing
from routing.preference.operations import Stroke
from tests.asking import ANSWERS
from tests.browsing import routes_for
from tests.serving import wait_until

SAMPLES = Path(__file__).parents[1] / "samples"


def strokes_of(plan):
    """A person's own strokes, each by its first point."""
    return frozenset(tuple(each["points"][0]) for each in plan["operations"] if "layer" not in each)


class Person:
    """Does at random what people do, and remembers which sets of strokes they have had."""

    def __init__(self, visitor, example, folder, seed):
        self.tabs, self.example, self.folder = [visitor], example, folder
        self.draw, self.had = random.Random(seed), set()

    def act(self, name):
        tab = self.draw.choice(self.tabs)
        getattr(self, name)(tab)
        tab = tab if tab in self.tabs else self.tabs[-1]
        tab.settle()
        if "#plan=" not in tab.page.url and (strokes := strokes_of(tab.shown_plan())):
            self.had.add(strokes)

    def paint(self, tab):
        tab.page.click("#tool-brush")
        tab.page.mouse.click(*tab.at(self.draw.uniform(0.5, 0.8), self.draw.uniform(0.3, 0.8)))

    def undo(self, tab):
        before = tab.shown_plan()
        tab.page.click("#undo")
        if (after := tab.shown_plan())["operations"] == before["operations"][:-1]:
            taken_back = strokes_of(before) - strokes_of(after)  # one stroke, and on purpose
            self.had = {strokes - taken_back for strokes in self.had} - {frozenset()}

    def redo(self, tab):
        tab.page.click("#redo")

    def slide(self, tab):
        tab.page.press("#epsilon input", "ArrowRight")

    def clear(self, tab):
        tab.page.click("#clear-zones")

    def remove_layer(self, tab):
        if tab.page.is_hidden("#layers"):
            tab.page.click("#open-layers")
        if (crosses := tab.page.locator("#layer-list button")).count():
            crosses.last.click()

    def example_again(self, tab):
        tab.page.click("#show-example")

    def link(self, tab):
        with tab.page.expect_event("load"):
            tab.page.goto(f"{tab.page.url.partition('#')[0]}#plan={sharing.link_of(self._other())}")

    def file(self, tab):
        (path := self.folder / "plan.json").write_text(json.dumps(sharing.plan_file(self._other())))
        before = tab.shown_plan()
        tab.drop(path)
        wait_until(lambda: tab.shown_plan() != before)

    def go_back(self, tab):
        if tab.page.is_hidden("#layers"):
            tab.page.click("#open-layers")
        if count := (links := tab.page.locator("#earlier-plans .link")).count():
            links.nth(self.draw.randrange(count)).click()

    def reload(self, tab):
        tab.page.reload()

    def second_tab(self, tab):
        for other in self.tabs[1:]:
            other.page.close()
        self.tabs[1:] = [self.tabs[0].second_tab()]

    def _other(self):
        places = [(11.95 + self.draw.randrange(9999) / 1e6, 57.69) for _ in range(2)]
        strokes = [Stroke(action="add", points=[place], radius=99) for place in places]
        return self.example.model_copy(update={"operations": strokes})

    def finds_everything(self):
        """Whether each plan is stored whole, and each tab that is on no link shows the latest."""
        stored = list(map(strokes_of, self.tabs[0].stored_plans()))
        own = [tab.shown_plan() for tab in self.tabs if "#plan=" not in tab.page.url]
        are_kept = all(any(strokes <= kept for kept in stored) for strokes in self.had)
        return are_kept and all(plan == own[0] for plan in own)


ACTS = {"paint": 4, "undo": 3, "redo": 1, "slide": 1, "clear": 1, "example_again": 1}
ACTS |= {"link": 1, "file": 2, "go_back": 2, "reload": 1, "remove_layer": 1, "second_tab": 0.5}
# The ways in which the first release lost a plan, one after another.
KNOWN_PATHS = "paint link go_back undo reload second_tab paint paint slide example_again reload"
KNOWN_PATHS += " paint remove_layer"


@pytest.mark.parametrize(
    ("seed", "first", "count"),
    [(0, KNOWN_PATHS, 8), *(pytest.param(n, "", 40, marks=pytest.mark.long) for n in (1, 2))],
    ids=["known paths", "seed 1", "seed 2"],
)
def test_after_any_sequence_every_plan_is_reachable(visitor, example, tmp_path, seed, first, count):
    person = Person(visitor, example, tmp_path, seed)
    for name in first.split() + person.draw.choices(list(ACTS), list(ACTS.values()), k=count):
        print(name)  # shown on a failure
        person.act(name)
        wait_until(person.finds_everything)

    visitor.open(visitor.url)
    visitor.page.click("#open-layers")
    links = visitor.page.locator("#earlier-plans .link")
    expect(links).to_have_count(count := len(visitor.stored_plans()) - 1)
    reached = [strokes_of(visitor.shown_plan())]
    for _ in range(count):
        oldest = links.last.element_handle()
        oldest.click()
        oldest.wait_for_element_state("hidden")
        reached.append(strokes_of(visitor.shown_plan()))
    assert person.had
    assert [each for each in person.had if not any(each <= plan for plan in reached)] == []


def test_a_tab_that_missed_a_change_sets_it_aside_before_it_writes(visitor, example):
    theirs = example.for_page() | {"source": [11.96, 57.69]}
    visitor.store("gothenburg", theirs)
    visitor.page.press("#epsilon input", "ArrowRight")
    expect(visitor.page.locator("#notice")).to_contain_text("is kept under")
    assert [plan["source"] for plan in visitor.stored_plans()] == [
        [*example.source],
        [11.96, 57.69],
    ]


def test_the_example_goes_off_with_the_first_own_streets_unless_it_is_kept(visitor, demo_city):
    page = visitor.page
    page.keyboard.press("n")  # straight after loading, and the map must have the keys
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    page.click("#profile-bike")
    page.click("#open-layers")
    expect(page.locator("#layer-list label")).to_have_text(["The example", "Avoided areas"])
    page.get_by_role("button", name="Bike lanes").click()
    expect(page.get_by_label("The example", exact=True)).not_to_be_checked()
    for words in ("#route-shortest", ".legend", "#pareto"):
        expect(page.locator(words)).to_contain_text("off bike lanes", ignore_case=True)
    assert "familiar" not in page.inner_text("body")
    page.get_by_role("button", name="Keep it too").click()
    expect(page.get_by_label("The example", exact=True)).to_be_checked()
    expect(page.locator("#route-shortest")).to_contain_text("off preferred streets")
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request())


def test_the_dialog_for_saving_waits_for_the_current_answer(visitor):
    page, held = visitor.page, []
    page.route(f"**{ANSWERS}", lambda call: held.append(call), times=1)
    page.click("#profile-walk")
    page.click("#open-share")
    expect(page.locator("#route-choice")).to_have_text("Waiting for the routes…")
    expect(page.locator("#save-geojson")).to_be_disabled()
    held[0].continue_()
    expect(page.locator("#save-geojson")).to_be_enabled()
    page.select_option("#route-choice select", index=1)
    with page.expect_download() as download:
        page.click("#save-geojson")
    (feature,) = json.loads(download.value.path().read_text())["features"]
    assert feature["properties"]["total_s"] == visitor.routes()["shortest"][0]


def test_a_plan_is_saved_in_an_outage_and_all_else_comes_back_after_it(visitor):
    page = visitor.page
    page.route("**/plotly.min.js", lambda call: call.abort())
    page.reload()
    visitor.settle()
    page.context.set_offline(True)
    page.click("#directions summary")
    page.click("#open-layers")
    page.click(".leaflet-control-zoom-in")
    expect(page.locator("#notice")).to_contain_text("The server does not answer")
    assert "data:" in page.eval_on_selector(".icon-upload", "(e) => getComputedStyle(e).maskImage")
    saved = json.loads(visitor.download("plan").read_text())
    assert sharing.from_plan_file(saved, "").city == "gothenburg"
    page.unroute("**/plotly.min.js")
    page.context.set_offline(False)
    expect(page.locator(".step").last).to_have_text("Arrive at the destination")
    expect(page.locator("#presets button")).not_to_have_count(0)
    assert len(visitor.plotted_front()) > 2
    expect(page.locator("#map .leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
    expect(page.locator("#notice")).to_be_empty()
    visitor.allow_failed_requests()


def test_small_things_stay_as_they_are_shown(visitor):
    page = visitor.page
    page.fill("#allowance-readout input", "20")
    assert visitor.shown_plan()["epsilon"] == 0.2
    page.fill("#allowance-readout input", "0")
    expect(page.locator(".route-label")).to_contain_text(["Best in detour", "Most preferred"])

    page.click("#tool-polygon")
    for corner in [(0.2, 0.3), (0.5, 0.3), (0.5, 0.6)]:
        page.mouse.click(*visitor.at(*corner))
    page.click("#clear-zones")
    page.click("#tool-stop")
    assert visitor.shown_plan()["operations"] == []
    expect(page.locator(".route-label")).to_have_text(["One route"])

    page.mouse.click(*visitor.at(0.5, 0.5))
    page.get_by_label("Remove stop 1", exact=True).press("Enter")
    expect(page.locator("#map")).to_be_focused()

    page.click("#profile-bike")
    page.fill("#pace input", "300")
    page.keyboard.press("Enter")
    expect(page.locator("#pace input")).to_have_value("15")
    expect(page.locator("#notice")).to_have_text("The pace may be from 5 to 45 km/h.")


def test_the_page_opens_on_the_city_last_used(visit, town):
    page = (visitor := visit(url=f"{town.url}/?city=town")).page
    stored = json.loads(page.evaluate("localStorage['wellworn city']"))
    assert stored == json.loads((SAMPLES / "browser-city-v1.json").read_text())
    visitor.open(town.url)
    expect(page.locator("#city-title")).to_have_text("Town")
    assert page.url.endswith("?city=town")


def test_a_plan_that_the_first_release_set_aside_is_listed_and_opens(visitor, demo_city):
    plan = json.loads((SAMPLES / "browser-plan-v1.json").read_text())
    visitor.open_stored("gothenburg, set aside on 2026-12-20T10:00:00.000Z", plan)
    visitor.settle()
    visitor.page.click("#open-layers")
    visitor.page.click("#earlier-plans .button")
    expect(visitor.page.locator("#earlier-plans li")).to_have_count(0)
    visitor.page.click("#notice button")
    visitor.page.get_by_role("button", name="2026, ").first.click()
    assert visitor.routes() == routes_for(demo_city, plan)
