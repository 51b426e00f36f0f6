"""A server that listens before it is ready. The test says when each step is in the cache."""

import numpy as np
from playwright.sync_api import expect

from components.service.readiness import Step
from components.service.settings import Settings
from tests.browsing import routes_for
from tests.serving import served_here, wait_until
from tests.tracks import fixes_along, gpx
from wellworn.app import create_app


def test_a_first_start_says_what_it_prepares_and_keeps_what_is_done_meanwhile(
    visit, demo_city, example, tmp_path
):
    steps = [Step.NOTHING]
    app = create_app(Settings(), cached=lambda: steps[-1]).server
    client, visitor = app.test_client(), visit(url="about:blank", own_tab=True)
    page, notice = visitor.page, visitor.page.get_by_role("alert").first
    visitor.allow_failed_requests("503")
    with served_here(app) as url:
        page.goto(url)
        expect(notice).to_contain_text("Reading the map")

        steps.append(Step.MAP)
        expect(notice).to_contain_text("Getting the searches ready")
        page.click("#tool-brush")
        visitor.drag(visitor.at(0.4, 0.4), visitor.at(0.5, 0.6))
        for refused in client.get("/healthz"), client.post("/api/v1/plan", json={}):
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")

        steps.append(Step.ROUTES)
        shown, painted = visitor.routes(), visitor.stored_request()
        assert len(painted["operations"]) == len(example.operations) + 1
        assert shown == routes_for(demo_city, painted)
        wait_until(lambda: client.get("/healthz").status_code == 200)
        expect(page.get_by_text("Getting the searches ready")).to_have_count(0)

        ride = fixes_along(demo_city.plan(example).shortest, np.random.default_rng(0))
        (tmp_path / "ride.gpx").write_text(gpx(ride))
        visitor.drop(tmp_path / "ride.gpx")
        expect(page.get_by_text("Getting imports ready")).to_be_visible()
        steps.append(Step.IMPORTS)
        page.get_by_role("button", name="Done").click()

        page.goto(f"{url}/learn/algo-u")
        expect(notice).to_contain_text("Getting the lessons ready")
        steps.append(Step.LESSONS)
        visitor.settle()
        expect(page.get_by_text("Getting the lessons ready")).to_have_count(0)
        page.goto("about:blank")
