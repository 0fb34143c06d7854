"""Changing a ship's set-up. Each change is a new version of its ship.toml, and comments in that survive."""

import re
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import tomlkit
from django.db import transaction
from django.dispatch import Signal

from fleet.errors import ConflictError, Problem, RefusedError, require_reason, sentence
from fleet.infrastructure import blobs
from fleet.models import Setup, Ship, User
from fleet.setup.dating import CORRECTION, Digests, Timing, tank_file, with_past_kept
from fleet.setup.differences import differences, shown_differences
from mrv.errors import Fault, InputError, quoted
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.formats.loading import read_sheets
from mrv.records.parsing.tank_sheets import sheet_of_tank, table_paths
from mrv.records.settings import ship as library
from mrv.records.settings.ship_file import parse_ship

_FAULTS_SHOWN = 5
_THRESHOLD, _PROCEDURE = "checks.", "procedures."

# Sent with `ship`, `text` and `files` before they are saved. Whoever keeps records on them may raise InputError.
setup_changing = Signal()
# Sent with `responsibility`. Whoever keeps the records answers with each year's main figures, by their names.
figures_wanted = Signal()


def save_setup(
    ship: Ship, text: str, files: Digests, *, reason: str, by: User | None, imported: Digests | None = None
) -> Setup:
    """Save a new version. The ship must be locked, and the set-up must have been validated."""
    last = ship.setups.order_by("version").last()
    return _save_version(ship, text, files, (last.imported if last else {}) | (imported or {}), reason, by)


def restore_setup(ship: Ship, earlier: Setup, *, reason: str, by: User | None) -> Setup:
    """Save an earlier version again, as if no file had been imported since. The ship must be locked."""
    return _save_version(ship, earlier.text, earlier.files, earlier.imported, reason, by)


def _save_version(ship: Ship, text: str, files: Digests, imported: Digests, reason: str, by: User | None) -> Setup:
    last = ship.setups.order_by("version").last()
    version = last.version + 1 if last else 1
    setup = ship.setups.create(version=version, text=text, files=files, imported=imported, by=by, reason=reason)
    ship.setup, ship.name, ship.type = setup, setup.settings.name, setup.settings.type
    ship.save(update_fields=["name", "type"])
    ship.touch()
    return setup


def valid_settings(text: str) -> library.Ship:
    settings, faults, _ = parse_ship(text)
    if faults:
        raise InputError(faults)
    return settings


def merge(table: MutableMapping[str, Any], changes: Mapping[str, Any]) -> None:
    """Apply a JSON merge patch: a table is merged key by key, None removes a key, and anything else replaces it."""
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        elif isinstance(value, Mapping):
            if not isinstance(table.get(key), Mapping):
                table[key] = {}
            merge(table[key], value)
            if not table[key]:
                del table[key]
        elif table.get(key) != value or isinstance(value, bool):
            table[key] = _without_nulls(value)


def _without_nulls(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_without_nulls(item) for item in value if item is not None]
    return value


@contextmanager
def editing(
    ship: Ship, version: int, reason: str, by: User | None, timing: Timing = CORRECTION
) -> Iterator[tuple[Any, Digests]]:
    """Yield ship.toml and the files' digests to be changed in place, and then save them if they are valid.

    Whatever takes a user's change to a dated setting must pass that user's `timing`.
    """
    with transaction.atomic(), refusing_faults():
        locked = ship.locked()
        current = locked.setup
        if version != current.version:
            own_setups = locked.responsibilities.not_cancelled().latest("id").own_setups()
            raise ConflictError(_conflict(current, locked.setups.filter(own_setups, version=version).first()))
        document, files = tomlkit.parse(current.text), dict(current.files)
        yield document, files
        text, files = with_past_kept(locked, tomlkit.dumps(document), files, timing)
        settings = valid_settings(text)
        if settings.imo != ship.imo:
            raise RefusedError("An IMO number cannot be changed. Add the other ship, and remove this one.", "imo")
        for path in table_paths(current.settings) - table_paths(settings):
            files.pop(path, None)
        if changed := differences(current, text, files):
            # No threshold or procedure bears on whether a record can be read.
            if not all(path.startswith((_THRESHOLD, _PROCEDURE)) for path, _, _ in changed):
                setup_changing.send(Ship, ship=locked, text=text, files=files)
            # Adding what was missing needs no reason, but a threshold replaces its default.
            replaces = any(old is not None or path.startswith(_THRESHOLD) for path, old, _ in changed)
            reason = require_reason(reason) if replaces else reason.strip()
            save_setup(locked, text, files, reason=reason, by=by)
    ship.setup, ship.name, ship.type, ship.revision = locked.setup, locked.name, locked.type, locked.revision


def _conflict(current: Setup, seen: Setup | None) -> list[Problem]:
    opening = f"The set-up was changed by {current.author} at {current.at:%Y-%m-%d %H:%M} UTC, after you opened it."
    problems = [Problem(opening)]
    if seen:
        for path, old, new in shown_differences(seen, current)[:20]:
            problems.append(Problem(f"{path}: was {old}, is now {new}."))
    return problems


