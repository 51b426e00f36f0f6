"""Lets a researcher or a pilot walk through a study without being stored, or paid."""

from typing import Any

from routing import RoutingError
from wellworn.study.design import Participant, screens_of
from wellworn.study.edition import Edition
from wellworn.study.submissions import Preview

NO_VERSION = 0  # of somebody who is not in the database

_STAND_IN_CODE = "PREVIEW"


def stand_in(edition: Edition, preview: Preview) -> Participant:
    """Returns a made-up participant in the condition and at the screen that a preview asks for."""
    protocol = edition.protocol
    condition = preview.condition or next(iter(protocol.conditions))
    if condition not in protocol.conditions:
        raise RoutingError(f"The conditions are: {', '.join(protocol.conditions)}.")
    city = preview.city if preview.city in edition.maps else next(iter(edition.maps))
    person = Participant("preview", NO_VERSION, "in_progress", condition, 0, "preview", city, 0, 0)
    steps = [screen.step.id for screen in screens_of(protocol, person)]
    if preview.step is None:
        return person._replace(position=min(preview.position, len(steps) - 1))
    if preview.step not in steps:
        raise RoutingError(f"This condition's steps are: {', '.join(dict.fromkeys(steps))}.")
    return person._replace(position=steps.index(preview.step))


def without_code(ending: dict[str, Any]) -> dict[str, Any]:
    """Returns an ending without its code, or the address that would claim a payment."""
    html = ending["html"].replace(ending["code"], _STAND_IN_CODE)
    return ending | {"html": html, "code": _STAND_IN_CODE, "url": None}
