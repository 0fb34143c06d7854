"""The office pools its ships with another company's, and banks what is left."""

from playwright.sync_api import expect

from tests.browser.pages import assert_accessible, assert_fits
from tests.support.pooling import gas_and_oil


def test_the_office_forms_a_pool_and_banks_the_rest(browse):
    gas_and_oil()
    page = browse("office")
    page.goto("/fueleu/2025/")
    expect(page.locator("#balances")).to_contain_text("39 397")
    page.get_by_role("link", name="Form a pool").click()
    for name in ("Gas <b>Ship", "Oil Ship"):
        page.get_by_label(name).check()
    page.get_by_text("Another company's ship (1)").click()
    for name, value in {"imo": "9000001", "company": "Others", "before": "-100"}.items():
        page.locator(f"[name={name}-0]").fill(value)
    assert_accessible(page)
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_label("Gas <b>Ship")).to_have_value("34.173")
    page.get_by_label("Name").fill("North Sea")
    page.get_by_label("Verifier").fill("Checkers Ltd")
    page.get_by_label("valid FuelEU document").check()
    page.get_by_role("button", name="Record the pool").click()
    expect(page.locator("main")).to_contain_text("Article 21(3)")
    assert_accessible(page)
    page.get_by_label("Every company has confirmed").check()
    page.get_by_role("button", name="Record the pool").click()
    page.get_by_role("link", name="Bank: Gas").click()
    page.get_by_role("button", name="Bank").click()
    expect(page.locator("#decisions")).to_contain_text("34.173 t to 2026")
    expect(page.locator("#balances")).not_to_contain_text("39 397")
    assert_accessible(page)
    page.set_viewport_size({"width": 375, "height": 800})
    assert_fits(page)
