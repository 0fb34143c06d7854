"""One ship's report for a year, or for a company's part of it. Command line, web and API all come here."""

import json
import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from mrv import __version__
from mrv.checks.cascade import without_consequences
from mrv.checks.habits import fold_repeats
from mrv.checks.running import run_checks
from mrv.doubt.asking import itinerary_questions
from mrv.doubt.guesses import decisions_on
from mrv.doubt.questions import Question, Standing, in_order, standing_of
from mrv.doubt.weighing import finding_questions, from_other_years, with_impossible_marked
from mrv.errors import Fault, InputError
from mrv.explanations import Explanations
from mrv.findings import Finding, catalogue
from mrv.frames import array_of
from mrv.law import Law, current_law
from mrv.ledger import Ledger
from mrv.ledger.accounting.outage_remarks import with_outages_explained
from mrv.ledger.fault_reach import period_ledger
from mrv.records.decisions import Decision
from mrv.records.settings.ship import Ship
from mrv.records.setups.spans import for_period
from mrv.records.ship_records import Records
from mrv.regimes import Outcome, regimes
from mrv.regimes.calculation import MRV, Calculation, calculate_regimes
from mrv.regimes.eu_mrv.account import Account
from mrv.regimes.eu_mrv.figures import Figures, report_figures
from mrv.regimes.eu_mrv.remarks import report_remarks
from mrv.times import Period, moment, stamp

_FINDING_FIELDS = (
    "check", "severity", "time", "place", "message", "column", "subject", "reported", "expected", "unit", "at_stake_t",
    "explanation",
)  # fmt: skip


@dataclass(frozen=True)
class Report:
    period: Period
    ledger: Ledger
    account: Account | None  # None if EU MRV does not cover the ship
    mrv: Figures | None
    not_covered: dict[str, str]  # the reason, by regime
    findings: tuple[Finding, ...]
    outcomes: dict[str, Outcome]  # of the other regimes that cover it
    law: Law

    @cached_property
    def _calculation(self) -> Calculation:
        return Calculation(self.ledger, self.period, self.law, self.account, self.outcomes, self.not_covered)

    @cached_property
    def questions(self) -> tuple[Question, ...]:
        """The open ones, in order of what is at stake."""
        calculation = self._calculation
        return in_order([*itinerary_questions(calculation), *finding_questions(calculation, self.findings)])

    @cached_property
    def standings(self) -> dict[str, Standing]:
        """For each regime that covers the ship, by its key in report.json."""
        unrecorded = [finding.message for finding in self.findings if finding.check == catalogue.NO_RECORDS]
        return {regime: standing_of(regime, self.questions, unrecorded) for regime in self._calculation.covered}

    @cached_property
    def decisions(self) -> tuple[Decision, ...]:
        """The office's decisions that bear on the period, which may include some on the stays next to it."""
        return decisions_on(self.ledger.itinerary, self.period)

    @property
    def ship(self) -> Ship:
        return self.ledger.records.ship

    @property
    def year(self) -> int:
        return self.period.start.year

    @property
    def is_partial(self) -> bool:
        return self.period != Period.of_year(self.year)

    def figures(self) -> dict[str, Any]:
        """report.json without its findings and its doubt, which take longer to work out."""
        return {
            "imo": self.ship.imo,
            "name": self.ship.name,
            "year": self.year,
            "period": {"start": stamp(self.period.start), "end": stamp(self.period.end), "partial": self.is_partial},
            "program_version": __version__,
            "mrv": self.mrv,
            **{own.key: self.outcomes[own.key].figures if own.key in self.outcomes else None for own in regimes()},
            "not_covered": self.not_covered,
        }

    def as_dict(self) -> dict[str, Any]:
        return {
            **self.figures(),
            "standing": {regime: standing.level.value for regime, standing in self.standings.items()},
            "standing_reasons": {regime: standing.reason for regime, standing in self.standings.items()},
            "questions": [question.as_dict() for question in self.questions],
            "decisions": [decision.as_dict() for decision in self.decisions],
            "findings": [finding_fields(finding) | {"time": stamp(finding.time)} for finding in self.findings],
        }

    def as_json(self) -> str:
        return json.dumps(self.as_dict(), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def finding_fields(finding: Finding) -> dict[str, Any]:
    """Those that are published."""
    values = {name: getattr(finding, name) for name in _FINDING_FIELDS}
    return values | {"check": finding.check.id, "place": str(finding.place)}


def reporting_period(year: int, start: datetime | None = None, end: datetime | None = None) -> Period:
    """The year, or the part of it from `start` up to `end`."""
    whole = Period.of_year(year)
    period = Period(start or whole.start, end or whole.end)
    if not whole.start <= period.start < period.end <= whole.end:
        raise ValueError(f"The period must lie within {year}, and end after it begins.")
    return period


def make_report(records: Records, period: Period, law: Law | None = None, *, with_checks: bool = True) -> Report:
    """Raises InputError if the records cannot give a report."""
    law = law or current_law()
    if records.log.empty:
        raise InputError([Fault("log", "there is no event report yet.")])
    records = for_period(records, period)
    ledger = period_ledger(records, period, law)
    findings = [*records.findings, *(run_checks(ledger, period) if with_checks else ())]
    calculation = calculate_regimes(ledger, period, law)
    account, figures, counted = calculation.account, None, period
    if account is None:
        findings += [*ledger.findings, Finding(catalogue.NOT_COVERED, "note", calculation.not_covered[MRV])]
    else:
        figures = report_figures(account)
        findings += [*account.ledger.findings, *report_remarks(account, figures)]
        if account.exemption.applied:
            findings = [finding for finding in findings if not finding.check.is_per_voyage]
        # Through 2023 the year's last voyage runs on into January, and so must the findings on it.
        counted = Period(
            period.start, max([period.end, *map(moment, array_of(account.reported_intervals, "end")[-1:])])
        )
    for outcome in calculation.outcomes.values():
        findings += outcome.findings
    kept = _of_period(with_outages_explained(findings, ledger, counted), counted, calculation)
    return Report(period, ledger, account, figures, calculation.not_covered, kept, calculation.outcomes, law)


def _of_period(findings: list[Finding], period: Period, calculation: Calculation) -> tuple[Finding, ...]:
    """A row at the period's very end closes its last interval, so it belongs to it too."""
    records = calculation.ledger.records
    explanations = Explanations(records, period.start.year)
    raised = dict.fromkeys(map(_plain, findings))
    causes = with_impossible_marked(without_consequences(raised), raised)
    within = [f for f in causes if f.time is None or period.start <= f.time <= period.end]
    within = list(dict.fromkeys([*within, *from_other_years(calculation, causes)]))
    plain = fold_repeats(within, np.unique(array_of(records.log, "time")))
    own = (replace(f, explanation=given.text) if (given := explanations.of(f)) else f for f in plain)
    return tuple(sorted(dict.fromkeys(own), key=lambda f: (f.time or datetime.min, f.check, f.message)))


def _plain(finding: Finding) -> Finding:
    """Checks compute with numpy, and JSON knows neither its types nor NaN."""
    return replace(
        finding,
        column=str(finding.column),
        subject=str(finding.subject).strip(),
        reported=_finite(finding.reported),
        expected=_finite(finding.expected),
        at_stake_t=abs(_finite(finding.at_stake_t) or 0.0),
    )


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
