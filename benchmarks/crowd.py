"""Simulates people, who make the explore page's own requests without a browser."""

import asyncio
import json
import random
import re
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import aiohttp
import orjson

from components.service.http.job_replies import JSON_LINES
from tests.asking import ANSWERS
from tests.browsing import Explorer, chromium
from tests.oversized import scores_file, street_lines

SECONDS_A_STROKE, SECONDS_A_SEARCH = 5, 120
_SECONDS_A_LETTER = 0.25
_STREETS = ("Linnégatan", "Vasagatan", "Södra Vägen", "Första Långgatan", "Övre Husargatan")
_SCORED_STREETS = 2000  # in a file of scores
_SECONDS_TO_DROP = 120  # from the page's load, within which all such files are dropped
_PROFILES = ("drive", "drive", "bike", "walk")
# Over plain HTTP a browser asks for no Brotli.
_HEADERS = {"Accept-Encoding": "gzip, deflate", "Content-Type": "application/json"}


class Visit(NamedTuple):
    """Holds the requests of a browser with an empty cache, until its routes and plot were shown."""

    requests: list[tuple[str, str, bytes | None]]  # method, path and body
    question: dict[str, Any]

    @property
    def tiles(self) -> list[str]:
        """The tiles in view, each as "zoom/x/y"."""
        return re.findall(r"/tiles/([\d/]+)", " ".join(path for _, path, _ in self.requests))


def recorded_visit(url: str) -> Visit:
    with chromium() as browser:
        visitor, requests = Explorer(browser, url), []
        visitor.page.context.new_cdp_session(visitor.page).send("Network.clearBrowserCache")
        visitor.page.on("request", lambda request: requests.append(request))
        visitor.page.reload()
        visitor.plotted_front()
        visitor.wait_for_requests()
        made = [
            (each.method, each.url.removeprefix(url), each.post_data_buffer)
            for each in requests
            if each.url.startswith(url)
        ]
    asking = [each for each in made if each[1] == ANSWERS]
    others = [each for each in dict.fromkeys(made) if each not in asking]
    return Visit(others, json.loads(asking[0][2]))


@dataclass
class Tally:
    """Collects the crowd's waits, in seconds, and what went wrong."""

    loads: list[float] = field(default_factory=list)
    strokes: list[float] = field(default_factory=list)
    letters: list[float] = field(default_factory=list)  # of an address
    scores: list[float] = field(default_factory=list)  # from a file's drop to its routes
    errors: Counter[str] = field(default_factory=Counter)
    resends: int = 0


