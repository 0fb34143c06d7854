"""From the inbox to a ship's questions, and on to a decision on a stay."""

from playwright.sync_api import expect

from tests.browser.pages import assert_accessible
from tests.support.deciding import doubtful_ship


def test_the_office_confirms_many_questions_at_once_and_picks_a_port(browse):
    doubtful_ship()
    page = browse("office")
    page.goto("/inbox/?year=2025")
    page.locator("#in-doubt").get_by_role("link").click()
    page.get_by_role("link", name="Confirm all our assumptions").click()
    page.locator("li", has_text="Immingham").get_by_label("It is not a port of call").check()
    page.get_by_label("Reason").fill("The agents confirm it.")
    assert_accessible(page)
    page.get_by_role("button", name="Save the answers").click()
    expect(page.locator("main")).to_contain_text("Open questions: 0")

    page.get_by_role("link", name="Stays and decisions").click()
    assert_accessible(page)
    page.get_by_role("link", name="2025-01-14").click()
    page.get_by_role("link", name="Name the port").click()
    page.get_by_role("combobox").fill("Bremerh")
    page.get_by_role("option", name="DEBRV").click()
    page.get_by_label("Reason").fill("The port log says so.")
    page.get_by_role("button", name="Save the decision").click()
    expect(page.locator("#decisions")).to_contain_text("The port is DEBRV.")
