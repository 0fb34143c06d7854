"""The list of ports that a browser keeps, so that it can search them while the link is down."""

import json
import zlib
from functools import cache
from string import capwords
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from mrv.law.ports import ENGLISH_NAMES, countries, seaports


@cache
def port_list() -> bytes:
    names = {code: capwords(name.partition(" (")[0]).replace(" Of ", " of ") for code, name in countries().items()}
    listed = {"ports": seaports(), "english": ENGLISH_NAMES, "countries": names}
    return json.dumps(listed, separators=(",", ":")).encode()


def port_list_url() -> str:
    """Return the list's address. It changes with the list, so a ship fetches each edition only once."""
    return reverse("ports", args=[f"{zlib.crc32(port_list()):08x}"])


def context(request: HttpRequest) -> dict[str, Any]:
    return {"port_list_url": port_list_url}
