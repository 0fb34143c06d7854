"""One ledger from those that the plan's versions give, each for its own time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrv.arrays import Indices, Mask
from mrv.findings import Finding, catalogue
from mrv.grouping import distinct_rows, first_rows, group_numbers
from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import Evidence, FuelUse, Measurements, Parts, TankReadings
from mrv.ledger.tables import Intervals
from mrv.records.settings.ship import Source
from mrv.times import spoken

INSTRUMENT_FAILURES = (catalogue.TANK_UNREAD, catalogue.METER_STUCK, catalogue.EXHAUST_STUCK, catalogue.METER_GAP)


def spliced(ledgers: Sequence[Ledger]) -> Ledger:
    """Join ledgers that have the same intervals and one plan each. No interval reaches across a change of plan."""
    if len(ledgers) == 1:
        return ledgers[0]
    last = ledgers[-1]
    is_under_plan = [ledger.plans[0].period.holds(last.intervals.start) for ledger in ledgers]
    measurements, new_numbers = _measurements(ledgers)
    parts_by_plan, logged_by_plan = [], []
    findings: list[Finding] = []
    for plan, ledger in enumerate(ledgers):
        parts = ledger.parts.take(is_under_plan[plan][ledger.parts.interval])
        parts = replace(parts, plan=np.full(len(parts), plan), measurement=new_numbers[plan][parts.measurement])
        parts_by_plan.append(parts)
        logged_by_plan.append(ledger.logged.take(is_under_plan[plan][ledger.logged.interval]))
        findings += [*_failures_begun_earlier(ledger, findings), *_findings(ledger, parts, last)]
    sources, logged = _sources(ledgers, parts_by_plan), FuelUse.concatenate(logged_by_plan)
    return replace(
        last,
        plans=tuple(ledger.plans[0] for ledger in ledgers),
        sources=sources,
        intervals=_intervals(ledgers, is_under_plan),
        logged=logged.take(np.isin(logged.consumer, list(sources))),
        measurements=measurements,
        evidence=_evidence(ledgers, new_numbers),
        tank_readings=_tank_readings(ledgers),
        surplus_notes=frozenset().union(*(ledger.surplus_notes for ledger in ledgers)),
        parts=Parts.concatenate(parts_by_plan),
        findings=tuple(findings),
    )


def _sources(ledgers: Sequence[Ledger], parts_by_plan: list[Parts]) -> dict[str, Source]:
    """Return the sources that a plan lists, or that burnt fuel in its time. The last ledger's description counts."""
    sources = {}
    for ledger, parts in zip(ledgers, parts_by_plan, strict=True):
        for name, source in ledger.sources.items():
            if name in parts.consumer or source in ledger.plans[0].records.ship.sources:
                sources[name] = ledgers[-1].sources.get(name, source)
    return sources


def _intervals(ledgers: Sequence[Ledger], is_under_plan: list[Mask]) -> Intervals:
    """Transport work needs one unit for the whole period, so the last plan's measures of cargo stand throughout."""
    last = ledgers[-1].intervals
    pieces = []
    for ledger, rows in zip(ledgers, is_under_plan, strict=True):
        intervals = ledger.intervals
        cargo = {measure: intervals.cargo.get(measure, amounts) for measure, amounts in last.cargo.items()}
        fuel_shares = {name: intervals.fuel_shares.get(name, shares) for name, shares in last.fuel_shares.items()}
        pieces.append(replace(intervals, cargo=cargo, fuel_shares=fuel_shares).take(rows))
    return Intervals.concatenate(pieces)


def _measurements(ledgers: Sequence[Ledger]) -> tuple[Measurements, list[Indices]]:
    """Return the measurements that reach into their plan's time, and for each ledger the new number of each of its own.

    The new number is -1 for a measurement that is left out, and a further -1 at the end keeps -1 as it is.
    """
    kept_rows, tables = [], []
    for ledger in ledgers:
        table, period = ledger.measurements, ledger.plans[0].period
        rows = np.flatnonzero((table.start < np.datetime64(period.end)) & (table.end > np.datetime64(period.start)))
        kept_rows.append(rows)
        tables.append(table.take(rows))
    kept = Measurements.concatenate(tables)
    # One that reaches across a change, and is the same on both sides, must not count twice in a balance.
    number = group_numbers(kept.method, kept.fuel, kept.consumer, kept.instrument, kept.start, kept.end, kept.tonnes)
    new_numbers, first = [], 0
    for ledger, rows in zip(ledgers, kept_rows, strict=True):
        of_ledger = np.full(len(ledger.measurements) + 1, -1)
        of_ledger[rows] = number[first : first + len(rows)]
        new_numbers.append(of_ledger)
        first += len(rows)
    return kept.take(first_rows(number)), new_numbers


def _evidence(ledgers: Sequence[Ledger], new_numbers: list[Indices]) -> Evidence:
    tables = []
    for ledger, numbers in zip(ledgers, new_numbers, strict=True):
        renumbered = replace(ledger.evidence, measurement=numbers[ledger.evidence.measurement])
        tables.append(renumbered.take(renumbered.measurement >= 0))
    evidence = Evidence.concatenate(tables)
    return evidence.take(distinct_rows(evidence.measurement, evidence.table_code, evidence.record))


def _tank_readings(ledgers: Sequence[Ledger]) -> TankReadings:
    """Take each sounding from the plan of its own time, or else from any plan that reads it."""
    of_any_time = [ledger.tank_readings for ledger in ledgers]
    of_plans_time = []
    for ledger, readings in zip(ledgers, of_any_time, strict=True):
        of_plans_time.append(readings.take(ledger.plans[0].period.holds(readings.time)))
    readings = TankReadings.concatenate([*of_plans_time, *of_any_time])
    readings = readings.take(distinct_rows(readings.record))
    return readings.take(np.argsort(group_numbers(readings.tank, readings.time), kind="stable"))


def _failures_begun_earlier(ledger: Ledger, known: list[Finding]) -> list[Finding]:
    """Return the failures that last into the time of this plan, and that no earlier plan has noticed."""
    start = ledger.plans[0].period.start
    noticed = {(finding.check, finding.subject, finding.time) for finding in known}
    failures = []
    for finding in ledger.findings:
        if finding.check not in INSTRUMENT_FAILURES or finding.time is None or finding.span is None:
            continue
        if finding.time <= start < finding.span[1] and (finding.check, finding.subject, finding.time) not in noticed:
            failures.append(finding)
    return failures


def _findings(ledger: Ledger, parts: Parts, last: Ledger) -> list[Finding]:
    """Return the ledger's findings that concern the time of its plan."""
    period, consumers = ledger.plans[0].period, set(parts.consumer)
    findings = []
    for finding in ledger.findings:
        if finding.time and not period.start < finding.time <= period.end:
            continue
        if finding.check != catalogue.SOURCE_NOT_IN_PLAN or finding.subject in consumers:
            findings.append(finding)
    measure, last_measure = next(iter(ledger.intervals.cargo)), next(iter(last.intervals.cargo))
    if measure != last_measure:
        message = (
            f"Until {spoken(period.end)} the plan counts cargo by {measure}, and later by {last_measure}. A report has "
            f"one unit, so all its transport work is by {last_measure}."
        )
        findings.append(Finding(catalogue.CARGO_METHOD, "warning", message, subject=measure))
    return findings
