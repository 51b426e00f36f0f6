"""Each example study, completed on a small phone through a second tab, a reload and an outage."""

import io
import shutil
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.town import ONWARD, say_it_is_me
from tests.browsing import SMALL_PHONE
from tests.serving import study_served_here
from wellworn.study.database import database_url, open_database
from wellworn.study.export import PLATFORM_IDS, exported_files, platform_ids_csv
from wellworn.study.ledger import Ledger
from wellworn.study.records import read_records

ROOT = Path(__file__).parents[2]

_SHORT = """
title = "One trial"
seed = 1
per_condition = 1
steps = [{ type = "consent" }, { type = "choose", zones = "../zones.geojson", trials = [
  { id = "t", source = [11.980, 57.700], target = [11.995, 57.705] },
] }]
"""
# The middle of each route's dashed part, on the screen.
_MIDDLES = """() => [...document.querySelectorAll(".route-line[stroke-dasharray]")].map((line) => {
    const middle = line.getPointAtLength(line.getTotalLength() / 2);
    const { x, y } = middle.matrixTransform(line.getScreenCTM());
    return [x, y];
})"""
# As a tab that the browser has frozen: it hears nothing of the others, and sends nothing unasked.
_DEAF = """addEventListener("storage", (event) => event.stopImmediatePropagation(), true);
    const usual = setTimeout;
    setTimeout = (work, delay, ...more) => delay >= 4000 || usual(work, delay, ...more);"""
_ENTERED = """() => [...document.querySelectorAll("#task-form *, #choosing input, .readout input")]
    .filter((field) => field.matches("input, textarea") && field.checkVisibility())
    .map((field) => (field.type === "radio" ? field.checked : field.value))"""
_LAYOUT = """() => {
    const boxes = (selector) => [...document.querySelectorAll(selector)]
        .map((each) => each.getBoundingClientRect()).filter(({ width }) => width);
    const [[map], [end], lines] = ["#map", ".task-end", ".route-line"].map(boxes);
    const span = (low, high) =>
        Math.max(...lines.map((box) => box[high])) - Math.min(...lines.map((box) => box[low]));
    const looks = (holder) => [...document.querySelectorAll(`${holder} .symbol`)]
        .filter((each) => each.checkVisibility())
        .map((each) => each.className + getComputedStyle(each).backgroundColor).sort();
    const inMap = ({ left, right, top, bottom }) =>
        left >= map.left && right <= map.right && top >= map.top && bottom <= map.bottom;
    return {
        filled: Math.max(span("left", "right") / map.width, span("top", "bottom") / map.height),
        mapHeight: map.height,
        inView: boxes(".card, .plot").every(({ bottom }) => bottom <= end.top + 1),
        tied: `${looks(".route-label")}` === `${looks(".card")}`
            && boxes(".route-label > span").every(inMap),
        hasPlot: boxes(".plot .main-svg").length > 0,
    };
}"""


@pytest.fixture
def taking(visit, tmp_path, caplog):
    """Gives a visitor at the consent, and a function for a table of the export."""
    ignored = shutil.ignore_patterns("*.sqlite*")
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True, ignore=ignored)
    (tmp_path / "studies/short.toml").write_text(_SHORT)

    @contextmanager
    def taking(name):
        path = tmp_path / "studies" / f"{name}.toml"

        def table(title):
            records = read_records(Ledger(open_database(database_url(path, None)), name))
            files = exported_files(records) | {PLATFORM_IDS: platform_ids_csv(records)}
            return pd.read_csv(io.StringIO(files[f"{title}.csv"]))

        with study_served_here(path) as url:
            visitor = visit(SMALL_PHONE, f"{url}?PROLIFIC_PID=abc")
            yield visitor, table
            assert visitor.page.context.cookies() == []
            for page in visitor.page.context.pages:
                page.goto("about:blank")
        assert "57." not in "".join(r.getMessage() for r in caplog.records if r.name != "werkzeug")

    return taking


def fill_in(tab, way):
    """Answers a screen in one of two ways, of which the first passes any check."""
    page, kind = tab.page, tab.page.get_attribute("#study", "data-screen")
    for group in page.locator("fieldset").all():
        if (radios := group.get_by_role("radio")).count():
            radios.nth(1 + way).check()
        else:
            group.locator("input, textarea").fill(f"{41 + way}")
    if kind == "paint":
        page.click("#tool-brush")
        strokes = [(0.2, 0.4, 0.8, 0.45), (0.3, 0.7, 0.75, 0.6), (0.5, 0.35, 0.5, 0.75)]
        for x, y, u, v in [(0.1, 0.5, 0.2, 0.6)] if way else strokes:
            tab.drag(tab.at(x, y), tab.at(u, v))
    elif kind == "choose":
        cards = page.locator("#choosing .card:visible")
        page.touchscreen.tap(*page.evaluate(_MIDDLES)[0])
        expect(cards.locator(":checked")).to_have_count(1)
        for number in range(cards.count()):
            page.wait_for_timeout(350)  # A quicker second tap would zoom the map.
            page.touchscreen.tap(*centre(page.locator(".route-label > span").nth(number)))
            expect(cards.nth(number).locator("input")).to_be_checked()
        cards.nth(-1 + way).tap()
    elif kind in ("detour", "explore"):
        page.fill(".readout input", f"{25 + way}")
    return kind


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def heading(tab):
    return tab.page.inner_text(".task-heading")


