"""findings.csv, which lists every finding singly. In report.json, one finding stands for each group."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from mrv.findings import Finding
from mrv.findings.place import Place
from mrv.records.notation.cells import guarded, unguarded
from mrv.times import stamp

_HEADER = (
    "Check", "Severity", "Subject", "Column", "Group", "Time", "File", "Row", "Finding", "Reported", "Expected", "Unit",
    "At_Stake_t", "Explanation",
)  # fmt: skip


def findings_csv(findings: Iterable[Finding]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_HEADER)
    for finding in findings:
        for single in finding.singles:
            kind = [single.check.id, single.severity, guarded(single.subject), guarded(single.column), finding.group]
            place = [stamp(single.time), guarded(single.place.file), single.place.row or None]
            values = [single.reported, single.expected, guarded(single.unit), single.at_stake_t]
            writer.writerow([*kind, *place, guarded(single.message), *values, guarded(single.explanation)])
    return text.getvalue().encode()


def with_members(findings: Iterable[Finding], content: bytes) -> tuple[Finding, ...]:
    """Give the groups among report.json's findings their members again, from the findings.csv of the same report."""
    rows_by_group = defaultdict(list)
    for row in csv.DictReader(io.StringIO(content.decode(), newline="")):
        if row["Group"]:
            kind = row["Check"], row["Severity"], unguarded(row["Subject"]), unguarded(row["Column"])
            rows_by_group[*kind, row["Group"]].append(row)
    completed = []
    for finding in findings:
        rows = rows_by_group[finding.check.id, finding.severity, finding.subject, finding.column, finding.group]
        completed.append(replace(finding, members=tuple(_member(finding, row) for row in rows)))
    return tuple(completed)


def _member(group: Finding, row: dict[str, str]) -> Finding:
    return replace(
        group,
        count=1,
        group="",
        time=datetime.fromisoformat(row["Time"].removesuffix("Z")),
        place=Place(unguarded(row["File"]), int(row["Row"] or 0)),
        message=unguarded(row["Finding"]),
        reported=float(row["Reported"]) if row["Reported"] else None,
        expected=float(row["Expected"]) if row["Expected"] else None,
        unit=unguarded(row["Unit"]),
        at_stake_t=float(row["At_Stake_t"]),
    )
