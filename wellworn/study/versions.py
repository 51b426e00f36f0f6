"""Relates a study's version to its earlier ones, so that no stimulus changes in silence."""

from collections.abc import Iterator, Mapping

from routing.maps.library import CitySource
from wellworn.study.edition import Edition
from wellworn.study.protocol import Ending


def continued(
    edition: Edition, sources: list[CitySource], earlier: Mapping[int, Edition]
) -> tuple[Edition, list[CitySource]]:
    """Returns an edition and its cities with what earlier versions have settled.

    That is each map's date, the timing if the protocol leaves it open, and codes that came from
    the seed, which a platform may have been given.
    """
    settled = {
        each.maps[name]: date
        for _, each in sorted(earlier.items(), reverse=True)
        for name, date in each.dates.items()
    }
    dates = {name: settled.get(edition.maps[name], date) for name, date in edition.dates.items()}
    timing = edition.timing
    if edition.protocol.timing is None and any(each.predates_timing for each in earlier.values()):
        timing = "free-flow"
    sources = [source._replace(date=dates[source.name]) for source in sources]
    secret = all(each.has_secret_codes for each in earlier.values())
    update = {"dates": dates, "timing": timing, "has_secret_codes": secret}
    return edition.model_copy(update=update), sources


def changes(before: Edition, after: Edition) -> list[str]:
    """Returns what differs between two editions, in words."""
    counted = {
        "the timing": (before.timing, after.timing),
        "the rules of the road": (before.rules, after.rules),
        "the drawing of trips": (before.drawing, after.drawing),
    }
    named = {
        "the protocol": before.protocol != after.protocol,
        "the zones": before.zones != after.zones,
        "the messages": before.messages != after.messages,
        "the images": before.images != after.images,
        "the maps": before.maps != after.maps,
    }
    return [
        *(f"{what} (from {old} to {new})" for what, (old, new) in counted.items() if old != new),
        *(what for what, differs in named.items() if differs),
    ]


def changes_in(editions: Mapping[int, Edition], number: int) -> list[str]:
    """Returns what a version changed from the one before it, in words."""
    before = max((each for each in editions if each < number), default=None)
    return [] if before is None else changes(editions[before], editions[number])


def notices(edition: Edition, earlier: Mapping[int, Edition]) -> Iterator[str]:
    """Yields what the researcher should know before this edition is served."""
    if edition.protocol.timing is None and edition.timing == "free-flow":
        yield (
            "This study was begun before times counted delays and hills, so it keeps free-flow. "
            'To change that, write timing = "realistic" in its file.'
        )
    if (
        not edition.has_secret_codes
        and not edition.protocol.endings.get("completed", Ending()).code
    ):
        yield (
            "This study keeps the codes that it began with, which can be worked out from its seed. "
            "If people are paid by them, set your own under [endings]."
        )
    if earlier and edition.digest not in (each.digest for each in earlier.values()):
        number, latest = max(earlier.items())
        yield (
            f"This starts a new version. Changed since version {number}: "
            f"{', '.join(changes(latest, edition))}."
        )
        if not latest.is_current:
            yield (
                f"Anybody still under way in version {number} goes on under today's rules and "
                "drawing of trips. trials.csv gives those of each trial."
            )
