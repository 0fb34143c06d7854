"""The stays, voyages and intervals of a ship that reports from its schedule."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Texts, Times, sum_if_given
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.itinerary.tables import REASON_WORDS, Reason
from mrv.ledger import Ledger
from mrv.ledger.tables import Intervals, Stays, Voyages
from mrv.ledger.timeline.ropax import passenger_shares
from mrv.tables import Table
from mrv.times import TIME, Period


@dataclass(frozen=True, eq=False)
class Routes(Table):
    """Each row is a row of the schedule, cut to one period."""

    time: Times  # the schedule's first day
    file: Texts
    row: Indices
    start: Times
    end: Times
    origin: Texts
    destination: Texts
    count: Array  # the voyages within the period
    # These five are for one voyage.
    distance_nm: Array
    sea_h: Array
    berth_h: Array
    cargo: Array
    passengers: Array
    berth_fuel: Texts
    berth_fuel_t_h: Array

    @classmethod
    def from_schedule(cls, rows: pd.DataFrame) -> Self:
        """Convert rows of the schedule that have been given a `start`, an `end` and a `count`."""
        return cls(
            time=rows["time"].to_numpy(TIME),
            file=rows["file"].to_numpy(object),
            row=rows["row"].to_numpy(),
            start=rows["start"].to_numpy(TIME),
            end=rows["end"].to_numpy(TIME),
            origin=rows["Voyage_From"].to_numpy(object),
            destination=rows["Voyage_To"].to_numpy(object),
            count=rows["count"].to_numpy(),
            distance_nm=rows["Distance_nm"].to_numpy(),
            sea_h=rows["Hours_At_Sea"].to_numpy(),
            berth_h=rows["Hours_At_Berth"].fillna(0).to_numpy(),
            cargo=(rows["Total_Cargo"] / rows["Voyages"]).to_numpy(),
            passengers=(rows["Total_Passengers"] / rows["Voyages"]).to_numpy(),
            berth_fuel=rows["Berth_Fuel_Type"].to_numpy(object),
            berth_fuel_t_h=rows["Berth_Fuel_t_h"].fillna(0).to_numpy(),
        )


def scheduled_voyages(routes: Routes) -> Voyages:
    no_event, never = np.full(len(routes), -1), np.full(len(routes), None, TIME)
    return Voyages(
        number=np.arange(len(routes)),
        origin=routes.origin,
        destination=routes.destination,
        first_event=no_event,
        last_event=no_event,
        start=routes.start,
        end=routes.end,
        departure=never,
        arrival=never,
        voyage_type=np.full(len(routes), "", object),
        count=routes.count,
        schedule_file=routes.file,
        schedule_row=routes.row,
    )


def scheduled_stays(routes: Routes) -> Stays:
    no_event, never = np.full(len(routes), -1), np.full(len(routes), None, TIME)
    return Stays(
        number=np.arange(len(routes)),
        key=np.full(len(routes), "", object),
        port=routes.destination,
        first_event=no_event,
        last_event=no_event,
        declaring_event=no_event,
        start=routes.start,
        end=routes.end,
        arrival=never,
        departure=never,
        is_call=np.ones(len(routes), bool),
        is_cargo_call=np.ones(len(routes), bool),
        reason=np.array([Reason.SCHEDULED], object).repeat(len(routes)),
        why=np.full(len(routes), REASON_WORDS[Reason.SCHEDULED], object),
        count=routes.count,
    )


def scheduled_intervals(
    ledger: Ledger, routes: Routes, period: Period, by_distance: Array, findings: list[Finding]
) -> Intervals:
    """Return an interval for each voyage, and then one for each stay.

    What only the log gives, such as the distance in ice, is shared among the voyages as `by_distance` says.
    """
    logged = ledger.intervals.take(period.holds(ledger.intervals.start))
    number, no_row = np.arange(len(routes)), np.full(len(routes), -1)
    zero, not_known = np.zeros(len(routes)), np.full(len(routes), np.nan)
    cargo, is_cargo_missing = _cargo(list(logged.cargo), routes, findings)
    at_sea = Intervals(
        number=number,
        start=routes.start,
        end=routes.end,
        hours=routes.sea_h * routes.count,
        event=no_row,
        share=not_known,
        stay=no_row,
        voyage=number,
        distance_nm=routes.distance_nm * routes.count,
        is_distance_estimate=np.zeros(len(routes), bool),
        sea_h=routes.sea_h * routes.count,
        manoeuvring_h=zero,
        ice_nm=_total(logged.ice_nm) * by_distance,
        ice_h=_total(logged.ice_h) * by_distance,
        cargo_heating_t=_total(logged.cargo_heating_t) * by_distance,
        dynamic_positioning_t=_total(logged.dynamic_positioning_t) * by_distance,
        cargo=cargo,
        is_cargo_estimate=is_cargo_missing,
        cargo_density_t_m3=not_known,
        fuel_shares={},
    )
    if ledger.intervals.has_passenger_share:
        shares = passenger_shares(ledger.records.ship.plan, at_sea, not_known, not_known, not_known)
        at_sea = replace(at_sea, fuel_shares={"passengers": shares})
    at_berth = replace(
        at_sea,
        number=number + len(routes),
        hours=routes.berth_h * routes.count,
        stay=number,
        voyage=no_row,
        distance_nm=zero,
        sea_h=zero,
        # These are 0, unless the log does not give them at all.
        ice_nm=at_sea.ice_nm * 0,
        ice_h=at_sea.ice_h * 0,
        cargo_heating_t=at_sea.cargo_heating_t * 0,
        dynamic_positioning_t=at_sea.dynamic_positioning_t * 0,
        is_cargo_estimate=np.zeros(len(routes), bool),
    )
    return Intervals.concatenate([at_sea, at_berth])


def _total(values: Array) -> float:
    total = sum_if_given(values)
    return np.nan if total is None else total


def _cargo(measures: list[str], routes: Routes, findings: list[Finding]) -> tuple[dict[str, Array], Mask]:
    """Return one voyage's cargo by the mandatory measures, and which routes lack a figure."""
    cargo = {}
    if "passengers" in measures:
        cargo["passengers"] = routes.passengers
    freight_measures = [measure for measure in measures if measure != "passengers"]
    if freight_measures:
        cargo[freight_measures[0]] = routes.cargo
    is_missing = np.any([np.isnan(amounts) for amounts in cargo.values()], axis=0)
    for route in np.flatnonzero(is_missing):
        place = Place.of_event(routes, route)
        message = "This route has no total of cargo or passengers, so we count 0. Enter the total in the schedule."
        findings.append(Finding(catalogue.SCHEDULE, "warning", message, place=place, subject=str(place)))
    return {measure: np.nan_to_num(amounts) for measure, amounts in cargo.items()}, is_missing
