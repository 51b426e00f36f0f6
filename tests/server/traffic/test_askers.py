from server.page.answers import answer
from server.traffic.askers import Askers


def test_only_a_tabs_last_question_is_wanted_even_once_that_is_answered():
    askers = Askers()
    with askers.asking("a", "1") as first, askers.asking("b", "1") as other:
        with askers.asking("a", "2") as second:
            assert (first(), second(), other(), askers.are_many()) == (False, True, True, False)
        assert not first()


def test_in_a_crowd_the_front_is_the_same_but_the_routes_that_it_beats_are_left_out(
    cities, example
):
    askers = Askers()

    def front():
        return answer(cities.named, {"request": example.for_page()}, askers.are_many)["front"]

    with askers.asking("a", "1"), askers.asking("b", "1"), askers.asking("c", "1"):
        hurried = front()
    usual = front()
    assert hurried["routes"] == usual["routes"][: usual["count"]] != usual["routes"]
