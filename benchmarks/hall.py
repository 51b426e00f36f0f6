"""Simulates a lecture hall: people load the page together, then paint every five seconds.

They also search for addresses, and a tenth of them add a layer of scores. Ten more people work
in the mode "Many trips".
"""

import argparse
import asyncio
import time

import numpy as np

import routing
from benchmarks.crowd import Person, Tally, Visit, costs_of, recorded_visit
from benchmarks.crowd_many_trips import TripsPerson, TripsTally
from benchmarks.measure import megabytes_of, processor_seconds_of, unit
from components.connectivity.questions import AskedTrips, Recent, TripsQuestion
from components.connectivity.replies import share_reply
from components.service.cities.city import City
from components.service.page.answers import Question, answer, asked_painting
from components.service.page.drawing import lit_streets
from routing.maps.library import city_source
from routing.parallel import Workers
from tests.oversized import connectivity, scores_file, street_lines
from tests.serving import Server, post
from wellworn.cli.serve import allow_many_connections

TARGET = 0.5  # seconds, for 95% of the strokes
IN_MANY_TRIPS = 10  # people, besides those who paint


async def lecture(server: Server, people: list[Person], seconds: float) -> list[float]:
    """Runs the simulated people, and returns the server's megabytes at the end of each minute."""
    crowd = asyncio.gather(*(each.attend(server.url, seconds) for each in people))
    memory = []
    while not crowd.done():
        await asyncio.wait([crowd], timeout=60)
        memory.append(await asyncio.to_thread(megabytes_of, server))
    crowd.result()
    return memory


def has_own_answers(person: Person) -> bool:
    """Returns whether a person last saw what a fresh city gives for their plan."""
    city, question = City(city_source(None)), {"request": person.request, "effort": "full"}
    *_, preference, marks = asked_painting(lambda _: city, question)
    lit = set(lit_streets(preference.network.streets, marks, None)["streets"])
    if person.listed is not None:
        lit &= person.listed
    if person.lit != lit:
        return False
    if not isinstance(person, TripsPerson):
        return person.front == costs_of(answer(lambda _: city, question)["front"])
    trips = AskedTrips.of(city, TripsQuestion.model_validate(question), Recent(), Workers())
    baseline = trips.under(Question.model_validate(person.baseline)) if person.baseline else None
    return person.share == share_reply(trips, baseline)


def spread(seconds: list[float]) -> str:
    """Returns the number of some waits, with their median, 95th percentile and greatest."""
    if not seconds:
        return "none"
    median, slow, longest = np.percentile(seconds, [50, 95, 100])
    return f"{len(seconds):,}, median {median:.3f} s, 95% {slow:.3f} s, at most {longest:.1f} s"


def holds(count: int, in_many_trips: int, minutes: float, workers: int, visit: Visit) -> bool:
    tally, trips = Tally(), TripsTally()
    painters = [Person(n, visit, tally, has_scores=n < count // 10) for n in range(count)]
    analysts = [TripsPerson(count + n, visit, trips) for n in range(in_many_trips)]
    server = Server("--workers", str(workers))
    server.command += ["--public-url", server.url]  # which makes it a shared server
    with server:
        began, before = time.perf_counter(), (processor_seconds_of(server), time.process_time())
        memory = asyncio.run(lecture(server, [*painters, *analysts], 60 * minutes))
        used = np.subtract((processor_seconds_of(server), time.process_time()), before)
        cores = used / (time.perf_counter() - began)
    slow, pace = float(np.percentile(tally.strokes, 95)), unit(routing.load_network())
    print(
        f"{count} people and {in_many_trips} in Many trips, {minutes:g} min, {workers} workers:",
        f"All loaded in {max(tally.loads + trips.loads):.1f} s",
        f"Strokes: {spread(tally.strokes)}; the 95% are {slow / TARGET:.2f} of the target",
        f"Letters of addresses: {spread(tally.letters)}",
        f"Files of scores, from the drop to routes: {spread(tally.scores)}",
        f"Many trips, from opening to the share: {spread(trips.openings)}",
        f"Many trips, from a stroke to the share: {spread(trips.shares)}",
        f"Many trips, flows that came before the next stroke: {spread(trips.flows)}",
        f"Many trips, links that came before it: {spread(trips.links)}",
        f"Errors: {dict(tally.errors)}, and in Many trips {dict(trips.errors)}",
        f"{tally.resends + trips.resends:,} questions sent again; a unit {1000 * pace:.1f} ms",
        f"Cores in use: {cores[0]:.2f} by the server, and {cores[1]:.2f} to simulate the people",
        f"MB by minute: {[round(each) for each in memory]}",
        sep="\n  ",
        flush=True,
    )
    wrong = [sum(not has_own_answers(each) for each in some) for some in (painters, analysts)]
    # People whose shares are alike could have each other's without anybody noticing.
    distinct = len({str(each.share.get("curve")) for each in analysts})
    print(
        f"  {wrong[0]} saw what is not their own, and {wrong[1]} in Many trips, "
        f"who have {distinct} different shares",
        flush=True,
    )
    return slow <= TARGET and not tally.errors and not trips.errors and not any(wrong)


def warmed_visit() -> Visit:
    """Records a visit, and compiles what the hall needs, as an earlier lecture would have."""
    with Server() as server:
        for sending in connectivity(count=20, links_km=0.1), scores_file(street_lines(10)):
            post(server.url + sending.path, **sending.options).raise_for_status()
        return recorded_visit(server.url)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, help="one run, and no search for the most")
    parser.add_argument("--many-trips", type=int, default=IN_MANY_TRIPS, help="people in that mode")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--workers", type=int, default=2)
    asked = parser.parse_args()
    allow_many_connections()
    visit = warmed_visit()
    print(f"A cold visit is {len(visit.requests) + 1} requests.")
    count = asked.people or 100
    if holds(count, asked.many_trips, asked.minutes, asked.workers, visit) and not asked.people:
        while count < 1000 and holds(count + 50, asked.many_trips, 1, asked.workers, visit):
            count += 50
        print(f"The most that it held, in steps of 50: {count}")


if __name__ == "__main__":
    main()
