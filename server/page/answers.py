"""Answers the page: which streets light up, and the front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from routing import Preference, Route, RoutingError, SearchLimit
from routing.network.profiles import Timing
from routing.queries import Plan, plan_from
from routing.search.dominated import dominated_routes
from routing.search.methods.sppz import reachable_by_weights
from routing.search.outline import outline
from server.catalogue import for_page
from server.cities.city import City
from server.cities.paintings import BLANK, Forgotten
from server.faults import first_fault
from server.page.drawing import MOST_LIT, drawn_routes, lit_streets
from server.request import Request

_FRONT_LABELS = {"glance": 60_000, "quick": 150_000, "full": None}
_MOST_DRAWN = 4000  # routes: stops multiply a front, and a browser could not take them all


class Question(BaseModel):
    """Holds a request, less what the server was sent before: paintings go by their keys."""

    model_config = ConfigDict(extra="forbid")

    request: Request
    base: str = BLANK  # the painting that the request's operations go on from
    shown: str | None = None  # the painting whose streets the browser has lit
    # "streets" finds no routes. "glance" is for a pin in mid-drag, and "full" follows a "quick"
    # answer that was unfinished.
    effort: Literal["streets", "glance", "quick", "full"] = "quick"
    timing: Timing | None = None  # a study's, which may not be the server's

    def city(self, city_named: Callable[[str], City]) -> City:
        return city_named(self.request.city).with_timing(self.timing)

    @classmethod
    def of(cls, city_named: Callable[[str], City], sent: Any) -> Self:
        """Validates a question, in which a large operation sent before may be just its name."""
        request = sent.get("request") if isinstance(sent, dict) else None
        if isinstance(request, dict) and isinstance(listed := request.get("operations"), list):
            kept = city_named(str(request.get("city"))[:255]).large_operations
            operations = [kept.named(each) if isinstance(each, str) else each for each in listed]
            sent = sent | {"request": request | {"operations": operations}}
        return cls.model_validate(sent)


def answer(
    city_named: Callable[[str], City], sent: object, is_hurried: Callable[[], bool] = lambda: False
) -> dict[str, Any]:
    """Answers a question from the page with the streets that light up and the front.

    The reply has `resend`; or else any of `painting` with `lit` and `names`, and `front` or a
    `problem`.

    `partial` says that the front was cut short, and `unfinished` that more effort would add to it.
    A hurried answer has fewer of the routes that the front beats, which are half of the work.
    """
    reply: dict[str, Any] = {}
    try:
        question = Question.of(city_named, sent)
        request = question.request
        city = question.city(city_named)
        paintings = city.paintings(request.profile, request.own_pace)
        shown = None if question.shown is None else paintings.recall(question.shown)
        reply["painting"], preference = paintings.paint(request.active_operations, question.base)
        reply["map"] = city.file.folder.name  # which changes with its elevation
        reply["names"] = list(map(city.large_operations.keep, request.operations))
        streets = preference.network.mapped_streets("The page")
        reply["lit"] = lit_streets(streets, preference.marks, shown, MOST_LIT)
        if question.effort != "streets":
            reply |= _front(request, preference, question.effort, is_hurried)
    except Forgotten:
        return {"resend": True}
    except ValidationError as error:
        reply["problem"] = f"The server could not read this plan ({first_fault(error)})."
    except RoutingError as error:
        reply |= problem_of(error) | {"partial": isinstance(error, SearchLimit)}
    return reply


def problem_of(error: RoutingError) -> dict[str, Any]:
    return {"problem": str(error), "phrase": for_page(error)}


def _front(
    request: Request, preference: Preference, effort: str, is_hurried: Callable[[], bool]
) -> dict[str, Any]:
    search = request.search(preference)
    found = plan_from(search, request.accepted_detour, _FRONT_LABELS[effort])
    if request.via and len(found.front) > _MOST_DRAWN:
        found = replace(found, front=found.front[:_MOST_DRAWN], front_complete=False)
    unfinished = effort == "glance" or (effort == "quick" and not found.front_complete)
    others = [] if unfinished or request.via else dominated_routes(found.known_routes(), is_hurried)
    is_outlined = effort != "glance" and not found.front_complete
    drawn = drawn_front(
        found, others, outline(search, found.shortest, found.mpup) if is_outlined else []
    )
    return {"front": drawn, "partial": not found.front_complete, "unfinished": unfinished}


def drawn_front(found: Plan, others: list[Route], outlined: Sequence[Route] = ()) -> dict[str, Any]:
    """Returns the front's routes and then the others, in the form that the browser draws.

    The front has `count` routes, of which the first `proven` leave no gap.
    """
    by_total = {route.total_ms: route for route in (*outlined, *found.known_routes())}
    front = [by_total[total] for total in sorted(by_total)]
    counts = {"count": len(front), "proven": len(found.front)}
    return drawn_routes(front + others) | counts | {"weighted": reachable_by_weights(front)}


def asked_plan(city_named: Callable[[str], City], sent: object, effort: str = "quick") -> Plan:
    question = Question.of(city_named, sent)
    return question.city(city_named).plan(question.request, _FRONT_LABELS[effort], question.base)


def asked_route(city_named: Callable[[str], City], sent: object) -> Route:
    """Returns the MPNSP alone. The page asks for any route of the front by its own detour."""
    request, preference = asked_preference(city_named, sent)
    return request.search(preference).mpnsp(request.accepted_detour)


def asked_preference(city_named: Callable[[str], City], sent: object) -> tuple[Request, Preference]:
    question = Question.of(city_named, sent)
    request = question.request
    paintings = question.city(city_named).paintings(request.profile, request.own_pace)
    return request, paintings.paint(request.active_operations, question.base)[1]