@contextmanager
def refusing_faults() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems = [_problem(fault) for fault in error.faults[:_FAULTS_SHOWN]]
        if len(error.faults) > _FAULTS_SHOWN:
            problems.append(Problem(f"There are {len(error.faults) - _FAULTS_SHOWN} more faults."))
        raise RefusedError(problems) from None


def _problem(fault: Fault) -> Problem:
    if fault.file == SHIP_FILE:
        return Problem(sentence(fault.cause), fault.column)
    if "/" in fault.file:
        return Problem(str(replace(fault, file=fault.file.partition("/")[2])), "table")
    return Problem(f"A stored record would no longer be readable, so correct or withdraw it first. {fault}")


def change_settings(
    ship: Ship, changes: Mapping[str, Any], *, version: int, reason: str, by: User | None, timing: Timing = CORRECTION
) -> None:
    """Merge `changes`, which has the layout of ship.toml, into the set-up."""
    with editing(ship, version, reason, by, timing) as (document, _):
        merge(document, changes)


def change_earlier(ship: Ship, position: int, *, version: int, reason: str, by: User | None, timing: Timing) -> None:
    """Change the time until which an earlier value applied. A correction removes it, as it never applied."""
    if not timing.is_correction and timing.changed_at is None:
        raise RefusedError("Give the date on which it changed.", "changed_at")
    with editing(ship, version, reason, by) as (document, _):
        if timing.changed_at:
            document["earlier"][position]["until"] = timing.changed_at
        elif len(document["earlier"]) > 1:
            del document["earlier"][position]
        else:
            del document["earlier"]


def put_equipment(
    ship: Ship,
    section: str,
    name: str | None,
    values: Mapping[str, Any],
    *,
    table: tuple[str, bytes] | None = None,
    version: int,
    reason: str,
    by: User | None,
    timing: Timing = CORRECTION,
) -> None:
    """Change the source, tank or meter of that name, or add one if the name is None.

    `table` is the name and the content of the file with a tank's table.
    """
    with editing(ship, version, reason, by, timing) as (document, files):
        items = document.get(section, [])
        others = {str(item["id"]).strip() for item in items} - {name}
        if values.get("id") in others:
            raise RefusedError(f"There is one named {quoted(values['id'])} already.", "id")
        if table:
            values = {**values, "table": _store_table(str(values.get("id", name)), *table, files)}
        elif section == "tanks" and name is None and not values.get("table"):
            raise RefusedError("A tank needs its table. Upload it.", "table")
        if name is not None:
            item = items[_position(items, name)]
            merge(item, {**values, **_former_names(ship, section, item, values.get("id") or name)})
        elif items:
            items.append(_without_nulls(values))
        else:
            document[section] = [_without_nulls(values)]


def _former_names(ship: Ship, section: str, item: Mapping[str, Any], new_name: str) -> dict[str, Any]:
    """Record the old name of a renamed tank or meter, since its readings keep the name that they were written with."""
    name = str(item["id"]).strip()
    is_named_elsewhere = ship.has_records() or ship.plan_versions.exists() or ship.setup.settings.earlier
    if section == "sources" or new_name == name or not is_named_elsewhere:
        return {}
    return {"formerly": [*(str(other) for other in item.get("formerly", ()) if other != new_name), name]}


def remove_equipment(
    ship: Ship, section: str, name: str, *, version: int, reason: str, by: User | None, timing: Timing = CORRECTION
) -> None:
    with editing(ship, version, reason, by, timing) as (document, _):
        items = document.get(section, [])
        del items[_position(items, name)]


def remove_file(ship: Ship, name: str, *, version: int, reason: str, by: User | None) -> None:
    with editing(ship, version, reason, by) as (_, files):
        files.pop(name, None)


def _position(items: Any, name: str) -> int:
    for position, item in enumerate(items):
        if str(item["id"]).strip() == name:
            return position
    raise RefusedError(f"There is none named {quoted(name)}.")


def _store_table(tank: str, name: str, content: bytes, files: Digests) -> str:
    sheets = read_sheets(content, f"tanks/{blobs.safe_name(name)}")
    sheet = sheet_of_tank(sheets, tank)
    if sheet is None:
        raise RefusedError(f"The workbook needs a single sheet, or one named {quoted(tank)}.", "table")
    digest = blobs.store(sheet.text.encode())
    path = tank_file(tank)
    # Another tank may share the file that has this name.
    if files.get(path, digest) != digest:
        path = tank_file(f"{tank} {digest[:8]}")
    files[path] = digest
    return path


def last_name_in(path: str) -> str:
    """Return the last name in a setting's path, such as `unit` for `meters[2].unit`."""
    return re.sub(r"\[\d+\]", "", path).rpartition(".")[2]
