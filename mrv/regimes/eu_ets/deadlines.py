"""When a year's EU ETS reports and allowances are due."""

from datetime import date

from mrv.law import Law
from mrv.regimes import Deadline
from mrv.regimes.common.deadlines import deadlines_years_later


def deadlines(year: int, law: Law) -> list[Deadline]:
    """Return the year's deadlines. A year before the system covered ships has none."""
    names = {
        "company_report": f"Verified EU ETS company report for {year}",
        "surrender": f"EU ETS allowances for {year} surrendered",
    }
    return deadlines_years_later(law.find("eu_ets.deadlines", date(year, 1, 1)), year, names)
