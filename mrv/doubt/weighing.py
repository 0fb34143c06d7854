"""Which findings put a regime's figures in doubt, and which make them unusable."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from mrv.arrays import Mask, totals
from mrv.doubt.questions import Level, Question
from mrv.explanations import finding_key
from mrv.findings import Finding, catalogue
from mrv.findings.check import Affects, Doubt, Weight
from mrv.frames import array_of
from mrv.ledger import Ledger
from mrv.ledger.measuring.contradicted import SURVEY_SHARE
from mrv.records.schema import TIME_ASSUMED
from mrv.regimes.calculation import MRV, Calculation
from mrv.times import Period, moment

_MATERIAL_SHARE = 0.005  # of a regime's fuel: a tenth of the verifier's materiality level
_FURTHEST_REACH = timedelta(days=366)
_CO2_PER_FUEL = 3.114  # that of heavy fuel oil. It only puts a finding in its place among the questions


_REACH_ANYWHERE = (Affects.SCOPE, Affects.PROOF, Affects.INTENSITY, Affects.STORED_CARBON)
_BY_SCOPE = (MRV, "eu_ets", "uk_ets", "fueleu")
_REGIMES = {
    Affects.DISTANCE: (MRV, "dcs", "cii", "eeoi"),
    Affects.IMO_DISTANCE: ("dcs", "cii", "eeoi"),
    Affects.HOURS: (MRV, "dcs"),
    Affects.CARGO: (MRV, "eeoi"),
    Affects.SCOPE: _BY_SCOPE,
    Affects.PROOF: ("eu_ets", "uk_ets", "fueleu", "cii"),
    Affects.EXEMPT_ROUTES: ("eu_ets",),
    Affects.STORED_CARBON: ("eu_ets",),
    Affects.RATING: ("cii",),
    Affects.INTENSITY: ("fueleu",),
    Affects.CAPACITY: ("cii", "eexi"),
}


def rule_for(finding: Finding) -> Doubt | None:
    if finding.severity == "note":
        return None
    if _is_a_refused_claim(finding):
        return None
    if finding.check == catalogue.PLACEHOLDER and finding.severity == "warning" and "_Consumption" in finding.column:
        return Doubt(Weight.GUESS, Affects.FUEL)  # the row's other fuel may hide that this figure is missing
    if finding.check.is_about_a_cell:
        return Doubt(Weight.IMPOSSIBLE, _affected_by(finding.column)) if finding.severity == "error" else None
    if finding.check == catalogue.RECORD_GAP and finding.reported is None:
        return None  # a row covers the time since the row before, unless it states fewer hours
    if finding.check == catalogue.HOURS and finding.column:  # more hours of one kind than the row has in all
        return Doubt(Weight.GUESS, Affects.HOURS)
    if finding.severity == "error" and finding.check == catalogue.STOCK_BALANCE and _is_beyond_a_survey(finding):
        return Doubt(Weight.IMPOSSIBLE, Affects.FUEL)
    if finding.severity == "error" and finding.check.doubt_if_error:
        return finding.check.doubt_if_error
    if finding.has_stand_in:
        return Doubt(Weight.GUESS, Affects.FUEL)
    return finding.check.doubt


def _is_a_refused_claim(finding: Finding) -> bool:
    """The law gives nothing for it, so the figure without it is no guess."""
    if finding.check == catalogue.CII_CORRECTION:
        return finding.time is None
    if finding.check == catalogue.CII_BIOFUEL:
        return finding.column == "Sustainability"
    if finding.check == catalogue.FUELEU_ICE:
        return not finding.column
    return finding.check == catalogue.ETS_CAPTURE and finding.column == "CO2_Storage_Receipt"


def _is_beyond_a_survey(finding: Finding) -> bool:
    """A survey may find more fuel than the books had. A rise beyond that is a delivery that is not on record."""
    return finding.at_stake_t > SURVEY_SHARE * abs(finding.reported or 0.0)


def _affected_by(column: str) -> Affects:
    if column.startswith("Distance"):
        return Affects.DISTANCE
    if column.startswith("Time_"):
        return Affects.HOURS
    if column.startswith(("Cargo_", "Passengers", "Count", "Deadweight")) and "Consumption" not in column:
        return Affects.CARGO
    return Affects.FUEL


def with_impossible_marked(kept: Iterable[Finding], raised: Iterable[Finding]) -> list[Finding]:
    """One mistake gives one finding. Where that hides an impossible value, it takes over the weight."""
    impossible = {
        (finding.time, rule.affects)
        for finding in raised
        if finding.time and (rule := rule_for(finding)) and rule.weight is Weight.IMPOSSIBLE
    }
    marked = []
    for finding in kept:
        rule = rule_for(finding)
        hides_one = rule is not None and (finding.time, rule.affects) in impossible
        marked.append(replace(finding, is_impossible=True) if hides_one else finding)
    return marked


def finding_questions(calculation: Calculation, findings: Sequence[Finding]) -> list[Question]:
    """The company confirms a finding by explaining it."""
    ruled = [(finding, rule) for finding in findings if (rule := rule_for(finding))]
    ruled = [(finding, rule) for finding, rule in ruled if not finding.explanation or rule.weight is Weight.LACKING]
    if not ruled:
        return []
    scopes, questions = _Scopes(calculation), {}
    for finding, rule in ruled:
        is_unusable = finding.is_impossible or rule.weight in (Weight.IMPOSSIBLE, Weight.LACKING)
        regimes = scopes.touched_by(finding, rule.affects)
        if rule.weight is Weight.SUSPECT and not is_unusable:
            regimes = [
                key for key in regimes if finding.at_stake_t > _MATERIAL_SHARE * scopes.fuel_t(key, rule.affects)
            ]
        if not regimes:
            continue
        key = finding_key(finding, calculation.period.start.year)
        questions[key] = Question(
            key=key,
            topic=finding.check,
            text=_text(finding, calculation.ledger.events),
            time=finding.time,
            place=finding.place,
            level=Level.UNUSABLE if is_unusable else Level.DOUBTFUL,
            regimes=tuple(regimes),
            at_stake_t=finding.at_stake_t * _CO2_PER_FUEL,
            finding=None if rule.weight is Weight.LACKING else finding,
        )
    return list(questions.values())


def _text(finding: Finding, events: pd.DataFrame) -> str:
    time = finding.time
    if time is None or finding.check == catalogue.TIME_ASSUMED:
        return f"{finding.place}: {finding.message}" if finding.check.is_about_a_file else finding.message
    if TIME_ASSUMED in events and array_of(events, TIME_ASSUMED)[array_of(events, "time") == time].any():
        day = time - timedelta(seconds=1)  # the row came with only a date, and 24:00 belongs to the day that it ends
        return f"{day.day} {day:%B}: {finding.message}"
    return f"{time.day} {time:%B %H:%M}: {finding.message}"


class _Scopes:
    """Which of the ledger's intervals each regime counts. A fault on a voyage in Asia leaves the EU ETS sound."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation, ledger = calculation, calculation.ledger
        self.starts, self.ends = array_of(ledger.intervals, "start"), array_of(ledger.intervals, "end")
        self.tonnes = totals(array_of(ledger.parts, "interval"), array_of(ledger.parts, "tonnes"), len(self.starts))
        self.in_period = calculation.period.holds(self.starts)
        self.counted = {key: self._counted(key) for key in calculation.covered}

    def _counted(self, key: str) -> Mask:
        account = self.calculation.account
        if account and account.ledger.is_scheduled:
            return self.in_period
        if key == MRV and account:
            return np.isin(np.arange(len(self.starts)), account.reported_intervals.number)
        by_interval = self.calculation.outcomes[key].by_interval
        return self.in_period if by_interval is None else by_interval() != 0

    def fuel_t(self, key: str, affects: Affects) -> float:
        counted = self.in_period if affects is Affects.SCOPE else self.counted[key]
        return float(self.tonnes[counted].sum())

    def touched_by(self, finding: Finding, affects: Affects) -> list[str]:
        covered, ship = self.calculation.covered, self.calculation.ledger.records.ship
        regimes = [key for key in covered if key in _REGIMES.get(affects, covered)]
        if finding.check == catalogue.DEADWEIGHT and MRV in covered and not (ship.eexi or ship.eedi):
            regimes.insert(0, MRV)  # the report's technical efficiency is then calculated from the deadweight
        if affects is not Affects.CAPACITY and finding.check != catalogue.GROSS_TONNAGE:
            regimes = [key for key in regimes if key != "eexi"]  # it is a figure of the ship's design
        # A wrong port may have left a voyage out of the scope, and a delivery may be burnt anywhere.
        is_anywhere = affects in _REACH_ANYWHERE or finding.check.is_about_a_delivery
        if finding.time is None or is_anywhere:
            return regimes
        span = reach_of(finding, affects, self.calculation.ledger)
        if finding.check.affects_later_rows or finding.is_a_habit:
            span = Period(span.start, max(span.end, self.calculation.period.end))
        overlaps = (self.starts < np.datetime64(span.end)) & (self.ends > np.datetime64(span.start))
        return [key for key in regimes if (self.counted[key] & overlaps).any()]


