"""A ledger by standard routes, for a ship that is exempt from monitoring each voyage (Article 9(2)).

The period's fuel still comes from the plan's method. The schedule gives distance, time and cargo, and
shares that fuel out: so much an hour at berth, and the rest by distance (ESSF guidance, 4.2).
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, divide
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.frames import rows_where
from mrv.itinerary.tables import REASON_WORDS, Reason
from mrv.ledger import ENTRY_KEYS, MEASURED_GASES, Ledger, cargo_measures
from mrv.ledger.corrections import corrected
from mrv.ledger.timeline.ropax import passenger_shares
from mrv.records.log.fuel import fuel_codes
from mrv.records.parsing.tables import empty_table
from mrv.records.schema import SCHEDULE
from mrv.records.ship_records import Records
from mrv.times import TIME, Period, hours_between

_NO_ROUTES = empty_table(SCHEDULE).assign(start=np.zeros(0, TIME), end=np.zeros(0, TIME), count=0.0)


def routes_in(records: Records, period: Period, findings: list[Finding]) -> pd.DataFrame:
    """The schedule's rows that touch the period, with `count`: their voyages within it, by time."""
    if records.schedule.empty:
        return _NO_ROUTES
    routes = corrected(records.schedule, ["time", "Last_Day", "Voyage_From", "Voyage_To", "Distance_nm"], findings)
    first, last = routes.First_Day.to_numpy(), routes.Last_Day.to_numpy() + np.timedelta64(1, "D")
    start, end = np.maximum(first, np.array(period.start, TIME)), np.minimum(last, np.array(period.end, TIME))
    count = routes.Voyages * hours_between(start, end) / hours_between(first, last)
    return routes.assign(start=start, end=end, count=count)[count > 0].reset_index(drop=True)


def by_schedule(ledger: Ledger, of_year: pd.DataFrame, period: Period) -> Ledger:
    """Each route becomes one voyage and one stay at its destination, with an interval each."""
    findings = list(ledger.findings)
    routes = routes_in(ledger.records, period, findings)
    if routes.empty:
        routes = of_year.assign(start=period.start, end=period.end, count=0.0)
    if not (routes.Distance_nm * routes["count"]).any():
        message = "The schedule has no distance in this period. Its fuel is shared equally among the year's routes."
        findings.append(Finding(catalogue.SCHEDULE, "error", message, subject="Distance_nm"))
    number, never = np.arange(len(routes)), np.full(len(routes), None, TIME)
    spans = {"start": routes.start, "end": routes.end, "departure": never, "arrival": never, "count": routes["count"]}
    ports = {"origin": routes.Voyage_From, "destination": routes.Voyage_To}
    voyages = pd.DataFrame(
        {**ports, **spans, "voyage_type": "", "place": list(map(Place, routes.file, routes.row.tolist()))}
    )
    reason = {"reason": Reason.SCHEDULED, "why": REASON_WORDS[Reason.SCHEDULED], "key": ""}
    stays = pd.DataFrame({"port": routes.Voyage_To, **spans, "call": True, "cargo_call": True, **reason})

    sea_h, berth_h = routes.Hours_At_Sea * routes["count"], routes.Hours_At_Berth.fillna(0) * routes["count"]
    common = {"start": routes.start, "end": routes.end, "event": -1, "manoeuvring_h": 0.0, "distance_estimate": False}
    at_sea = pd.DataFrame({**common, "hours": sea_h, "sea_h": sea_h, "voyage": number, "stay": -1})
    at_sea = at_sea.assign(distance_nm=routes.Distance_nm * routes["count"], **_cargo(ledger, routes, findings))
    at_berth = at_sea.assign(hours=berth_h, sea_h=0.0, distance_nm=0.0, voyage=-1, stay=number, cargo_estimate=False)
    intervals = pd.concat([at_sea, at_berth], ignore_index=True)
    by_distance = divide(at_sea.distance_nm.to_numpy(), at_sea.distance_nm.sum(), 1 / len(routes))
    logged = ledger.intervals[period.holds(ledger.intervals.start.to_numpy())]
    for name in ("ice_nm", "ice_h", "cargo_heating_t", "dynamic_positioning_t"):
        intervals[name] = logged[name].sum(min_count=1) * np.append(by_distance, np.zeros(len(routes)))
    intervals["cargo_density_t_m3"] = np.nan
    if "passenger_share" in ledger.intervals:
        shares = passenger_shares(ledger.records.ship.plan, at_sea, *np.full((3, len(routes)), np.nan))
        intervals = intervals.assign(passenger_share=np.tile(shares, 2))

    berth_t = (routes.Berth_Fuel_t_h.fillna(0) * berth_h).to_numpy()
    if not berth_t.any():
        message = "The schedule gives no fuel at berth, so all of it is counted as burnt on voyages."
        findings.append(Finding(catalogue.SCHEDULE, "warning", message, subject="Berth_Fuel_t_h"))
    berth = pd.DataFrame({"fuel": fuel_codes(routes.Berth_Fuel_Type, ledger.fuels), "tonnes": berth_t})
    parts = _share_fuel(ledger, period, by_distance, berth, findings)
    return replace(
        ledger,
        voyages=voyages,
        stays=stays,
        intervals=intervals,
        parts=parts,
        findings=tuple(findings),
        is_scheduled=True,
    )


def _cargo(ledger: Ledger, routes: pd.DataFrame, findings: list[Finding]) -> dict[str, pd.Series]:
    mandatory = next((f"cargo_{name}" for name in cargo_measures(ledger.intervals) if name != "passengers"), None)
    sources = {"cargo_passengers": "Total_Passengers", mandatory: "Total_Cargo"}
    totals = {name: routes[column] for name, column in sources.items() if name and name in ledger.intervals}
    missing = pd.concat(totals.values(), axis=1).isna().any(axis=1)
    for route in rows_where(routes, missing):
        message = "This route's total of cargo or passengers is missing; 0 is taken, so as not to overstate it."
        findings.append(
            Finding(catalogue.SCHEDULE, "warning", message, place=Place.of_row(route), subject=str(Place.of_row(route)))
        )
    return {name: total.fillna(0) / routes.Voyages for name, total in totals.items()} | {"cargo_estimate": missing}


def _share_fuel(
    ledger: Ledger, period: Period, by_distance: Array, berth: pd.DataFrame, findings: list[Finding]
) -> pd.DataFrame:
    parts = ledger.parts[period.holds(ledger.intervals.start.to_numpy())[ledger.parts.interval]]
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
