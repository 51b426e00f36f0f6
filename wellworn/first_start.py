"""Answers with 503, and says what is being prepared, while a first start cannot serve a request."""

import threading
import time
from collections.abc import Callable

import flask

from components.service.cities.offered import Cities
from components.service.http.problems import problem
from components.service.readiness import PAUSE, Step, follow_steps, is_done
from routing.maps.library import DEMO_CITY

# What an endpoint or a whole blueprint needs. Any other blueprint needs the routes.
_NEEDS = {
    "healthz": Step.ROUTES,
    "page.map": Step.MAP,
    "page.additions": Step.MAP,
    "page.files.open_link": Step.MAP,
    "page.files.bring_in": Step.MAP,  # Its job waits, since an upload should be sent only once.
    "page.answers.compared": Step.IMPORTS,
    "page.teaching": Step.LESSONS,
}


def refuse_until_ready(server: flask.Flask, cities: Cities, cached: Callable[[], int]) -> None:
    """Makes a server refuse each request until the step that it needs is `cached`.

    The pages and their scripts need none, and ask again by themselves. `/healthz` also waits for
    this worker to warm its cities up.
    """
    follow_steps(server, cached)
    needs, is_warm = dict(_NEEDS), threading.Event()
    if cities.first.source.path != DEMO_CITY:  # Its example must first be found, by routing.
        needs["page.map.facts"] = Step.ROUTES

    def warm_up() -> None:
        while cached() < Step.ROUTES:
            time.sleep(PAUSE)
        cities.warm_up()
        is_warm.set()

    threading.Thread(target=warm_up, daemon=True).start()

    @server.before_request
    def refusal() -> flask.Response | None:
        endpoint, blueprint = flask.request.endpoint or "", flask.request.blueprint or ""
        usual = Step.ROUTES if blueprint.startswith(("page", "api")) else Step.NOTHING
        needed = needs.get(endpoint, needs.get(blueprint, usual))
        is_ready = is_warm.is_set() if endpoint == "healthz" else is_done(needed)
        if is_ready:
            return None
        response = problem(503, (needed if is_done(Step.MAP) else Step.MAP).message)
        response.headers["Retry-After"] = "1"
        return response
