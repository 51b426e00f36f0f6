from server.http.pending_requests import PendingRequests
from server.page.answers import answer


def test_only_a_tabs_last_question_is_wanted_even_once_that_is_answered():
    pending = PendingRequests()
    with pending.asking("a", "1") as first, pending.asking("b", "1") as other:
        with pending.asking("a", "2") as second:
            assert (first(), second(), other(), pending.are_many()) == (False, True, True, False)
        assert not first()


def test_in_a_crowd_the_front_is_the_same_but_the_routes_that_it_beats_are_left_out(
    cities, example
):
    pending = PendingRequests()

    def front():
        return answer(cities.named, {"request": example.for_page()}, pending.are_many)["front"]

    with pending.asking("a", "1"), pending.asking("b", "1"), pending.asking("c", "1"):
        hurried = front()
    usual = front()
    assert hurried["routes"] == usual["routes"][: usual["count"]] != usual["routes"]
