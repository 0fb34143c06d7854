"""Finds the regimes whose figures a finding puts in doubt, and turns the finding into a question."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

import numpy as np

from mrv.arrays import Mask, Times
from mrv.doubt.questions import Level, Question
from mrv.doubt.weights import doubt_of
from mrv.explanations import finding_key
from mrv.findings import Finding, catalogue
from mrv.findings.check import Affects, Doubt, Weight
from mrv.ledger import Ledger
from mrv.records.log.table import Events
from mrv.regimes.calculation import MRV, Calculation
from mrv.times import Period, moment

_MATERIAL_SHARE = 0.005  # This share of a regime's fuel is a tenth of the verifier's materiality level.
_FURTHEST_REACH = timedelta(days=366)
_SECOND = timedelta(seconds=1)
_CO2_PER_FUEL = 3.114  # This is the factor of heavy fuel oil. It only gives a finding its place among the questions.

# A wrong port may have left a voyage out of the scope, and the fuel of a proof may be burnt on any voyage.
_AFFECTS_ANY_VOYAGE = (Affects.SCOPE, Affects.PROOF, Affects.INTENSITY, Affects.STORED_CARBON)
# Whatever is not listed here affects every regime.
_REGIMES_AFFECTED = {
    Affects.DISTANCE: (MRV, "dcs", "cii", "eeoi"),
    Affects.IMO_DISTANCE: ("dcs", "cii", "eeoi"),
    Affects.HOURS: (MRV, "dcs"),
    Affects.CARGO: (MRV, "eeoi"),
    Affects.SCOPE: (MRV, "eu_ets", "uk_ets", "fueleu"),
    Affects.PROOF: ("eu_ets", "uk_ets", "fueleu", "cii"),
    Affects.EXEMPT_ROUTES: ("eu_ets",),
    Affects.STORED_CARBON: ("eu_ets",),
    Affects.RATING: ("cii",),
    Affects.INTENSITY: ("fueleu",),
    Affects.CAPACITY: ("cii", "eexi"),
}


def finding_questions(calculation: Calculation, findings: Sequence[Finding]) -> list[Question]:
    """Return a question for each finding that puts a regime in doubt, unless the company has explained it."""
    open_findings = []
    for finding in findings:
        doubt = doubt_of(finding)
        if doubt and (not finding.explanation or doubt.weight is Weight.LACKING):
            open_findings.append((finding, doubt))
    if not open_findings:
        return []
    scopes = _Scopes(calculation)
    questions = {}
    for finding, doubt in open_findings:
        question = _question(scopes, finding, doubt)
        if question.regimes:
            questions[question.key] = question
    return list(questions.values())


def from_other_years(calculation: Calculation, findings: Iterable[Finding]) -> list[Finding]:
    """Return the findings of other years that put the period in doubt, as a stocktake in January does for December."""
    year = Period.of_year(calculation.period.start.year)
    reaching = []
    for finding in findings:
        doubt = doubt_of(finding)
        if doubt is None or finding.time is None or year.start <= finding.time <= year.end:
            continue
        if not year.start - _FURTHEST_REACH < finding.time < year.end + _FURTHEST_REACH:
            continue
        reaches_period = reach_of(finding, doubt.affects, calculation.ledger).overlap(calculation.period)
        if reaches_period and finding_questions(calculation, [finding]):
            reaching.append(finding)
    return reaching


class _Scopes:
    """Knows which of the ledger's intervals each regime counts. A fault on a voyage in Asia leaves the EU ETS sound."""

    def __init__(self, calculation: Calculation) -> None:
        ledger = calculation.ledger
        self.calculation = calculation
        self._intervals = ledger.intervals
        self._fuel_t = ledger.by_interval(ledger.parts, ledger.parts.tonnes)
        self._is_in_period = calculation.period.holds(self._intervals.start)
        self._is_counted = {regime: self._counted_by(regime) for regime in calculation.covered}

    def _counted_by(self, regime: str) -> Mask:
        account = self.calculation.account
        if account and account.ledger.is_scheduled:
            return self._is_in_period
        if regime == MRV and account:
            return np.isin(self._intervals.number, account.reported_intervals.number)
        by_interval = self.calculation.outcomes[regime].by_interval
        if by_interval is None:
            return self._is_in_period
        return by_interval() != 0

    def is_material(self, finding: Finding, affects: Affects, regime: str) -> bool:
        """Tell whether a finding's tonnes matter against a regime's fuel. A doubt on the scope concerns all fuel."""
        is_counted = self._is_in_period if affects is Affects.SCOPE else self._is_counted[regime]
        return finding.at_stake_t > _MATERIAL_SHARE * float(self._fuel_t[is_counted].sum())

    def regimes_touched_by(self, finding: Finding, affects: Affects) -> list[str]:
        """Return the regimes that use the affected kind of figure, at a time that the finding can change."""
        regimes = self._regimes_that_use(finding, affects)
        if finding.time is None or affects in _AFFECTS_ANY_VOYAGE or finding.check.is_about_a_delivery:
            return regimes
        reach = reach_of(finding, affects, self.calculation.ledger)
        if finding.check.affects_later_rows or finding.is_a_habit:
            reach = Period(reach.start, max(reach.end, self.calculation.period.end))
        is_reached = _overlaps(reach, self._intervals.start, self._intervals.end)
        return [regime for regime in regimes if (self._is_counted[regime] & is_reached).any()]

    def _regimes_that_use(self, finding: Finding, affects: Affects) -> list[str]:
        covered, ship = self.calculation.covered, self.calculation.ledger.records.ship
        affected = _REGIMES_AFFECTED.get(affects, covered)
        regimes = [regime for regime in covered if regime in affected]
        if finding.check == catalogue.DEADWEIGHT and MRV in covered and not (ship.eexi or ship.eedi):
            regimes.insert(0, MRV)  # The report's technical efficiency is then calculated from the deadweight.
        is_about_size = affects is Affects.CAPACITY or finding.check == catalogue.GROSS_TONNAGE
        if "eexi" in regimes and not is_about_size:
            regimes.remove("eexi")  # The EEXI is a figure of the ship's design.
        return regimes


