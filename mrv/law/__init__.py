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
        """Return the law with the user's own entries added. Raise InputError, which names `file`."""
        subjects = {subject: dict(provisions) for subject, provisions in self._subjects.items()}
        for name, entries in read_amendments(content, file).items():
            subject, provision = name.split(".")
            # Of two entries from the same day `find` takes the first, and that must be the one written last.
            subjects[subject][provision] = [*reversed(entries), *subjects[subject][provision]]
        return Law(subjects, {**self.files, AMENDMENTS: content})

    def upon(self, other: "Law") -> "Law":
        """Return this law, with the other's provisions wherever it has none of that name."""
        subjects = {}
        for subject in self._subjects.keys() | other._subjects.keys():
            subjects[subject] = other._subjects.get(subject, {}) | self._subjects.get(subject, {})
        return Law(subjects, self.files)

    def without_lists(self) -> "Law":
        """Return only the provisions that no user may amend."""
        subjects = {}
        for subject, provisions in self._subjects.items():
            subjects[subject] = {
                name: entries for name, entries in provisions.items() if f"{subject}.{name}" not in AMENDABLE_LISTS
            }
        return Law(subjects)

    def digest(self) -> str:
        """Return a hash of all values and sources. Comments and line ends do not change it."""
        return hashlib.sha256(json.dumps(self._subjects, sort_keys=True, default=str).encode()).hexdigest()

    def differs_from(self, other: "Law") -> list[str]:
        """List the names of this law's provisions that the other lacks or has otherwise."""
        names = []
        for subject, provisions in self._subjects.items():
            other_provisions = other._subjects.get(subject, {})
            names += [f"{subject}.{name}" for name in provisions if other_provisions.get(name) != provisions[name]]
        return sorted(names)

    def table(self, name: str) -> Any:
        """Return whatever stands under a dotted name, such as `fuels.names`."""
        node: Any = self._subjects
        for key in name.split("."):
            node = node[key]
        return node

    def find(self, name: str, day: date) -> Provision | None:
        """Return the provision in force, or None. An entry replaces an earlier one for good, even after it ends."""
        latest = None
        for entry in self.table(name):
            if entry["from"] <= day and (latest is None or entry["from"] > latest["from"]):
                latest = entry
        if latest is None or day > latest.get("until", date.max):
            return None
        return Provision(latest["value"], latest["source"])

    def provision(self, name: str, day: date) -> Provision:
        """Return the provision in force. Raise LawError if there is none."""
        provision = self.find(name, day)
        if provision is None:
            raise LawError(f"The law data has no value of {name} for {day}.")
        return provision

    def value(self, name: str, day: date) -> Any:
        return self.provision(name, day).value

    def since(self, name: str) -> date:
        """Return the first day for which a provision has a value."""
        return min(entry["from"] for entry in self.table(name))


def change_days(entries: Iterable[Mapping[str, Any]]) -> set[date]:
    """Return the days on which one of these entries begins to hold, or ceases to."""
    days = set()
    for entry in entries:
        if "from" in entry:
            days.add(entry["from"])
        if "until" in entry:
            days.add(entry["until"] + timedelta(days=1))
    return days


@cache
def current_law() -> Law:
    """Return the law data that came with this release, and the user's own entries. Raise InputError."""
    law, path = Law.load(Path(__file__).parent), amendments_path()
    return law.amended(path.read_bytes(), str(path)) if path.exists() else law
