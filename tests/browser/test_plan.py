"""From the plan's last gaps to a fixed version and its comparison."""

from playwright.sync_api import expect

from tests.browser.pages import assert_accessible, assert_fits
from tests.support.plans import COMPLETE, PLAN, with_text
from tests.support.stored import person, stored_ship


def test_the_office_closes_the_gaps_fixes_a_version_and_is_told_of_a_change_that_needs_reassessment(browse):
    stored_ship(ship=COMPLETE | {"port_of_registry": None} | with_text("distance", confirmed=False))
    person("office")
    page = browse("office", width=380)

    def check():
        assert_accessible(page)
        assert_fits(page)

    page.goto(PLAN)
    check()
    page.get_by_role("link", name="Give the port of registry.").click()
    expect(page.get_by_label("Port of registry")).to_be_focused()
    page.keyboard.type("Valletta\n")
    page.get_by_role("link", name="Distance travelled: the text is a draft").click()
    page.get_by_label("Confirmed").check()
    check()
    page.get_by_label("Reason").fill("Read with the master")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="Working draft complete")).to_be_visible()

    page.get_by_role("link", name="Issue a new version").click()
    page.get_by_role("button", name="Issue this version").click()
    expect(page.locator("h1")).to_have_text("Version 1 Final draft submitted to the verifier")
    check()

    page.goto(PLAN)
    page.get_by_role("link", name="Change C.2.6 Density").click()
    page.get_by_label("Density from").select_option("laboratory")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="See the 1 change").click()
    expect(page.locator("main div.notice.warning")).to_contain_text("Article 7(2)(c)")
    expect(page.locator(".differences")).to_contain_text("An accredited laboratory")
    check()
