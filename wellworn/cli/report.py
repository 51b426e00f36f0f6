"""Prints a plan or some loops as a table, and words the remarks that go with it."""

import math
from typing import TYPE_CHECKING

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table

if TYPE_CHECKING:
    from routing import Plan, Route

_NOTABLE_SECONDS = 60


def remarks_on_front(plan: "Plan", *, prefers: bool) -> list[str]:
    """Returns a sentence if the front is partial, or on why it has only one route."""
    if not plan.front_complete:
        return ["The front is partial: the search met its limit. The three routes are exact."]
    if len(plan.front) > 1:
        return []
    if not prefers:
        why = "nothing is preferred. Give --zones, --tracks, --preset, --street or --keep-off"
    elif not plan.shortest.trip.preference.prefers_any:
        why = "the zones touch no street of this map"
    elif plan.shortest.unpreferred_ms == 0:
        why = "the shortest route never leaves the preferred streets"
    else:
        why = "no detour spends less time off the preferred streets"
    return [f"One route is all three: {why}."]


def print_routes(routes: dict[str, "Route"]) -> None:
    """Prints a row for each route, which are given by their titles."""
    has_heights = next(iter(routes.values())).trip.network.heights is not None
    titles = ["Time", "Unpreferred", "Distance"] + (["Climb"] if has_heights else [])
    figures = (Column(title, justify="right") for title in titles)
    table = Table("Route", *figures, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title, found in routes.items():
        times = _duration(found.total), _duration(found.unpreferred)
        climb = "unknown" if found.ascent is None else f"{found.ascent:.0f} m"
        cells = *times, f"{found.length / 1000:.2f} km", climb
        table.add_row(title, *cells[: len(titles)])
    Console().print(table)


def print_plan(plan: "Plan") -> None:
    """Prints the three routes, the budget, the sweet spot and the size of the front."""
    from routing import SearchLimit
    from routing.export.kinds import TITLES

    print_routes(
        {
            TITLES["shortest"]: plan.shortest,
            f"{TITLES['mpnsp']} (MPNSP)": plan.mpnsp,
            f"{TITLES['mpup']} (MPUP)": plan.mpup,
        }
    )
    budget = plan.accepted_detour.budget(plan.shortest.total_ms) / 1000
    count = len(plan.front)
    typer.echo(f"\nThe detour allows {_duration(budget)} in all.")
    try:
        sweet_spot = plan.sweet_spot
    except SearchLimit:  # Then there is nothing to suggest.
        sweet_spot = plan.mpnsp
    if (saved := plan.mpnsp.total - sweet_spot.total) >= _NOTABLE_SECONDS:
        extra = math.ceil(sweet_spot.total - plan.shortest.total)
        typer.echo(
            f"With --detour {extra}s you are {_duration(saved)} sooner, and nearly as well off."
        )
    typer.echo(f"The front has {count:,} {'route' if count == 1 else 'routes'}.")
    typer.echo(plan.shortest.trip.network.attribution)


def _duration(time: float) -> str:
    minutes, rest = divmod(round(time), 60)
    if minutes >= 60:
        return "{} h {:02} min".format(*divmod(round(time / 60), 60))
    return f"{minutes} min {rest:02} s"
