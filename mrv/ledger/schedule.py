"""A ledger by standard routes, for a ship that is exempt from monitoring each voyage (Article 9(2)).

The period's fuel still comes from the plan's method. The schedule gives distance, time and cargo, and
shares that fuel out: so much an hour at berth, and the rest by distance (ESSF guidance, 4.2).
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, divide
from mrv.findings import Finding, catalogue
from mrv.ledger import ENTRY_KEYS, MEASURED_GASES, Ledger
from mrv.ledger.corrections import corrected
from mrv.ledger.timeline.routes import Routes, scheduled_intervals, scheduled_stays, scheduled_voyages
from mrv.records.log.fuel import fuel_codes
from mrv.records.parsing.tables import empty_table
from mrv.records.schema import SCHEDULE
from mrv.records.ship_records import Records
from mrv.times import TIME, Period, hours_between

_NO_ROUTES = empty_table(SCHEDULE).assign(start=np.zeros(0, TIME), end=np.zeros(0, TIME), count=0.0)


def routes_in(records: Records, period: Period, findings: list[Finding]) -> pd.DataFrame:
    """Return the schedule's rows that touch the period. Their `count` is their share of the voyages, by time."""
    if records.schedule.empty:
        return _NO_ROUTES
    routes = corrected(records.schedule, ["time", "Last_Day", "Voyage_From", "Voyage_To", "Distance_nm"], findings)
    first, last = routes.First_Day.to_numpy(), routes.Last_Day.to_numpy() + np.timedelta64(1, "D")
    start, end = np.maximum(first, np.array(period.start, TIME)), np.minimum(last, np.array(period.end, TIME))
    count = routes.Voyages * hours_between(start, end) / hours_between(first, last)
    return routes.assign(start=start, end=end, count=count)[count > 0].reset_index(drop=True)


def by_schedule(ledger: Ledger, routes_of_year: pd.DataFrame, period: Period) -> Ledger:
    """Return the ledger in which each route is one voyage and one stay at its destination, with an interval each."""
    findings = list(ledger.findings)
    schedule = routes_in(ledger.records, period, findings)
    if schedule.empty:
        schedule = routes_of_year.assign(start=period.start, end=period.end, count=0.0)
    routes = Routes.from_schedule(schedule)
    distance_nm = routes.distance_nm * routes.count
    if not distance_nm.any():
        message = "The schedule has no distance in this period. Its fuel is shared equally among the year's routes."
        findings.append(Finding(catalogue.SCHEDULE, "error", message, subject="Distance_nm"))
    by_distance = divide(distance_nm, distance_nm.sum(), 1 / len(routes))
    intervals = scheduled_intervals(ledger, routes, period, by_distance, findings)

    berth_t = routes.berth_fuel_t_h * (routes.berth_h * routes.count)
    if not berth_t.any():
        message = "The schedule gives no fuel at berth, so all of it is counted as burnt on voyages."
        findings.append(Finding(catalogue.SCHEDULE, "warning", message, subject="Berth_Fuel_t_h"))
    berth = pd.DataFrame({"fuel": fuel_codes(routes.berth_fuel, ledger.fuels), "tonnes": berth_t})
    parts = _share_fuel(ledger, period, by_distance, berth, findings)
    return replace(
        ledger,
        typed_voyages=scheduled_voyages(routes),
        typed_stays=scheduled_stays(routes),
        typed_intervals=intervals,
        parts=parts,
        findings=tuple(findings),
        is_scheduled=True,
    )


def _share_fuel(
    ledger: Ledger, period: Period, by_distance: Array, berth: pd.DataFrame, findings: list[Finding]
) -> pd.DataFrame:
    parts = ledger.parts[period.holds(ledger.typed_intervals.start)[ledger.parts.interval]]
    amounts = ["tonnes", *MEASURED_GASES]
    keys = [
        *ENTRY_KEYS[1:],
        "measurement",
        *(parts[column].notna().rename(f"has {column}") for column in MEASURED_GASES),
    ]
    parts = parts.groupby(keys)[amounts].sum(min_count=1).reset_index()[[*ENTRY_KEYS[1:], "measurement", *amounts]]
    is_main_engine = np.array([ledger.sources[name].kind == "main_engine" for name in parts.consumer], dtype=bool)
    at_berth = np.zeros((len(parts), len(berth)))
    for fuel, wanted in berth[berth.tonnes > 0].groupby("fuel").tonnes:
        own = (parts.fuel == fuel).to_numpy()
        if parts.tonnes[own & ~is_main_engine].sum() >= wanted.sum():
            own = own & ~is_main_engine
        used_t = parts.tonnes[own].sum()
        if used_t < wanted.sum():
            message = (
                f"The schedule has {wanted.sum():.1f} t of {fuel} at berth, but only {used_t:.1f} t was used in all."
            )
            findings.append(Finding(catalogue.SCHEDULE, "error", message, subject=str(fuel)))
        at_berth[np.ix_(own, wanted.index)] = wanted.to_numpy() / max(used_t, wanted.sum())
    shares = np.hstack([np.outer(1 - at_berth.sum(axis=1), by_distance), at_berth])
    part, interval = np.nonzero(shares)
    shared = parts.iloc[part].reset_index(drop=True)
    return shared.assign(interval=interval, **{column: shared[column] * shares[part, interval] for column in amounts})
