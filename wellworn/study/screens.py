"""Describes a screen or an ending for the browser. Nothing in it gives the design away."""

import hashlib
import hmac
from typing import Any

from wellworn.study.design import Participant, screens_of
from wellworn.study.edition import Edition
from wellworn.study.protocol import USUAL_LABELS, Ending, EndingName, MapStep, Questions, TrialStep
from wellworn.study.texts import rendered


def described_screen(edition: Edition, person: Participant) -> dict[str, Any]:
    """Returns a participant's current screen, less what depends on the server's cities."""
    protocol = edition.protocol
    screens = screens_of(protocol, person)
    step = (screen := screens[person.position]).step
    told = step.model_dump(include={"type", "title", "options", "practice", "least_km"})
    told |= {"html": rendered(step.text, edition.images), "position": person.position}
    told["of"] = len(screens)
    if step.type == "consent":
        told["digest"] = edition.digest[:16]
    if isinstance(step, Questions):
        told["questions"] = [each.model_dump(exclude={"screen_out"}) for each in step.questions]
        for question in told["questions"]:
            if question.get("labels") == USUAL_LABELS:
                question["labels"] = [edition.words[f"study.likert.{x}"] for x in ("low", "high")]
    if isinstance(step, MapStep):
        zones = edition.zones.get(screen.zones or "", [])
        told |= {
            "profile": protocol.profile,
            "timing": edition.timing,
            "zones": [each.model_dump(exclude_none=True) for each in zones] or None,
            "hidden": screen.hidden(protocol, person.condition),
            "trial": screen[2:],
        }
    if isinstance(step, TrialStep) and "plot" in told["hidden"]:
        # Where others see a plot, its absence must not also give a phone a larger map.
        told["keepsPlotsRoom"] = any(
            "plot" not in screen._replace(trial=trial).hidden(protocol, condition)
            for condition in step.only or protocol.conditions
            for trial in step.trials_in(None)
        )
    if step.type == "detour":
        told["epsilon"] = screen.epsilon
    return told


def described_ending(edition: Edition, name: EndingName, secret: str) -> dict[str, Any]:
    ending = edition.protocol.endings.get(name, Ending())
    html = rendered(ending.message or edition.words[f"study.ending.{name}"], edition.images)
    return {"name": name, "html": html, "code": code_of(edition, name, secret), "url": ending.url}


def code_of(edition: Edition, name: EndingName, secret: str | None) -> str | None:
    """Returns an ending's code, or None if it comes from a database's secret that is not given."""
    if code := edition.protocol.endings.get(name, Ending()).code:
        return code
    if not edition.has_secret_codes:
        digest = hashlib.sha256(f"{edition.protocol.seed} {name}".encode()).hexdigest()
        return f"C{digest[:7].upper()}"
    if secret is None:
        return None
    return f"C{hmac.new(secret.encode(), name.encode(), 'sha256').hexdigest()[:7].upper()}"
