"""A study's language, its own messages and its images."""

import base64
import tomllib

import pytest

from routing import RoutingError
from tests.wellworn.study.conftest import ROOT, Hosted
from wellworn.study.check import text_warnings
from wellworn.study.edition import read_study
from wellworn.study.texts import rendered
from wellworn.study.wording import read_messages, study_messages

WELSH = {"seed = 7": 'seed = 7\nlanguage = "cy"\nmessages = "words.toml"'}
PNG = (ROOT / "docs/screenshot.png").read_bytes()


def warnings_of(path):
    """Less that about the sample's own image, which is on another host."""
    return [each for each in text_warnings(read_study(path)[0], path) if "http://" not in each]


def test_check_lists_what_a_language_lacks_as_lines_to_translate(write, tmp_path):
    (own := tmp_path / "words.toml").write_text('study.continue = "Parhau"', encoding="utf-8-sig")
    (warning,) = warnings_of(path := write(WELSH))
    lines = warning.partition("\n")[2]
    assert (tomllib.loads(lines)["study"]["agree"], "study.continue" in lines) == ("I agree", False)
    own.write_text(f'study.continue = "Parhau"\n{lines}', encoding="utf-8")
    assert warnings_of(path) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('study.contine = "x"', "no message study.contine. Is it study.continue"),
        ("study.continue = 7", "must be a text"),
        ('study.count = "{n} o {of}"', r"has no value \{n\}. Its values are: \{number\}, \{of\}"),
        ('study.count = "{number} o {of"', "has a brace"),
        ("study.continue = Parhau", "words.toml"),
    ],
)
def test_a_message_that_could_not_be_shown_is_refused(write, tmp_path, text, message):
    (tmp_path / "words.toml").write_text(text)
    with pytest.raises(RoutingError, match=message):
        read_study(write(WELSH))


@pytest.mark.parametrize("sample", [f"study-messages-v{each}.toml" for each in (1, 2, 3)])
def test_every_released_key_is_accepted_with_its_values(sample):
    """If this fails, components/service/messages/retired.toml lacks a line."""
    own = read_messages(ROOT / "tests/samples" / sample)
    assert study_messages("cy", own).keys() == study_messages("en", {}).keys()


def test_a_retired_key_words_its_successor_unless_that_is_given_too():
    old, new = "plan.damaged-link", "engine.damaged-link"
    assert study_messages("en", {old: "Old"})[new] == "Old"
    assert study_messages("en", {new: "New", old: "Old"})[new] == "New"


def test_somebody_under_way_keeps_the_words_that_they_began_with(write, cities):
    first = Hosted(write({"seed = 7": 'seed = 7\nlanguage = "de"'}), None, cities).visitor()
    first.answer(True)
    assert "Stimme voll zu" in str(first.state)
    first.hosted = Hosted(write(), None, cities)
    state = first.post("submissions")
    assert (state["language"], state["messages"]["study.continue"]) == ("de", "Weiter")


def test_an_empty_title_fails_the_check_but_such_a_study_still_opens(write):
    with pytest.raises(RoutingError, match="title: it is empty"):
        warnings_of(write({"A sample <b>study</b>": " "}))


def test_images_beside_the_protocol_are_served_and_no_other_is_fetched(write, cities, tmp_path):
    (tmp_path / "my map.png").write_bytes(PNG)
    (tmp_path / "fake.png").write_text("words")
    images = "![A <map>](<my map.png>) ![Far](https://example.org/a.png) ![](fake.png) ![](no.png)"
    step = f'[[steps]]\ntype = "instructions"\ntext = "{images}"\n'
    path = write({"[endings": f"{step}[endings"})
    assert [each.partition(": ")[2] for each in warnings_of(path)] == [
        "save it as a file beside the protocol, and name that.",
        "it is not a PNG, JPEG, GIF, WebP or SVG file.",
        "no such file or directory.",
    ]
    study = Hosted(path, None, cities)
    html = rendered(images, study.study.edition.images)
    name = html.split('"')[1]
    assert html == f'<p><img data-image="{name}" alt="A &lt;map&gt;"> Far  </p>\n'
    served = study.server.test_client().get(f"/page/study/sample/images/{name}").json
    assert served == f"data:image/png;base64,{base64.b64encode(PNG).decode()}"
    (tmp_path / "my map.png").write_bytes(PNG + b"0")
    assert read_study(path)[0].digest != study.study.edition.digest
