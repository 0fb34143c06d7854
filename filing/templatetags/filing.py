from typing import Any

from django import template

from filing.assessment import services as assessment
from fleet.access import Access
from fleet.models import PlanVersion

register = template.Library()


@register.simple_tag
def assessment_of(access: Access, version: PlanVersion) -> dict[str, Any]:
    case = assessment.case_for(access, version)
    awaits = version.entry.status in assessment.AWAITING
    matters = assessment.plan_matters(access, version) if case else []
    return {"case": case, "matters": matters, "awaits": awaits, "may_assess": case and case.is_verifier and awaits}
