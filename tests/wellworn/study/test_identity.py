"""A record belongs to one person, who can return to it."""

import re

import pytest

from tests.wellworn.study.conftest import ANSWERS, PROLIFIC


def is_stopped(visitor, cause):
    """Neither the page nor a consent sent by hand opens anything."""
    consent = {"position": 0, "shown_ms": 1, "answered_ms": 2, "value": True}
    consent["digest"] = visitor.hosted.study.edition.digest[:16]
    states = visitor.state, visitor.post("submissions", answer=consent)
    return all(each["ending"].keys() == {"name", "html"} for each in states) and all(
        each.keys() == {"title", "ending"} and each["ending"]["name"] == cause for each in states
    )


def test_a_guessed_id_neither_opens_nor_erases_a_record(host):
    study = host()
    for given in (
        {"participant": "17"},
        {"participant": "laboratory-participant-000018"},
        {"PROLIFIC_PID": "19"},
    ):
        (owner := study.visitor(parameters=given)).answer(True, ANSWERS)
        before, guesser = study.dump(), study.visitor(parameters=given)
        assert is_stopped(guesser, "used")
        for what in ("withdrawal", "return"):
            for code in ("", "-", "AAAAA-AAAAA"):
                assert guesser.post(what, return_code=code)["status"] == 422
        assert study.dump() == before
        assert owner.answer("Right") == "choose"


def test_the_return_code_moves_a_record_to_another_device_but_not_to_anothers_link(host):
    study = host()
    (first := study.visitor(parameters={"participant": "17"})).answer(True, ANSWERS)
    code = first.state["returnCode"]
    assert (first.state["participant"], study.ledger.return_code_of("17")) == ("17", code)
    other_link = study.visitor(parameters={"participant": "18"})
    assert "does not fit" in other_link.post("return", return_code=code)["detail"]
    for parameters in ({"participant": "17"}, {}):
        later = study.visitor(parameters=parameters)
        for _ in "twice":
            state = later.post("return", return_code=code.lower().replace("-", " "))
        assert (state["screen"]["type"], state["participant"]) == ("attention", "17")
    assert first.post("submissions")["ending"]["name"] == "used"
    assert len(study.table("participants")) == 1


def test_one_whom_the_platform_sends_again_goes_on_in_the_new_browser(host):
    study = host()
    (first := study.visitor(parameters=PROLIFIC)).answer(True, ANSWERS)
    assert "another browser" in study.visitor(parameters=PROLIFIC).answer(False)
    assert study.visitor(parameters=PROLIFIC).answer(True) == "attention"
    assert len(study.table("participants")) == 1
    state = first.post("withdrawal", return_code=first.state["returnCode"])
    assert (state["ending"]["name"], study.table("answers")) == ("withdrew", [])


def test_a_handed_out_link_works_on_any_device_until_its_browser_is_handed_over(host, run):
    study = host()
    links = run("links", study.path, "--count", 2, "--first", 21, "--public-url", "https://a.org/w")
    ids = re.findall(r"(?m)^https://a\.org/w/study/sample\?participant=(.+)$", links)
    link = {"participant": ids[1]}
    (in_lab := study.visitor(parameters=link)).answer(True)
    assert (len(set(ids)), in_lab.state["participant"]) == (2, "22")
    at_home = study.visitor(parameters=link)
    assert at_home.answer(True, ANSWERS) == "attention"

    in_lab.post("handover")
    assert is_stopped(study.visitor(parameters=link), "used")
    assert at_home.answer("Right") == "choose"
    at_home.post("handover", parameters={})
    assert at_home.post("submissions")["ending"]["name"] == "used"
    code = run("return-code", study.path, "--participant", 22, "--database", study.database)
    assert study.visitor(parameters=link).post("return", return_code=code)["screen"]["trial"]


def test_only_its_return_code_erases_a_finished_record(host):
    study = host()
    person = study.visitor()
    assert person.complete() == "completed"
    code = person.state["returnCode"]
    assert person.post("submissions", answer=person.sent)["returnCode"] == code  # a lost reply
    assert "returnCode" not in person.post("submissions")  # the page is opened again, by anybody
    assert "does not fit" in person.post("withdrawal")["detail"]
    assert len(study.table("answers")) == 5
    for _ in "twice":
        assert person.post("withdrawal", return_code=code)["ending"]["name"] == "withdrew"
    assert study.table("answers") == []


def test_a_link_whose_id_was_never_filled_in_is_refused(host):
    study = host()
    for given in ("%SURVEY_CODE%", "{{%PROLIFIC_PID%}}", "${e://Field/ResponseID}", "[id]"):
        for name in ("participant", "PROLIFIC_PID"):
            assert is_stopped(study.visitor(parameters={name: given}), "placeholder"), given
    assert study.table("participants") == []


def test_an_endings_address_carries_the_id_with_which_its_participant_began(host):
    study = host({"cc=DONE42": "id={participant}&of={STUDY_ID}"})
    (person := study.visitor(parameters={"participant": "a b&c"})).answer(True)
    person.submission["parameters"] = {}
    person.answer(ANSWERS, "Right", 1, 1)
    assert person.state["ending"]["url"].endswith("/complete?id=a%20b%26c&of=")


@pytest.mark.parametrize(("second", "then"), [("Right", "choose"), ("Left", "failed_checks")])
def test_it_takes_two_failed_checks_to_end_a_study(host, second, then):
    check = 'type = "attention"\noptions = ["Left", "Right"]\ncorrect = "Right"\n'
    visitor = host({check: f'{check}[[steps]]\nid = "again"\n{check}'}).visitor()
    assert visitor.answer(True, ANSWERS, "Left", second) == then
