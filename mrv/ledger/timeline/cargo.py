"""The cargo carried in each interval."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, divide, last_marked, totals
from mrv.findings import Finding, catalogue
from mrv.frames import array_of, widened
from mrv.ledger.accounting.fuel_account import FuelAccount
from mrv.ledger.inputs.deliveries import delivered_until_t
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.method_a import logged_stocks_t
from mrv.ledger.measuring.missing_surveys import NO_RECORD
from mrv.ledger.timeline.loads import Loads, first_given
from mrv.ledger.timeline.ropax import passenger_shares
from mrv.ledger.timeline.voyages import holder_of
from mrv.measurement.cargo import still_to_discharge_m3
from mrv.records.cargo_kinds import HANGING_DECK, MEASURES, PASSENGER_CARS, cargo_methods
from mrv.records.log.events import TRANSFERS


def with_cargo(
    loads: Loads, stays: pd.DataFrame, surveys: pd.DataFrame, intervals: pd.DataFrame, fuel: FuelAccount
) -> pd.DataFrame:
    """Adds `cargo_<measure>` for each of the ship's measures, the first being the mandatory one."""
    work = loads.work
    load: Indices = np.searchsorted(loads.events, array_of(intervals, "event")) - 1
    sails = (array_of(intervals, "voyage") >= 0) & (
        (array_of(intervals, "distance_nm") != 0) | array_of(intervals, "distance_estimate")
    )
    carrying = np.isin(np.arange(len(loads.events)), load[sails])
    columns: dict[str, Array] = {}
    estimate = np.zeros(len(intervals), bool)
    for method in cargo_methods(work.ship, work.law):
        name = f"cargo_{MEASURES[method]}"
        if method == "volume_discharged":
            columns[name], unknown = _discharged_m3(work, stays, surveys, intervals)
        else:
            figures, lower_bound = _declared(loads, method, intervals, fuel)
            on_board, missing = _fill_gaps(loads, stays, figures, lower_bound)
            _remark_on_gaps(loads, method, missing & carrying, carrying, on_board)
            columns[name], unknown = on_board[load], missing[load]
        estimate |= unknown & (method != work.ship.plan.second_cargo)  # a voluntary figure leaves no gap

    mass_t, volume_m3 = loads.column("Cargo_Mt"), loads.column("Cargo_M3")
    density_t_m3 = first_given(loads.column("Cargo_Density"), divide(mass_t, volume_m3, np.nan))
    intervals = widened(
        intervals,
        **columns,
        cargo_estimate=estimate & sails,
        cargo_density_t_m3=density_t_m3[loads.rows][load],
    )
    if work.ship.type != "ro_pax_ship":
        return intervals
    vehicles_t, hanging_m2, cars_m2 = (
        loads.listed(values)[loads.rows][load]
        for values in (loads.kinds.passenger_vehicles_t, {HANGING_DECK: 1.0}, {PASSENGER_CARS: 1.0})
    )
    return widened(
        intervals, passenger_share=passenger_shares(work.ship.plan, intervals, vehicles_t, hanging_m2, cars_m2)
    )


def _declared(loads: Loads, method: str, intervals: pd.DataFrame, fuel: FuelAccount) -> tuple[Array, Array]:
    """The figure on each row, and one that is surely not above it, for when it is missing."""
    none = np.full(len(loads.log), np.nan)
    if method == "deadweight":
        return loads.deadweight_t(_fuel_on_board_t(loads.work, intervals, fuel)), loads.column("Cargo_Mt")
    if method == "teu":
        all_empty_t = loads.column("Cargo_Total_TEU") * loads.kinds.empty_teu_t
        return loads.teu_t(), first_given(loads.column("Cargo_Mt"), all_empty_t)
    if method == "units":
        return loads.units_t(), loads.column("Cargo_Mt")
    if method == "volume":
        return loads.volume_m3(), none
    return loads.column("Passengers" if method == "passengers" else "Cargo_Mt"), none


def _fill_gaps(loads: Loads, stays: pd.DataFrame, figures: Array, lower_bound: Array) -> tuple[Array, Mask]:
    """A stop without cargo work changes nothing. Elsewhere a gap takes the leg's next figure, or else 0."""
    events = loads.events
    declared, kinds = figures[loads.rows], array_of(loads.log, "kind")[events]
    ends_a_transfer = np.append(False, (kinds[1:] == TRANSFERS[1]) & (kinds[:-1] == TRANSFERS[0]))
    unchanged = np.isnan(declared) & (
        np.isin(events, array_of(stays, "last")[~array_of(stays, "cargo_call")]) | ends_a_transfer
    )
    leg_end = np.append(array_of(stays, "first"), len(figures) - 1)[
        np.searchsorted(array_of(stays, "first"), events, "right")
    ]
    leg_end = np.minimum(leg_end, np.append(events[1:] - 1, len(figures)))
    given = np.append(np.flatnonzero(~np.isnan(figures)), len(figures))
    following = given[np.searchsorted(given, loads.rows)]
    later = np.where(following <= leg_end, np.append(figures, np.nan)[following], np.nan)
    filled = np.nan_to_num(first_given(declared, later, lower_bound[loads.rows]))
    source = last_marked(~unchanged, 0)
    return filled[source], np.isnan(declared)[source]


