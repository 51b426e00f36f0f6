"""Answers the page: which streets light up, and the front."""

from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from routing import Preference, RoutingError, SearchLimit
from routing.queries import plan_from
from routing.search.dominated import dominated_routes
from routing.search.methods.sppz import reachable_by_weights
from server.city import City
from server.drawing import drawn_routes, lit_streets
from server.paintings import BLANK, ForgottenPainting
from server.request import Request, first_fault


class Question(BaseModel):
    """A request, less what the server was sent before. Paintings are named by their keys."""

    model_config = ConfigDict(extra="forbid")

    request: Request
    base: str = BLANK  # the painting that the request's operations go on from
    shown: str | None = None  # the painting whose streets the browser has lit


def answer(city: City, sent: object) -> dict[str, Any]:
    """`resend`; or else any of `painting` with `lit`, and either `front` or a `problem`.

    `partial` says that the search met its limit, so that another detour needs another question.
    """
    reply: dict[str, Any] = {}
    try:
        question = Question.model_validate(sent)
        request = question.request
        if request.city != city.name:
            raise RoutingError(f"The server now shows {city.title}. Reload the page to open it.")
        paintings = city.paintings(request.profile)
        shown = None if question.shown is None else paintings.recall(question.shown)
        reply["painting"], preference = paintings.paint(request.operations, question.base)
        streets = preference.network.mapped_streets("The page")
        reply["lit"] = lit_streets(streets, preference.stretches, shown)
        reply |= _front(request, preference)
    except ForgottenPainting:
        return {"resend": True}
    except ValidationError as error:
        reply["problem"] = f"The server could not read this plan ({first_fault(error)})."
    except RoutingError as error:
        reply |= {"problem": str(error), "partial": isinstance(error, SearchLimit)}
    return reply


def _front(request: Request, preference: Preference) -> dict[str, Any]:
    """The front's `count` routes, then a few dominated ones."""
    search = request.search(preference)
    plan = plan_from(search, request.allowance)
    front = list(plan.front)
    for route in (plan.mpnsp, plan.mpup):  # these may lie beyond a front that was cut short
        if route.total_ms > front[-1].total_ms:
            front.append(route)
    routes = drawn_routes(front + dominated_routes(search, front))
    routes |= {"count": len(front), "weighted": reachable_by_weights(front)}
    return {"front": routes, "partial": not plan.front_complete}


def warm_up(city: City, example: Request) -> None:
    """Does all that would slow a first query: loading, compiling and indexing."""
    for profile in city.profiles:
        answer(city, {"request": example.model_copy(update={"profile": profile})})
