"""A ledger by standard routes, for a ship that is exempt from monitoring each voyage (Article 9(2)).

The period's fuel still comes from the plan's method. The schedule gives distance, time and cargo, and
shares that fuel out: so much an hour at berth, and the rest by distance (ESSF guidance, 4.2).
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, Texts, divide, totals
from mrv.findings import Finding, catalogue
from mrv.grouping import first_rows, group_numbers
from mrv.ledger import Ledger
from mrv.ledger.corrections import corrected
from mrv.ledger.fuel_tables import Parts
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
    parts = _parts_of_period(ledger, period)
    at_berth = _shares_at_berth(ledger, parts, fuel_codes(routes.berth_fuel, ledger.fuels), berth_t, findings)
    # The voyages' intervals come first, and then those of the stays.
    shares = np.hstack([np.outer(1 - at_berth.sum(axis=1), by_distance), at_berth])
    part, interval = np.nonzero(shares)
    return replace(
        ledger,
        voyages=scheduled_voyages(routes),
        stays=scheduled_stays(routes),
        intervals=intervals,
        parts=replace(parts.take(part).scaled(shares[part, interval]), interval=interval),
        findings=tuple(findings),
        is_scheduled=True,
    )


def _parts_of_period(ledger: Ledger, period: Period) -> Parts:
    """Add up the period's parts over all its intervals. The schedule knows no stocks, so a stock is just its fuel."""
    parts = ledger.parts
    parts = parts.take(period.holds(ledger.intervals.start)[parts.interval])
    keys = (parts.consumer, parts.fuel, parts.batch, parts.method, parts.estimate, parts.plan, parts.measurement)
    group = group_numbers(*keys, *parts.gases_measured())
    first = parts.take(first_rows(group))
    return replace(
        first,
        tonnes=totals(group, parts.tonnes, len(first)),
        measured_co2_t=totals(group, parts.measured_co2_t, len(first)),
        measured_ch4_t=totals(group, parts.measured_ch4_t, len(first)),
        measured_n2o_t=totals(group, parts.measured_n2o_t, len(first)),
        stock=first.fuel,
    )


def _shares_at_berth(ledger: Ledger, parts: Parts, berth_fuel: Texts, berth_t: Array, findings: list[Finding]) -> Array:
    """Return the share of each part that is burnt at each route's berth. The main engine gives only if it must."""
    is_main_engine = np.array([ledger.sources[name].kind == "main_engine" for name in parts.consumer], dtype=bool)
    shares = np.zeros((len(parts), len(berth_t)))
    for fuel in sorted(set(berth_fuel[berth_t > 0])):
        routes = np.flatnonzero((berth_fuel == fuel) & (berth_t > 0))
        needed_t, is_giving = berth_t[routes].sum(), parts.fuel == fuel
        if parts.tonnes[is_giving & ~is_main_engine].sum() >= needed_t:
            is_giving &= ~is_main_engine
        used_t = parts.tonnes[is_giving].sum()
        if used_t < needed_t:
            message = f"The schedule has {needed_t:.1f} t of {fuel} at berth, but only {used_t:.1f} t was used in all."
            findings.append(Finding(catalogue.SCHEDULE, "error", message, subject=fuel))
        shares[np.ix_(is_giving, routes)] = berth_t[routes] / max(used_t, needed_t)
    return shares
