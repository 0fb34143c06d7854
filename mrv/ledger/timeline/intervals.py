"""The time between log rows, with its distance and hours at sea."""

from collections.abc import Iterable
from datetime import datetime

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times, divide, runs
from mrv.findings import catalogue
from mrv.frames import array_of, frame, where
from mrv.ledger.events.missing_reports import reported_hours
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.timeline.distances import with_estimated_distances
from mrv.ledger.timeline.voyages import holder_of
from mrv.records.log.events import BEGIN_SHIFTING, END_SHIFTING
from mrv.times import TIME, hours_between, spoken


def interval_edges(times: Times, cuts: Iterable[datetime]) -> Times:
    """The log's times, with every New Year and each further cut between them."""
    new_years = np.arange(times[0].astype("datetime64[Y]"), times[-1].astype("datetime64[Y]") + 1).astype(TIME)
    extra = np.concatenate([new_years, np.array(list(cuts), dtype=TIME)])
    return np.union1d(times, extra[(extra > times[0]) & (extra < times[-1])])


def interval_table(work: Workings, edges: Times, stays: pd.DataFrame, voyages: pd.DataFrame) -> pd.DataFrame:
    """An interval that is cut takes its row's figures by time; `share` is its part of that row.

    It is 0 for the time of a missing report.
    """
    log, times = work.events, work.times
    event = np.searchsorted(times, edges[1:])
    hours = hours_between(edges[:-1], edges[1:])
    row_hours = reported_hours(log, times[event - 1], times[event], event)
    share = divide(reported_hours(log, edges[:-1], edges[1:], event), row_hours)
    unreported = share == 0
    stay, voyage = holder_of(stays, event), holder_of(voyages, event)

    def part(column: str) -> Array:
        return array_of(log, column)[event] * share

    def fuel_for(user: str) -> Array:
        own = array_of(work.figures, "user") == user
        return work.by_event(where(work.figures, own))[event] * share if own.any() else np.full(len(event), np.nan)

    def hours_in(column: str) -> Array:
        return np.clip(part(column), 0.0, hours)

    sea_h = np.where(stay < 0, hours - np.nan_to_num(hours_in("Time_Elapsed_Anchoring")), 0.0)
    # A ship that lay at anchor before some missing reports, and for all the time of the next one, has not sailed.
    anchoring_h = array_of(log, "Time_Elapsed_Anchoring")
    lay_at_anchor = (anchoring_h[event - 1] > 0) & (anchoring_h[event] >= row_hours - 1)
    sea_h = np.where(unreported & lay_at_anchor, 0.0, sea_h)
    # Events of one minute are set a second apart, and no distance is missing between them.
    unlogged = (np.isnan(part("Distance")) | unreported) & (sea_h > 1 / 60)
    distance_nm = np.nan_to_num(part("Distance"))
    if unlogged.any():
        distance_nm = with_estimated_distances(log, event, stay, hours, sea_h, distance_nm, unlogged)
        _remark_on_distances(work, event, unlogged & ~unreported, distance_nm)
    kinds = array_of(log, "kind")
    shifting = (kinds[event] == END_SHIFTING) & (kinds[event - 1] == BEGIN_SHIFTING)
    manoeuvring_h = hours_in("Time_Elapsed_Maneuvering")
    return frame(
        {
            "start": edges[:-1],
            "end": edges[1:],
            "hours": hours,
            "event": event,
            "share": share,
            "stay": stay,
            "voyage": voyage,
            "distance_nm": distance_nm,
            "distance_estimate": unlogged,
            "sea_h": sea_h,
            "manoeuvring_h": np.where(np.isnan(manoeuvring_h), shifting * hours, manoeuvring_h),
            "ice_nm": part("Distance_Ice"),
            "ice_h": np.minimum(hours_in("Time_Elapsed_Ice"), sea_h),
            "cargo_heating_t": fuel_for("Cargo_heating"),
            "dynamic_positioning_t": fuel_for("DP"),
        }
    )


def _remark_on_distances(work: Workings, event: np.ndarray, unlogged: Mask, distance_nm: Array) -> None:
    for first, last in runs(unlogged):
        taken_nm = distance_nm[first : last + 1].sum()
        taken = f"By the positions or the speed, {taken_nm:.0f} nm are" if taken_nm else "With no positions, 0 nm is"
        message = (
            f"No distance is reported at sea from {spoken(work.times[event[first] - 1])} to "
            f"{spoken(work.times[event[last]])}. {taken} taken as an estimate."
        )
        stake_t = work.logged_t(event[first] - 1, event[last])
        work.remark(
            event[first], catalogue.DISTANCE_MISSING, "warning", f"{message} Enter the distance.", at_stake_t=stake_t
        )
