"""A stored ship as a folder again, or as OVD files."""

import io
import json
import zipfile
from collections.abc import Sequence
from itertools import pairwise

from django.db.models import Q, QuerySet

from fleet.access import Access
from fleet.clock import aware
from fleet.infrastructure import blobs
from fleet.models import Responsibility, Ship, User
from fleet.setup.differences import shown_differences
from mrv.errors import InputError
from mrv.ovd.export import ovd_files
from mrv.records.parsing.rows import table_bytes
from mrv.times import stamp
from voyages.imports.incoming import ATTACHMENT_INDEX, HISTORY, INDEX_COLUMNS, SETUP_HISTORY
from voyages.models import Attachment, RecordVersion
from voyages.store.authors import foreign_author, foreign_kinds
from voyages.store.calculation import present_draft
from voyages.store.drafts import Draft
from voyages.store.extracts import Extract
from voyages.store.selection import EVERYTHING, Selection
from voyages.store.visibility import visible_selection

_YES_NO = {True: "yes", False: "no"}
_json = json.JSONEncoder(ensure_ascii=False).encode
_SETUP_COLUMNS = ["Version", "At_UTC", "By", "Reason", "Setting", "Before", "After"]
_HISTORY_COLUMNS = ["File", "Row", "Version", "At_UTC", "By", "Origin", "Reason", "Withdrawn", "Cells"]


def export_files(
    ship: Ship, only: Selection = EVERYTHING, company_time: Responsibility | None = None
) -> dict[str, bytes]:
    """Return the ship's files by their path in a folder.

    `only` chooses among the records, and `company_time` among the set-up's files.
    """
    while True:
        ship = Ship.objects.get(pk=ship.pk)
        draft = _draft(ship, only, company_time)
        papers = attachment_files(ship, only, Attachment.objects.all()) | history_files(ship, only, company_time)
        files = draft.as_files() | papers
        # Writers are not kept waiting. If one came between, the parts may not fit together.
        if Ship.objects.filter(pk=ship.pk, revision=ship.revision).exists():
            return files


def _draft(ship: Ship, only: Selection, company_time: Responsibility | None) -> Draft:
    if company_time is None:
        return Draft(ship, only=only)
    return Extract(ship.responsibilities.get(pk=company_time.pk), only, with_earlier_times=True)


def folder_zip(access: Access) -> bytes:
    """Return the ship's folder as a ZIP file for its present company, with nothing that is another company's."""
    responsibility = access.responsibilities[-1]
    if not responsibility.has_changed_hands:
        return zipped(export_files(access.ship))
    return zipped(export_files(access.ship, visible_selection(access), responsibility))


def ovd_export(ship: Ship, access: Access | None = None) -> tuple[dict[str, bytes], list[str]]:
    """Return the OVD files of the times that `access` reads, and notes on what OVD has no place for.

    Raises InputError.
    """
    draft = present_draft(ship) if access else Draft(ship)
    ledger, faults = draft.ledger_or_faults()
    if faults:
        raise InputError(faults)
    records = ledger.records if ledger else draft.records()
    return ovd_files(records, ledger, lambda time: access is None or access.reads(aware(time)))


def ovd_zip(access: Access) -> bytes:
    files, notes = ovd_export(access.ship, access)
    if notes:
        files["notes.md"] = "".join(f"- {note}\n" for note in notes).encode()
    return zipped(files)


def attachment_files(ship: Ship, only: Selection, attachments: QuerySet[Attachment]) -> dict[str, bytes]:
    files = {}
    index = []
    records = ship.records.filter(only.rows, is_withdrawn=False)
    for attachment in attachments.filter(record__in=records, withdrawn_at=None).select_related("record__file"):
        path = f"{attachment.digest[:12]}/{attachment.name}"
        files[f"attachments/{path}"] = blobs.load(attachment.digest)
        record = attachment.record
        index.append((record.file.name, str(record.row), attachment.kind, attachment.name, path))
    return files | _table(ATTACHMENT_INDEX, INDEX_COLUMNS, index)


def history_files(ship: Ship, only: Selection, company_time: Responsibility | None) -> dict[str, bytes]:
    """Return the history of the changed records. With `company_time`, it is as that company may read it."""
    versions = RecordVersion.objects.filter(record__in=ship.records.filter(only.rows, version__gt=1))
    fields = ("record__file__name", "record__row", "version", "at", "by", "origin", "reason", "is_withdrawn", "cells")
    rows = list(versions.order_by("record", "version").values_list(*fields, "record__table", "change_set"))
    kinds = foreign_kinds(company_time, Q(pk__in=versions.values("change_set"))) if company_time else {}
    authors = {user.pk: str(user) for user in User.objects.filter(pk__in=versions.values("by"))}
    nobody = RecordVersion().author
    lines = []
    for file, row, number, at, by, origin, reason, is_withdrawn, cells, table, change_set in rows:
        time, author, withdrawn = stamp(at) or "", authors.get(by, nobody), _YES_NO[is_withdrawn]
        shown_origin = kinds.get(change_set, origin)
        if change_set in kinds:
            author = foreign_author(table, number, author)
        lines.append((file, str(row), str(number), time, author, shown_origin, reason, withdrawn, _json(cells)))
    return _table(HISTORY, _HISTORY_COLUMNS, lines)


def setup_history(responsibility: Responsibility) -> dict[str, bytes]:
    """Return a table of each change to the set-up during the company's time."""
    setups = responsibility.ship.setups.filter(responsibility.own_setups()).select_related("by").order_by("version")
    lines = []
    for before, setup in pairwise(setups):
        for path, old, new in shown_differences(before, setup):
            lines.append((str(setup.version), stamp(setup.at) or "", setup.author, setup.reason, path, old, new))
    return _table(SETUP_HISTORY, _SETUP_COLUMNS, lines)


def _table(name: str, header: list[str], lines: Sequence[Sequence[str]]) -> dict[str, bytes]:
    """Return a CSV file under its name, or no file if there are no lines."""
    if not lines:
        return {}
    rows = {number: dict(zip(header, line, strict=True)) for number, line in enumerate(lines, start=2)}
    return {name: table_bytes(name, header, rows)}


def zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
