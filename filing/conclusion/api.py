"""The endpoints for the site visit, the opinion and its review."""

from typing import Any

from filing.common.api import VerifierWrites
from filing.conclusion import services
from filing.conclusion.serializers import (
    NewOpinionSerializer,
    NewReviewSerializer,
    NewVisitSerializer,
    OpinionSerializer,
    VisitSerializer,
)
from filing.conclusion.visits import record_visit
from filing.models import Opinion, Visit
from fleet.api.endpoints import writes


class SiteVisit(VerifierWrites):
    @writes(NewVisitSerializer, VisitSerializer, status=201)
    def post(self, **values: Any) -> Visit:
        """Record the site visit, or its waiver."""
        return record_visit(self.case, **values)


class Opinions(VerifierWrites):
    @writes(NewOpinionSerializer, OpinionSerializer, status=201)
    def post(self, **values: Any) -> Opinion:
        """Give the opinion, for a second person to review."""
        return services.give_opinion(self.case, **values)


class IndependentReview(VerifierWrites):
    @writes(NewReviewSerializer, OpinionSerializer, status=201)
    def post(self, **values: Any) -> Opinion:
        """Review the opinion, as someone who took no part in the work."""
        return services.review(self.case, **values).opinion
