"""The standing of the EU ETS figures within a statement's time. A doubt about another voyage leaves them sound."""

from dataclasses import replace

from mrv.doubt.questions import Standing
from mrv.doubt.reaches import Reaches
from mrv.doubt.weights import doubt_of
from mrv.errors import InputError
from mrv.findings import Finding
from mrv.findings.check import Affects
from mrv.records.ship_records import Records
from mrv.regimes.eu_ets.statement import Statement
from mrv.report import Report, make_report
from mrv.times import Period
from reports.documents.standings import worst


def statement_standing(records: Records, statement: Statement, own_days: Period | None) -> Standing:
    standings = []
    for figures in statement.figures["years"]:
        year = Period.of_year(figures["year"])
        if own_days:
            year = year.overlap(own_days) or year
        period = year.overlap(statement.period) or year
        standings.append(_report_of(records, period, year).standings["eu_ets"])
    return worst(standings)


def _report_of(records: Records, period: Period, year: Period) -> Report:
    """Make the period's report with the whole year's findings.

    A wrong row outside the period can change fuel that is measured across the period.
    """
    try:
        year_report = make_report(records, year)
    except InputError:
        # A fault elsewhere in the year stops the year's report, but not this statement.
        return make_report(records, period)
    reaches = Reaches(year_report.ledger)
    findings = tuple(finding for finding in year_report.findings if _can_reach(finding, reaches, period))
    return replace(make_report(records, period, with_checks=False), findings=findings)


def _can_reach(finding: Finding, reaches: Reaches, period: Period) -> bool:
    """Say whether a finding of the year can change the period's figures.

    A doubt about a port changes only the voyages to and from it. The report weighs all other findings by their time.
    """
    doubt = doubt_of(finding)
    if doubt is None:
        return False
    if doubt.affects is not Affects.SCOPE or finding.time is None:
        return True
    return any(reaches.of(single, doubt.affects).overlap(period) for single in finding.singles)
