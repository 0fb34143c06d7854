"""The endpoints that submit a report."""

from filing.common.api import CompanyEndpoint, OfficeWrites
from filing.models import Revision
from filing.revisions.serializers import RevisionDetailSerializer
from filing.submission import services
from filing.submission.serializers import CompanySubmissionSerializer, SubmissionSerializer
from fleet.api.endpoints import writes


class Submission(OfficeWrites):
    @writes(SubmissionSerializer, RevisionDetailSerializer, status=201)
    def post(self, **values: str) -> Revision:
        """Submit the report. That freezes it, and locks the period's records."""
        return services.submit(self.case, **values)


class CompanySubmission(CompanyEndpoint):
    @writes(CompanySubmissionSerializer, RevisionDetailSerializer, status=201)
    def post(self, **values: str) -> Revision:
        """Submit the company report.

        A detail that you leave out is taken from the last company report, or else from a ship's set-up.
        """
        return services.submit(self.case, **values)
