"""The one test of whether a stored result may still be shown."""

import hashlib
from functools import cache
from pathlib import Path

from django.db.models import F, Q, QuerySet

import mrv
from mrv.law import current_law
from mrv.law.amendments import AMENDMENTS
from reports.models import Result


@cache
def program_digest() -> str:
    """Return a digest of the library's code and the law's data. An upgrade or an amendment changes it."""
    library = Path(mrv.__file__).parent
    digest = hashlib.sha256()
    for path in sorted([*library.rglob("*.py"), *library.rglob("*.toml")]):
        digest.update(path.read_bytes())
    digest.update(current_law().files.get(AMENDMENTS, b""))
    return digest.hexdigest()


def is_current(result: str = "", ship: str = "responsibility__ship__") -> Q:
    """Return the condition that this program made a result from the ship's present records.

    `result` and `ship` are the prefixes by which the query reaches the two. The defaults suit a query of results.
    """
    return Q(**{f"{result}revision": F(f"{ship}revision"), f"{result}program": program_digest()})


def current_results() -> QuerySet[Result]:
    return Result.objects.filter(is_current())
