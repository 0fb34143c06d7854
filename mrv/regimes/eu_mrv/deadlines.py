"""When a year's EU MRV papers are due."""

from datetime import date

from mrv.law import Law
from mrv.regimes import Deadline
from mrv.regimes.common.deadlines import deadlines_next_year, months_after


def year_deadlines(year: int, law: Law) -> list[Deadline]:
    names = {
        "report": f"Verified emissions reports for {year}",
        "document": f"Documents of compliance for {year} on board",
    }
    return deadlines_next_year(law.find("eu_mrv.deadlines", date(year, 1, 1)), year, names)


def partial_report_due(handover: date, law: Law) -> date | None:
    """Return when the outgoing company's report is due, if the law of that day asks for one."""
    rule = law.find("eu_mrv.deadlines", handover)
    if rule is None or not rule.value.get("partial_report_months"):
        return None
    return months_after(handover, rule.value["partial_report_months"])
