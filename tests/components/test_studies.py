"""Each example study, completed as a participant would."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from study.database import database_url, opened
from study.ledger import Ledger
from study.records import read_records
from tests.browsing import LAPTOP, PHONE
from tests.serving import WELLWORN, Server

ROOT = Path(__file__).parents[2]


@pytest.fixture
def taking(visit, tmp_path):
    """Gives a visitor at the consent, and a function for the study's tables."""
    shutil.copytree(
        ROOT / "examples", tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.sqlite*")
    )

    @contextmanager
    def taking(name, device=LAPTOP, query="", changes=None):
        path = tmp_path / "studies" / f"{name}.toml"
        for old, new in (changes or {}).items():
            path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
        with Server(command=(WELLWORN, "study", "serve", path)) as server:
            visitor = visit(device, f"{server.url}/study/{name}{query}")
            yield visitor, lambda: read_records(Ledger(opened(database_url(path, None)), name))
            assert visitor.page.context.cookies() == []
            visitor.page.goto("about:blank")
        assert "57." not in server.output

    return taking


def onward(visitor, words="Continue"):
    visitor.page.get_by_role("button", name=words, exact=True).click()
    visitor.settle()


def set_detour(visitor):
    visitor.page.locator("#epsilon input").press("ArrowRight")
    onward(visitor)


def paint(visitor):
    visitor.page.click("#tool-brush")
    for start, end in (
        ((0.2, 0.4), (0.8, 0.45)),
        ((0.3, 0.7), (0.75, 0.6)),
        ((0.5, 0.35), (0.5, 0.75)),
    ):
        visitor.drag(visitor.at(*start), visitor.at(*end))


def test_accepted_detour_through_a_reload_and_a_lost_connection(taking):
    with taking("accepted-detour", query="?PROLIFIC_PID=abc&STUDY_ID=s&SESSION_ID=x") as (
        visitor,
        records,
    ):
        page = visitor.page
        assert (page.evaluate("localStorage.length"), records().tables["participants"]) == (0, [])
        onward(visitor, "I agree")
        page.get_by_label("Every week").check()
        page.get_by_label("How old").fill("41")
        onward(visitor)
        onward(visitor)
        expect(page.locator("#notice")).to_contain_text("at least 5 km")
        paint(visitor)
        onward(visitor)
        expect(page.locator("#task-count")).to_have_text("Practice")
        onward(visitor)
        expect(page.locator("#notice")).to_contain_text("Move the slider, or press again")
        onward(visitor)
        page.get_by_label("Green").check()
        onward(visitor)

        shown = visitor.routes()
        page.reload()
        assert visitor.routes() == shown
        page.locator("#epsilon input").press("End")
        accepted = visitor.routes()["mpnsp"]
        page.route(
            "**/letters", lambda call: (call.fetch(), call.abort())
        )  # stored, but not acknowledged
        page.get_by_role("button", name="Continue").click()
        expect(page.locator("#notice")).to_contain_text("Your answers are safe")
        page.unroute_all(behavior="ignoreErrors")
        page.reload()
        expect(page.locator("#task-count")).to_have_text("2 of 3")
        for _ in range(2):
            visitor.settle()
            set_detour(visitor)
        page.get_by_label("7, Strongly agree").check()
        onward(visitor)
        assert page.locator("#study-code").count() == 0
        onward(visitor, "Finish")
        expect(page.locator("#study-code")).to_have_text("C5A6BE36")
        visitor.errors.clear()

        (person,), trials = records().tables["participants"], records().tables["trials"]
        assert (person["status"], person["q_age"], person["q_stress"], len(trials)) == (
            "completed",
            41,
            7,
            4,
        )
        best = trials[1]["alternatives"][1]
        assert (best["total_s"], best["unpreferred_s"]) == accepted == shown["mpup"]
        assert records().platform_ids[0]["PROLIFIC_PID"] == "abc"
        assert {"shown", "stroke"} <= {row["kind"] for row in records().tables["events"]}
        assert "painting" not in page.evaluate("JSON.stringify(localStorage)")


def test_blind_choice_on_a_phone_in_the_city_that_one_picks(taking):
    other = ROOT / "tests/samples/city-v1/town.osm"
    cities = {
        "seed =": f"cities = ['{other}', 'gothenburg']\nseed =",
        '[[steps]]\ntype = "paint"': '[[steps]]\ntype = "city"\n\n[[steps]]\ntype = "paint"',
    }
    with taking("blind-choice", PHONE, changes=cities) as (visitor, records):
        page, chosen = visitor.page, []
        onward(visitor, "I agree")
        page.get_by_label("Gothenburg").check()
        onward(visitor)
        paint(visitor)
        onward(visitor)
        page.keyboard.press("Control+z")  # which must not reach the map behind the instructions
        assert page.evaluate("JSON.parse(Object.values(localStorage)[0]).painting.length") == 3
        onward(visitor)
        onward(visitor)
        expect(page.locator("#notice")).to_have_text("Choose one of the routes.")
        for _ in range(4):
            page.locator("#choosing .card:visible").last.tap()
            chosen.append(page.locator("#choosing .card:has(:checked) h3").inner_text())
            for label in page.locator(".route-label").all():  # small routes have none
                is_chosen = label.text_content() == chosen[-1]
                expect(label.locator(".symbol")).to_have_css("opacity", "1" if is_chosen else "0.3")
            onward(visitor)
        onward(visitor, "Finish")
        expect(page.locator("#task-text")).to_contain_text("All your answers are saved")
        rows = records().tables["alternatives"]
        assert [f"Route {row['label']}" for row in rows if row["chosen"]] == chosen
        assert records().tables["participants"][0]["city"] == "gothenburg"


def test_does_the_plot_help_and_then_a_withdrawal(taking):
    with taking("does-the-plot-help") as (visitor, records):
        page, plotted = visitor.page, []
        onward(visitor, "I agree")
        expect(page.locator("#route-mpup")).to_contain_text("min")
        onward(visitor)
        for _ in range(4):
            plotted.append(page.locator("#pareto").is_visible())
            if plotted[-1]:
                plot = page.locator("#pareto").bounding_box()
                assert (
                    plot["y"] + plot["height"] <= page.locator("#task-buttons").bounding_box()["y"]
                )
            set_detour(visitor)
        page.get_by_label("3", exact=True).check()
        onward(visitor)
        onward(visitor, "Finish")
        assert [row["variant"] == "plot" for row in records().tables["trials"]] == plotted
        assert sorted(plotted) == [False, False, True, True]
        page.click("#open-withdraw")
        page.click("#withdraw")
        expect(page.locator("#task-text")).to_contain_text("your answers are erased")
        assert records().tables["answers"] == []
