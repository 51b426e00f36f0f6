"""Checks a lesson's page for parts that overlap or are out of sight."""

from pathlib import Path

PROJECTOR = {"viewport": {"width": 1280, "height": 720}, "reduced_motion": "reduce"}

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def geometry(page, **options):
    """Fails on any fault at any step, and gives counts of what it has looked at."""
    seen = page.evaluate(_SCRIPT, options)
    assert seen["faults"] == [], (page.url, seen["faults"][:3])
    return seen
