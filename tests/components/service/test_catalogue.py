import re
from pathlib import Path

import pytest
from dash.development.base_component import Component

from components.service.catalogue import LANGUAGES, catalogue, for_page, translated
from tests.asking import ANSWERS
from wellworn.explore.layout import explore_page
from wellworn.study.layout import study_page
from wellworn.study.wording import missing_messages, names_in

ROOT = Path(__file__).parents[3]
KEYS = {re.sub(r"\.(one|other)$", "", key) for key in catalogue()} | {*catalogue()}
TABLES = {key.partition(".")[0] for key in KEYS}


def keys_in(component):
    if isinstance(component, list):
        return {key for each in component for key in keys_in(each)}
    if not isinstance(component, Component):
        return set()
    own = {getattr(component, f"data-{name}", None) for name in ("say", "label", "tip")}
    return own - {None} | keys_in(getattr(component, "children", None))


def test_each_message_that_a_layout_or_a_script_names_is_in_the_catalogue():
    scripts = "".join(path.read_text("utf-8") for path in (ROOT / "assets/js").rglob("*.js"))
    dotted = set(re.findall(r'"([a-z]+(?:\.[a-z][\w-]*)+)"', scripts))
    named = {key for key in dotted if key.partition(".")[0] in TABLES}
    named -= {key for key in named if key.endswith((".gpx", ".geojson", ".svg", ".png", ".json"))}
    named |= keys_in([explore_page(), study_page("any", "en", {})])
    assert len(named) > 200
    assert named - KEYS == set()


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_has_every_message_with_the_same_values(language):
    def values_by_key(messages):
        return {key: names_in(text) for key, text in messages.items()}

    assert values_by_key(translated(language)) == values_by_key(translated("en"))
    assert missing_messages(language, {}) == {}


def test_an_error_reaches_the_page_as_a_code_with_values_and_stays_english(client, example):
    request = example.for_page() | {"target": [11.97, 57.6]}
    reply = client.post(ANSWERS, json={"request": request}).json
    assert reply["problem"].startswith("The destination is ")
    assert reply["phrase"]["code"] == "engine.far.from-streets"
    assert reply["phrase"]["values"]["end"] == {"code": "engine.end.destination", "values": {}}
    assert for_page(ValueError("Plain words.")) == "Plain words."


@pytest.mark.parametrize("language", LANGUAGES)
def test_avoiding_has_one_name_which_is_not_that_of_closing_a_dialog(language):
    words = translated(language)
    assert words["button.tool-avoid"] == words["role.avoid"] != words["button.close"]
