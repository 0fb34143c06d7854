"""One ship's report for a year, or for a company's part of it. Command line, web and API all come here."""

import json
import math
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from mrv import __version__
from mrv.checks import PER_VOYAGE_CHECKS, run_checks
from mrv.checks.cascade import folded, without_consequences
from mrv.errors import Fault, InputError
from mrv.explanations import Explanations
from mrv.findings import Finding
from mrv.frames import array_of
from mrv.law import Law, LawError, current_law
from mrv.ledger import Ledger
from mrv.ledger.fault_reach import period_ledger
from mrv.records import Records
from mrv.records.ship import Ship
from mrv.records.spans import for_period
from mrv.regimes import Basis, NotCoveredError, Outcome, regimes
from mrv.regimes.eu_mrv.account import Account, open_account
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

    @property
    def ship(self) -> Ship:
        return self.ledger.records.ship

    @property
    def year(self) -> int:
        return self.period.start.year

    @property
    def is_partial(self) -> bool:
        return self.period != Period.of_year(self.year)

    def as_dict(self) -> dict[str, Any]:
        return {
            "imo": self.ship.imo,
            "name": self.ship.name,
            "year": self.year,
            "period": {"start": stamp(self.period.start), "end": stamp(self.period.end), "partial": self.is_partial},
            "program_version": __version__,
            "mrv": self.mrv,
            **{own.key: self.outcomes[own.key].figures if own.key in self.outcomes else None for own in regimes()},
            "not_covered": self.not_covered,
            "findings": [finding_fields(finding) | {"time": stamp(finding.time)} for finding in self.findings],
        }

    def as_json(self) -> str:
        return json.dumps(self.as_dict(), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def finding_fields(finding: Finding) -> dict[str, Any]:
    """Those that are published."""
    return {name: getattr(finding, name) for name in _FINDING_FIELDS}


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
    account, figures, counted, not_covered = None, None, period, {}
    try:
        account = open_account(ledger, period, law)
    except NotCoveredError as reason:
        findings += [*ledger.findings, Finding("not-covered", "note", str(reason))]
        not_covered["mrv"] = str(reason)
    else:
        figures = report_figures(account)
        findings += [*account.ledger.findings, *report_remarks(account, figures)]
        if account.exemption.applied:
            findings = [finding for finding in findings if finding.check not in PER_VOYAGE_CHECKS]
        # Through 2023 the year's last voyage runs on into January, and so must the findings on it.
        counted = Period(
            period.start, max([period.end, *map(moment, array_of(account.reported_intervals, "end")[-1:])])
        )
    outcomes = {}
    for regime in regimes():
        try:
            outcomes[regime.key] = regime.calculate(Basis(ledger, period, law, account))
            findings += outcomes[regime.key].findings
        except (NotCoveredError, LawError) as reason:
            not_covered[regime.key] = str(reason)
    return Report(period, ledger, account, figures, not_covered, _of_period(findings, counted, records), outcomes)


def _of_period(findings: list[Finding], period: Period, records: Records) -> tuple[Finding, ...]:
    """A row at the period's very end closes its last interval, so it belongs to it too."""
    explanations = Explanations(records, period.start.year)
    causes = without_consequences(dict.fromkeys(map(_plain, findings)))
    within = (f for f in causes if f.time is None or period.start <= f.time <= period.end)
    plain = folded(within, np.unique(array_of(records.log, "time")))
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
