"""Filling in and sending the forms on board, in a browser."""

from playwright.sync_api import expect

from tests.support.board import BOARD


def open_form(page, kind):
    page.goto(f"{BOARD}{kind}/")
    page.wait_for_selector("#entry[data-is-ready]")


def field(page, name):
    return page.locator(f"#entry [name='{name}']")


def fill(page, when=None, **values):
    for name, value in ((dict(zip(("date", "time"), when.split(), strict=True)) if when else {}) | values).items():
        if field(page, name).evaluate("field => field.tagName") == "SELECT":
            field(page, name).select_option(value)
        else:
            field(page, name).fill(value)


def press_send(page):
    page.get_by_role("button", name="Send", exact=True).click()


def expect_figures(page, figures):
    for name, value in figures.items():
        expect(page.locator(f'.live dt:text-is("{name}") + dd')).to_have_text(value)


def expect_outbox(page, *states):
    """The oldest first."""
    expect(page.locator("#outbox .badge")).to_have_text(states[::-1])


def expect_fault(page, name, words):
    expect(field(page, name).first).to_have_attribute("aria-invalid", "true")
    expect(page.locator(f"[id='id_{name}_error']")).to_contain_text(words)
