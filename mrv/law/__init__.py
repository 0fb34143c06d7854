"""The law's figures as dated data. Each TOML file here is one subject; each value names its article."""

import hashlib
import json
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from mrv.law.amendments import AMENDABLE_LISTS, AMENDMENTS, amendments_path, read_amendments


class LawError(LookupError):
    """The law data holds no value for the day asked for."""


@dataclass(frozen=True)
class Provision:
    value: Any
    source: str


class Law:
    """A provision is a list of entries with `from`, an optional `until`, `value` and `source`."""

    def __init__(self, subjects: Mapping[str, Any], files: Mapping[str, bytes] | None = None) -> None:
        self._subjects, self.files = subjects, files or {}

    @classmethod
    def load(cls, directory: Path) -> "Law":
        return cls.of_files({path.name: path.read_bytes() for path in directory.glob("*.toml")})

    @classmethod
    def of_files(cls, files: Mapping[str, bytes]) -> "Law":
        published = {name: data for name, data in files.items() if name != AMENDMENTS}
        subjects = {name.removesuffix(".toml"): tomllib.loads(data.decode()) for name, data in published.items()}
        law = cls(subjects, published)
        return law.amended(files[AMENDMENTS]) if AMENDMENTS in files else law

    def amended(self, content: bytes, file: str = AMENDMENTS) -> "Law":
        """With the user's own entries. Raises InputError, which names `file`."""
        subjects = {subject: dict(provisions) for subject, provisions in self._subjects.items()}
        for name, entries in read_amendments(content, file).items():
            subject, provision = name.split(".")
            # Of two entries from the same day `find` takes the first, and that must be the one written last.
            subjects[subject][provision] = [*reversed(entries), *subjects[subject][provision]]
        return Law(subjects, {**self.files, AMENDMENTS: content})

    def upon(self, other: "Law") -> "Law":
        """With the other's provisions wherever this has none of that name."""
        own, others = self._subjects, other._subjects
        return Law({name: others.get(name, {}) | own.get(name, {}) for name in {*own, *others}}, self.files)

    def without_lists(self) -> "Law":
        """Only the provisions that no user may amend."""
        subjects = {
            subject: {name: value for name, value in provisions.items() if f"{subject}.{name}" not in AMENDABLE_LISTS}
            for subject, provisions in self._subjects.items()
        }
        return Law(subjects)

    def digest(self) -> str:
        """Comments and line ends do not change it."""
        return hashlib.sha256(json.dumps(self._subjects, sort_keys=True, default=str).encode()).hexdigest()

    def differs_from(self, other: "Law") -> list[str]:
        """The names of its provisions that the other has otherwise."""
        return sorted(
            f"{subject}.{name}"
            for subject, provisions in self._subjects.items()
            for name, value in provisions.items()
            if other._subjects.get(subject, {}).get(name) != value
        )

    def table(self, name: str) -> Any:
        """Whatever stands under a dotted name, such as `fuels.names`."""
        node: Any = self._subjects
        for key in name.split("."):
            node = node[key]
        return node

    def find(self, name: str, day: date) -> Provision | None:
        """A later entry replaces an earlier one for good, even once it has itself run out."""
        latest = None
        for entry in self.table(name):
            if entry["from"] <= day and (latest is None or entry["from"] > latest["from"]):
                latest = entry
        if latest is None or day > latest.get("until", date.max):
            return None
        return Provision(latest["value"], latest["source"])

    def provision(self, name: str, day: date) -> Provision:
        found = self.find(name, day)
        if found is None:
            raise LawError(f"The law data has no value of {name} for {day}.")
        return found

    def value(self, name: str, day: date) -> Any:
        return self.provision(name, day).value

    def since(self, name: str) -> date:
        """The first day for which a provision has a value."""
        return min(entry["from"] for entry in self.table(name))


def change_days(entries: Iterable[Mapping[str, Any]]) -> set[date]:
    """The days on which one of these entries begins to hold, or ceases to."""
    edges = (("from", 0), ("until", 1))
    return {entry[key] + timedelta(days=later) for entry in entries for key, later in edges if key in entry}


@cache
def current_law() -> Law:
    """The law data that came with this release, and the user's own entries. Raises InputError."""
    law, path = Law.load(Path(__file__).parent), amendments_path()
    return law.amended(path.read_bytes(), str(path)) if path.exists() else law
