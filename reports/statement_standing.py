"""The standing of the EU ETS figures for a statement's own time. A doubt on another voyage leaves it sound."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from mrv.arrays import Times
from mrv.doubt.questions import Standing
from mrv.doubt.weighing import Affects, rule_for
from mrv.errors import InputError
from mrv.findings import Finding
from mrv.frames import array_of
from mrv.records import Records
from mrv.regimes.eu_ets.statement import Statement
from mrv.report import Report, make_report
from mrv.times import Period, moment
from reports.standings import worst


def statement_standing(records: Records, statement: Statement, own_days: Period | None) -> Standing:
    standings = []
    for figures in statement.figures["years"]:
        year = Period.of_year(figures["year"])
        if own_days:
            year = year.overlap(own_days) or year
        standings.append(_report_of(records, year.overlap(statement.period) or year, year).standings["eu_ets"])
    return worst(standings)


def _report_of(records: Records, period: Period, year: Period) -> Report:
    """It has the year's findings, because a wrong row outside the period can move fuel that is measured across it."""
    try:
        whole = make_report(records, year)
    except InputError:
        # A fault elsewhere in the year stops the year's report, but not this statement.
        return make_report(records, period)
    voyages = _whole_voyages(whole, period)
    times = array_of(records.log, "time")
    findings = tuple(_since_row_before(finding, times) for finding in whole.findings if _can_reach(finding, voyages))
    return replace(make_report(records, period, with_checks=False), findings=findings)


def _since_row_before(finding: Finding, times: Times) -> Finding:
    """A row's fuel is spread over all the time since the row before it, and the period may end within that time."""
    if finding.time is None:
        return finding
    start, end = finding.span or (finding.time, finding.time)
    earlier = times[times < np.datetime64(start)]
    if not len(earlier):
        return finding
    return replace(finding, span=(moment(earlier.max()) + timedelta(seconds=1), end))


def _whole_voyages(report: Report, period: Period) -> Period:
    """The period, made longer to hold all of each voyage that it touches."""
    voyages = report.ledger.voyages
    touched = voyages[(voyages.start <= period.end) & (voyages.end >= period.start)]
    return Period(min([period.start, *map(moment, touched.start)]), max([period.end, *map(moment, touched.end)]))


def _can_reach(finding: Finding, voyages: Period) -> bool:
    """A doubt on a port moves only the voyages to and from it. The report weighs the other findings by their time."""
    rule = rule_for(finding)
    if rule is None:
        return False
    return rule.affects is not Affects.SCOPE or finding.time is None or voyages.start <= finding.time <= voyages.end
