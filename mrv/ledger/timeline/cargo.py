"""The cargo carried in each interval."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Indices, Mask, divide, last_marked
from mrv.findings import Finding, catalogue
from mrv.ledger.accounting.fuel_account import FuelAccount
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.surveys import Surveys
from mrv.ledger.tables import Intervals, Stays
from mrv.ledger.timeline.discharges import discharged_m3
from mrv.ledger.timeline.fuel_on_board import fuel_on_board_t
from mrv.ledger.timeline.loads import Loads, first_given
from mrv.ledger.timeline.ropax import passenger_shares
from mrv.records.cargo_kinds import HANGING_DECK, MEASURES, PASSENGER_CARS, cargo_methods
from mrv.records.log.events import TRANSFERS


def with_cargo(
    inputs: LedgerInputs, stays: Stays, surveys: Surveys, intervals: Intervals, fuel: FuelAccount
) -> Intervals:
    """Add the cargo by each of the ship's measures, its density, and the passengers' share of a ro-pax ship's fuel."""
    loads, events = Loads(inputs, stays), inputs.events
    load: Indices = np.searchsorted(loads.first_events, intervals.event) - 1
    is_sailing = (intervals.voyage >= 0) & ((intervals.distance_nm != 0) | intervals.is_distance_estimate)
    is_carried = np.isin(np.arange(len(loads.first_events)), load[is_sailing])

    cargo = {}
    is_estimate = np.zeros(len(intervals), bool)
    for method in cargo_methods(inputs.ship, inputs.law):
        if method == "volume_discharged":
            amounts, is_unknown = discharged_m3(inputs, stays, surveys, intervals)
        else:
            declared = _declared(loads, method, intervals, fuel)
            on_board, is_missing = _fill_gaps(loads, stays, declared, _lower_bound(loads, method))
            _remark_on_gaps(loads, method, is_missing & is_carried, is_carried, on_board)
            amounts, is_unknown = on_board[load], is_missing[load]
        cargo[MEASURES[method]] = amounts
        if method != inputs.ship.plan.second_cargo:  # A voluntary figure leaves no gap.
            is_estimate |= is_unknown

    declaring_event = loads.declaring_events[load]
    density_t_m3 = first_given(events.cargo_density_t_m3, divide(events.cargo_t, events.cargo_m3, np.nan))
    intervals = replace(
        intervals,
        cargo=cargo,
        is_cargo_estimate=is_estimate & is_sailing,
        cargo_density_t_m3=density_t_m3[declaring_event],
    )
    if inputs.ship.type != "ro_pax_ship":
        return intervals
    shares = passenger_shares(
        inputs.ship.plan,
        intervals,
        vehicles_t=loads.listed(loads.kinds.passenger_vehicles_t)[declaring_event],
        hanging_m2=loads.listed({HANGING_DECK: 1.0})[declaring_event],
        cars_m2=loads.listed({PASSENGER_CARS: 1.0})[declaring_event],
    )
    return replace(intervals, fuel_shares={"passengers": shares})


def _declared(loads: Loads, method: str, intervals: Intervals, fuel: FuelAccount) -> Array:
    """Return the figure that each event gives by this way of counting."""
    if method == "deadweight":
        return loads.deadweight_t(fuel_on_board_t(loads.inputs, intervals, fuel))
    if method == "teu":
        return loads.teu_t()
    if method == "units":
        return loads.units_t()
    if method == "volume":
        return loads.volume_m3()
    if method == "passengers":
        return loads.events.passengers
    return loads.events.cargo_t


def _lower_bound(loads: Loads, method: str) -> Array:
    """Return a figure for each event that is surely not above the true one, to use where that is missing."""
    events = loads.events
    if method in ("deadweight", "units"):
        return events.cargo_t
    if method == "teu":
        all_empty_t = events.cargo_teu * loads.kinds.empty_teu_t
        return first_given(events.cargo_t, all_empty_t)
    return np.full(len(events), np.nan)


def _fill_gaps(loads: Loads, stays: Stays, figures: Array, lower_bound: Array) -> tuple[Array, Mask]:
    """Return the cargo of each load, and which loads have no figure.

    A stop without cargo work changes nothing. Any other gap takes the leg's next figure, the lower bound, or else 0.
    """
    declared = figures[loads.declaring_events]
    filled = first_given(declared, _next_figure_on_leg(loads, stays, figures), lower_bound[loads.declaring_events])

    kinds = loads.events.kind[loads.first_events]
    ends_a_transfer = np.append(False, (kinds[:-1] == TRANSFERS[0]) & (kinds[1:] == TRANSFERS[1]))
    ends_an_idle_stay = np.isin(loads.first_events, stays.last_event[~stays.is_cargo_call])
    is_unchanged = np.isnan(declared) & (ends_an_idle_stay | ends_a_transfer)
    last_change = last_marked(~is_unchanged, 0)
    return np.nan_to_num(filled)[last_change], np.isnan(declared)[last_change]


def _next_figure_on_leg(loads: Loads, stays: Stays, figures: Array) -> Array:
    """Return the first figure after each load's start, if one comes before the next stay and the next load."""
    event_count = len(figures)
    next_stay = np.searchsorted(stays.first_event, loads.first_events, "right")
    leg_end = np.append(stays.first_event, event_count - 1)[next_stay]
    leg_end = np.minimum(leg_end, np.append(loads.first_events[1:] - 1, event_count))
    events_with_figure = np.append(np.flatnonzero(~np.isnan(figures)), event_count)
    following = events_with_figure[np.searchsorted(events_with_figure, loads.declaring_events)]
    return np.where(following <= leg_end, np.append(figures, np.nan)[following], np.nan)


def _remark_on_gaps(loads: Loads, method: str, is_missing: Mask, is_carried: Mask, on_board: Array) -> None:
    figure = "number of passengers" if method == "passengers" else f"cargo (by {method})"
    if is_missing.sum() > 1 and is_missing.sum() == is_carried.sum():
        message = (
            f"No departure gives the {figure}. Transport work is calculated from low estimates. "
            "Enter the figure on each Departure."
        )
        loads.inputs.findings.append(Finding(catalogue.CARGO_MISSING, "error", message))
        return
    for load in np.flatnonzero(is_missing):
        message = (
            f"The {figure} is missing or impossible here. We use {on_board[load]:.10g} as a low estimate. "
            "Enter the correct figure."
        )
        loads.inputs.remark(loads.first_events[load], catalogue.CARGO_MISSING, "warning", message, subject=method)