def troubled_run(first):
    """Takes a study with trouble at every step, and returns what each trial showed and got."""
    page, trials = first.page, []
    second = first.second_tab("about:blank")
    second.page.add_init_script(_DEAF)
    second.open(first.url)
    while (kind := fill_in(first, 0)) != "ending":
        is_consent = not page.evaluate("localStorage.length")
        entered = heading(first), page.evaluate(_ENTERED)
        page.reload()
        if not is_consent:
            say_it_is_me(first)
        first.settle()
        assert (heading(first), page.evaluate(_ENTERED)) == entered
        if kind in ("choose", "detour"):
            layout = page.evaluate(_LAYOUT)
            assert (layout["inView"], layout["tied"]) == (True, True), layout
            assert (layout["filled"] > 0.6, layout["mapHeight"] > 200) == (True, True), layout
            best = page.locator("#choosing .card:has(:checked), .results #route-mpnsp")
            best = best.filter(visible=True)
            shown = {"label": best.locator("h3").inner_text(), "plot": layout["hasPlot"]}
            shown["map"] = layout["mapHeight"]
            trials.append(shown | {"total": best.get_attribute("data-total")})

        page.context.set_offline(True)
        page.tap(ONWARD)
        expect(page.locator("#notice")).to_contain_text("Your answers are safe")
        expect(page.locator("#choosing")).to_have_attribute("inert", "")
        page.context.set_offline(False)
        first.settle()
        expect(page.locator("#notice")).to_be_empty()

        fill_in(second, 1)
        second.page.tap(ONWARD)
        if is_consent:
            say_it_is_me(second)
        else:
            expect(second.page.locator("#notice")).to_contain_text("the first answer counts")
        second.settle()
        assert heading(second) == heading(first)
    assert page.inner_text("#study-code") == second.page.inner_text("#study-code")
    assert "painting" not in page.evaluate("JSON.stringify(localStorage)")
    assert [error for error in first.errors + second.errors if "ERR_INTERNET" not in error] == []
    first.allow_failed_requests("DISCONNECTED")
    return trials


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("short", {}),
        pytest.param("does-the-plot-help", {"q_plot_helped": 2}, marks=pytest.mark.long),
        pytest.param("blind-choice", {"strokes": 3}, marks=pytest.mark.long),
        pytest.param(
            "accepted-detour",
            {"q_drives": "Every month", "q_age": 41, "q_stress": 2, "strokes": 3},
            marks=pytest.mark.long,
        ),
    ],
)
def test_the_export_is_true_after_trouble_at_every_step(taking, name, answers):
    with taking(name) as (visitor, table):
        assert visitor.page.evaluate("localStorage.length") == 0
        shown = troubled_run(visitor)
        (person,), trials = table("participants").to_dict("records"), table("trials")
        assert person.items() >= (answers | {"status": "completed"}).items()
        assert list(table("answers").screen) == list(range(len(table("answers"))))
        assert list(table("platform_ids").PROLIFIC_PID) == ["abc"]

        routes = table("alternatives")
        assert len(trials) == len(shown) == (1 if name == "short" else 4)
        assert list(trials.plot_seen) == [each["plot"] for each in shown]
        assert list(trials.plot_seen) == ["plot" not in str(each) for each in trials.hidden]
        assert name != "does-the-plot-help" or np.ptp([each["map"] for each in shown]) < 2
        facts = trials[["window_width", "window_height", "loads", "repainted"]]
        assert facts.to_numpy().tolist() == [[360, 640, 3, 0]] * len(trials)
        assert ((trials.plot_seen_ms <= trials.seen_ms) & (trials.seen_ms > 0)).all()
        assert (routes.seen.all(), routes.seen_ms.min() > 0) == (True, True)
        for route, each in zip(routes.query("chosen == 1").itertuples(), shown, strict=True):
            assert each["total"] is None or float(each["total"]) == route.total_s
            assert route.kind == "mpnsp" or each["label"] == f"Route {route.label}"
        assert set(trials.epsilon.dropna()) <= {0.25}
