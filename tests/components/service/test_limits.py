import pytest

from tests.oversized import PAST


@pytest.mark.parametrize("limit", PAST)
def test_past_a_limit_comes_a_refusal_that_names_it(client, limit):
    words, make = PAST[limit]
    reply = client.post((sending := make()).path, **sending.options)
    assert reply.status_code < 500
    assert words in reply.text[-1000:]
