"""Turns a trial into what the browser gets and what is recorded.

Only the record says which route is of which kind.
"""

import hashlib
import random
from typing import Any, NamedTuple

import orjson

from components.service.catalogue import phrase
from components.service.page.answers import drawn_front
from components.service.page.drawing import drawn_routes, lit_streets
from routing import Route, RoutingError
from routing.budget import Detour
from wellworn.study.protocol import Hidden
from wellworn.study.submissions import Seen
from wellworn.study.trials import Found

_LETTERS = "FHKMPRTW"  # without an order that would suggest a ranking
_COLOURS = ("#2b3440", "#cc5200", "#0072b2", "#a1409a", "#8a6d00")
_SYMBOLS = ("square", "diamond", "triangle", "circle", "cross")
_MOST_EPSILON = 3  # An ε above this, and beyond the slider, is taken for a slip in typing.


class Shown(NamedTuple):
    """One route of a trial, with the letter and the colour that it had."""

    kind: str  # several, with + between, where they are the same route
    route: Route
    label: str = ""
    colour: str = ""


class Presentation:
    """Holds a trial as one participant gets it: `sent` goes to the browser, with its `digest`."""

    def __init__(self, found: Found, hidden: list[Hidden], seed: str) -> None:
        self.found, self.hidden = found, hidden
        draw = random.Random(seed)
        distinct = found.distinct()
        draw.shuffle(distinct)
        count = len(distinct)
        letters, colours, symbols = (
            draw.sample(each, count) for each in (_LETTERS, _COLOURS, _SYMBOLS)
        )
        self.options = [
            Shown("+".join(kinds), route, letter, colour)
            for (kinds, route), letter, colour in zip(distinct, letters, colours, strict=True)
        ]
        first = self.options[0].route
        streets = first.trip.network.mapped_streets("A trial")
        self.sent: dict[str, Any] = {
            "ends": [[round(x, 6) for x in first.geometry.coords[at]] for at in (0, -1)],
            "lit": lit_streets(streets, first.trip.preference.marks, None),
        }
        if found.plan:
            self.sent["front"] = drawn_front(found.plan, [])
        else:
            self.sent["options"] = self._blind_routes()
            self.sent["looks"] = [
                {"letter": o.label, "colour": o.colour, "symbol": symbol}
                for o, symbol in zip(self.options, symbols, strict=True)
            ]
        # An answer quotes this, which proves that the browser showed the trial that is recorded.
        self.digest = hashlib.sha256(orjson.dumps(self.sent)).hexdigest()[:16]

    def record(self, value: object, seen: Seen | None, with_geometry: bool) -> dict[str, Any]:
        """Returns the record of this trial, given the participant's answer.

        `value` is the position that was chosen, from 1; or the detour that was set.
        """
        shown, chosen, facts = self._of_detour(value) if self.found.plan else self._of_choice(value)
        rows = []
        for position, each in enumerate(shown, 1):
            turns = max(len(each.route.directions) - 2, 0)
            row = {
                "position": position,
                "kind": each.kind,
                "label": each.label,
                "colour": each.colour,
            }
            row |= each.route.figures() | {"turns": turns, "chosen": position == chosen}
            if seen and position <= len(seen.alternatives_ms):
                row |= {"seen": bool(time := seen.alternatives_ms[position - 1]), "seen_ms": time}
            rows.append(row | ({"geometry": each.route.geometry.wkt} if with_geometry else {}))
        found = self.found
        facts["lacking"] = found.lacks_placebo
        facts |= {"ends": found.ends, "tries": found.tries, "gap": round(found.gap, 4)}
        if seen:
            facts |= {"window_width": seen.width, "window_height": seen.height, "loads": seen.loads}
            facts |= {"seen_ms": seen.trial_ms}
            facts |= {"plot_seen": seen.plot_ms > 0, "plot_seen_ms": seen.plot_ms}
        return facts | {"hidden": "+".join(self.hidden), "alternatives": rows}

    def _blind_routes(self) -> dict[str, Any]:
        """Returns the routes for drawing, without their kinds or any figure that is hidden."""
        drawn = drawn_routes([each.route for each in self.options])
        unsent = {"length", "ascent"} if "numbers" in self.hidden else set()
        if unsent and "plot" in self.hidden:
            unsent |= {"total", "unpreferred"}
        routes = [{key: each[key] for key in each if key not in unsent} for each in drawn["routes"]]
        return drawn | {"routes": routes}

    def _of_choice(self, value: object) -> tuple[list[Shown], int, dict[str, Any]]:
        if len(self.options) == 1:  # then the screen shows the route, and asks nothing
            return self.options, 0, {"chosen": None}
        if type(value) is not int or not 1 <= value <= len(self.options):
            raise RoutingError(phrase("study.unchosen"))
        return self.options, value, {"chosen": self.options[value - 1].kind}

    def _of_detour(self, value: Any) -> tuple[list[Shown], int, dict[str, Any]]:
        if not (
            self.found.plan and isinstance(value, dict) and {*value} in ({"epsilon"}, {"detour"})
        ):
            raise RoutingError(phrase("study.refusal.detour"))
        if not all(type(each) in (int, float) and 0 <= each < 10**6 for each in value.values()):
            raise RoutingError(phrase("study.refusal.detour"))
        accepted_detour = Detour.of(value.get("epsilon"), value.get("detour"))
        front = self.found.plan.front
        shortest = max(front[0].total_ms, 1)
        budget = accepted_detour.budget(front[0].total_ms)
        best = next(route for route in reversed(front) if route.total_ms <= budget)
        shown = [Shown("shortest", front[0]), Shown("mpnsp", best), Shown("mpup", front[-1])]
        accepted = float(accepted_detour.share + accepted_detour.extra_ms / shortest)
        if accepted > max(_MOST_EPSILON, front[-1].total_ms / shortest):
            raise RoutingError(phrase("study.refusal.slip", percent=round(100 * accepted)))
        taken = (best.total_ms - front[0].total_ms) / shortest
        return shown, 2, {"epsilon": round(accepted, 6), "epsilon_taken": round(taken, 6)}
