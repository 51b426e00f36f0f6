"""Answers the page: which streets light up, and the front."""

from collections.abc import Callable
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from routing import Preference, RoutingError, SearchLimit, plan
from routing.directions import directions
from routing.network.profiles import ProfileName
from routing.queries import plan_from
from routing.search.dominated import dominated_routes
from routing.search.methods.sppz import reachable_by_weights
from server.city import City
from server.drawing import drawn_routes, lit_streets
from server.example import worked_example
from server.paintings import BLANK, ForgottenPainting
from server.request import Request, first_fault

_FRONT_LABELS = {"glance": 60_000, "quick": 150_000, "full": None}


class Question(BaseModel):
    """A request, less what the server was sent before. Paintings are named by their keys."""

    model_config = ConfigDict(extra="forbid")

    request: Request
    base: str = BLANK  # the painting that the request's operations go on from
    shown: str | None = None  # the painting whose streets the browser has lit
    # "glance" is for a pin in mid-drag, and "full" follows a "quick" answer that was unfinished.
    effort: Literal["glance", "quick", "full"] = "quick"


def answer(city_named: Callable[[str], City], sent: object) -> dict[str, Any]:
    """`resend`; or else any of `painting` with `lit`, and either `front` or a `problem`.

    `partial` says that the front was cut short, and `unfinished` that more effort would add to it.
    """
    reply: dict[str, Any] = {}
    try:
        question = Question.model_validate(sent)
        request = question.request
        paintings = city_named(request.city).paintings(request.profile, request.own_pace)
        shown = None if question.shown is None else paintings.recall(question.shown)
        reply["painting"], preference = paintings.paint(request.operations, question.base)
        streets = preference.network.mapped_streets("The page")
        reply["lit"] = lit_streets(streets, preference.stretches, shown)
        reply |= _front(request, preference, question.effort)
    except ForgottenPainting:
        return {"resend": True}
    except ValidationError as error:
        reply["problem"] = f"The server could not read this plan ({first_fault(error)})."
    except RoutingError as error:
        reply |= {"problem": str(error), "partial": isinstance(error, SearchLimit)}
    return reply


def _front(request: Request, preference: Preference, effort: str) -> dict[str, Any]:
    """The front's `count` routes, of which the first `proven` leave no gap; then dominated ones."""
    found = plan_from(request.search(preference), request.allowance, _FRONT_LABELS[effort])
    front = list(found.front)
    for route in (found.mpnsp, found.mpup):  # these may lie beyond a front that was cut short
        if route.total_ms > front[-1].total_ms:
            front.append(route)
    unfinished = effort == "glance" or (effort == "quick" and not found.front_complete)
    routes = drawn_routes(front + ([] if unfinished else dominated_routes(front)))
    routes |= {"count": len(front), "proven": len(found.front)}
    routes["weighted"] = reachable_by_weights(front)
    return {"front": routes, "partial": not found.front_complete, "unfinished": unfinished}


def steps_for(city: City, request: Request) -> list[dict[str, Any]]:
    """Directions for the best route within the detour."""
    route = city.plan(request, _FRONT_LABELS["quick"]).mpnsp
    return [vars(step) | {"points": step.points.round(6).tolist()} for step in directions(route)]


def warm_up(city: City, profile: ProfileName) -> None:
    """Does all that would slow a first query: reading, compiling and indexing."""
    example = worked_example(city).model_copy(update={"profile": profile})
    answer(lambda _: city, {"request": example})
    _, nothing = city.paintings(profile).paint([])
    (node,) = nothing.network.names_of(nothing.network.arcs.tail[:1])
    plan(nothing, node, node)  # the example's ends may be far from this profile's streets
