"""Several people take the town's study in one browser, one after the other."""

from playwright.sync_api import expect

from tests.browser.town import ONWARD, press


def record_of(town, name):
    (person,) = (row for row in town.table("participants") if row["participant"] == name)
    return person["status"], person.get("last_step")


def test_back_does_not_open_the_last_persons_record_but_their_return_code_does(visit, town):
    page = (visitor := visit(url=f"{town.url}/study/town?participant=21")).page
    press(visitor)
    first = town.table("participants")[-1]["participant"]
    page.get_by_role("button", name="Participant 21").click()
    code = page.inner_text("#record-code strong")

    visitor.open(f"{town.url}/study/town?participant=22")
    press(visitor)
    expect(page.locator("#open-record")).to_have_text("Participant 22")
    page.go_back()
    expect(page.locator("#task-text")).to_contain_text("Somebody has already begun with this link")
    expect(page.locator("#open-withdraw, #task-buttons *").filter(visible=True)).to_have_count(0)

    for typed, shown in ("ABCDE-FGHJK", "does not fit"), (code.lower(), "Which city do you know?"):
        press(visitor, "#open-return")
        page.get_by_label("Return code").filter(visible=True).fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator(".panel")).to_contain_text(shown)
    page.get_by_label("None of these").check()
    press(visitor)
    second = town.table("participants")[-1]["participant"]
    assert record_of(town, first) == ("screened_out", "city")
    assert record_of(town, second) == ("in_progress", "consent")
    assert "town 22" not in page.evaluate("Object.keys(localStorage).join()")
    visitor.allow_failed_requests("422")


def test_with_the_plain_link_the_next_person_begins_and_cannot_erase_the_last(visit, town):
    page = (visitor := visit(url=f"{town.url}/study/town")).page
    press(visitor)
    page.get_by_label("None of these").check()
    press(visitor)
    first = town.table("participants")[-1]["participant"]
    code = town.ledger.return_code_of(first)
    expect(page.locator("#task-form")).to_contain_text(code)

    visitor.open(visitor.url)
    expect(page.locator("#task-text")).to_contain_text(f"last used by participant {first}")
    expect(page.locator("#open-withdraw")).to_be_hidden()
    press(visitor, ONWARD)  # they say that it is them
    press(visitor, "#open-withdraw")
    press(visitor, "#withdraw")
    expect(page.locator("#notice")).to_contain_text("That return code does not fit")
    assert code not in page.content() + page.evaluate("JSON.stringify(localStorage)")

    page.get_by_role("button", name="Hand over to the next person").click()
    page.get_by_role("button", name="I agree").wait_for()
    press(visitor)
    second = town.table("participants")[-1]["participant"]
    expect(page.locator("#open-record")).to_have_text(f"Participant {second}")
    assert (first != second, record_of(town, first)) == (True, ("screened_out", "city"))
    visitor.allow_failed_requests("422")
