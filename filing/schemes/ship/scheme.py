"""What is particular to filing a ship's report."""

from typing import Any

from filing.common.case import Case
from filing.models import Revision
from filing.revisions.files import Freeze
from filing.revisions.sheet import Line, entry_sheet
from filing.schemes.ship.changes import changes_since, differences_since
from filing.schemes.ship.checklist import Item, filed_questions, ship_checklist
from filing.schemes.ship.evidence import gather_evidence
from fleet.clock import naive
from mrv.evidence.comparing import Difference
from mrv.evidence.manifest import Submission
from mrv.evidence.packing import ship_pack
from mrv.law import current_law
from mrv.verification.materiality import reported_totals
from reports.documents.emissions.output import render
from reports.documents.emissions.page import report_html
from reports.documents.emissions.parts import Issue, report_parts
from voyages.store.calculation import NO_REPORT, report_for


def checklist(case: Case) -> list[Item]:
    return ship_checklist(case)


def open_questions(case: Case) -> list[dict[str, Any]]:
    assert case.responsibility
    try:
        questions = filed_questions(report_for(case.responsibility, case.year))
    except NO_REPORT:
        return []
    return [{"key": question.key, "text": question.text, "regimes": list(question.regimes)} for question in questions]


def stamp(case: Case) -> object:
    """Changes whenever the draft may have."""
    return case.ship_access.ship.revision


def draft_figures(case: Case) -> dict[str, Any]:
    assert case.responsibility
    return report_for(case.responsibility, case.year).as_dict()


def draft_sheet(case: Case) -> list[Line]:
    assert case.responsibility
    return entry_sheet(report_parts(report_for(case.responsibility, case.year)))


def draft_changes(case: Case, previous: Revision) -> dict[str, Any]:
    assert case.responsibility
    return changes_since(previous, gather_evidence(case.responsibility, case.year))


def draft_differences(case: Case, previous: Revision) -> list[Difference]:
    assert case.responsibility
    return differences_since(previous, report_for(case.responsibility, case.year))


def freeze(case: Case, issue: dict[str, Any]) -> Freeze:
    assert case.responsibility
    evidence, law = gather_evidence(case.responsibility, case.year), current_law()
    report = evidence.report
    packed = ship_pack(evidence.folder(case.responsibility), report, law, Submission(**issue))
    issued = Issue(packed.fingerprint, issue["revision"], naive(issue["submitted"]))
    files = {f"report.{suffix}": render(report, suffix, print, issued) for suffix in ("json", "xlsx")}
    return Freeze(
        packed,
        files | {"report.pdf": report_html(report, issued).encode()},
        reported_totals(report.mrv or {}),
        law.value("verification.materiality_pct", report.period.start.date()),
        entry_sheet(report_parts(report)),
        changes_since(case.latest, evidence) if case.latest else None,
        evidence.last_change,
        evidence.cited,
    )