class Person:
    """Simulates one visitor, who has their own profile and ends and tracks the lit streets.

    They paint at a steady pace, and now and then search for an address.
    """

    def __init__(self, number: int, visit: Visit, tally: Tally, has_scores: bool = False) -> None:
        self._draw, self._visit, self._tally = random.Random(number), visit, tally
        # The strokes are the same, whatever else a person does.
        self._other_draw = random.Random(f"other {number}")
        self._profile = _PROFILES[number % len(_PROFILES)]
        self._scores_file = None
        if has_scores:
            lines = street_lines(_SCORED_STREETS, self._profile)
            self._scores_file = scores_file(lines, self._profile, seed=number)
        self.request = dict(visit.question["request"])
        self._painting, self._known = None, 0
        self._names: dict[int, str] = {}  # the server's, of large operations by their position
        self._asking = asyncio.Lock()  # The page has one question for routes on its way at a time.
        self.lit: set[int] = set()
        self.listed: set[int] | None = None  # once tiles show the rest: the streets sent since
        self.front: list[tuple[int, int]] = []

    async def attend(self, url: str, seconds: float) -> None:
        browser = aiohttp.TCPConnector(limit=6)
        async with aiohttp.ClientSession(url, connector=browser, headers=_HEADERS) as self._session:
            began = time.perf_counter()
            await self._load()
            self._tally.loads.append(time.perf_counter() - began)
            ends = {end: self._near(self.request[end], 0.004) for end in ("source", "target")}
            self.request |= ends | {"profile": self._profile}
            self._painting, self._known = None, 0
            await self._work(until=began + seconds)

    async def _work(self, until: float) -> None:
        await asyncio.gather(self._paint(until), self._search(until), self._drop_scores(until))

    async def _paint(self, until: float) -> None:
        due = time.perf_counter() + self._draw.uniform(0, SECONDS_A_STROKE)
        while due < until:
            await asyncio.sleep(due - time.perf_counter())
            await self._add(self._stroke(), self._tally.strokes, due)  # so that lateness counts
            due += SECONDS_A_STROKE

    async def _add(self, operation: dict[str, Any], waits: list[float], since: float) -> None:
        """Adds an operation to the plan, and notes the wait for its first routes."""
        async with self._asking:
            self.request["operations"] = [*self.request["operations"], operation]
            answer = await self._ask("quick")
            waits.append(time.perf_counter() - since)
            if answer.get("unfinished"):
                await self._ask("full")

    async def _search(self, until: float) -> None:
        """Types addresses, with a search for each letter as assets/js/planner/panels does."""
        draw, path = self._other_draw, f"/page/cities/{self.request['city']}/places"
        due = time.perf_counter() + draw.uniform(0, SECONDS_A_SEARCH)
        while due < until:
            await asyncio.sleep(due - time.perf_counter())
            street = draw.choice(_STREETS)
            text = f"{street} {draw.randint(1, 40)}"
            for count in range(1, len(text) + 1):
                began = time.perf_counter()
                search = {"text": text[:count].strip(), "near": self.request["source"]}
                content = await self._send("POST", path, orjson.dumps(search))
                self._tally.letters.append(time.perf_counter() - began)
                await asyncio.sleep(began + _SECONDS_A_LETTER - time.perf_counter())
            if content and street not in [each["name"] for each in orjson.loads(content)]:
                self._tally.errors[f"{street} was not found"] += 1
            due += SECONDS_A_SEARCH

    async def _drop_scores(self, until: float) -> None:
        """Drops their file of scores, if they have one, at some time in the first minutes."""
        pause = self._other_draw.uniform(0, _SECONDS_TO_DROP)
        if (file := self._scores_file) is None or time.perf_counter() + pause > until:
            return
        await asyncio.sleep(pause)
        began = time.perf_counter()
        # The page sends the file twice: to learn its columns, and with the one that was chosen.
        for path in file.path.partition("?")[0], file.path:
            if not (reply := await self._job(path, **file.options)):
                return
        await self._add(
            reply["scores"]["operation"] | {"layer": "Shade"}, self._tally.scores, began
        )

    async def _load(self) -> None:
        page, *rest = self._visit.requests
        await self._send(*page, auto_decompress=False)
        await asyncio.gather(*(self._send(*each, auto_decompress=False) for each in rest))
        await self._ask("quick")

    def _near(self, place: list[float], degrees: float) -> list[float]:
        lon, lat = (self._draw.uniform(-degrees, degrees) for _ in place)
        return [round(place[0] + 2 * lon, 6), round(place[1] + lat, 6)]

    def _stroke(self) -> dict[str, Any]:
        """Returns a stroke of about a kilometre near the trip, with the page's usual brush."""
        share, ends = self._draw.random(), (self.request["source"], self.request["target"])
        points = [self._near([a + share * (b - a) for a, b in zip(*ends, strict=True)], 0.012)]
        while len(points) < 12:
            points.append(self._near(points[-1], 0.0012))
        action = "erase" if self._draw.random() < 0.15 else "add"
        return {"action": action, "shape": "stroke", "points": points, "radius": 100}

    def _questions(self) -> Iterator[dict[str, Any]]:
        """Yields the plan as assets/js/planner/server-cache.js shortens it, for each resend.

        First come only the new operations, then all with names for the large ones, then all whole.
        """
        whole = self.request["operations"]
        named = [self._names.get(i, each) for i, each in enumerate(whole)]
        new = self.request | {"operations": named[self._known :]}
        yield {"request": new, "base": self._painting or ""}
        yield {"request": self.request | {"operations": named}}
        yield {"request": self.request}

    async def _ask(self, effort: str) -> dict[str, Any]:
        """Asks for routes as assets/js/planner/route-client.js does, and returns the answer."""
        operations, more = self.request["operations"], {"effort": effort, "shown": self._painting}
        for question in self._questions():
            content = await self._send("POST", ANSWERS, orjson.dumps(question | more))
            if not (answer := orjson.loads(content) if content else {}).get("resend"):
                break
            self._tally.resends += 1
        if "problem" in answer:
            self._tally.errors[answer["problem"]] += 1
        if lit := answer.get("lit"):
            self._painting, self._known = answer["painting"], len(operations)
            names = enumerate(answer["names"], len(operations) - len(answer["names"]))
            self._names |= {i: name for i, name in names if name}
            await self._light(lit)
        if front := answer.get("front"):
            self.front = costs_of(front)
        return answer

    async def _light(self, lit: dict[str, Any]) -> None:
        """Takes the lit streets as assets/js/map/paint-layer.js does."""
        if lit.get("tiled"):
            self.lit, self.listed = set(), set()
            await asyncio.gather(*(self._lit_tile(each) for each in self._visit.tiles))
        elif lit["afresh"]:
            self.lit, self.listed = set(lit["streets"]), None
        else:
            self.lit = self.lit - set(lit["changed"]) | set(lit["streets"])
            if self.listed is not None:
                self.listed |= set(lit["changed"])

    async def _lit_tile(self, tile: str) -> None:
        for question in self._questions():
            content = await self._send("POST", f"/page/lit/{tile}", orjson.dumps(question))
            if b'"resend"' not in content:
                return
            self._tally.resends += 1

    async def _send(self, method: str, path: str, body: bytes | None, **options: Any) -> bytes:
        """Sends a request and returns the reply's body, or counts an error and returns nothing.

        The page would try again after a 503, but here it counts as an error.
        """
        try:
            async with self._session.request(method, path, data=body, **options) as reply:
                content = await reply.read()
                if reply.status == 200:
                    return content
                self._tally.errors[str(reply.status)] += 1
        except (aiohttp.ClientError, TimeoutError) as error:
            self._tally.errors[type(error).__name__] += 1
        return b""

    async def _job(self, path: str, data: bytes, headers: dict[str, str]) -> dict[str, Any]:
        """Follows a job to its end and returns its result, or counts an error and returns none."""
        content = await self._send("POST", path, data, headers=headers | {"Accept": JSON_LINES})
        reply = orjson.loads(content.splitlines()[-1]) if content else {}
        if "status" not in reply:  # A job that ends at once is answered plainly.
            return reply
        if reply["status"] == 200:
            return reply["body"]
        self._tally.errors[str(reply["status"])] += 1
        return {}


def costs_of(front: dict[str, Any]) -> list[tuple[int, int]]:
    return [(each["total"], each["unpreferred"]) for each in front["routes"][: front["count"]]]
