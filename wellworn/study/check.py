"""Writes the summary and the warnings that `wellworn study check` prints for a valid study."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import get_args

from components.service.cities.city import City
from routing import RoutingError
from routing.preference.operations import Operation
from wellworn.study.edition import Edition
from wellworn.study.identity import PARAMETERS, with_ids
from wellworn.study.protocol import Attention, Ending, EndingName, Protocol, Trial, TrialStep
from wellworn.study.texts import read_images
from wellworn.study.trials import find_routes
from wellworn.study.wording import is_model_translated, missing_messages


def warnings_for(edition: Edition, cities: dict[str, City]) -> Iterator[str]:
    """Routes every trial and yields warnings about them. One that cannot be routed is an error."""
    protocol = edition.protocol
    for step in (step for step in protocol.steps if isinstance(step, TrialStep)):
        for name, city in cities.items():
            if not (trials := step.trials_in(name)):
                yield f"Step {step.id} has no trial in {name}."
            for trial in trials[:1] if step.count else trials:  # drawn ones are all alike
                where = f"Step {step.id}, trial {trial.id}"
                if len(cities) > 1:
                    where += f" in {name}"
                try:
                    yield from (f"{where}: {each}" for each in _faults(edition, city, step, trial))
                except RoutingError as error:
                    raise RoutingError(f"{where}: {error}") from error
        count = len(step.trials_in(next(iter(cities)))) if step.trials else 1
        rows = 2 * count if count % 2 else count  # of its Latin square
        if step.order == "latin" and count > 1 and protocol.per_condition % rows:
            yield f"Step {step.id}: for balanced orders, make per_condition a multiple of {rows}."


def text_warnings(edition: Edition, path: Path) -> Iterator[str]:
    """Yields what participants would miss or see in English. A blank title is an error."""
    protocol = edition.protocol
    if not protocol.title.strip():
        raise RoutingError(f"{path.name}, title: it is empty, and every screen shows it.")
    yield from read_images(protocol, path.parent)[1]
    for name, ending in protocol.endings.items():
        if unknown := re.search(r"\{.*?\}", with_ids(ending.url or "", {})):
            known = ", ".join(f"{{{each}}}" for each in PARAMETERS)
            yield f"The ending {name} has {unknown[0]} in its url. Filled in are only: {known}."
    if missing := missing_messages(protocol.language, edition.messages):
        file = protocol.messages or 'a file that you name by messages = "FILE.toml"'
        lines = [f"{key} = {json.dumps(text, ensure_ascii=False)}" for key, text in missing.items()]
        heading = f"{len(missing)} messages would be in English. Translate these, in {file}:"
        yield "\n".join([heading, *lines])


def _faults(edition: Edition, city: City, step: TrialStep, trial: Trial) -> Iterator[str]:
    """Yields what would make a trial a poor one."""
    zones = trial.zones or step.zones
    operations: list[Operation] = [*edition.zones.get(str(zones or ""), [])]
    _, preference = city.paintings(edition.protocol.profile).paint(operations)
    found = find_routes(step, trial, preference, "check")  # which also tries the ends
    if trial.source and (metres := found.overshoot()):
        yield f"a route runs {metres:,.0f} m past its destination, and comes back. Move that end."
    if not zones:
        if trial.source:
            yield "with fixed ends and a person's own painting, its routes will often coincide."
        return
    if not preference.prefers_any:
        yield f"{zones} touches no street."
    for kinds, _ in found.distinct():
        if len(kinds) > 1:
            yield f"{' and '.join(kinds)} coincide: they are the same route."
    if found.lacks_placebo:
        yield "no placebo of about the same length was found."
    if found.ends == "fallback":
        yield f"none of {found.tries} draws met the margin."


def codes_of(protocol: Protocol, usual: Mapping[str, str]) -> list[str]:
    """Returns a line for each ending's code. The `usual` codes are the database's, if any."""
    later = "made when the study is first served, unless you set it under [endings]"
    return [
        f"  {name}: {protocol.endings.get(name, Ending()).code or usual.get(name, later)}"
        for name in get_args(EndingName)
    ]


def summary_of(edition: Edition, usual_codes: Mapping[str, str]) -> str:
    """Returns a study's design, its codes and what it stores, as text for its researcher."""
    protocol = edition.protocol
    lines = [protocol.title, f"Cities: {', '.join(edition.maps)}"]
    lines.append(
        f"Timing: {protocol.timing}, with version {edition.rules} of the rules of the road and "
        f"version {edition.drawing} of the drawing of trips"
    )
    lines.append(f"Language: {protocol.language}")
    if is_model_translated(protocol.language):
        lines[-1] += " (model-translated, so have a speaker read a preview)"
    if checks := sum(isinstance(step, Attention) for step in protocol.steps):
        allowed = protocol.allowed_failures
        lines.append(f"Attention checks: {checks}, of which a participant may fail {allowed}")
    for name in protocol.conditions:
        steps = ", ".join(step.id for step in protocol.steps_for(name))
        lines.append(f"Condition {name}, for {protocol.per_condition} people: {steps}")
    lines += ["", "Codes", *codes_of(protocol, usual_codes)]
    lines += [
        "",
        "What this study stores, from consent on",
        *(f"- {each}" for each in _stored(protocol)),
    ]
    lines += ["", "What it does not store", *(f"- {each}" for each in _not_stored(protocol))]
    return "\n".join(lines)


def _stored(protocol: Protocol) -> Iterator[str]:
    types = {step.type for step in protocol.steps}
    yield "A participant number, a return code, the condition and a seed."
    yield "When they began, and when they were last seen."
    yield "Any ids in the link (such as Prolific's, or `participant`), apart from the answers."
    yield "When each screen was shown and answered, the window's width, and when it was hidden."
    if "city" in types:
        yield "Which of the study's cities they picked."
    for question in protocol.questions:
        caution = " (free text, which may identify someone)" if question.type == "text" else ""
        yield f"The answer to “{question.text}”{caution}"
    if "attention" in types:
        yield "The answers to the attention checks."
    if "paint" in types:
        yield "The length of the streets that they painted, and the number of strokes."
    if types & {"choose", "detour"}:
        yield "Each route's times, length and number of turns; and their choice or detour."
        yield "In each trial, the window's size, and how long each route and the plot were in view."
    if types & {"paint", "choose", "detour", "explore"}:
        yield "When they painted, moved the map, pointed at a route or changed the detour."
    if protocol.store_geometry:
        yield "The painted areas and the routes themselves. These can reveal where someone lives."
    yield "In their own browser: a random key, their painting, and answers that are not yet stored."


def _not_stored(protocol: Protocol) -> Iterator[str]:
    yield "IP addresses or the browser's make. No cookie is set, and no other host contacted."
    yield "Anything before consent, or about those who decline."
    if not protocol.store_geometry:
        yield "Coordinates and street names. A painting is only in the server's memory."
    yield "After a withdrawal, anything but a number, the condition, the seed and that fact."
