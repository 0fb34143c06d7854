"""A verifier's list, assessing a plan, and what only the company report has."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from filing.assessment import services as assessment
from filing.common import serializers as types
from filing.common.case import CompanyCase
from filing.engagements import services as engagements
from filing.models import Revision
from filing.schemes.company import scheme as of_company
from filing.status.api import CaseEndpoint
from filing.submission import services as submission
from fleet.api.endpoints import Endpoint, ShipEndpoint, reads, writes
from fleet.api.types import OptionalReasonSerializer
from fleet.models import CompanyEngagement
from fleet.plan.plans import visible_version
from mrv.evidence.company import as_json
from reports import frozen

COMPANY_TOPIC = "Company report"


class EngagedReports(Endpoint):
    topic = "Verification"

    @reads(types.EngagedReportSerializer, paged=True)
    def get(self) -> list[dict[str, Any]]:
        """List the reports that you are engaged to verify. Those that wait for you come first."""
        return engagements.engagement_rows(self.user)


class PlanAssessment(ShipEndpoint):
    topic = "Verification"

    def admit(self) -> None:
        super().admit()
        self.plan = visible_version(self.access, self.kwargs["number"])

    def admit_write(self) -> None:
        assessment.assessors_case(self.access, self.plan)

    @writes(types.AssessmentSerializer, None)
    def post(self, **given: Any) -> None:
        """Assess a version of the monitoring plan."""
        assessment.assess_plan(self.access, self.plan, **given)


class _OfCompany(CaseEndpoint):
    topic = COMPANY_TOPIC
    case: CompanyCase

    def admit_write(self) -> None:
        self.case.require_office()


class CompanyReport(_OfCompany):
    follows_revisions = True

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, **_: Any) -> HttpResponse:
        """Read the company report, exactly as its report.json."""
        revision = frozen.chosen_of(self.case.revisions, request.query_params.get("revision", ""))
        figures = frozen.figures_of(revision) if revision else of_company.draft_figures(self.case)
        return HttpResponse(as_json(figures), content_type="application/json")


class CompanySubmission(_OfCompany):
    @writes(types.CompanySubmissionSerializer, types.RevisionDetailSerializer, status=201)
    def post(self, **given: str) -> Revision:
        """Submit the company report.

        A detail that you leave out is as in the last company report, or else in a ship's set-up.
        """
        return submission.submit(self.case, **given)


class CompanyVerifiers(_OfCompany):
    @reads(types.CompanyVerifierSerializer, paged=True)
    def get(self) -> QuerySet[CompanyEngagement]:
        """List the verifiers of the company report."""
        return self.case.engagements()

    @writes(types.NewCompanyVerifierSerializer, types.CompanyVerifierSerializer, status=201)
    def post(self, verifier: str) -> CompanyEngagement:
        """Engage a verifier for the company report."""
        return engagements.engage(self.case, verifier=verifier)


class CompanyVerifierEnd(_OfCompany):
    @writes(OptionalReasonSerializer, None)
    def post(self, reason: str) -> None:
        """End a verifier's engagement for the company report."""
        engagement = get_object_or_404(self.case.engagements(), pk=self.kwargs["pk"])
        engagements.end_engagement(self.case, engagement, reason=reason)
