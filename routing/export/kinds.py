"""Names the routes of a plan or some loops, for files and for the terminal."""

from collections.abc import Sequence

from routing.phrases import phrase
from routing.queries import Plan
from routing.route import Route

TITLES = {kind: phrase(f"file.{kind}") for kind in ("shortest", "mpnsp", "mpup")}


def title_of(kind: str) -> str:
    """Returns what a person calls a kind of route, such as "Most preferred" or "Loop 2"."""
    if kind.startswith("loop-"):
        return phrase("file.loop", number=kind.removeprefix("loop-"))
    return TITLES.get(kind) or kind.replace("-", " ").capitalize()


def named_loops(loops: Sequence[Route]) -> dict[str, Route]:
    """Returns loops by their kinds: `loop-1`, `loop-2` and so on."""
    return {f"loop-{number}": loop for number, loop in enumerate(loops, 1)}


def named_routes(plan: Plan) -> dict[str, Route]:
    """Returns a plan's three routes by their kinds."""
    return {"shortest": plan.shortest, "mpnsp": plan.mpnsp, "mpup": plan.mpup}
