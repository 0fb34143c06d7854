"""From the fleet to a regime's records, and to a statement."""

from playwright.sync_api import expect

from tests.browser.pages import assert_accessible, assert_fits
from tests.support.stored import IMO, person, stored_ship


def test_the_office_opens_an_allowance_down_to_a_ledger_row_and_makes_a_statement(browse):
    stored_ship()
    person("office")
    page = browse("office", width=390)
    page.goto("/ships/?year=2025")
    steps = ("#ships a[href$='/eu_ets/']", "a[href$='/step-7-co2eq/']", "#legs a", "#rows a", ".trail a:text('EU ETS')")
    for link in steps:
        expect(page.locator(link).first).to_be_visible()
        assert_accessible(page)
        assert_fits(page)
        page.locator(link).first.click()
    page.get_by_role("link", name="Cost statement").click()
    page.get_by_label("Price of an allowance").fill("80")
    page.get_by_label("Voyage", exact=True).select_option("2024-12-31T12:00Z")
    page.get_by_role("button", name="Show the statement").click()
    expect(page.get_by_role("row", name="Cost (EUR)").first).to_contain_text("511.22")
    expect(page.get_by_label("Voyage", exact=True)).to_have_value("2024-12-31T12:00Z")
    assert_accessible(page)
    assert_fits(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    assert download.value.suggested_filename == f"statement-{IMO}-20241231-20250101.xlsx"
