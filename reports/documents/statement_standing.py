"""The standing of the EU ETS figures within a statement's time. A doubt about another voyage leaves them sound."""

from dataclasses import replace

from mrv.doubt.questions import Standing
from mrv.doubt.reaches import Reaches
from mrv.doubt.weights import doubt_of
from mrv.errors import InputError
from mrv.findings import Finding
from mrv.findings.check import Affects
from mrv.regimes.eu_ets.statement import Statement
from mrv.report import Report, report_from
from mrv.times import Period
from mrv.window.history import History
from mrv.window.widening import Read
from reports.documents.standings import worst


def statement_standing(history: History, statement: Statement, own_days: Period | None) -> Standing:
    standings = []
    for figures in statement.figures["years"]:
        year = Period.of_year(figures["year"])
        if own_days:
            year = year.overlap(own_days) or year
        period = year.overlap(statement.period) or year
        standings.append(_report_of(history.reader_for(year.start.year), period, year).standings["eu_ets"])
    return worst(standings)


def _report_of(read: Read, period: Period, year: Period) -> Report:
    """Make the period's report with the whole year's findings.

    A wrong row outside the period can change fuel that is measured across the period.
    """
    try:
        year_report = report_from(read, year)
    except InputError:
        # A fault elsewhere in the year stops the year's report, but not this statement.
        return report_from(read, period)
    reaches = Reaches(year_report.ledger)
    findings = tuple(finding for finding in year_report.findings if _can_reach(finding, reaches, period))
    return replace(report_from(read, period, with_checks=False), findings=findings)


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