def _question(scopes: _Scopes, finding: Finding, doubt: Doubt) -> Question:
    regimes = scopes.regimes_touched_by(finding, doubt.affects)
    level = Level.DOUBTFUL
    if finding.is_impossible or doubt.weight in (Weight.IMPOSSIBLE, Weight.LACKING):
        level = Level.UNUSABLE
    elif doubt.weight is Weight.SUSPECT:
        regimes = [regime for regime in regimes if scopes.is_material(finding, doubt.affects, regime)]
    return Question(
        key=finding_key(finding, scopes.calculation.period.start.year),
        topic=finding.check.id,
        text=_question_text(finding, scopes.calculation.ledger.events),
        time=finding.time,
        place=finding.place,
        level=level,
        regimes=tuple(regimes),
        at_stake_t=finding.at_stake_t * _CO2_PER_FUEL,
        finding=None if doubt.weight is Weight.LACKING else finding,
    )


def _question_text(finding: Finding, events: Events) -> str:
    """Put the time or the file before the finding's message."""
    time = finding.time
    if time is None and finding.check.is_about_a_file:
        return f"{finding.place}: {finding.message}"
    if time is None or finding.check == catalogue.TIME_ASSUMED:
        return finding.message
    if events.is_time_assumed[events.time == np.datetime64(time)].any():
        day = time - _SECOND  # The row came with only a date, and 24:00 belongs to the day that it ends.
        return f"{day.day} {day:%B}: {finding.message}"
    return f"{time.day} {time:%B %H:%M}: {finding.message}"


def reach_of(finding: Finding, affects: Affects, ledger: Ledger) -> Period:
    """Return the time whose figures a finding on a record can change."""
    time = finding.time or datetime.min
    start, end = finding.span or (time, time)
    voyages = ledger.voyages
    if affects is Affects.CARGO:
        return _widened(Period(start, end + _SECOND), voyages.start, voyages.end)
    if affects is Affects.SCOPE:
        return _widened(Period(start - _SECOND, end + _SECOND), voyages.start, voyages.end)
    if finding.span is None:
        # A row's figures cover the time since the row before.
        earlier_times = ledger.log_times[ledger.log_times < np.datetime64(start)]
        if len(earlier_times):
            start = moment(earlier_times[-1])
        if affects is Affects.FUEL and "_Consumption" not in finding.column:
            end += _SECOND  # A stocktake or a reading also opens the next measurement.
    reach = Period(min(start, end - _SECOND), end)
    if affects in (Affects.FUEL, Affects.EVERYTHING):
        # A measurement is spread over all of its time, so one wrong figure in that time changes the others.
        return _widened(reach, ledger.measurements.start, ledger.measurements.end)
    return reach


def _overlaps(period: Period, starts: Times, ends: Times) -> Mask:
    return (starts < np.datetime64(period.end)) & (ends > np.datetime64(period.start))


def _widened(period: Period, starts: Times, ends: Times) -> Period:
    """Make the period longer, so that it holds the whole of each span that it overlaps."""
    overlaps = _overlaps(period, starts, ends)
    if not overlaps.any():
        return period
    return Period(min(period.start, moment(starts[overlaps].min())), max(period.end, moment(ends[overlaps].max())))
