"""Using the pages through Django's test client, as a browser without scripts would."""

import html
import re
from html.parser import HTMLParser

from django.test import Client


def signed_in(user):
    client = Client()
    client.force_login(user, "fleet.signin.PasswordBackend")
    return client


def text_of(response):
    """What the page says, without its markup."""
    main = response.content.decode().partition("<main")[2].partition(">")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", main)).split())


def links_of(response, pattern):
    found = (html.unescape(link) for link in re.findall(r'href="([^"]*)"', response.content.decode()))
    return [link for link in dict.fromkeys(found) if re.search(pattern, link)]


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None

    def handle_starttag(self, tag, attrs):
        own = dict(attrs)
        if tag == "input" and own.get("type") == "checkbox":
            self.values.setdefault(own["name"], []).extend([own.get("value", "on")] * ("checked" in own))
        elif tag == "input" and own.get("type") == "radio":
            if "checked" in own:
                self.values[own["name"]] = own.get("value", "")
        elif tag == "input" and own.get("type") != "file":
            self.values[own["name"]] = own.get("value", "")
        elif tag == "select":
            self.select = own["name"]
        elif tag == "option" and (self.select not in self.values or "selected" in own):
            self.values[self.select] = own.get("value", "")
        elif tag == "textarea":
            self.textarea = own["name"]

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea], self.textarea = data.strip().replace("\n", "\r\n"), None


def fields_of(response):
    fields = _Fields()
    fields.feed(response.content.decode())
    return fields.values


def submit(client, address, page=None, **changes):
    """Opens the form, unless `page` has it open, and sends it with these changes."""
    return client.post(address, fields_of(page or client.get(address)) | changes)


def errors_of(response):
    return {name: " ".join(errors) for name, errors in response.context["form"].errors.items()}
