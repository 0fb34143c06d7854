"""One ledger from those that the plan's versions give, each for its own time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Mask
from mrv.findings import Finding, catalogue
from mrv.ledger import Ledger
from mrv.ledger.tables import Intervals
from mrv.times import spoken

_SAME_MEASUREMENT = ["method", "fuel", "consumer", "instrument", "start", "end", "tonnes"]


def spliced(ledgers: Sequence[Ledger]) -> Ledger:
    """They have the same intervals and one plan each. None of the intervals reaches across a change of plan."""
    if len(ledgers) == 1:
        return ledgers[0]
    last = ledgers[-1]
    owned = [ledger.plans[0].period.holds(last.typed_intervals.start) for ledger in ledgers]
    measurements, evidence, numbers = _measurements(ledgers)
    parts = [
        ledger.parts.assign(plan=plan, measurement=numbers[plan][ledger.parts.measurement])[own[ledger.parts.interval]]
        for plan, (ledger, own) in enumerate(zip(ledgers, owned, strict=True))
    ]
    sources = {
        name: source
        for ledger, own in zip(ledgers, parts, strict=True)
        for name, source in ledger.sources.items()
        if name in set(own.consumer) or source in ledger.plans[0].records.ship.sources
    }
    logged = pd.concat(ledger.logged[own[ledger.logged.interval]] for ledger, own in zip(ledgers, owned, strict=True))
    return replace(
        last,
        plans=tuple(ledger.plans[0] for ledger in ledgers),
        sources=sources | {name: last.sources[name] for name in last.sources.keys() & sources.keys()},
        typed_intervals=_intervals(ledgers, owned),
        logged=logged[logged.consumer.isin(sources)].reset_index(drop=True),
        measurements=measurements,
        evidence=evidence,
        tank_readings=_tank_readings(ledgers),
        surplus_notes=frozenset().union(*(ledger.surplus_notes for ledger in ledgers)),
        parts=pd.concat(parts, ignore_index=True),
        findings=tuple(f for ledger, own in zip(ledgers, parts, strict=True) for f in _findings(ledger, own, last)),
    )


def _intervals(ledgers: Sequence[Ledger], is_under_plan: list[Mask]) -> Intervals:
    """Transport work needs one unit for the whole period, so the last plan's measures of cargo stand throughout."""
    last = ledgers[-1].typed_intervals
    pieces = []
    for ledger, rows in zip(ledgers, is_under_plan, strict=True):
        intervals = ledger.typed_intervals
        cargo = {measure: intervals.cargo.get(measure, amounts) for measure, amounts in last.cargo.items()}
        fuel_shares = {name: intervals.fuel_shares.get(name, shares) for name, shares in last.fuel_shares.items()}
        pieces.append(replace(intervals, cargo=cargo, fuel_shares=fuel_shares).take(rows))
    return Intervals.concatenate(pieces)


def _measurements(ledgers: Sequence[Ledger]) -> tuple[pd.DataFrame, pd.DataFrame, list[np.ndarray]]:
    """Those that reach into their plan's time, with their evidence, and each ledger's new numbers for its own."""
    tables = []
    for plan, ledger in enumerate(ledgers):
        table, period = ledger.measurements, ledger.plans[0].period
        reaches = (table.start.to_numpy() < np.datetime64(period.end)) & (
            table.end.to_numpy() > np.datetime64(period.start)
        )
        tables.append(table.assign(plan=plan, old=table.index)[reaches])
    joined = pd.concat(tables, ignore_index=True)
    # One that reaches across a change, and is the same on both sides, must not count twice in a balance.
    joined["new"] = joined.groupby(_SAME_MEASUREMENT, dropna=False).ngroup()
    numbers, cited = [], []
    for plan, ledger in enumerate(ledgers):
        own = joined[joined.plan == plan]
        numbers.append(np.full(len(ledger.measurements) + 1, -1))
        numbers[plan][own.old] = own.new
        cited.append(ledger.evidence.assign(measurement=numbers[plan][ledger.evidence.measurement]))
    evidence = pd.concat(cited, ignore_index=True).astype({"table": "category"})
    distinct = joined.drop_duplicates("new").sort_values("new", ignore_index=True)
    return distinct.drop(columns=["plan", "old", "new"]), evidence[evidence.measurement >= 0].drop_duplicates(), numbers


def _tank_readings(ledgers: Sequence[Ledger]) -> pd.DataFrame:
    """Each by the plan of its own time, or else by any that reads it."""
    read = [ledger for ledger in ledgers if len(ledger.tank_readings)]
    if not read:
        return ledgers[-1].tank_readings
    own = (each.tank_readings[each.plans[0].period.holds(each.tank_readings.time.to_numpy())] for each in read)
    readings = pd.concat([*own, *(ledger.tank_readings for ledger in read)])
    return readings[~readings.index.duplicated()].sort_values(["tank", "time"], kind="stable")


def _findings(ledger: Ledger, parts: pd.DataFrame, last: Ledger) -> list[Finding]:
    """Return the ledger's findings that concern the time of its plan."""
    period, consumers = ledger.plans[0].period, set(parts.consumer)
    findings = []
    for finding in ledger.findings:
        if finding.time and not period.start < finding.time <= period.end:
            continue
        if finding.check != catalogue.SOURCE_NOT_IN_PLAN or finding.subject in consumers:
            findings.append(finding)
    measure, last_measure = next(iter(ledger.typed_intervals.cargo)), next(iter(last.typed_intervals.cargo))
    if measure != last_measure:
        message = (
            f"Until {spoken(period.end)} the plan counts cargo by {measure}, and later by {last_measure}. A report has "
            f"one unit, so all its transport work is by {last_measure}."
        )
        findings.append(Finding(catalogue.CARGO_METHOD, "warning", message, subject=measure))
    return findings
