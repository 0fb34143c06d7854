"""Making a pack."""

import io
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mrv import __version__
from mrv.errors import Fault, InputError
from mrv.evidence.manifest import (
    LARGEST_BYTES,
    LAW,
    MANIFEST,
    MOST_FILES,
    RESULTS,
    SHIP,
    WORKINGS,
    Manifest,
    digest_of,
)
from mrv.evidence.workings import workings_csv
from mrv.findings import catalogue
from mrv.law import Law
from mrv.records.formats.file_names import Files
from mrv.records.parsing.tank_tables import table_paths
from mrv.report import Report
from mrv.times import Period

_NO_TIME = (1980, 1, 1, 0, 0, 0)  # so that the same files give the same bytes


@dataclass(frozen=True)
class Packed:
    content: bytes
    fingerprint: str


def ship_pack(folder: Files, report: Report, law: Law, **issue: Any) -> Packed:
    """`report` is what `folder` gives under `law`. `issue` has the manifest's fields of a submitted report."""
    # A letter may lie among the tables, and is no evidence.
    unread = {
        own.place.file for own in report.findings if own.check == catalogue.UNKNOWN_TABLE and own.severity == "note"
    }
    unread -= table_paths(report.ship)
    files = {SHIP + name: content for name, content in folder.items() if name not in unread}
    files |= {RESULTS: report.as_json().encode(), WORKINGS: workings_csv(report)}
    return pack(files, f"{report.ship.name}, IMO {report.ship.imo}", report.period, law, **issue)


def pack(own: Files, subject: str, period: Period, law: Law, **fields: Any) -> Packed:
    files = {"README.txt": Path(__file__).with_name("README.txt").read_bytes(), **own}
    files |= {LAW + name: content for name, content in law.files.items()}
    if len(files) >= MOST_FILES or sum(map(len, files.values())) > LARGEST_BYTES * 0.99:
        cause = f"it would pass {LARGEST_BYTES >> 20} MB or {MOST_FILES} files. Replace large scans by smaller ones."
        raise InputError([Fault("The evidence pack", cause)])
    manifest = Manifest(
        program_version=__version__,
        subject=subject,
        year=period.start.year,
        start=period.start,
        end=period.end,
        files={name: digest_of(files[name]) for name in sorted(files)},
        **fields,
    )
    listed = manifest.model_dump_json(indent=1).encode() + b"\n"
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in [(MANIFEST, listed), *sorted(files.items())]:
            member = zipfile.ZipInfo(name, _NO_TIME)
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return Packed(content.getvalue(), digest_of(listed))
