"""A report from draft to verified. The same endpoints serve a ship's report and the company report."""

import logging
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from filing.common import serializers as types
from filing.common.case import Case, find_case
from filing.conclusion import services as conclusion
from filing.engagements.services import report_due
from filing.findings import services as matters
from filing.models import Opinion, Revision, VerifierFinding, Visit
from filing.revisions import files as revision_files
from filing.revisions.sheet import Line
from filing.submission import services as submission
from fleet.api.endpoints import Endpoint, reads, writes
from fleet.api.errors import NoReportError
from fleet.api.types import ReasonSerializer
from fleet.errors import Problem, reasons_of
from fleet.plan.plans import visible_version
from fleet.web.views import download
from reports import frozen
from voyages.store.calculation import NO_REPORT, find_record

_log = logging.getLogger(__name__)
_NOT_YET = {"409": "It cannot be shown yet. The problems say why."}


class CaseEndpoint(Endpoint):
    topic, refusals = "Filing", {"GET": _NOT_YET}
    case: Case

    def admit(self) -> None:
        address = {name: value for name, value in self.kwargs.items() if name in ("imo", "company", "year")}
        self.case = find_case(self.user, **address, part=self.request.query_params.get("responsibility"))

    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, (*NO_REPORT, frozen.NotReplayableError)):
            exc = NoReportError(Problem(line) for line in reasons_of(exc))
        return super().handle_exception(exc)

    def filing(self) -> dict[str, Any]:
        case = self.case.refreshed()
        issuance = revision_files.issuance_of(case.latest) if case.latest else None
        is_preparing = not (case.in_force or case.is_verifier)
        return {
            "state": case.stage,
            "due": report_due(case.responsibility, case.year),
            "checklist": submission.checklist(case) if is_preparing else [],
            "draft": submission.draft_digest(case) if is_preparing else "",
            "revisions": case.revisions,
            "partial_reports": revision_files.partial_reports(case),
            "visit": conclusion.visit_of(case),
            "opinion": conclusion.opinion_of(case) if case.is_verifier or issuance else None,
            "valid_until": issuance.valid_until if issuance and case.in_force else None,
        }


class _ByOffice(CaseEndpoint):
    def admit_write(self) -> None:
        self.case.require_office()


class _ByVerifier(CaseEndpoint):
    def admit_write(self) -> None:
        self.case.require_verifier()


class Filing(CaseEndpoint):
    @reads(types.FilingSerializer)
    def get(self) -> dict[str, Any]:
        """Read where the report stands, with its checklist and its revisions."""
        return self.filing()


class EntrySheet(CaseEndpoint):
    follows_revisions = True

    @reads(types.SheetLineSerializer, paged=True)
    def get(self) -> list[Line]:
        """List the figures in the order of the template, for typing into THETIS-MRV."""
        revision = frozen.chosen_of(self.case.revisions, self.request.query_params.get("revision", ""))
        return revision.sheet if revision else submission.kind_of(self.case).draft_sheet(self.case)


class DraftChanges(CaseEndpoint):
    @reads(types.RevisionChangesSerializer)
    def get(self) -> dict[str, Any]:
        """Read what the draft changes from the last revision, and which records cause it."""
        return submission.draft_changes(self.case)


class OneRevision(CaseEndpoint):
    @reads(types.RevisionDetailSerializer)
    def get(self) -> Revision:
        """Read a revision, with what it changed."""
        return self.case.revision(self.kwargs["number"])


_ANY_FILE = extend_schema(responses={(200, "*/*"): OpenApiTypes.ANY})  # one of them is JSON


class RevisionFile(CaseEndpoint):
    refusals = {"GET": {"503": "The server lacks the library that makes a PDF."}}

    @_ANY_FILE
    def get(self, request: Request, name: str, **_: Any) -> HttpResponse:
        """Download one of a revision's `files`."""
        return download(*frozen.frozen_file(self.case.revision(self.kwargs["number"]), name, _log.warning))


class PartialReportFile(RevisionFile):
    @_ANY_FILE
    def get(self, request: Request, name: str, **_: Any) -> HttpResponse:
        """Download a file of an earlier company's partial report, save its evidence pack."""
        return download(*revision_files.partial_file(self.case, self.kwargs["pk"], name, _log.warning))


class Submission(_ByOffice):
    @writes(types.SubmissionSerializer, types.RevisionDetailSerializer, status=201)
    def post(self, **given: str) -> Revision:
        """Submit the report. That freezes it, and locks the period's records."""
        return submission.submit(self.case, **given)


class Reopening(_ByOffice):
    @writes(ReasonSerializer, types.FilingSerializer)
    def post(self, reason: str) -> dict[str, Any]:
        """Open a new revision. The submitted one stays as it is."""
        submission.reopen(self.case, reason=reason)
        return self.filing()


class Return(_ByVerifier):
    @writes(ReasonSerializer, types.FilingSerializer)
    def post(self, reason: str) -> dict[str, Any]:
        """Return the report to the company."""
        submission.send_back(self.case, reason=reason)
        return self.filing()


class SiteVisit(_ByVerifier):
    @writes(types.NewVisitSerializer, types.VisitSerializer, status=201)
    def post(self, **given: Any) -> Visit:
        """Record the site visit, or its waiver."""
        return conclusion.record_visit(self.case, **given)


class Opinions(_ByVerifier):
    @writes(types.NewOpinionSerializer, types.OpinionSerializer, status=201)
    def post(self, **given: Any) -> Opinion:
        """Give the opinion, for a second person to review."""
        return conclusion.give_opinion(self.case, **given)


class IndependentReview(_ByVerifier):
    @writes(types.NewReviewSerializer, types.OpinionSerializer, status=201)
    def post(self, **given: Any) -> Opinion:
        """Review the opinion, as someone who took no part in the work."""
        return conclusion.review(self.case, **given).opinion


class Issuing(_ByVerifier):
    @writes(types.IssueSerializer, types.FilingSerializer, status=201)
    def post(self, opinion: int) -> dict[str, Any]:
        """Issue the verification report, and any document of compliance."""
        conclusion.issue(self.case, opinion=opinion)
        return self.filing()


class Matters(_ByVerifier):
    @reads(types.MatterSerializer, paged=True)
    def get(self) -> QuerySet[VerifierFinding]:
        """List the misstatements, non-conformities and recommendations, with those carried over."""
        return matters.matters_of(self.case).prefetch_related("posts__by")

    @writes(types.NewMatterSerializer, types.MatterSerializer, status=201)
    def post(self, **given: Any) -> VerifierFinding:
        """Raise a matter."""
        for name, find in (("record", find_record), ("plan_version", visible_version)):
            if name in given:
                given[name] = find(self.case.ship_access, given[name])
        return matters.raise_matter(self.case, **given)


class OneMatter(CaseEndpoint):
    def admit(self) -> None:
        super().admit()
        self.matter = get_object_or_404(matters.matters_of(self.case), pk=self.kwargs["pk"])

    def admit_write(self) -> None:
        self.case.require_party()

    @reads(types.MatterSerializer)
    def get(self) -> VerifierFinding:
        """Read a matter with its thread."""
        return self.matter

    @writes(types.NewPostSerializer, types.MatterSerializer, status=201)
    def post(self, **given: Any) -> VerifierFinding:
        """Answer a matter, or as the verifier resolve or change it."""
        return matters.post(self.case, self.matter, **given).finding


class Materiality(CaseEndpoint):
    @reads(types.WeightSerializer, paged=True)
    def get(self) -> list[Any]:
        """List each total of the last revision, with its uncorrected misstatements."""
        return matters.materiality(self.case)
