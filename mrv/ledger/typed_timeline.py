"""Conversions from the ledger's DataFrames, until their producers make the typed tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Times
from mrv.ledger.tables import Intervals, Stays, Voyages
from mrv.records.cargo_kinds import MEASURES
from mrv.records.log.table import Events
from mrv.times import TIME


def _get(table: pd.DataFrame, name: str, dtype: object, default: object = None) -> np.ndarray:
    if name in table:
        return table[name].to_numpy(dtype)  # type: ignore[call-overload]
    return np.full(len(table), default, dtype)  # type: ignore[call-overload]


def typed_events(events: pd.DataFrame) -> Events:
    added = [name for name in ("record", "kind", "in_port", "reported_on", "reported_since") if name in events]
    return replace(Events.from_log(events.drop(columns=added)), **{name: events[name].to_numpy() for name in added})


def typed_stays(stays: pd.DataFrame, times: Times) -> Stays:
    first, last = _get(stays, "first", np.intp, -1), _get(stays, "last", np.intp, -1)
    return Stays(
        number=np.arange(len(stays)),
        first_event=first,
        last_event=last,
        declaring_event=_get(stays, "declaring", np.intp, -1),
        start=_get(stays, "start", TIME) if "start" in stays else times[first],
        end=_get(stays, "end", TIME) if "end" in stays else times[last],
        is_call=_get(stays, "call", bool),
        is_cargo_call=_get(stays, "cargo_call", bool),
        count=_get(stays, "count", float, 1.0),
        **{name: _get(stays, name, TIME) for name in ("arrival", "departure")},
        **{name: _get(stays, name, object) for name in ("key", "port", "reason", "why")},
    )


def typed_voyages(voyages: pd.DataFrame) -> Voyages:
    places = [place.rpartition(" row ") for place in _get(voyages, "place", object, " row -1")]
    return Voyages(
        number=np.arange(len(voyages)),
        first_event=_get(voyages, "first", np.intp, -1),
        last_event=_get(voyages, "last", np.intp, -1),
        count=_get(voyages, "count", float),
        schedule_file=np.array([place[0] for place in places], object),
        schedule_row=np.array([int(place[2]) for place in places], np.intp),
        **{name: _get(voyages, name, TIME) for name in ("start", "end", "arrival", "departure")},
        **{name: _get(voyages, name, object) for name in ("origin", "destination", "voyage_type")},
    )


def typed_intervals(intervals: pd.DataFrame) -> Intervals:
    numbers = (
        "hours share distance_nm sea_h manoeuvring_h ice_nm ice_h cargo_heating_t dynamic_positioning_t "
        "cargo_density_t_m3 passenger_share"
    )
    measures = [name[6:] for name in intervals.columns if name[:6] == "cargo_" and name[6:] in MEASURES.values()]
    return Intervals(
        number=np.arange(len(intervals)),
        is_distance_estimate=_get(intervals, "distance_estimate", bool),
        is_cargo_estimate=_get(intervals, "cargo_estimate", bool, False),
        cargo={measure: _get(intervals, f"cargo_{measure}", float) for measure in measures},
        **{name: _get(intervals, name, TIME) for name in ("start", "end")},
        **{name: _get(intervals, name, np.intp) for name in ("event", "stay", "voyage")},
        **{name: _get(intervals, name, float, np.nan) for name in numbers.split()},
    )
