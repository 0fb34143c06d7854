"""Selling a stored ship."""

import io
import zipfile
from datetime import UTC, datetime

from fleet.access import access_to
from tests.support.stored import IMO, sell_ship

DETAILS = dict.fromkeys(("nature", "country", "authority", "contact_name", "verifier_name"), "x")


def sell(seller, to, time):
    sell_ship(access_to(seller, IMO), at=datetime.fromisoformat(time).replace(tzinfo=UTC), to=to, reason="Sold")


def contents(content):
    """With all that is packed in it, as in a pack or a workbook. The law's data names every port."""
    yield content
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for name in archive.namelist():
                if not name.startswith("law/"):
                    yield name.encode()
                    yield from contents(archive.read(name))
