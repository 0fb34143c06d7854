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
    links = (html.unescape(link) for link in re.findall(r'href="([^"]*)"', response.content.decode()))
    return [link for link in dict.fromkeys(links) if re.search(pattern, link)]


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if tag == "input" and attributes.get("type") == "checkbox":
            self.values.setdefault(attributes["name"], []).extend(
                [attributes.get("value", "on")] * ("checked" in attributes)
            )
        elif tag == "input" and attributes.get("type") == "radio":
            if "checked" in attributes:
                self.values[attributes["name"]] = attributes.get("value", "")
        elif tag == "input" and attributes.get("type") != "file":
            self.values[attributes["name"]] = attributes.get("value", "")
        elif tag == "select":
            self.select = attributes["name"]
        elif tag == "option" and (self.select not in self.values or "selected" in attributes):
            self.values[self.select] = attributes.get("value", "")
        elif tag == "textarea":
            self.textarea = attributes["name"]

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
