"""When a site visit may be virtual or waived, and how long a document of compliance lasts."""

from collections.abc import Mapping
from datetime import date, timedelta

from mrv.law import Law

PHYSICAL, VIRTUAL, WAIVED = "physical", "virtual", "waived"


def visit_obstacle(kind: str, year: int, earlier: Mapping[int, str], law: Law, *, is_force_majeure: bool) -> str:
    """Return why this kind of visit is not allowed, or an empty text if it is.

    `earlier` has the kind of this verifier's visit for each earlier year.
    """
    rule = law.provision("verification.site_visits", date(year, 1, 1))
    if kind == WAIVED:
        if not earlier:
            return f"A verifier cannot waive the visit at its first verification ({rule.source})."
        years_visited = [visit_year for visit_year, visit_kind in earlier.items() if visit_kind != WAIVED]
        limit = rule.value["without_any"]
        if year - max(years_visited, default=0) > limit:
            return f"The visit cannot be waived after {limit} reporting periods without a visit ({rule.source})."
    if kind == VIRTUAL and not is_force_majeure:
        years_physical = [visit_year for visit_year, visit_kind in earlier.items() if visit_kind == PHYSICAL]
        year_before_the_first = min([*earlier, year]) - 1
        limit = rule.value["without_physical"]
        if year - max(years_physical, default=year_before_the_first) > limit:
            return (
                f"After {limit} reporting periods without a physical visit, the visit must be physical, "
                f"unless force majeure prevents it ({rule.source})."
            )
    return ""


def document_expiry(year: int, law: Law) -> date:
    """Return the last day on which the document of compliance for this reporting year is valid."""
    years, months = divmod(law.value("verification.document_valid_months", date(year, 1, 1)), 12)
    return date(year + 1 + years, 1 + months, 1) - timedelta(days=1)
