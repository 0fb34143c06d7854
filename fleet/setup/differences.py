"""How one version of a set-up differs from another, in words."""

import tomllib
from collections.abc import Mapping
from typing import Any

from fleet.models import Setup
from fleet.setup.dating import Digests
from mrv.records.settings import ship as library
from mrv.times import spoken


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return the settings by their dotted paths. A source, tank or meter is named by its id."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, list) and value and all(isinstance(table, dict) for table in value):
            value = {str(table.get("id", number)): table for number, table in enumerate(value, start=1)}
        if isinstance(value, dict):
            flat |= flattened(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def differences(before: Setup | None, text: str, files: Digests) -> list[tuple[str, Any, Any]]:
    """Return the path, old value and new value of each setting and file that differs. None means absent."""
    old = _contents(before.text, before.files) if before else {}
    new = _contents(text, files)
    return [(path, old.get(path), new.get(path)) for path in old | new if old.get(path) != new.get(path)]


def shown_differences(before: Setup | None, after: Setup) -> list[tuple[str, str, str]]:
    return [(path, shown(old), shown(new)) for path, old, new in differences(before, after.text, after.files)]


def _contents(text: str, files: Digests) -> dict[str, Any]:
    settings = tomllib.loads(text)
    earlier_tables = settings.pop("earlier", ())
    contents = flattened(settings)
    for table in earlier_tables:
        entry = library.Earlier.model_validate(table)
        path = ".".join(part for part in (entry.section, entry.name, entry.setting) if part)
        contents[f"{path} until {spoken(entry.until)}"] = earlier_value(entry)
    for name, digest in files.items():
        contents[name] = f"file {digest[:8]}"
    return contents


def earlier_value(entry: library.Earlier) -> str:
    if entry.setting:
        return shown(entry.value)
    return "not on board" if entry.value is None else "on board"


def shown(value: Any) -> str:
    """Return a setting's value as a page shows it."""
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(shown, value)) or "none"
    return str(value)
