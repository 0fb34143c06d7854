"""The API's page, in a real browser."""

import os
import shutil

import pytest
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect, sync_playwright

from tests.browser.pages import PATIENCE_MS, assert_accessible
from tests.support.stored import person

CHROMIUM = shutil.which(os.environ.get("CHROMIUM", "chromium")) or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def test_the_page_is_for_those_who_are_signed_in(db):
    assert Client().get(reverse("api:docs")).json()["code"] == "not_authenticated"
    assert Client().get(reverse("api:schema")).status_code == 401
    assert Client().get(reverse("api:docs"), headers={"Accept": "text/html"}).url.startswith(reverse("sign-in"))


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_page_sends_a_request_needs_no_other_host_and_meets_wcag_aa(live_server, client, settings):
    user, requests, complaints = person("office"), [], []
    client.force_login(user)
    cookie = {"name": settings.SESSION_COOKIE_NAME, "value": client.session.session_key, "url": live_server.url}
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        page.context.add_cookies([cookie])
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.goto(live_server.url + reverse("api:docs"))
        topics = page.locator(".opblock-tag")
        topics.get_by_text("Records", exact=True).click()
        page.get_by_text("Enter a record, or a list").click()
        page.get_by_role("tab", name="Schema").first.click()
        assert_accessible(page)
        topics.get_by_text("Records", exact=True).click()
        topics.get_by_text("Account", exact=True).click()
        page.get_by_text("Make a token").click()
        making = page.locator("#operations-Account-post_tokens")
        making.get_by_role("button", name="Try it out").click()
        making.get_by_role("button", name="Execute").click()
        expect(making.locator(".live-responses-table")).to_contain_text("mrv_", timeout=PATIENCE_MS)
        assert_accessible(page)
        page.get_by_role("button", name="Authorize", exact=True).click()
        assert_accessible(page)
    assert complaints == []
    assert all(url.startswith((live_server.url, "data:")) for url in requests)
