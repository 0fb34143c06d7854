"""The scheme of the company report, which adds up submitted reports and never a draft.

`filing.schemes.choice.Scheme` says what each public function does.
"""

from collections.abc import Mapping

from filing.common.case import Case
from filing.models import Revision
from filing.revisions.contents import NewRevision, OpenQuestion, RevisionChanges
from filing.revisions.sheet import SheetLine, entry_sheet
from filing.schemes.checklist import ChecklistItem
from filing.schemes.company.changes import company_changes
from filing.schemes.company.checklist import company_checklist, company_questions
from filing.schemes.company.details import DETAILS, filer_of, usual_details
from filing.schemes.company.documents import company_files, filed_figures
from filing.schemes.company.members import members_of
from mrv.errors import Fault, InputError
from mrv.evidence.company import FiledCompanyReport, Inputs, company_pack
from mrv.evidence.comparing import Difference, differences
from mrv.evidence.manifest import Submission
from mrv.law import current_law
from mrv.regimes.eu_ets.company import CompanyReportError
from mrv.regimes.eu_ets.company_parts import company_parts
from mrv.verification.materiality import Total


def _gather_inputs(case: Case, details: Mapping[str, str]) -> Inputs:
    members = members_of(case.company, case.year)
    awaited = [member.responsibility.known_ship.name for member in members if member.is_awaited]
    if awaited:
        raise InputError(
            Fault(name, "its emissions report is not submitted, so there is no total.") for name in awaited
        )
    results = []
    for member in members:
        if member.in_force or (member.has_records and not member.is_outside_scope):
            results.append(member.result())
    return Inputs(year=case.year, filer=filer_of(case.company, details), ships=results)


def _calculate(inputs: Inputs) -> FiledCompanyReport:
    try:
        return inputs.figures(current_law())
    except CompanyReportError as error:
        raise InputError([Fault("The company report", str(error))]) from None


def checklist(case: Case) -> list[ChecklistItem]:
    return company_checklist(case)


def open_questions(case: Case) -> list[OpenQuestion]:
    return company_questions(case)


def draft_stamp(case: Case) -> object:
    return [(member.days, member.in_force) for member in members_of(case.company, case.year)]


def draft_figures(case: Case) -> FiledCompanyReport:
    return _calculate(_gather_inputs(case, usual_details(case)))


def draft_sheet(case: Case) -> list[SheetLine]:
    return entry_sheet(company_parts(draft_figures(case)))


def draft_changes(case: Case, previous: Revision) -> RevisionChanges:
    return company_changes(filed_figures(previous), draft_figures(case))


def draft_differences(case: Case, previous: Revision) -> list[Difference]:
    return differences(filed_figures(previous), draft_figures(case), is_same_program=False)


def freeze(case: Case, submission: Submission, details: Mapping[str, str]) -> NewRevision:
    all_details = usual_details(case) | {key: value.strip() for key, value in details.items()}
    missing = [detail.label for key, detail in DETAILS.items() if detail.is_required and not all_details[key]]
    if missing:
        raise InputError(Fault(label, "this must be in the report.") for label in missing)
    inputs = _gather_inputs(case, all_details)
    figures = _calculate(inputs)
    pack = company_pack(inputs, current_law(), submission)
    return NewRevision(
        pack=pack,
        files=company_files(case, figures, submission, pack.fingerprint),
        totals=[Total("surrender_t", "Emissions after step 1.7", "t CO₂e", figures["surrender_t"])],
        materiality_pct=figures["materiality_pct"],
        sheet=entry_sheet(company_parts(figures)),
        changes=company_changes(filed_figures(case.latest), figures) if case.latest else None,
        open_questions=open_questions(case),
    )
