"""Where a report stands, its revisions and their files."""

from itertools import groupby
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from filing.common.case import Case, CompanyCase
from filing.common.independence import is_same_person
from filing.common.views import case_view, show
from filing.conclusion import services as conclusion
from filing.engagements.services import report_due
from filing.findings.services import OPEN, matters_of
from filing.models import Revision
from filing.revisions import files as revision_files
from filing.schemes.company.members import members_of
from filing.schemes.company.scheme import ship_standings, total_standing
from filing.schemes.ship.checklist import BLOCKS
from filing.submission import services as submission
from fleet.access import Access
from fleet.clock import utc_now
from fleet.models import Responsibility
from fleet.web.views import Request, query, ship_view
from mrv.doubt.questions import Level
from mrv.regimes.calculation import MRV
from mrv.regimes.eu_ets.company_parts import company_parts
from reports import frozen
from reports.cache.rows import ship_years
from reports.documents.downloads import as_download
from reports.documents.standings import VERDICTS, worst
from reports.documents.tables import block_table
from reports.submitted import Stage
from voyages.store.calculation import report_for

FILE_NAMES = {
    "compliance.pdf": "Document of compliance",
    "verification.pdf": "Verification report",
    "report.pdf": "Report as PDF",
    "report.xlsx": "Excel",
    "report.json": "JSON",
    frozen.PACK: "Evidence pack",
}


def _files(revision: Revision, root: str) -> list[tuple[str, str]]:
    return [(label, root + name) for name, label in FILE_NAMES.items() if name in revision.all_files]


@ship_view()
def latest(request: Request, access: Access) -> HttpResponse:
    """The last year that is over, which is the one to be filed."""
    if not (years := ship_years(access)):
        raise Http404
    over = [year for year in years if access.require_year(year).period(year).end <= utc_now()]
    return redirect("filing:overview", access.ship.imo, (over or years)[0])


@case_view()
def overview(request: Request, case: Case) -> HttpResponse:
    context: dict[str, Any] = {
        "due": report_due(case.responsibility, case.year),
        "verifiers": case.verifiers(),
        "open_matters": matters_of(case).filter(OPEN).count(),
        "revisions": [(own, _files(own, f"{case.home}revisions/{own.number}/")) for own in case.revisions[::-1]],
        "partial": [
            (own, [file for file in _files(own, f"{case.home}partial/{own.pk}/") if not file[1].endswith(frozen.PACK)])
            for own in revision_files.partial_reports(case)
        ],
        "years": ship_years(case.access) if case.access else [],
    }
    if case.in_force:
        context |= {"drift": submission.drift(case), "issuance": revision_files.issuance_of(case.in_force)}
    elif not case.is_verifier:
        items = submission.checklist(case)
        context |= {"checklist": items, "is_blocked": any(own.state == BLOCKS for own in items)}
    if case.stage == Stage.SUBMITTED:
        opinion = conclusion.opinion_of(case)
        context |= {"visit": conclusion.visit_of(case), "opinion": opinion, "review": conclusion.review_of(opinion)}
        context["took_part"] = any(is_same_person(case.user, own) for own in conclusion.auditors(case))
        context["is_outdated"] = opinion and conclusion.is_outdated(case, opinion)
    if isinstance(case, CompanyCase):
        context |= {"members": members_of(case.company, case.year), "engagements": case.engagements()}
    return show(request, case, "overview", "", case.title, **context)


def _chosen(request: Request, case: Case) -> Revision | None:
    return frozen.chosen_of(case.revisions, query(request, "revision"))


@case_view()
def sheet(request: Request, case: Case) -> HttpResponse:
    revision = _chosen(request, case)
    lines = revision.sheet if revision else submission.kind_of(case).draft_sheet(case)
    parts = [
        (part, [(table, list(rows)) for table, rows in groupby(own, lambda line: line["table"])])
        for part, own in groupby(lines, lambda line: line["part"])
    ]
    return show(
        request,
        case,
        "sheet",
        "sheet/",
        "Entry sheet",
        revision=revision,
        parts=parts,
        **_sheet_standing(case, revision),
    )


def _sheet_standing(case: Case, revision: Revision | None) -> dict[str, Any]:
    """The worse of the two regimes on a ship's entry sheet, if one is not sound."""
    if case.responsibility is None:
        return {}
    standings = frozen.standings_of(revision) if revision else report_for(case.responsibility, case.year).standings
    in_doubt = [
        standing
        for regime, standing in standings.items()
        if regime in (MRV, "eu_ets") and standing.level is not Level.SOUND
    ]
    if not in_doubt:
        return {}
    standing = worst(in_doubt)
    return {"standing": standing, "verdict": VERDICTS[standing.level]}


@case_view()
def company_report(request: Request, case: Case) -> HttpResponse:
    revision = _chosen(request, case)
    figures = frozen.figures_of(revision) if revision else submission.kind_of(case).draft_figures(case)
    parts = company_parts(figures, "In the verifier's report on this revision" if revision else "Not yet verified")
    visible = set(Responsibility.objects.visible_to(case.user, case.year).values_list("ship__imo", flat=True))
    names = {ship["imo"]: ship["name"] for ship in figures["ships"]}
    filed = Revision.objects.filter(company=case.company, year=case.year)
    part_of = dict(filed.values_list("fingerprint", "responsibility"))
    context: dict[str, Any] = {
        "revision": revision,
        "parts": [(part, list(map(block_table, part.blocks))) for part in sorted(parts, key=lambda p: p.letter != "C")],
        "reports": [
            own | {"name": names[own["imo"]], "is_visible": own["imo"] in visible, "part": part_of[own["fingerprint"]]}
            for own in figures["reports"]
        ],
    }
    if standing := total_standing(figures, ship_standings(case, figures)):
        context |= {"standing": standing, "verdict": VERDICTS[standing.level]}
    return show(request, case, "company_report", "report/", case.title, **context)


@case_view()
def changes(request: Request, case: Case) -> HttpResponse:
    found = submission.draft_changes(case)
    return show(request, case, "draft_changes", "", "What the draft changes", changes=found)


@case_view()
def revision(request: Request, case: Case, number: int) -> HttpResponse:
    own = case.revision(number)
    context = {"revision": own, "files": _files(own, request.path), "changes": own.changes}
    return show(request, case, "revision", "", f"Revision {number}", **context)


@case_view()
def revision_file(request: Request, case: Case, number: int, name: str) -> HttpResponse:
    return as_download(request, lambda warn: frozen.frozen_file(case.revision(number), name, warn))


@case_view()
def partial_file(request: Request, case: Case, pk: int, name: str) -> HttpResponse:
    return as_download(request, lambda warn: revision_files.partial_file(case, pk, name, warn))
