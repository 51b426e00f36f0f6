"""Applies conditional tags, such as `access:conditional=no @ (22:00-06:00)`, on a map's date."""

import re
from calendar import monthrange
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from routing.maps.rules.access import OTHER_USERS, Access
from routing.network.roads import Tags

_DAY = timedelta(days=1)
_ANY_YEAR = date(2001, 1, 1)  # It precedes every year that a tag names.
_DAYTIME = timedelta(hours=7), timedelta(hours=19)
_MONTH = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
_MONTHS = _MONTH.split("|")
_DATE_FORMS = (
    r"\b(?P<year>\d{4})-(?P<month>0[1-9]|1[0-2])-(?P<day>\d\d)\b",
    r"\b(?P<day>\d\d?)\.(?P<month>0?[1-9]|1[0-2])\.(?P<year>\d{4})\b",
    rf"(?<![\w:])(?P<day>\d\d?) (?P<month>{_MONTH}) (?P<year>\d{{4}})\b",
)
_DAY_AND_HOUR = rf"({_MONTH})(?: (\d\d?)(?![\d:]))?( \d\d?:\d\d)?"
_RANGE = re.compile(rf"\b([12]\d{{3}}) {_DAY_AND_HOUR} ?[-–] ?(?:([12]\d{{3}}) )?{_DAY_AND_HOUR}")
_WEEKDAY = r"\b(Mo|Tu|We|Th|Fr|Sa|Su|PH|SH)\b"


class Holds(IntEnum):
    """How much of the time a condition holds."""

    NEVER = 0
    SOMETIMES = 1
    HALF = 2  # for exactly half of the daytime
    MOSTLY = 3
    ALWAYS = 4


class Verdict(NamedTuple):
    """The access that some tags give, and the hours at which it differs."""

    access: Access
    usual_tags: Tags  # with the conditional values that led to it
    hours: str = ""  # such as "closed|Mo-Fr 07:00-09:00", by the codes of routing/phrases.py
    stricter_tags: Tags | None = None  # those of the hours at which it is closed


def verdict_on(day: date | None, tags: Tags, judge: Callable[[Tags], Access]) -> Verdict:
    """Returns the access that `judge` gives to some tags, with their conditions applied on a day.

    A route has no time of day, so a way is used if it is open for at least half of the daytime,
    with a remark. With no day, as for a map without a date, that is half of a year's daytime.
    """
    if not any(key.endswith(":conditional") for key in tags):
        return Verdict(judge(tags), tags)
    rules = [(key, value, when, _holds(when, day)) for key, value, when in _conditionals(tags)]
    usual = {**tags, **{key: value for key, value, _, holds in rules if holds == Holds.ALWAYS}}
    verdict, closures = Verdict(judge(usual), usual), []
    for key, value, when, holds in rules:
        # `access:conditional=delivery @ ...` admits vans to a precinct, and bars nobody else.
        if holds in (Holds.NEVER, Holds.ALWAYS) or (key == "access" and value in OTHER_USERS):
            continue
        access = judge(then := usual | {key: value})
        if access < verdict.access and holds >= Holds.HALF:
            return Verdict(access, then, f"open|{when}", usual)
        if access > verdict.access:
            closures.append(when)
            if access == Access.CLOSED and _holds(", ".join(closures), day) >= Holds.MOSTLY:
                return Verdict(access, then)
            hours = f"{'closed' if access == Access.CLOSED else 'no-through'}|{', '.join(closures)}"
            verdict = verdict._replace(hours=hours, stricter_tags=then)
            if holds == Holds.MOSTLY:
                verdict = verdict._replace(access=access, usual_tags=then)
    return verdict


def with_hours_as_conditions(restriction: Tags) -> Tags:
    """Rewrites a turn restriction's old tags for days and hours as a conditional tag."""
    days, hours = (
        "-".join(restriction[key] for key in (f"{unit}_on", f"{unit}_off") if key in restriction)
        for unit in ("day", "hour")
    )
    when = f"{days} {hours or restriction.get('time', '')}".strip()
    if not when or "restriction" not in restriction:
        return restriction
    conditional = f"{restriction['restriction']} @ ({when})"
    return {**restriction, "restriction": "none", "restriction:conditional": conditional}


