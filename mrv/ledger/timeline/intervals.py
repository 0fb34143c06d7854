"""The time between the log's events, with its distance and its hours at sea."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

import numpy as np

from mrv.arrays import Array, Times, distinct_times, divide, runs
from mrv.findings import catalogue
from mrv.ledger.events.missing_reports import reported_hours
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.tables import Intervals, Stays, Voyages
from mrv.ledger.timeline.distances import fill_in_distances_nm
from mrv.records.log.events import BEGIN_SHIFTING, END_SHIFTING
from mrv.records.log.table import Events
from mrv.times import TIME, hours_between, spoken

_INSTANT_H = 1 / 60  # Events of one minute are set a second apart, and no distance is missing between them.


def interval_edges(times: Times, cuts: Iterable[datetime]) -> Times:
    """Return the log's times, with every New Year and each further cut that lies between them."""
    new_years = np.arange(times[0].astype("datetime64[Y]"), times[-1].astype("datetime64[Y]") + 1).astype(TIME)
    extra = np.concatenate([new_years, np.array(list(cuts), dtype=TIME)])
    return distinct_times(times, extra[(extra > times[0]) & (extra < times[-1])])


def interval_table(events: Events, edges: Times, stays: Stays, voyages: Voyages) -> Intervals:
    """Make the table, still without the columns on fuel and cargo, which depend on the plan.

    An interval that is cut takes its share of its event's figures by time.
    """
    start, end = edges[:-1], edges[1:]
    event = np.searchsorted(events.time, end)
    hours = hours_between(start, end)
    event_h = reported_hours(events, events.time[event - 1], events.time[event], event)
    share = divide(reported_hours(events, start, end, event), event_h)
    is_unreported = share == 0
    stay = stays.holding(event)

    def share_of_hours(column_h: Array) -> Array:
        return np.clip(column_h[event] * share, 0.0, hours)

    sea_h = np.where(stay < 0, hours - np.nan_to_num(share_of_hours(events.anchoring_h)), 0.0)
    # A ship that lay at anchor before some missing reports, and for all the time of the next one, has not sailed.
    lay_at_anchor = (events.anchoring_h[event - 1] > 0) & (events.anchoring_h[event] >= event_h - 1)
    sea_h[is_unreported & lay_at_anchor] = 0.0

    is_shifting = (events.kind[event - 1] == BEGIN_SHIFTING) & (events.kind[event] == END_SHIFTING)
    manoeuvring_h = share_of_hours(events.manoeuvring_h)
    manoeuvring_h = np.where(np.isnan(manoeuvring_h), np.where(is_shifting, hours, 0.0), manoeuvring_h)

    distance_nm = events.distance_nm[event] * share
    not_known = np.full(len(event), np.nan)
    intervals = Intervals(
        number=np.arange(len(event)),
        start=start,
        end=end,
        hours=hours,
        event=event,
        share=share,
        stay=stay,
        voyage=voyages.holding(event),
        distance_nm=np.nan_to_num(distance_nm),
        is_distance_estimate=(np.isnan(distance_nm) | is_unreported) & (sea_h > _INSTANT_H),
        sea_h=sea_h,
        manoeuvring_h=manoeuvring_h,
        ice_nm=events.ice_nm[event] * share,
        ice_h=np.minimum(share_of_hours(events.ice_h), sea_h),
        cargo_heating_t=not_known,
        dynamic_positioning_t=not_known,
        cargo={},
        is_cargo_estimate=np.zeros(len(event), bool),
        cargo_density_t_m3=not_known,
        fuel_shares={},
    )
    if intervals.is_distance_estimate.any():
        return replace(intervals, distance_nm=fill_in_distances_nm(events, intervals))
    return intervals


def with_fuel_for_cargo_and_positioning(inputs: LedgerInputs, intervals: Intervals) -> Intervals:
    """Add the parts of the logged fuel that went to cargo heating and to dynamic positioning."""
    return replace(
        intervals,
        cargo_heating_t=_logged_for_t(inputs, intervals, "Cargo_heating"),
        dynamic_positioning_t=_logged_for_t(inputs, intervals, "DP"),
    )


def _logged_for_t(inputs: LedgerInputs, intervals: Intervals, user: str) -> Array:
    return inputs.tonnes_by_event(inputs.figures.user == user)[intervals.event] * intervals.share


def remark_on_missing_distances(inputs: LedgerInputs, intervals: Intervals) -> None:
    """The time of a missing report has a finding of its own, and so gets none here."""
    for first, last in runs(intervals.is_distance_estimate & (intervals.share != 0)):
        first_event, last_event = intervals.event[first], intervals.event[last]
        estimate_nm = intervals.distance_nm[first : last + 1].sum()
        if estimate_nm:
            estimate = f"We estimate {estimate_nm:.0f} nm from the positions or the speed."
        else:
            estimate = "The log has no positions for this time, so we count 0 nm."
        message = (
            f"No distance is reported at sea from {spoken(inputs.times[first_event - 1])} to "
            f"{spoken(inputs.times[last_event])}. {estimate} Enter the distance."
        )
        stake_t = inputs.logged_t(first_event - 1, last_event)
        inputs.remark(first_event, catalogue.DISTANCE_MISSING, "warning", message, at_stake_t=stake_t)
