"""A stored ship as a folder again, or as OVD files."""

import io
import json
import zipfile
from itertools import pairwise

from django.db.models import Q, QuerySet

from fleet.access import Access
from fleet.clock import aware
from fleet.infrastructure import blobs
from fleet.models import Responsibility, Ship, User
from fleet.setup.differences import shown
from fleet.setup.services import differences
from mrv.errors import InputError
from mrv.ovd.export import ovd_files
from mrv.records.parsing.rows import Cells, table_bytes
from mrv.times import stamp
from voyages.imports.incoming import ATTACHMENT_INDEX, HISTORY, INDEX_COLUMNS, SETUP_HISTORY
from voyages.models import Attachment, RecordVersion
from voyages.store.calculation import present_draft
from voyages.store.drafts import Draft
from voyages.store.extracts import Extract
from voyages.store.visibility import visible_records

_YES_NO = {True: "yes", False: "no"}
_json = json.JSONEncoder(ensure_ascii=False).encode
_SETUP_COLUMNS = ["Version", "At_UTC", "By", "Reason", "Setting", "Before", "After"]
_HISTORY_COLUMNS = ["File", "Row", "Version", "At_UTC", "By", "Origin", "Reason", "Withdrawn", "Cells"]


def export_files(ship: Ship, only: Q | None = None, company_time: Responsibility | None = None) -> dict[str, bytes]:
    """By path in the folder. `only` chooses among the records, and `company_time` among the set-up's files."""
    while True:
        ship = Ship.objects.get(pk=ship.pk)
        draft = Extract(ship.responsibilities.get(pk=company_time.pk), only) if company_time else Draft(ship, only=only)
        papers = attachment_files(ship, only or Q(), Attachment.objects.all()) | history_files(ship, only or Q())
        files = draft.as_files() | papers
        # Writers are not kept waiting. If one came between, the parts may not fit together.
        if Ship.objects.filter(pk=ship.pk, revision=ship.revision).exists():
            return files


def folder_zip(access: Access) -> bytes:
    """For the ship's present company, with nothing that is another's."""
    responsibility = access.responsibilities[-1]
    if not responsibility.has_changed_hands:
        return zipped(export_files(access.ship))
    return zipped(export_files(access.ship, Q(pk__in=visible_records(access).values("pk")), responsibility))


def ovd_export(ship: Ship, access: Access | None = None) -> tuple[dict[str, bytes], list[str]]:
    """The files of the times that `access` reads, and what OVD has no place for. Raises InputError."""
    draft = present_draft(ship) if access else Draft(ship)
    ledger, faults = draft.ledger_or_faults()
    if faults:
        raise InputError(faults)
    records = ledger.records if ledger else draft.records()
    return ovd_files(records, ledger, lambda time: access is None or access.reads(aware(time)))


def ovd_zip(access: Access) -> bytes:
    files, notes = ovd_export(access.ship, access)
    return zipped(files | ({"notes.md": "".join(f"- {note}\n" for note in notes).encode()} if notes else {}))


def attachment_files(ship: Ship, only: Q, attachments: QuerySet[Attachment]) -> dict[str, bytes]:
    files, index = {}, list[Cells]()
    records = ship.records.filter(only, is_withdrawn=False)
    for paper in attachments.filter(record__in=records, withdrawn_at=None).select_related("record__file"):
        path = f"{paper.digest[:12]}/{paper.name}"
        files[f"attachments/{path}"] = blobs.load(paper.digest)
        line = (paper.record.file.name, str(paper.record.row), paper.kind, paper.name, path)
        index.append(dict(zip(INDEX_COLUMNS, line, strict=True)))
    return files | _table(ATTACHMENT_INDEX, INDEX_COLUMNS, index)


def history_files(ship: Ship, only: Q) -> dict[str, bytes]:
    versions = RecordVersion.objects.filter(record__in=ship.records.filter(only, version__gt=1))
    fields = ("record__file__name", "record__row", "version", "at", "by", "origin", "reason", "is_withdrawn", "cells")
    rows = list(versions.order_by("record", "version").values_list(*fields))
    authors = {user.pk: str(user) for user in User.objects.filter(pk__in=versions.values("by"))}
    nobody = RecordVersion().author
    lines = [
        (file, str(row), str(number), stamp(at) or "", authors.get(by, nobody), origin, why, _YES_NO[out], _json(cells))
        for file, row, number, at, by, origin, why, out, cells in rows
    ]
    return _table(HISTORY, _HISTORY_COLUMNS, [dict(zip(_HISTORY_COLUMNS, line, strict=True)) for line in lines])


def setup_history(responsibility: Responsibility) -> dict[str, bytes]:
    """Each change to the set-up during the company's time."""
    setups = responsibility.ship.setups.filter(responsibility.own_setups()).select_related("by").order_by("version")
    lines = [
        (str(setup.version), stamp(setup.at) or "", setup.author, setup.reason, path, shown(old), shown(new))
        for before, setup in pairwise(setups)
        for path, old, new in differences(before, setup.text, setup.files)
    ]
    return _table(SETUP_HISTORY, _SETUP_COLUMNS, [dict(zip(_SETUP_COLUMNS, line, strict=True)) for line in lines])


def _table(name: str, header: list[str], rows: list[Cells]) -> dict[str, bytes]:
    return {name: table_bytes(name, header, dict(enumerate(rows, start=2)))} if rows else {}


def zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
