"""Reports progress, drop-out and first results, for the export and for the live page."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

import jinja2
import numpy as np

from wellworn.study.records import Records, Rows
from wellworn.study.trade_off import LEAST_PEOPLE, fitted_trade_off
from wellworn.study.versions import changes_in

STATUSES = ("completed", "in_progress", "abandoned", "screened_out", "failed_checks", "withdrew")

_RULED_OUT = ("screened_out", "failed_checks")
_DETOURS = {"accepted": "epsilon", "of the route taken": "epsilon_taken"}
_RESAMPLES = 2000

TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("wellworn.study"), autoescape=True)


class Estimate(NamedTuple):
    """Holds a mean over people. It has no interval where they are too few."""

    mean: float
    median: float
    interval: tuple[float, float] | None
    people: int
    trials: int


def estimate(by_person: dict[str, list[float]]) -> Estimate:
    """Returns the mean of each person's mean, with a 95% bootstrap interval.

    It resamples people, not trials.
    """
    means = np.array([np.mean(values) for values in by_person.values()])
    resampled = np.random.default_rng(0).choice(means, (_RESAMPLES, len(means))).mean(axis=1)
    low, high = np.quantile(resampled, (0.025, 0.975)).tolist()
    interval = (low, high) if len(means) >= LEAST_PEOPLE else None
    return Estimate(
        float(means.mean()),
        float(np.median(means)),
        interval,
        len(means),
        sum(map(len, by_person.values())),
    )


def report_html(records: Records, **live: Any) -> str:
    """Returns the report on the real participants or, while there are none, the simulated ones."""
    everybody = records.tables["participants"]
    is_simulated = bool(everybody) and all(row["simulated"] for row in everybody)
    people = [row for row in everybody if row["simulated"] == is_simulated]
    protocol = records.editions[max(records.editions)].protocol
    done = {row["participant"] for row in people if row["status"] == "completed"}
    trials = [
        row
        for row in records.tables["trials"]
        if row["participant"] in done and not row["practice"]
    ]
    counts = Counter((row["condition"], row["status"]) for row in people)
    conditions = dict.fromkeys([*protocol.conditions, *(row["condition"] for row in people)])
    choices = [row for row in trials if row["type"] == "choose"]
    apart = [
        row
        for row in choices
        if not (row["lacking"] or any("+" in each["kind"] for each in row["alternatives"]))
    ]
    return TEMPLATES.get_template("report.html").render(
        protocol=protocol,
        is_simulated=is_simulated,
        versions=Counter(row["version"] for row in people),
        changes={number: changes_in(records.editions, number) for number in records.editions},
        statuses=STATUSES,
        progress={name: [counts[name, status] for status in STATUSES] for name in conditions},
        steps=_drop_out(records, people, [step.id for step in protocol.steps]),
        detours=_estimates(
            [
                (row, name, row[column])
                for row in trials
                if row["type"] == "detour"
                for name, column in _DETOURS.items()
            ]
        ),
        shares=_estimates(
            [(row, each["kind"], each["chosen"]) for row in apart for each in row["alternatives"]]
        ),
        trade_offs={
            name: fitted_trade_off(own)
            for name in conditions
            if (own := [row for row in choices if row["condition"] == name])
        },
        coincided=len(choices) - len(apart),
        fallbacks=sum(row["ends"] == "fallback" for row in trials),
        **live,
    )


def _estimates(
    observed: list[tuple[dict[str, Any], str, float]],
) -> dict[tuple[str, ...], Estimate]:
    """Returns an estimate for each step, condition, variant and kind, from (trial, kind, value)."""
    groups: dict[tuple[str, ...], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row, kind, value in observed:
        group = groups[row["step"], row["condition"], row["variant"] or "", kind]
        group[row["participant"]].append(value)
    return {key: estimate(groups[key]) for key in sorted(groups)}


def _drop_out(records: Records, people: Rows, steps: list[str]) -> list[tuple[Any, ...]]:
    """Counts who answered each step, gave up after it or was ruled out, with its median seconds."""
    names = {row["participant"] for row in people}
    seconds: dict[str, Counter[str]] = {step: Counter() for step in steps}
    for row in records.tables["answers"]:
        if row["participant"] in names:
            seconds.setdefault(row["step"], Counter())[row["participant"]] += row["response_ms"]
    left = Counter(row.get("last_step") for row in people if row["status"] == "abandoned")
    ended = Counter(row.get("last_step") for row in people if row["status"] in _RULED_OUT)
    return [
        (
            step,
            len(own),
            left[step],
            ended[step],
            round(np.median([*own.values()]) / 1000) if own else None,
        )
        for step, own in seconds.items()
    ]
