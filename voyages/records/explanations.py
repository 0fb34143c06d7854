"""Explaining a finding. The explanation is a record, and is changed or withdrawn as any other."""

from django.db import transaction

from fleet.access import Access
from fleet.errors import ConflictError, RefusedError
from mrv.explanations import finding_key, naming_cells
from mrv.findings import Finding
from mrv.records import schema
from mrv.report import Report
from voyages.models import Record
from voyages.records.services import NewRecord, enter

LONGEST_TEXT = 2000
GONE = "This finding is no longer there, or its reported value has changed. Open the findings again."


def findings_named(report: Report, key: str) -> list[Finding]:
    """Return the findings with this key. One explanation covers them all. The key may be that of a group's member."""
    named = [finding for finding in report.findings if finding_key(finding, report.year) == key]
    return named or [finding for finding in report.single_findings if finding_key(finding, report.year) == key]


def group_named(report: Report, key: str) -> Finding | None:
    for finding in report.findings:
        if finding.group and finding_key(finding, report.year) == key:
            return finding
    return None


@transaction.atomic
def explain(access: Access, report: Report, key: str, text: str, *, origin: str) -> Record:
    """Explain a finding of this report that has no explanation yet. Sending the same text again changes nothing."""
    access.require_entry(schema.EXPLANATIONS.name)
    findings, text = findings_named(report, key), text.strip()
    if not findings:
        raise ConflictError(GONE)
    if not text:
        raise RefusedError("Say why the records are right as they are.", "explanation")
    if findings[0].explanation not in ("", text):
        raise ConflictError(f"This finding has been explained already: “{findings[0].explanation}”")
    cells = naming_cells(findings[0], report.year) | {"Explanation": text}
    return enter(access, [NewRecord(schema.EXPLANATIONS.name, cells)], origin=origin)[0]
