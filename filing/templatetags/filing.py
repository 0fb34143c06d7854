"""What the page of a plan's version shows about its assessment."""

from typing import Any

from django import template

from filing.assessment.services import AWAITING_ASSESSMENT, case_of_version, findings_on_version
from fleet.access import Access
from fleet.models import PlanVersion

register = template.Library()


@register.simple_tag
def assessment_of(access: Access, version: PlanVersion) -> dict[str, Any]:
    case = case_of_version(access, version)
    is_awaited = version.entry.status in AWAITING_ASSESSMENT
    return {
        "case": case,
        "findings": findings_on_version(access, version) if case else [],
        "is_awaited": is_awaited,
        "may_assess": is_awaited and case is not None and case.is_verifier,
    }
