"""Simulates people, who make the explore page's own requests without a browser."""

import asyncio
import json
import random
import re
import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import aiohttp
import orjson

from tests.asking import ANSWERS
from tests.browsing import Explorer, chromium

SECONDS_A_STROKE = 5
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
    loads: list[float] = field(default_factory=list)  # seconds
    strokes: list[float] = field(default_factory=list)
    errors: Counter[str] = field(default_factory=Counter)
    resends: int = 0


class Person:
    """Simulates one visitor, who has their own profile and ends and tracks the lit streets."""

    def __init__(self, number: int, visit: Visit, tally: Tally) -> None:
        self._draw, self._visit, self._tally = random.Random(number), visit, tally
        self._profile = _PROFILES[number % len(_PROFILES)]
        self.request = dict(visit.question["request"])
        self._painting, self._known = None, 0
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
            due = time.perf_counter() + self._draw.uniform(0, SECONDS_A_STROKE)
            while due < began + seconds:
                await asyncio.sleep(due - time.perf_counter())
                self.request["operations"] = [*self.request["operations"], self._stroke()]
                answer = await self._ask("quick")
                self._tally.strokes.append(time.perf_counter() - due)  # so that lateness counts
                if answer.get("unfinished"):
                    await self._ask("full")
                due += SECONDS_A_STROKE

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

    async def _ask(self, effort: str) -> dict[str, Any]:
        """Asks for routes as assets/js/planner/route-client.js does, and returns the answer.

        It sends only the new operations, and all of them if the worker has forgotten the painting.
        """
        operations = self.request["operations"]
        question = {"effort": effort, "shown": self._painting}
        short = {"request": self.request | {"operations": operations[self._known :]}}
        for rest in (short | {"base": self._painting or ""}, {"request": self.request}):
            content = await self._send("POST", ANSWERS, orjson.dumps(question | rest))
            if not (answer := orjson.loads(content) if content else {}).get("resend"):
                break
            self._tally.resends += 1
        if "problem" in answer:
            self._tally.errors[answer["problem"]] += 1
        if lit := answer.get("lit"):
            self._painting, self._known = answer["painting"], len(operations)
            await self._light(lit)
        if front := answer.get("front"):
            self.front = costs_of(front)
        return answer

    async def _light(self, lit: dict[str, Any]) -> None:
        """Takes the lit streets as assets/js/map/paint-layer.js does."""
        if lit.get("tiled"):
            self.lit, self.listed = set(), set()
            short = {"request": self.request | {"operations": []}, "base": self._painting}
            await asyncio.gather(*(self._lit_tile(each, short) for each in self._visit.tiles))
        elif lit["afresh"]:
            self.lit, self.listed = set(lit["streets"]), None
        else:
            self.lit = self.lit - set(lit["changed"]) | set(lit["streets"])
            if self.listed is not None:
                self.listed |= set(lit["changed"])

    async def _lit_tile(self, tile: str, short: dict[str, Any]) -> None:
        for question in (short, {"request": self.request}):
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


def costs_of(front: dict[str, Any]) -> list[tuple[int, int]]:
    return [(each["total"], each["unpreferred"]) for each in front["routes"][: front["count"]]]
