"""One ledger from those that the plan's versions give, each for its own time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.findings import Finding, catalogue
from mrv.ledger import Ledger, cargo_measures
from mrv.times import spoken

_SAME_MEASUREMENT = ["method", "fuel", "consumer", "instrument", "start", "end", "tonnes"]


def spliced(ledgers: Sequence[Ledger]) -> Ledger:
    """They have the same intervals and one plan each. None of the intervals reaches across a change of plan."""
    if len(ledgers) == 1:
        return ledgers[0]
    last = ledgers[-1]
    owned = [ledger.plans[0].period.holds(last.intervals.start.to_numpy()) for ledger in ledgers]
    measurements, evidence, numbers = _measurements(ledgers)
    parts = [
        ledger.parts.assign(plan=plan, measurement=numbers[plan][ledger.parts.measurement])[own[ledger.parts.interval]]
        for plan, (ledger, own) in enumerate(zip(ledgers, owned, strict=True))
    ]
    # Transport work needs one unit for the whole period, so the last plan's measures stand throughout.
    intervals = pd.concat(
        last.intervals[own].assign(**ledger.intervals[own].filter(last.intervals.columns))
        for ledger, own in zip(ledgers, owned, strict=True)
    )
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
        intervals=intervals,
        logged=logged[logged.consumer.isin(sources)].reset_index(drop=True),
        measurements=measurements,
        evidence=evidence,
        tank_readings=_tank_readings(ledgers),
        surplus_notes=frozenset().union(*(ledger.surplus_notes for ledger in ledgers)),
        parts=pd.concat(parts, ignore_index=True),
        findings=tuple(f for ledger, own in zip(ledgers, parts, strict=True) for f in _findings(ledger, own, last)),
    )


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
    period = ledger.plans[0].period
    findings = [
        finding
        for finding in ledger.findings
        if (period.start < finding.time <= period.end if finding.time else True)
        and (finding.check != catalogue.SOURCE_NOT_IN_PLAN or finding.subject in set(parts.consumer))
    ]
    old, new = cargo_measures(ledger.intervals), cargo_measures(last.intervals)
    if old[0] != new[0]:
        message = (
            f"Until {spoken(period.end)} the plan counts cargo by {old[0]}, and later by {new[0]}. A report has one "
            f"unit, so transport work is by {new[0]} throughout."
        )
        findings.append(Finding(catalogue.CARGO_METHOD, "warning", message, subject=old[0]))
    return findings
