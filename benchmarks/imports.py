"""Map matching's accuracy and speed, and a large export on the page."""

import json
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import routing
from benchmarks.measure import PORTO, present, seconds_of, unit
from tests.browsing import Explorer, chromium
from tests.maps import SHARED
from tests.serving import Server
from tests.tracks import fixes_along, precision_and_recall, random_routes, strava_export

MILAN = SHARED / "osm" / "milan.osm.pbf"


def accuracy(folder: Path) -> None:
    print("Precision / recall in percent, of 100 fastest routes and of 100 winding ones")
    for path in [None, *filter(present, (PORTO, MILAN))]:
        for profile in ("drive", "bike", "walk"):
            network = routing.load_network(path, profile)
            found = [precision_and_recall(network, folder, 100, 1, w) for w in (False, True)]
            cells = [f"{100 * precision:.1f} / {100 * recall:.1f}" for precision, recall in found]
            print(f"  {path.name if path else 'demo'}, {profile}:", *cells, sep="   ")


def taxis() -> None:
    network, trips = routing.load_network(PORTO), SHARED / "traces" / "porto-taxi-1000.csv"
    spent = seconds_of(lambda: routing.Preference.from_tracks(network, trips))
    print(f"1,000 Porto taxi trips: {spent:.1f} s, {spent / unit(network):.0f} units")


def export_on_the_page(folder: Path) -> None:
    draw, rides = np.random.default_rng(0), []
    for route in random_routes(routing.load_network(profile="bike"), 10**6, 0):
        rides.append(fixes_along(route, draw, noise=5, every=1))
        if sum(map(len, rides)) >= 10**6:
            break
    export = strava_export(folder / "export.zip", rides)
    with Server() as server, chromium() as browser:
        visitor = Explorer(browser, server.url)
        page = visitor.page
        page.set_default_timeout(300_000)
        page.click("#profile-bike")
        began = time.perf_counter()
        visitor.drop(export)
        page.get_by_role("button", name="Done").click()
        routes = visitor.routes()
        print(f"A million points in {len(rides)} rides: {time.perf_counter() - began:.0f} s")
        print(f"  The layer: {len(json.dumps(visitor.stored_request())) / 1e6:.1f} MB as JSON")
        switch = page.get_by_label("export.zip (cycling)", exact=True)
        steps = {
            "Switching it off and on": lambda: (switch.click(), visitor.settle(), switch.click()),
            "A reload": page.reload,
            "A restart of the server, and a reload": lambda: (
                server.stop(),
                server.start(),
                page.reload(),
            ),
        }
        for name, step in steps.items():
            spent = seconds_of(lambda step=step: (step(), visitor.settle()))
            print(f"  {name}: {spent:.1f} s, same routes: {visitor.routes() == routes}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    with tempfile.TemporaryDirectory() as scratch:
        accuracy(Path(scratch))
        if present(PORTO):
            taxis()
        export_on_the_page(Path(scratch))
