"""Tells this program from any other, so that nothing that another one has worked out is taken as current."""

import hashlib
from functools import cache
from pathlib import Path

import mrv
from mrv.law import current_law
from mrv.law.amendments import AMENDMENTS

# The apps count too, since they choose a ship's records, hand them to the library, and make a result of its report.
_PACKAGES = ("mrv", "fleet", "voyages", "reports", "filing")


@cache
def program_digest() -> str:
    """Return a digest of the program's code and the law's data. An upgrade or an amendment changes it."""
    root = Path(mrv.__file__).parents[1]
    digest = hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted([*(root / package).rglob("*.py"), *(root / package).rglob("*.toml")]):
            digest.update(path.read_bytes())
    digest.update(current_law().files.get(AMENDMENTS, b""))
    return digest.hexdigest()
