"""The map on a ship's page, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import assert_accessible, assert_fits
from tests.support.stored import IMO, person, stored_ship
from tests.support.trips import trip


@pytest.mark.parametrize(("width", "dark"), [(1280, False), (375, True)])
def test_a_voyage_opens_from_the_map_by_keyboard_and_a_stay_by_a_click(browse, width, dark):
    stored_ship(log=trip("USNYC", "NLRTM", "BEANR", "DEHAM", "ITGOA"))
    person("office")
    page = browse("office", width, dark)
    page.goto(f"/ships/{IMO}/?year=2025")
    assert_accessible(page)
    assert_fits(page)
    page.locator("#map .scroll").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("New York")
    page.go_back()
    page.get_by_role("link", name="Port of call: Genova (ITGOA)").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("In Genova")
