"""Simulates a lecture hall: people load the page together, then paint every five seconds."""

import argparse
import asyncio

import numpy as np

import routing
from benchmarks.crowd import Person, Tally, Visit, costs_of, recorded_visit
from benchmarks.measure import megabytes_of, unit
from components.service.cities.city import City
from components.service.page.answers import answer, asked_painting
from components.service.page.drawing import lit_streets
from routing.maps.library import city_source
from tests.serving import Server
from wellworn.cli.serve import allow_many_connections

TARGET = 0.5  # seconds, for 95% of the strokes


async def lecture(server: Server, people: list[Person], seconds: float) -> list[float]:
    """Runs the simulated people, and returns the server's megabytes at the end of each minute."""
    crowd = asyncio.gather(*(each.attend(server.url, seconds) for each in people))
    memory = []
    while not crowd.done():
        await asyncio.wait([crowd], timeout=60)
        memory.append(await asyncio.to_thread(megabytes_of, server))
    crowd.result()
    return memory


def wrong_answers(people: list[Person]) -> int:
    """Counts the people whose answer differs from what a fresh city gives for their plan."""
    count = 0
    for person in people:
        city = City(city_source(None))
        question = {"request": person.request, "effort": "full"}
        front = answer(lambda _, city=city: city, question)["front"]
        *_, preference, marks = asked_painting(lambda _, city=city: city, question)
        lit = set(lit_streets(preference.network.streets, marks, None)["streets"])
        if person.listed is not None:
            lit &= person.listed
        count += (person.lit, person.front) != (lit, costs_of(front))
    return count


def holds(count: int, minutes: float, workers: int, visit: Visit) -> bool:
    tally = Tally()
    people = [Person(number, visit, tally) for number in range(count)]
    with Server("--workers", str(workers)) as server:
        memory = asyncio.run(lecture(server, people, 60 * minutes))
    median, slow = np.percentile(tally.strokes, [50, 95])
    pace, wrong = unit(routing.load_network()), wrong_answers(people)
    print(
        f"{count} people, {minutes:g} min, {workers} workers: "
        f"all loaded in {max(tally.loads):.1f} s; {len(tally.strokes):,} strokes, "
        f"median {1000 * median:.0f} ms, 95% {1000 * slow:.0f} ms "
        f"({slow / TARGET:.2f} of the target), {tally.resends:,} sent again; "
        f"a unit {1000 * pace:.1f} ms; "
        f"errors {dict(tally.errors)}; {wrong} saw what is not their own; "
        f"MB by minute {[round(each) for each in memory]}",
        flush=True,
    )
    return slow <= TARGET and not tally.errors and not wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, help="one run, and no search for the most")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--workers", type=int, default=2)
    asked = parser.parse_args()
    allow_many_connections()
    with Server() as server:
        visit = recorded_visit(server.url)
    print(f"A cold visit is {len(visit.requests) + 1} requests.")
    count = asked.people or 100
    if holds(count, asked.minutes, asked.workers, visit) and not asked.people:
        while count < 1000 and holds(count + 50, 1, asked.workers, visit):
            count += 50
        print(f"The most that it held, in steps of 50: {count}")


if __name__ == "__main__":
    main()
