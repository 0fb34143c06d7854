"""The endpoint at which a verifier assesses a monitoring plan."""

from filing.assessment import services
from filing.assessment.serializers import AssessmentSerializer
from filing.common.api import VERIFICATION_TOPIC
from fleet.api.endpoints import ShipEndpoint, writes
from fleet.plan.versions import visible_version


class PlanAssessment(ShipEndpoint):
    topic = VERIFICATION_TOPIC

    def admit(self) -> None:
        super().admit()
        self.plan = visible_version(self.access, self.kwargs["number"])

    def admit_write(self) -> None:
        services.require_assessor(self.access, self.plan)

    @writes(AssessmentSerializer, None)
    def post(self, conforms: bool, note: str) -> None:
        """Assess a version of the monitoring plan."""
        services.assess_plan(self.access, self.plan, conforms=conforms, note=note)
