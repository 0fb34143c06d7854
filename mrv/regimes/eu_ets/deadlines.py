"""When a year's reports and allowances are due."""

from collections.abc import Mapping
from datetime import date

from mrv.law import Law, Provision
from mrv.regimes.eu_mrv.deadlines import Deadline


def deadlines(year: int, law: Law) -> list[Deadline]:
    """None for a year before the system covered ships."""
    names = {
        "company_report": f"Verified EU ETS company report for {year}",
        "surrender": f"EU ETS allowances for {year} surrendered",
    }
    return named_deadlines(law.find("eu_ets.deadlines", date(year, 1, 1)), year, names)


def named_deadlines(rule: Provision | None, year: int, names: Mapping[str, str]) -> list[Deadline]:
    days = rule.value.items() if rule else ()
    return sorted(Deadline(date(year + later, month, day), names[key]) for key, (later, month, day) in days)
