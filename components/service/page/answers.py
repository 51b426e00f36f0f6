"""Turns the page's plan into its answer: the streets that light up, and the routes.

This is where a stroke becomes routes. `answer` gives the plan's operations to `Paintings.paint`,
which makes a `Preference` of them, and then `plan_from` searches for the front.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from components.service.catalogue import for_page
from components.service.cities.city import City
from components.service.cities.paintings import BLANK, Forgotten
from components.service.page.drawing import MOST_LIT, drawn_routes, lit_streets
from routing import Plan, Preference, Route, RoutingError, SearchLimit
from routing.network.graph import UNREACHED
from routing.network.profiles import Timing
from routing.plans.request import Request
from routing.plans.validation import first_fault
from routing.preference.operations import Marks
from routing.queries import plan_from
from routing.search.dominated import dominated_routes
from routing.search.methods.sppz import reachable_by_weights
from routing.search.outline import outline

_FRONT_LABELS = {"glance": 60_000, "quick": 150_000, "full": None}
MOST_DRAWN = 4000  # routes: stops multiply a front, and a browser could not take them all


class Question(BaseModel):
    """A request from the page, in which a key may stand for operations that were sent before."""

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

    The reply has `resend`; or else any of `painting` with `lit` and `names`, and `front`,
    `loops`, `reach` or a `problem`.

    `partial` says that the front was cut short, and `unfinished` that more effort would add to it.
    A hurried answer has fewer of the routes that the front beats, which are half of the work.
    """
    reply: dict[str, Any] = {}
    try:
        question = Question.of(city_named, sent)
        request = question.request
        city = question.city(city_named)
        paintings = city.paintings(request.profile, request.own_pace)
        painting = request.active_operations, question.base
        shown = None if question.shown is None else paintings.find(question.shown, *painting)
        reply["painting"], preference = paintings.paint(*painting)
        reply["map"] = city.version
        reply["names"] = list(map(city.large_operations.keep, request.operations))
        streets = preference.network.mapped_streets("The page")
        marks = paintings.marks_of(reply["painting"], preference)
        reply["lit"] = lit_streets(streets, marks, shown, MOST_LIT)
        if request.asks == "loops":
            reply["loops"] = drawn_routes(request.loops(preference))
        elif request.asks == "reach":
            totals = request.reach(preference).total
            reply["reach"] = {"most": int(totals[totals < UNREACHED].max(initial=0))}
        elif question.effort != "streets" and request.asks != "many":
            labels = _FRONT_LABELS[question.effort]
            found = plan_from(request.search(preference), request.accepted_detour, labels)
            found = with_drawable_front(found) if request.via else found
            reply |= front_answer(found, question.effort, is_hurried)
    except Forgotten:
        return {"resend": True}
    except ValidationError as error:
        reply["problem"] = f"The server could not read this plan ({first_fault(error)})."
    except RoutingError as error:
        reply |= {"problem": str(error), "phrase": for_page(error)}
        reply["partial"] = isinstance(error, SearchLimit)
    return reply


def with_drawable_front(found: Plan) -> Plan:
    """Returns a plan whose front is cut short if it has too many routes to draw."""
    if len(found.front) <= MOST_DRAWN:
        return found
    return replace(found, front=found.front[:MOST_DRAWN], front_complete=False)


def front_answer(
    found: Plan, effort: str = "full", is_hurried: Callable[[], bool] = lambda: False
) -> dict[str, Any]:
    """Returns the `front`, `partial` and `unfinished` of an answer, for a plan of some effort."""
    is_partial, has_stops = not found.front_complete, len(found.mpup.parts) > 1
    unfinished = effort == "glance" or (effort == "quick" and is_partial)
    others = [] if unfinished or has_stops else dominated_routes(found.known_routes(), is_hurried)
    outlined = outline(found.shortest, found.mpup) if is_partial and effort != "glance" else []
    drawn = drawn_front(found, others, outlined)
    return {"front": drawn, "partial": is_partial, "unfinished": unfinished}


def drawn_front(found: Plan, others: list[Route], outlined: Sequence[Route] = ()) -> dict[str, Any]:
    """Returns the front's routes and then the others, in the form that the browser draws.

    The front has `count` routes, of which the first `proven` leave no gap.
    """
    by_total = {route.total_ms: route for route in (*outlined, *found.known_routes())}
    front = [by_total[total] for total in sorted(by_total)]
    counts = {"count": len(front), "proven": len(found.front)}
    return drawn_routes(front + others) | counts | {"weighted": reachable_by_weights(front)}


def asked_plan(city_named: Callable[[str], City], sent: object) -> Plan:
    """Returns the three routes and the whole front for a question."""
    question = Question.of(city_named, sent)
    return question.city(city_named).plan(question.request, base=question.base)


def asked_route(city_named: Callable[[str], City], sent: object, loop: int = 1) -> Route:
    """Returns the MPNSP alone, or a loop by its number.

    The page asks for any route of the front by its own detour.
    """
    _, request, preference, _ = asked_painting(city_named, sent)
    if request.asks != "loops":
        return request.search(preference).mpnsp(request.accepted_detour)
    if not 1 <= loop <= len(loops := request.loops(preference)):
        raise RoutingError(f"There is no loop {loop}.")
    return loops[loop - 1]


class Painting(NamedTuple):
    """A question's city and request, with what its operations prefer and mark."""

    city: City
    request: Request
    preference: Preference
    marks: Marks


def asked_painting(city_named: Callable[[str], City], sent: object) -> Painting:
    """Validates a question, and returns its request with the preference that it paints."""
    question = Question.of(city_named, sent)
    city, request = question.city(city_named), question.request
    paintings = city.paintings(request.profile, request.own_pace)
    key, preference = paintings.paint(request.active_operations, question.base)
    return Painting(city, request, preference, paintings.marks_of(key, preference))