def _conditionals(tags: Tags) -> Iterator[tuple[str, str, str]]:
    """Yields the key, the value and the condition of each conditional rule.

    A semicolon parts two rules only where a value follows it.
    """
    for key, text in tags.items():
        if key.endswith(":conditional"):
            for rule in re.split(r";(?=\s*[\w-]+\s*@)", text):
                value, _, when = rule.partition("@")
                if when := re.sub(r"[()]", "", when).strip():
                    yield key.removesuffix(":conditional"), value.strip(), when


@lru_cache(maxsize=1024)
def _holds(condition: str, day: date | None) -> Holds:
    parts = re.split(r"(?i)\s+and\s+", condition)
    return min(_part_holds(part, day) for part in parts)


def _part_holds(condition: str, day: date | None) -> Holds:
    """Returns how much of the time a condition without "and" holds."""
    from opening_hours import OpeningHours, State, validate  # few maps need it

    if ">" in condition:  # heavier, longer or higher than a car
        return Holds.NEVER
    condition = _with_plain_dates(condition)
    if not validate(condition):  # such as "wet"
        return Holds.SOMETIMES
    hours, midnight = OpeningHours(condition), datetime.combine(day or _ANY_YEAR, time())

    def share(begin: timedelta, end: timedelta) -> float:
        spans = hours.intervals(midnight + begin, midnight + end)
        held = (stop - start for start, stop, state, _ in spans if stop and state == State.OPEN)
        return sum(held, timedelta()) / (end - begin)

    # A street that closes on Sundays is not closed for good on a map that was made on one.
    days = 7 if re.search(_WEEKDAY, condition.replace("Mo-Su", "")) else 1
    if day is None:
        days = 365
    if share(0 * _DAY, days * _DAY) == 1:
        return Holds.ALWAYS
    daytime = sum(share(*(n * _DAY + hour for hour in _DAYTIME)) for n in range(days))
    if daytime >= days / 2:
        return Holds.MOSTLY if daytime > days / 2 else Holds.HALF
    # A map does not give the dates of holidays, and without its own date no closure is over.
    is_unknown = day is None or re.search(r"\b[PS]H\b", condition)
    return Holds.SOMETIMES if is_unknown or share(0 * _DAY, 366 * _DAY) else Holds.NEVER


def _with_plain_dates(condition: str) -> str:
    """Returns a condition with its dates in the form of `opening_hours`, and ranges in whole days.

    >>> _with_plain_dates("2025 Nov-Feb"), _with_plain_dates("1.6.2025 18:00 - 2025-07-01 06:00")
    ('2025 Nov 01-2026 Feb 28', '2025 Jun 01-2025 Jul 01')
    """
    for form in _DATE_FORMS:
        condition = re.sub(form, _as_plain_date, condition, flags=re.IGNORECASE)
    return _RANGE.sub(_as_range_of_days, condition)


def _as_plain_date(found: re.Match[str]) -> str:
    month = _MONTHS[int(found["month"]) - 1] if found["month"].isdigit() else found["month"].title()
    return f"{found['year']} {month} {int(found['day']):02}"


def _as_range_of_days(found: re.Match[str]) -> str:
    year, month, day, hour, last_year, last_month, last_day, last_hour = found.groups()
    first, last = _MONTHS.index(month) + 1, _MONTHS.index(last_month) + 1
    last_year = last_year or int(year) + (last < first)
    last_day = last_day or monthrange(int(last_year), last)[1]
    # Hours after the range alone are those of each of its days.
    daily = last_hour if last_hour and not hour else ""
    return f"{year} {month} {int(day or 1):02}-{last_year} {last_month} {int(last_day):02}{daily}"
