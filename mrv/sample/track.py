"""An invented hourly AIS track of a sample ship: through her log's positions, along the chart's lanes."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.measurement.navigation import great_circle_nm
from mrv.records.log.events import DEPARTURE, key
from mrv.records.ship_records import Records
from mrv.sample.chart import PORTS
from mrv.sample.lanes import Position, Track, tracks
from mrv.times import hours_between

_MARK_NM = 0.5
_ON_THE_LANE_NM = 2.0


def track_csv(records: Records) -> bytes:
    """Return the track as a file, or raise ValueError if the log has no positions.

    The log's distances are not used, so that a wrong one shows against the track.
    """
    log = records.log.assign(north_deg=_degrees(records.log, "Latitude", "North_South", "s"))
    log = log.assign(east_deg=_degrees(log, "Longitude", "East_West", "w")).dropna(subset=["north_deg", "east_deg"])
    log = log.drop_duplicates("time", keep="last").sort_values("time")
    if len(log) < 2:
        raise ValueError("The log has no positions for a track to follow.")
    departures = np.flatnonzero(log.Event.map(key) == DEPARTURE).tolist()
    lines = ["IMO,Timestamp,Latitude,Longitude,SOG"]
    for first, last in pairwise(sorted({0, *departures, len(log) - 1})):
        lines += (f"{records.ship.imo},{fix}" for fix in _fixes(log.iloc[first : last + 1]))
    return "\n".join([*lines, ""]).encode()


def _degrees(log: pd.DataFrame, axis: str, side: str, negative: str) -> pd.Series:
    size = log[f"{axis}_Degree"].abs() + log[f"{axis}_Minutes"].fillna(0) / 60
    return size.mask(log[f"{axis}_{side}"].isin((negative, {"s": "south", "w": "west"}[negative])), -size)


def _fixes(leg: pd.DataFrame) -> list[str]:
    """Return a fix for each full hour from one departure up to the next."""
    start, end = leg.time.iloc[0], leg.time.iloc[-1]
    hours = pd.date_range(start.ceil("h"), end, freq="h")
    hours = hours[hours < end]
    place, run_nm = _way(leg)
    on_way = ~np.isnan(run_nm)
    logged_h, run_nm = hours_between(start.to_numpy(), leg.time.to_numpy())[on_way], run_nm[on_way]
    at_h = hours_between(start.to_numpy(), hours.to_numpy())
    at_nm = np.interp(at_h, logged_h, run_nm)
    speed_kn = np.abs(np.interp(at_h + 0.01, logged_h, run_nm) - at_nm) / 0.01
    return [
        f"{time},{north_deg:.5f},{east_deg:.5f},{knots:.1f}"
        for time, (north_deg, east_deg), knots in zip(
            hours.strftime("%Y-%m-%dT%H:%M:%SZ"), map(place, at_nm), speed_kn, strict=True
        )
    ]


def _way(leg: pd.DataFrame) -> tuple[Callable[[float], Position], Array]:
    """Return a function that gives the position at each mile, and each row's mile, which is NaN off the lane."""
    north_deg, east_deg = leg.north_deg.to_numpy(), leg.east_deg.to_numpy()
    ports = leg.Voyage_From.iloc[0], leg.Voyage_To.iloc[0]
    if set(ports) <= PORTS.keys() and ports[0] != ports[1]:
        marks = _marks(*ports)
        off_nm = great_circle_nm(north_deg[:, None], east_deg[:, None], marks[:, 0], marks[:, 1])
        on_lane = off_nm.min(axis=1) <= _ON_THE_LANE_NM
        if on_lane[0] and on_lane[-1]:
            return lambda run_nm: _on_lane(*ports, run_nm), np.where(on_lane, off_nm.argmin(axis=1) * _MARK_NM, np.nan)
    run_nm = np.cumsum(great_circle_nm(north_deg[:-1], east_deg[:-1], north_deg[1:], east_deg[1:]))
    return Track(*zip(north_deg, east_deg, strict=True)).at, np.append(0.0, run_nm)


def _on_lane(origin: str, destination: str, run_nm: float) -> Position:
    *earlier, inward = tracks(origin, destination)
    for part in earlier:
        if run_nm < part.length_nm:
            return part.at(run_nm)
        run_nm -= part.length_nm
    return inward.at(run_nm)


@cache
def _marks(origin: str, destination: str) -> Array:
    length_nm = sum(part.length_nm for part in tracks(origin, destination))
    return np.array([_on_lane(origin, destination, run_nm) for run_nm in np.arange(0, length_nm + _MARK_NM, _MARK_NM)])