def _remark_on_gaps(loads: Loads, method: str, missing: Mask, carrying: Mask, on_board: Array) -> None:
    what = "number of passengers" if method == "passengers" else f"cargo (by {method})"
    if missing.sum() > 1 and missing.sum() == carrying.sum():
        message = f"No departure gives the {what}. Transport work rests on estimates that do not overstate it."
        loads.work.findings.append(Finding(catalogue.CARGO_MISSING, "error", message))
        return
    for at in np.flatnonzero(missing):
        message = (
            f"The {what} is missing or impossible here. "
            f"{on_board[at]:.10g} is taken, as an estimate that does not overstate it."
        )
        loads.work.remark(loads.events[at], catalogue.CARGO_MISSING, "warning", message, subject=method)


def _fuel_on_board_t(work: Workings, intervals: pd.DataFrame, account: FuelAccount) -> Array:
    """At each event: the row's own stocktake, or the last one carried forward by deliveries and the ledger."""
    times, count = work.times, len(work.times)
    stocks = {fuel: (times[~np.isnan(t)], t[~np.isnan(t)]) for fuel, t in logged_stocks_t(work).items()}
    for fuel, periods in account.measurements[account.measurements.method == "B"].groupby("fuel"):
        sounded = (
            np.append(periods.start.iloc[:1], periods.end),
            np.append(periods.opening_t.iloc[0], periods.closing_t),
        )
        stocks.setdefault(fuel, sounded)
    on_board_t = np.zeros(count) if stocks else np.full(count, np.nan)
    for fuel, (taken, stock_t) in stocks.items():
        burnt, delivered = account.parts[account.parts.stock == fuel], work.deliveries.of(fuel)
        burnt_t = np.cumsum(totals(array_of(intervals, "event")[burnt.interval], array_of(burnt, "tonnes"), count))
        at = np.concatenate([times, taken])
        book_t = delivered_until_t(delivered, at)
        book_t -= np.interp(at.astype(np.int64), times.astype(np.int64), burnt_t)
        last = np.maximum(np.searchsorted(taken, times, "right") - 1, 0)
        on_board_t += stock_t[last] + book_t[:count] - book_t[count:][last]
    return on_board_t


def _discharged_m3(
    work: Workings, stays: pd.DataFrame, surveys: pd.DataFrame, intervals: pd.DataFrame
) -> tuple[Array, Mask]:
    """An LNG carrier's cargo is what it lands later, before it next loads. Surveys go before the log's Cargo_M3."""
    is_opening, volume_m3 = (surveys.Survey == "opening").to_numpy(), array_of(surveys, "Volume_m3")
    opening = np.flatnonzero(is_opening[:-1] & ~is_opening[1:])
    opened, closed = array_of(surveys, "time")[opening], array_of(surveys, "time")[opening + 1]
    calls = stays[stays.cargo_call & stays.arrival.notna()]
    transfers = np.flatnonzero(work.events.kind.isin(TRANSFERS))
    transfers = transfers[(holder_of(stays, transfers) < 0) & (transfers > 0)]
    first, last = np.append(calls["first"], transfers - 1), np.append(calls["last"], transfers)
    unsurveyed = np.searchsorted(opened, work.times[last], "right") <= np.searchsorted(
        closed, work.times[first], "left"
    )
    logged_m3 = work.events.Cargo_M3
    before_m3 = np.append(
        logged_m3[calls["first"]].where(calls.departure.notna().to_numpy()), logged_m3.ffill()[transfers - 1]
    )
    by_log_m3 = before_m3 - logged_m3.to_numpy()[last]
    unsurveyed[len(calls) :] &= ~np.isnan(by_log_m3[len(calls) :])  # one transfer may have two rows
    # An operation is placed at its end, since an opening survey may come before the Arrival.
    done = np.concatenate([closed, work.times[last][unsurveyed]])
    order = np.argsort(done, kind="stable")
    discharged_m3 = np.concatenate([volume_m3[opening] - volume_m3[opening + 1], by_log_m3[unsurveyed]])[order]
    following = np.searchsorted(done[order], array_of(intervals, "end"))
    cargo_m3 = np.append(still_to_discharge_m3(discharged_m3), 0.0)[following]
    unknown = np.append(np.isnan(discharged_m3), True)[following] & (intervals.voyage >= 0).to_numpy()
    for event in intervals.event[unknown].groupby(intervals.voyage).first():
        message = (
            "No survey or Cargo_M3 says what was discharged at the end of this voyage, so that is not counted as cargo."
        )
        work.remark(event, catalogue.CARGO_MISSING, "warning", message)
    is_logged = surveys.index.to_numpy() == NO_RECORD
    by_log = np.append(is_logged[opening] | is_logged[opening + 1], np.zeros(unsurveyed.sum(), bool))[order]
    return cargo_m3, unknown | (np.append(by_log, False)[following] & (cargo_m3 > 0))
