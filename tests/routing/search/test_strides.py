import pytest
from shapely import Point

import routing
from routing.checkpoints import Interrupted, checked_by
from routing.search import strides
from routing.search.methods import MPNSP_METHODS
from tests.graphs import costs_of
from tests.routing.test_demo_city import painted

ENDS = [Point(11.94, 57.69), Point(12.005, 57.712)]
METHODS = ["auto", *MPNSP_METHODS]


@pytest.fixture(scope="module")
def preference():
    return painted("bike")[0]


@pytest.mark.parametrize("method", METHODS)
def test_a_search_in_many_short_strides_finds_the_same(preference, method, monkeypatch):
    whole, checks = routing.mpnsp(preference, *ENDS, epsilon=0.05, method=method), []
    monkeypatch.setattr(strides, "FIRST_STRIDE", 1)
    monkeypatch.setattr(strides, "_LONGEST_STRIDE", 3)
    with checked_by(lambda: checks.append(1)):
        found = routing.mpnsp(preference, *ENDS, epsilon=0.05, method=method)
    assert (costs_of(found), found.edges) == (costs_of(whole), whole.edges)
    assert len(checks) > 20


@pytest.mark.parametrize("method", METHODS)
def test_each_search_can_be_interrupted(preference, method):
    def interrupt():
        raise Interrupted

    with checked_by(interrupt), pytest.raises(Interrupted):
        routing.mpnsp(preference, *ENDS, method=method)
