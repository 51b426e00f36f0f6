"""Simulates participants, who use the study page's own HTTP routes."""

import math
import random
import time
from typing import Any

import requests

from routing import RoutingError
from wellworn.study.protocol import Attention, Choice, Protocol

_PATIENCE = 120  # seconds for a server that is down or busy
_FIRST_PAUSE, _LONGEST_PAUSE = 0.3, 5
_MOST_REFUSALS = 8


class Simulated:
    """Answers at random. Given the `worth` of an unpreferred minute, it chooses routes by a logit.

    A minute of travel then lowers a route's utility by 1, and an unpreferred one by `worth` more.
    """

    def __init__(
        self, url: str, name: str, protocol: Protocol, number: int, worth: float | None = None
    ) -> None:
        self._worth = worth
        self._url, self._name, self._protocol = url, name, protocol
        self._draw = random.Random(f"{protocol.seed} simulated {number}")
        self._submission: dict[str, Any] = {"token": self._draw.randbytes(16).hex(), "painting": []}
        self._submission["parameters"] = {"participant": f"simulated-{number}"}
        self._session = requests.Session()
        self._session.trust_env = False  # no proxy may get what is meant for loopback
        self._has_left = False
        # Each answer that the server said it had, by position.
        self.acknowledged: dict[int, Any] = {}

    def take_part(self) -> str:
        """Goes through the whole study, and returns the name of the ending."""
        with self._session:
            state, refusals = self._post("submissions"), 0
            while screen := state.get("screen"):
                position, now = screen["position"], round(1000 * time.time())
                answer = {"position": position, "shown_ms": now, "answered_ms": now + 1}
                answer |= {"digest": screen.get("digest")} | self._answer(screen)
                event = {"visit": "v00000000", "kind": "shown", "at_ms": now}
                event |= {"number": position, "position": position}
                try:
                    state = self._post("submissions", answer=answer, events=[event])
                except _Refused:  # such as too little paint
                    if (refusals := refusals + 1) > _MOST_REFUSALS:
                        raise
                    continue
                if state.get("verdict") == "taken":
                    self.acknowledged[position] = answer.get("value")
            return str(state["ending"]["name"])

    def leave(self) -> None:
        """Makes `take_part` give up, from another thread."""
        self._has_left = True

    def _answer(self, screen: dict[str, Any]) -> dict[str, Any]:
        draw, kind = self._draw, screen["type"]
        if kind in ("choose", "detour"):
            trial = self._post("trial")
            detour = {"epsilon": round(draw.uniform(0, 0.6), 2)}
            value = self._choice(trial["options"]["routes"]) if kind == "choose" else detour
            return {"value": value, "digest": trial["digest"]}
        if kind == "paint":
            self._paint(screen["city"])
        if kind == "questions":
            return {"value": {each["id"]: self._reply(each) for each in screen["questions"]}}
        if kind == "attention":
            checks = [step for step in self._protocol.steps if isinstance(step, Attention)]
            alike = [step for step in checks if step.options == screen["options"]]
            return {
                "value": next((s for s in alike if s.title == screen["title"]), alike[0]).correct
            }
        return {"value": draw.choice([*screen["cities"]]) if kind == "city" else True}

    def _choice(self, routes: list[dict[str, Any]]) -> int:
        """Returns the chosen route's position, from 1. Where times are hidden, it is by lot."""
        if self._worth is None or "total" not in routes[0]:
            return self._draw.randint(1, len(routes))
        costs = [(each["total"] + self._worth * each["unpreferred"]) / 60_000 for each in routes]
        odds = [math.exp(min(costs) - cost) for cost in costs]
        return self._draw.choices(range(1, len(routes) + 1), odds)[0]

    def _reply(self, question: dict[str, Any]) -> Any:
        asked = next(each for each in self._protocol.questions if each.id == question["id"])
        if isinstance(asked, Choice):
            return self._draw.choice(
                [o for o in asked.options if o not in asked.screen_out] or asked.options
            )
        if asked.type == "number":
            return min(max(self._draw.randint(18, 70), question["min"]), question["max"])
        return self._draw.randint(1, question["points"]) if asked.type == "likert" else "simulated"

    def _paint(self, city: str) -> None:
        """Adds four random strokes near the city's example."""
        lon, lat = self._send("GET", "city", params={"name": city})["example"]["source"]
        for _ in range(4):
            points = [
                (lon + self._draw.uniform(-0.02, 0.04), lat + self._draw.uniform(-0.015, 0.015))
                for _ in range(2)
            ]
            self._submission["painting"].append(
                {"action": "add", "shape": "stroke", "points": points, "radius": 200}
            )

    def _post(self, what: str, **more: Any) -> dict[str, Any]:
        return self._send("POST", f"study/{self._name}/{what}", json=self._submission | more)

    def _send(self, method: str, path: str, **options: Any) -> dict[str, Any]:
        """Sends a request until it is answered, with the page's growing pauses between tries."""
        pause = _FIRST_PAUSE
        deadline = time.monotonic() + _PATIENCE
        headers = {"X-Wellworn": "rehearsal", "Origin": self._url}
        while time.monotonic() < deadline and not self._has_left:
            try:
                reply = self._session.request(
                    method,
                    f"{self._url}/page/{path}",
                    headers=headers,
                    timeout=_PATIENCE,
                    **options,
                )
            except requests.RequestException:
                reply = None
            if reply is not None and reply.status_code < 500:
                if not reply.ok:
                    raise _Refused(f"A simulated participant was refused: {reply.json()['detail']}")
                return dict(reply.json())
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)
        raise RoutingError(f"The server did not answer a simulated participant in {_PATIENCE} s.")


class _Refused(RoutingError):
    """The server would not take an answer."""