def reach_of(finding: Finding, affects: Affects, ledger: Ledger) -> Period:
    """The time whose figures a finding on a record can move."""
    time, second = finding.time or datetime.min, timedelta(seconds=1)
    start, end = finding.span or (time, time)
    if affects is Affects.CARGO:
        return _over(ledger.voyages, Period(start, end + second))
    if affects is Affects.SCOPE:
        return _over(ledger.voyages, Period(start - second, end + second))
    if finding.span is None:
        # A row's figures cover the time since the row before.
        times = array_of(ledger.records.log, "time")
        earlier = times[times < np.datetime64(start)]
        start = moment(earlier.max()) if len(earlier) else start
    if "_Consumption" not in finding.column and finding.span is None and affects is Affects.FUEL:
        end += second  # a stocktake or a reading also opens the next measurement
    span = Period(min(start, end - second), end)
    # A measurement is spread over all of its time, so one wrong figure in that time moves the others.
    return _over(ledger.measurements, span) if affects in (Affects.FUEL, Affects.EVERYTHING) else span


def _over(spans: pd.DataFrame, period: Period) -> Period:
    """The period, made longer to hold each of the spans that it overlaps."""
    starts, ends = array_of(spans, "start"), array_of(spans, "end")
    overlaps = (starts < np.datetime64(period.end)) & (ends > np.datetime64(period.start))
    if not overlaps.any():
        return period
    return Period(min(period.start, moment(starts[overlaps].min())), max(period.end, moment(ends[overlaps].max())))


def from_other_years(calculation: Calculation, findings: Iterable[Finding]) -> list[Finding]:
    """Of findings outside the period, those that put it in doubt, as a stocktake in January does for December."""
    year, reaching = Period.of_year(calculation.period.start.year), []
    for finding in findings:
        rule = rule_for(finding)
        if rule is None or finding.time is None or year.start <= finding.time <= year.end:
            continue
        is_near = year.start - _FURTHEST_REACH < finding.time < year.end + _FURTHEST_REACH
        if is_near and reach_of(finding, rule.affects, calculation.ledger).overlap(calculation.period):
            reaching.append(finding)
    return [finding for finding in reaching if finding_questions(calculation, [finding])]
