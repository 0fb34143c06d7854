"""Copying a ship's working draft to a sister ship of the same company."""

import tomllib
from dataclasses import dataclass
from typing import Any

import tomlkit
from django.db import transaction
from django.db.models import QuerySet

from fleet.access import Access, access_to
from fleet.errors import ConflictError, RefusedError
from fleet.models import Setup, Ship
from fleet.people.services import current_ships
from fleet.setup.dating import FROM_NOW, Digests, tank_file, with_past_kept
from fleet.setup.differences import shown
from fleet.setup.services import differences, editing, refusing_faults, setup_changing, valid_settings
from mrv.law import current_law
from mrv.plan.copying import copied_sections
from mrv.records.parsing.tank_tables import table_path


@dataclass(frozen=True)
class Copy:
    """What copying would do, and the two versions of the set-up that this rests on."""

    sister: Ship
    version: int
    sister_version: int
    changes: list[tuple[str, str, str]]  # setting, before, after


def sisters(access: Access) -> QuerySet[Ship]:
    return current_ships(access.user.company).exclude(pk=access.ship.pk)


def _sister(access: Access, imo: int) -> Ship:
    access.require_management()
    if not sisters(access).filter(imo=imo).exists():
        raise RefusedError(f"Your company has no other ship with IMO number {imo}.", "to")
    return access_to(access.user, imo).ship


def preview_copy(access: Access, *, to: int, with_instruments: bool = False) -> Copy:
    """Refuses what `copy_plan` would, and changes nothing."""
    sister, model = _sister(access, to), access.setups().latest("version")
    document, files = tomlkit.parse(sister.setup.text), dict(sister.setup.files)
    with refusing_faults():
        _copy_into(document, files, model, with_instruments)
        text, files = with_past_kept(sister, tomlkit.dumps(document), files, FROM_NOW)
        valid_settings(text)
        setup_changing.send(Ship, ship=sister, text=text, files=files)
    changes = [(path, shown(old), shown(new)) for path, old, new in differences(sister.setup, text, files)]
    return Copy(sister, model.version, sister.setup.version, changes)


@transaction.atomic
def copy_plan(
    access: Access, *, to: int, with_instruments: bool = False, version: int, sister_version: int, reason: str = ""
) -> Ship:
    """The versions are those of the preview."""
    sister, model = _sister(access, to), access.setups().latest("version")
    if version != model.version:
        raise ConflictError(f"The set-up of {access.ship} was changed by {model.author} after you saw the changes.")
    reason = f"Plan copied from {access.ship}. {reason.strip()}".strip()
    with editing(sister, sister_version, reason, access.user, FROM_NOW) as (document, files):
        _copy_into(document, files, model, with_instruments)
    return sister


def _copy_into(document: Any, files: Digests, model: Setup, with_instruments: bool) -> None:
    text = tomlkit.dumps(document)
    own, tanks = tomllib.loads(text), valid_settings(text).tanks
    sections = copied_sections(tomllib.loads(model.text), own, current_law(), with_instruments=with_instruments)
    if with_instruments:
        copied = {tank.id for tank in model.settings.tanks}
        staying = {table_path(tank) for tank in tanks if tank.id not in copied}
        for path in set(map(table_path, tanks)) - staying:
            files.pop(path, None)
        for tank, entry in zip(model.settings.tanks, sections["tanks"], strict=False):
            path, digest = table_path(tank), model.files[table_path(tank)]
            if files.get(path, digest) != digest:  # the name is taken by another table
                path = entry["table"] = tank_file(f"{tank.id} {digest[:8]}")
            files[path] = digest
    for name, values in sections.items():
        if values != own.get(name, type(values)()):
            document.pop(name, None)
            document.update({name: values} if values else {})
