"""Simulates people who work in the mode "Many trips", with the page's own requests."""

import asyncio
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import orjson

from benchmarks.crowd import Person, Tally, Visit
from tests.oversized import LOW_STRESS

SECONDS_TO_LOOK = 20  # at a share, before the next stroke
_SECONDS_TO_OPEN = 20  # from the page's load, within which all have opened the mode


@dataclass
class TripsTally(Tally):
    """Also collects the waits for each result, from the opening or the stroke that asked for it."""

    openings: list[float] = field(default_factory=list)  # for the first exact share
    shares: list[float] = field(default_factory=list)
    flows: list[float] = field(default_factory=list)
    links: list[float] = field(default_factory=list)


class TripsPerson(Person):
    """Simulates a visitor who paints lanes on top of the low-stress streets, by bicycle.

    They wait for each share, and look at it for a while. The page meanwhile asks for the flows and
    the links, as assets/js/many/client.js does, and the next stroke hangs up on those.
    """

    _tally: TripsTally

    def __init__(self, number: int, visit: Visit, tally: TripsTally) -> None:
        super().__init__(number, visit, tally)
        self.share: dict[str, Any] = {}

    @property
    def baseline(self) -> dict[str, Any] | None:
        """The question that their strokes are compared with, once they have any."""
        has_strokes = len(self.request["operations"]) > 1
        return {"request": self.request | {"operations": [LOW_STRESS]}} if has_strokes else None

    async def _work(self, until: float) -> None:
        await asyncio.sleep(self._draw.uniform(0, _SECONDS_TO_OPEN))
        self.request |= {"profile": "bike", "asks": "many", "epsilon": 0.25}
        self.request["operations"] = [LOW_STRESS]
        await self._follow(self._tally.openings, until)
        while time.perf_counter() < until:
            lane = self._stroke() | {"action": "add"}
            self.request["operations"] = [*self.request["operations"], lane]
            await self._follow(self._tally.shares, until)

    async def _follow(self, waits: list[float], until: float) -> None:
        """Asks for all that a change to the plan needs, until it is time for the next stroke."""
        began = time.perf_counter()
        lighting = asyncio.create_task(self._ask("quick"))
        self.share = await self._result("share", baseline=self.baseline, estimate=not self.share)
        waits.append(time.perf_counter() - began)
        await lighting
        due = min(time.perf_counter() + SECONDS_TO_LOOK, until)
        with suppress(TimeoutError):
            await asyncio.wait_for(self._flows_and_links(began), due - time.perf_counter())
        await asyncio.sleep(due - time.perf_counter())

    async def _flows_and_links(self, began: float) -> None:
        for stage, waits in ("flows", self._tally.flows), ("links", self._tally.links):
            if await self._result(stage):
                waits.append(time.perf_counter() - began)

    async def _result(self, stage: str, **more: Any) -> dict[str, Any]:
        for question in self._questions():
            reply = await self._job(f"/page/many-trips/{stage}", orjson.dumps(question | more), {})
            if not reply.get("resend"):
                break
            self._tally.resends += 1
        return reply
