"""Names the routes of a plan or some loops, for files and for the terminal."""

from collections.abc import Sequence

from routing.queries import Plan
from routing.route import Route

TITLES = {
    "shortest": "Shortest",
    "mpnsp": "Best within the detour",
    "mpup": "Most preferred",
}


def title_of(kind: str) -> str:
    """Returns what a person calls a kind of route, such as "Most preferred" or "Loop 2"."""
    return TITLES.get(kind) or kind.replace("-", " ").capitalize()


def named_loops(loops: Sequence[Route]) -> dict[str, Route]:
    """Returns loops by their kinds: `loop-1`, `loop-2` and so on."""
    return {f"loop-{number}": loop for number, loop in enumerate(loops, 1)}


def named_routes(plan: Plan) -> dict[str, Route]:
    """Returns a plan's three routes by their kinds."""
    return {"shortest": plan.shortest, "mpnsp": plan.mpnsp, "mpup": plan.mpup}
