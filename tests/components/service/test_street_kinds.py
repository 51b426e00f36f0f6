import pytest

from components.service.street_kinds import kind_of_streets, known_kind
from routing.preference.operations import Preset, Stroke, keeping_off

LANES, STEPS = (Preset(action="add", name=name) for name in ("bike-lanes", "steps"))
PAINTED, CLOSED = (Stroke(action=each, points=[(10, 60)], radius=50) for each in ("add", "avoid"))


@pytest.mark.parametrize(
    ("liked", "kept_off", "kind"),
    [
        ([LANES, CLOSED], [], "bike-lanes"),
        ([LANES, PAINTED], [], "chosen"),
        ([LANES], [STEPS], "chosen"),
        ([CLOSED], [STEPS], "~steps"),
        ([], [STEPS, PAINTED], "~unwanted"),
    ],
)
def test_only_a_preset_by_itself_gives_the_streets_its_name(liked, kept_off, kind):
    assert kind_of_streets(keeping_off(liked, kept_off)) == kind == known_kind(kind)


def test_a_kind_that_the_catalogue_lacks_is_called_chosen():
    assert {known_kind(each) for each in ("", "~", "motorways")} == {"chosen"}
