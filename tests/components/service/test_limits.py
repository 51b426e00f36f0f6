import pytest

from tests.oversized import PAST, repeated, scored_outline, upload, zipped, zone

FIXES = b"lat,lon\n" + b"57.7,11.9\n" * 101

# Going past these limits takes seconds, so the quick tests lower them to 100.
LOWERED = {
    "vertices": ("wellworn.api.endpoints.MOST_VERTICES", "100 vertices", lambda: zone(101)),
    "files": (
        "routing.reading.members.MOST_FILES",
        "100 files",
        lambda: upload("a.zip", zipped({f"{i}.gpx": b"" for i in range(101)})),
    ),
    "points in a file": (
        "routing.reading.limits.MOST_POINTS",
        "100 points",
        lambda: upload("a.csv.gz", repeated(FIXES, b"", 0)),
    ),
}


def refusal_of(client, sending):
    reply = client.post(sending.path, **sending.options)
    assert reply.status_code < 500
    return reply.text[-1000:]


@pytest.mark.parametrize(
    "limit",
    [pytest.param(each, marks=[pytest.mark.long] if each in LOWERED else []) for each in PAST],
)
def test_past_a_limit_comes_a_refusal_that_names_it(client, limit):
    words, make = PAST[limit]
    assert words in refusal_of(client, make())


@pytest.mark.parametrize("limit", LOWERED)
def test_the_same_goes_for_a_lowered_limit(client, monkeypatch, limit):
    constant, words, make = LOWERED[limit]
    monkeypatch.setattr(constant, 100)
    assert f"limit of {words}" in refusal_of(client, make())


def test_scores_with_too_many_vertices_are_refused_before_they_are_laid_on_streets(
    client, monkeypatch
):
    monkeypatch.setattr("routing.plans.dropped_scores.MOST_VERTICES", 100)
    monkeypatch.setattr("routing.preference.operations.laid", None)
    assert "limit of 100 vertices" in refusal_of(client, scored_outline(101))
