"""The addresses of the database, the broker and the mail server, as the environment gives them."""

import os
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote, urlsplit

from django.core.exceptions import ImproperlyConfigured

_QUERY = re.compile(r"(?=\?\w+=)")
_ACCOUNT = re.compile(r"(?<=://)[^/:]*:.*(?=@)")


def service_url(variable: str) -> str:
    """Return the URL in a variable. People paste a password as it is, so its # / ? and @ are escaped here.

    Escapes that are there already, such as %23, stay.
    """
    address, *query = _QUERY.split(os.environ.get(variable, "").strip(), maxsplit=1)
    return _ACCOUNT.sub(lambda account: quote(account[0], safe=":%"), address, count=1) + "".join(query)


def parsed_url(variable: str, parse: Callable[[str], Any] = lambda url: urlsplit(url).port) -> Any:
    """Parse the URL in a variable. The parser's own error is hidden, as it would quote a part of the password."""
    try:
        return parse(service_url(variable))
    except ValueError:
        raise ImproperlyConfigured(
            f"{variable} cannot be read. Write it as SCHEME://NAME:PASSWORD@HOST:PORT, with %3F for a ? in the password"
        ) from None
