"""What stands between a ship's draft and its submission, each with the way to its cure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.urls import reverse

from filing.common.case import Case
from filing.common.independence import is_same_name
from filing.findings.services import own_matters
from filing.models import VerifierFinding
from fleet.clock import naive, utc_now
from fleet.errors import reasons_of
from mrv.doubt.questions import Level, Question
from mrv.findings import catalogue
from mrv.records.settings.ship import Ship
from mrv.records.settings.versions import ACCEPTED, STATUS_NAMES
from mrv.report import Report
from mrv.times import spoken
from voyages.store.calculation import NO_REPORT, report_for

DONE, CAUTION, BLOCKS = "done", "caution", "blocks"
# These warnings say that a part of the period is not in the figures.
_INCOMPLETE = (catalogue.NO_RECORDS, catalogue.VOYAGE_UNFINISHED)
_FILED_REGIMES = {"mrv", "eu_ets"}


@dataclass(frozen=True)
class Item:
    state: str
    text: str
    cure: str = ""
    url: str = ""
    needs_reason: bool = False  # a caution that the company must answer when it submits


def item(fault: object, done: str, wrong: str, cure: str = "", url: str = "", state: str = BLOCKS) -> Item:
    return Item(state, wrong, cure, url) if fault else Item(DONE, done)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def period_item(case: Case) -> Item:
    wrong = f"The period runs until {spoken(case.period.end)} UTC. Submit the report after that."
    return item(case.period.end > utc_now(), "The period is over.", wrong)


def matters_item(case: Case) -> Item:
    count = (
        own_matters(case)
        .filter(state=VerifierFinding.State.OPEN)
        .exclude(kind=VerifierFinding.Kind.RECOMMENDATION)
        .count()
    )
    wrong = f"The verifier has {counted(count, 'matter')} open. A correction is resolved once it is submitted."
    return item(count, "The verifier has nothing open.", wrong, "Read them", f"{case.home}matters/", CAUTION)


def ship_checklist(case: Case) -> list[Item]:
    assert case.responsibility
    if (start := case.responsibility.start) and naive(start) >= case.period.end:
        return [Item(BLOCKS, f"No report is due. Your company took the ship over only on {spoken(start)} UTC.")]
    try:
        report = report_for(case.responsibility, case.year)
    except NO_REPORT as error:
        wrong = f"The records give no report. {reasons_of(error)[0]}"
        return [period_item(case), Item(BLOCKS, wrong, "See the causes", _report_page(case, "report"))]
    if report.mrv is None:
        return [Item(BLOCKS, f"No report is due. {report.not_covered['mrv']}")]
    engage = reverse("engage", args=[case.responsibility.ship.imo])
    return [
        period_item(case),
        *_on_findings(report, _report_page(case, "findings")),
        _on_questions(report, _report_page(case, "questions")),
        *on_the_plan(case, report.ship, report.mrv["plan_versions"]),
        *_cautions(case, report),
        item(not case.verifiers().exists(), "A verifier is engaged.", "No verifier is engaged.", "Engage one", engage),
        matters_item(case),
    ]


def _report_page(case: Case, name: str) -> str:
    url = reverse(name, args=[case.ship_access.ship.imo, case.year])
    return f"{url}?{case.part_query}" if case.part_query else url


def _with_severity(url: str, severity: str) -> str:
    return f"{url}{'&' if '?' in url else '?'}severity={severity}"


def _on_findings(report: Report, url: str) -> Iterator[Item]:
    found = [finding for finding in report.findings if not finding.explanation and finding.severity != "note"]
    gaps = [finding for finding in found if finding.check in _INCOMPLETE]
    errors, warnings = (sum(f.severity == own and f not in gaps for f in found) for own in ("error", "warning"))
    cure = "Correct or explain"
    yield item(gaps, "The records cover the period.", " ".join(f.message for f in gaps), "Add them, or explain", url)
    yield item(errors, "No error is open.", f"{counted(errors, 'error')} open.", cure, _with_severity(url, "error"))
    wrong = f"{counted(warnings, 'warning')} open. The verifier will ask about each."
    yield item(warnings, "No warning is open.", wrong, cure, _with_severity(url, "warning"), CAUTION)


def filed_questions(report: Report) -> list[Question]:
    """The open ones that bear on what a ship's filing holds."""
    return [question for question in report.questions if _FILED_REGIMES.intersection(question.regimes)]


def _on_questions(report: Report, url: str) -> Item:
    questions = filed_questions(report)
    if not questions:
        return Item(DONE, "No question is open.")
    if questions[0].level is Level.UNUSABLE:
        return Item(BLOCKS, f"The figures are unusable. {questions[0].text}", "See the questions", url)
    wrong = f"{counted(len(questions), 'question')} open. Answer first, or tell the verifier why you submit as it is."
    return Item(CAUTION, wrong, "Answer", url, needs_reason=True)


def _cautions(case: Case, report: Report) -> Iterator[Item]:
    """What the papers would say for good, and may not be meant."""
    imo, named = report.ship.imo, report.ship.company.name
    for finding in report.findings:
        if finding.check == catalogue.PLAN_VERSION and finding.severity == "note":
            yield Item(CAUTION, finding.message, "Open the plan", reverse("plan", args=[imo]))
    if named and not is_same_name(named, case.company.name):
        text = f"The papers will name {named}, as the ship's set-up does, and not {case.company}."
        yield Item(CAUTION, text, "Change it", reverse("edit-section", args=[imo, "company"]))


def on_the_plan(case: Case, ship: Ship, versions: list[dict[str, Any]]) -> Iterator[Item]:
    """What the company cannot change does not block it: a ship that it gave up, or an earlier company's version."""
    imo, state = ship.imo, BLOCKS if case.responsibility and case.responsibility.end is None else CAUTION
    for key, name, value in (
        ("particulars", "The port of registry or home port", ship.port_of_registry or ship.home_port),
        ("owner", "The owner's name and address", ship.owner.name and ship.owner.address),
        ("company", "The company's name and address", ship.company.name and ship.company.address),
        ("contact", "The contact", ship.contact.name or ship.contact.title),
        ("verifier", "The verifier's name", ship.verifier.name),
    ):
        if not value:
            yield Item(state, f"{name} must be in the report.", "Add it", reverse("edit-section", args=[imo, key]))
    used = case.ship_access.ship.plan_versions.filter(number__in=[own["version"] for own in versions])
    waiting = [own for own in versions if own["status"] not in ACCEPTED]
    wrong = " ".join(
        f"Version {own['version']} of the plan is not assessed: {STATUS_NAMES[own['status']].lower()}."
        for own in waiting
    )
    done = "The monitoring plan is assessed."
    wrong = wrong or "The monitoring plan has no version yet."
    if waiting and not used.filter(number__in=[own["version"] for own in waiting], responsibility=case.responsibility):
        state = CAUTION if used.filter(responsibility=case.responsibility) else state
    yield item(waiting or not versions, done, wrong, "Open the plan", reverse("plan", args=[imo]), state)
    for version in used if not waiting else ():
        if version.is_accepted_on_file_only:
            text = f"Only an imported file says that version {version.number} of the plan is assessed."
            yield Item(CAUTION, f"{text} The verifier will ask for the papers.", "Open it", version.get_absolute_url())
