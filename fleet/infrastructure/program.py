"""Tells this program from any other, so that nothing that another one has worked out is taken as current."""

import hashlib
from functools import cache
from pathlib import Path

import mrv
from mrv.law import current_law
from mrv.law.amendments import AMENDMENTS


@cache
def program_digest() -> str:
    """Return a digest of the library's code and the law's data. An upgrade or an amendment changes it."""
    library = Path(mrv.__file__).parent
    digest = hashlib.sha256()
    for path in sorted([*library.rglob("*.py"), *library.rglob("*.toml")]):
        digest.update(path.read_bytes())
    digest.update(current_law().files.get(AMENDMENTS, b""))
    return digest.hexdigest()
