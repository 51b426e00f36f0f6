"""Rides real routes with simulated GPS positions, through the script that Follow uses."""

import json
import subprocess
from pathlib import Path

import pytest
from shapely import Point

import routing
from components.service.page.details import details_of
from tests.maps import shared_file

STATION, CATHEDRAL = Point(6.091267, 50.767733), Point(6.083976, 50.774759)
RIDE = """
    import { json } from "node:stream/consumers";
    import { ride } from "./js/rides.js";
    const steps = await json(process.stdin);
    const riders = [{ noise: 0, slack: 20 }, { noise: 5, slack: 30 }, { noise: 10, slack: 50 }];
    const rides = riders.map((rider, seed) => ride(steps, { ...rider, seed, speed: 4.5 }));
    console.log(JSON.stringify(rides));
"""


@pytest.mark.long
def test_from_the_station_to_the_cathedral_and_back_the_next_turn_is_always_right():
    network = routing.load_network(shared_file("osm/aachen.osm.pbf"), "bike")
    preference = routing.Preference.from_preset(network, "bike-lanes")
    plan = routing.plan(preference, STATION, STATION, via=[CATHEDRAL])
    for route in (plan.shortest, plan.mpnsp):
        printed = subprocess.check_output(
            ["node", "--input-type=module", "--eval", RIDE],
            input=json.dumps([{"points": step["points"]} for step in details_of(route)["steps"]]),
            cwd=Path(__file__).parent,
            text=True,
        )
        for ride in json.loads(printed):
            assert ride["wrong"] == []
            assert ride["judged"] > 100
