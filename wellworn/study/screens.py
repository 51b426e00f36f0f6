"""Describes a screen or an ending for the browser. Nothing in it gives the design away."""

from collections.abc import Mapping
from typing import Any

from wellworn.study.design import screens_of
from wellworn.study.edition import Edition
from wellworn.study.identity import with_ids
from wellworn.study.protocol import USUAL_LABELS, Ending, EndingName, MapStep, Questions, TrialStep
from wellworn.study.stimuli import Stimuli, Task
from wellworn.study.texts import rendered


def described_screen(task: Task, stimuli: Stimuli) -> dict[str, Any]:
    """Returns a participant's current screen. The routes of a trial are asked for separately."""
    edition, person, screen = task.edition, task.person, task.screen
    protocol, step = edition.protocol, screen.step
    described = step.model_dump(include={"type", "title", "options", "practice", "least_km"})
    described |= {"html": rendered(step.text, edition.images), "position": person.position}
    described["of"] = len(screens_of(protocol, person))
    if step.type == "consent":
        described["digest"] = edition.digest[:16]
    if step.type == "city":
        described["cities"] = {
            name: city.title for name, city in stimuli.cities_of(edition).items()
        }
    if isinstance(step, Questions):
        described["questions"] = [q.model_dump(exclude={"screen_out"}) for q in step.questions]
        for question in described["questions"]:
            if question.get("labels") == USUAL_LABELS:
                question["labels"] = [edition.words[f"study.likert.{x}"] for x in ("low", "high")]
    if isinstance(step, MapStep):
        zones = edition.zones.get(screen.zones or "", [])
        described |= {
            "city": stimuli.city(task).name,
            "profile": protocol.profile,
            "timing": protocol.timing,
            "zones": [each.model_dump(exclude_none=True) for each in zones] or None,
            "hidden": screen.hidden(protocol, person.condition),
            "trial": (screen.number, screen.of),
        }
    if isinstance(step, TrialStep) and "plot" in described["hidden"]:
        # Where others see a plot, its absence must not also give a phone a larger map.
        described["keepsPlotsRoom"] = any(
            "plot" not in screen._replace(trial=trial).hidden(protocol, condition)
            for condition in step.only or protocol.conditions
            for trial in step.trials_in(None)
        )
    if step.type == "detour":
        described["epsilon"] = screen.epsilon
    return described


def described_ending(
    edition: Edition, name: EndingName, codes: Mapping[str, str], ids: Mapping[str, str]
) -> dict[str, Any]:
    """Returns an ending, given the study's usual `codes` and the `ids` from a person's link."""
    ending = edition.protocol.endings.get(name, Ending())
    return {
        "name": name,
        "html": rendered(ending.message or edition.words[f"study.ending.{name}"], edition.images),
        "code": ending.code or codes[name],
        "url": ending.url and with_ids(ending.url, ids),
    }


def described_stop(edition: Edition, cause: str) -> dict[str, Any]:
    """Returns an ending without a code, which says why a visitor cannot begin or go on."""
    return {"name": cause, "html": rendered(edition.words[f"study.stopped.{cause}"], {})}
