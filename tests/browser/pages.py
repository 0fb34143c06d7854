"""What is done on, and asked of, any page."""

from axe_playwright_python.sync_playwright import Axe

from tests.support.stored import PASSWORD

PATIENCE_MS = 30_000
_WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


def assert_accessible(page):
    results = Axe().run(page, options={"runOnly": {"type": "tag", "values": _WCAG_AA}, "resultTypes": ["violations"]})
    assert not results.violations_count, f"{page.url}\n{results.generate_report()}"


def assert_fits(page):
    """The page does not scroll sideways."""
    excess_px = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
    assert excess_px <= 0, f"{page.url} is {excess_px} px too wide"


def sign_in(page, username, password=PASSWORD):
    """On the sign-in page, which is open."""
    page.get_by_label("Password").fill(password)
    page.locator("[name=username]").fill(username)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(lambda url: "/sign-in/" not in url)
