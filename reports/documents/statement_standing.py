"""The standing of the EU ETS figures for a statement's own time. A doubt on another voyage leaves it sound."""

from dataclasses import replace

from mrv.doubt.questions import Standing
from mrv.doubt.weighing import reach_of, rule_for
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
        standings.append(_report_of(records, year.overlap(statement.period) or year, year).standings["eu_ets"])
    return worst(standings)


def _report_of(records: Records, period: Period, year: Period) -> Report:
    """It has the year's findings, because a wrong row outside the period can move fuel that is measured across it."""
    try:
        whole = make_report(records, year)
    except InputError:
        # A fault elsewhere in the year stops the year's report, but not this statement.
        return make_report(records, period)
    findings = tuple(finding for finding in whole.findings if _can_reach(finding, whole, period))
    return replace(make_report(records, period, with_checks=False), findings=findings)


def _can_reach(finding: Finding, year: Report, period: Period) -> bool:
    """A doubt on a port moves only the voyages to and from it. The report weighs the other findings by their time."""
    rule = rule_for(finding)
    if rule is None:
        return False
    if rule.affects is not Affects.SCOPE or finding.time is None:
        return True
    return reach_of(finding, rule.affects, year.ledger).overlap(period) is not None
