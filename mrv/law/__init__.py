"""The law's figures as dated data. Each TOML file here is one subject; each value names its article."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any


class LawError(LookupError):
    """The law data holds no value for the day asked for."""


@dataclass(frozen=True)
class Provision:
    value: Any
    source: str


class Law:
    """A provision is a list of entries with `from`, an optional `until`, `value` and `source`."""

    def __init__(self, subjects: Mapping[str, Any]) -> None:
        self._subjects = subjects

    @classmethod
    def load(cls, directory: Path) -> "Law":
        return cls({path.stem: tomllib.loads(path.read_text("utf-8")) for path in directory.glob("*.toml")})

    def table(self, name: str) -> Any:
        """Whatever stands under a dotted name, such as `fuels.names`."""
        node: Any = self._subjects
        for key in name.split("."):
            node = node[key]
        return node

    def find(self, name: str, day: date) -> Provision | None:
        entries = [entry for entry in self.table(name) if entry["from"] <= day <= entry.get("until", date.max)]
        if not entries:
            return None
        latest = max(entries, key=lambda entry: entry["from"])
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


@cache
def current_law() -> Law:
    """The law data that came with this release."""
    return Law.load(Path(__file__).parent)
