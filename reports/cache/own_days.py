"""A ship's share in the fleet's totals: the days on which the company had it.

A buyer's report covers the whole year. So do its FuelEU balance and its CII, for which it answers whole.
"""

from typing import Any

from fleet.models import Responsibility
from mrv.law import current_law
from mrv.report import Report, make_report
from mrv.times import Period
from reports.cache.headlines import headlines, projections, regime_figures
from reports.frozen import NotReplayableError, figures_of, shown_report

_ALLOWANCES = ("eu_ets_t", "uk_ets_t")
_SUMS = ("co2_t", "co2eq_t", "fuel_t", "distance_nm", *_ALLOWANCES)
SUMS_OF_OWN_DAYS = (*_SUMS, *(f"projected_{name}" for name in _ALLOWANCES))


def is_only_own_days(responsibility: Responsibility, year: int) -> bool:
    """Whether its report covers all of the company's days in the year, and no others."""
    days = responsibility.days.overlap(Period.of_year(year))
    return days == responsibility.period(year) and not _earlier_parts(responsibility, year)


def for_own_days(responsibility: Responsibility, report: Report, figures: dict[str, Any]) -> dict[str, Any]:
    """What takes the place of the report's `figures` in a stored result."""
    if is_only_own_days(responsibility, report.year):
        return {}
    if (days := responsibility.days.overlap(report.period)) is None:
        return dict.fromkeys(SUMS_OF_OWN_DAYS) | {"obstacle": f"Taken over only in {responsibility.days.start.year}"}
    last = _part_of(report, days)
    earlier = [_sums_of_earlier(part, report) for part in _earlier_parts(responsibility, report.year)]
    parts = [*earlier, _sums(last.figures())]
    sums = {name: sum(part.get(name) or 0.0 for part in parts) for name in _SUMS if figures.get(name) is not None}
    projected = projections(last)
    for name in _ALLOWANCES:
        if (ahead_t := projected[f"projected_{name}"]) is not None:
            sums[f"projected_{name}"] = ahead_t + sum(part[name] or 0.0 for part in earlier)
    return dict.fromkeys(SUMS_OF_OWN_DAYS) | sums


def _earlier_parts(responsibility: Responsibility, year: int) -> list[Responsibility]:
    """The company's times with the ship in that year before it sold it and bought it back."""
    if responsibility.readable_from is None:
        return []
    earlier = responsibility.ship.responsibilities.standing().filter(pk__lt=responsibility.pk)
    return [part for part in earlier.filter(company=responsibility.company_id) if part.covers(year)]


def _part_of(report: Report, days: Period) -> Report:
    if days == report.period:
        return report
    law = report.account.law if report.account else current_law()
    return make_report(report.ledger.records, days, law, with_checks=False)


def _sums_of_earlier(part: Responsibility, last: Report) -> dict[str, Any]:
    """As in the company report, the days come from the whole year's report if the company files one."""
    if not last.is_partial:
        return _sums(_part_of(last, part.period(last.year)).figures())
    try:
        return _sums(shown_report(part, last.year).report.figures())
    except NotReplayableError as error:
        return _sums(figures_of(error.revision))


def _sums(written: dict[str, Any]) -> dict[str, Any]:
    return (headlines(written) if written["mrv"] else {}) | regime_figures(written)
