"""What the log says of each interval, as the model needs it. A value that cannot be is treated as missing."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, divide, last_marked
from mrv.frames import array_of, names_of
from mrv.performance import waves, wind
from mrv.performance.holtrop import KNOT_M_S
from mrv.performance.model import Conditions
from mrv.performance.vessel import Vessel
from mrv.records.log.events import ARRIVAL, DEPARTURE
from mrv.records.log.values import logged
from mrv.times import hours_between

_USUAL_BEAUFORT, _SWELL_PERIOD_S, _LARGEST_CURRENT_KN = 4.0, 9.0, 4.0
_SERVICE_SPEED, _TOP_SPEED = 0.85, 1.5  # in reference speeds
_LIGHTEST, _USUAL_DRAUGHT = 0.55, 0.85  # of the summer draught


@dataclass(frozen=True)
class Observed:
    """One value for each event of the log."""

    days: Array  # since 1970, at the interval's middle
    clock_h: Array
    sailing_h: Array
    distance_nm: Array
    in_port: Mask
    at_sea: Mask  # the ship moved under power
    passage: Indices  # the same from one arrival or departure to the next
    rpm: Array
    shaft_kw: Array
    conditions: Conditions
    assumed: dict[str, Mask]  # what the log lacks, and where


def _within(values: Array, low: float, high: float) -> Array:
    return np.where((values >= low) & (values <= high), values, np.nan)


def _or(values: Array, otherwise: Array | float) -> Array:
    return np.where(np.isnan(values), otherwise, values)


def observe(events: pd.DataFrame, vessel: Vessel) -> Observed:
    times, kinds = array_of(events, "time"), array_of(events, "kind")
    clock_h = np.append(0.0, hours_between(times[:-1], times[1:]))
    idle_h = sum(
        np.nan_to_num(_within(logged(events, f"Time_Elapsed_{how}"), 0, np.inf)) for how in ("Anchoring", "Drifting")
    )
    stated_h = _within(
        logged(events, "Time_Elapsed_Sailing") + np.nan_to_num(logged(events, "Time_Elapsed_Maneuvering")), 0, np.inf
    )
    distance_nm = _within(array_of(events, "Distance"), 0, np.inf)
    is_turn = (kinds == ARRIVAL) | (kinds == DEPARTURE)
    # The ledger's events know their stays, which a log without berth events does not show by itself.
    in_port = array_of(events, "in_port") if "in_port" in events else _in_port(kinds, is_turn)
    is_turn = is_turn | np.append(in_port[1:] != in_port[:-1], False)
    sailing_h = np.clip(np.where(stated_h > 0, stated_h, clock_h - idle_h), 0, clock_h)
    manoeuvring_h = array_of(events, "Time_Elapsed_Maneuvering")
    sailing_h = np.where(in_port & (manoeuvring_h > 0), np.fmin(manoeuvring_h, clock_h), sailing_h)
    at_sea = (sailing_h > 0) & ((distance_nm > 0) | (np.isnan(distance_nm) & ~in_port & (stated_h != 0)))
    over_ground_kn = divide(distance_nm, sailing_h, np.nan)
    assumed = {"speed": np.isnan(over_ground_kn)}
    over_ground_kn = _or(
        over_ground_kn,
        _or(_within(logged(events, "Average_Speed_GPS"), 0, 50), _SERVICE_SPEED * vessel.reference_speed_kn),
    )
    over_ground_kn = np.minimum(over_ground_kn, _TOP_SPEED * vessel.reference_speed_kn)
    return Observed(
        days=times.astype(np.int64) / 86400 - clock_h / 48,
        clock_h=clock_h,
        sailing_h=np.where(at_sea, sailing_h, 0.0),
        distance_nm=distance_nm,
        in_port=in_port,
        at_sea=at_sea,
        passage=np.append(0, np.cumsum(is_turn)[:-1]),
        rpm=_within(logged(events, "Average_Propeller_Speed"), 5, 1.3 * (vessel.rated_rpm or 1000)),
        shaft_kw=_shaft_kw(events, vessel, sailing_h),
        conditions=Conditions(
            _through_water_kn(events, over_ground_kn),
            over_ground_kn,
            *_draughts_m(events, vessel, assumed),
            *_weather(events, assumed),
        ),
        assumed=assumed,
    )


def _in_port(kinds: np.ndarray, is_turn: Mask) -> Mask:
    """After an Arrival, and before the first Departure."""
    turns = np.flatnonzero(is_turn)
    if not len(turns):
        return np.zeros(len(kinds), bool)
    last = np.searchsorted(turns, np.arange(len(kinds))) - 1
    return np.where(last >= 0, kinds[turns[last]] == ARRIVAL, kinds[turns[0]] == DEPARTURE)


def _shaft_kw(events: pd.DataFrame, vessel: Vessel, sailing_h: Array) -> Array:
    heads = [name.lower() for name in names_of(events) if name[:3].lower() == "me_"]
    numbers = [number for number in range(1, 7) if any(head.startswith(f"me_{number}_") for head in heads)]
    each_kw = vessel.power_kw / max(vessel.screws, len(numbers))
    engines = [
        _or(
            _or(
                divide(logged(events, f"ME_{number}_Work"), sailing_h, np.nan),
                logged(events, f"ME_{number}_Average_load"),
            ),
            logged(events, f"ME_{number}_Average_load_percentage") / 100 * each_kw,
        )
        for number in numbers
    ]
    return _within(np.nansum(engines, axis=0) + np.zeros(len(events)), 0.02 * vessel.power_kw, 1.3 * vessel.power_kw)


def _off_bow_deg(events: pd.DataFrame, name: str) -> Array:
    """OVD gives degrees from the bow, or one of eight sectors that begin there."""
    degrees = _or(
        _within(logged(events, f"{name}_Dir_Degree"), 0, 360), (_within(logged(events, f"{name}_Dir"), 1, 8) - 1) * 45
    )
    return 180 - np.abs(180 - degrees)


def _through_water_kn(events: pd.DataFrame, over_ground_kn: Array) -> Array:
    by_log = _or(
        logged(events, "Average_Speed_Through_Water"),
        over_ground_kn * divide(logged(events, "Distance_Through_Water"), array_of(events, "Distance"), np.nan),
    )
    # Unlike the wind's, a current's direction is the one that it flows towards: at 0° it carries the ship along.
    ahead = np.cos(np.radians(_off_bow_deg(events, "Current")))
    against_kn = -ahead * _within(logged(events, "Current_Speed"), 0, _LARGEST_CURRENT_KN)
    current_kn = _or(
        _within(by_log - over_ground_kn, -_LARGEST_CURRENT_KN, _LARGEST_CURRENT_KN), np.nan_to_num(against_kn)
    )
    return np.maximum(over_ground_kn + current_kn, over_ground_kn / 2)


def _draughts_m(events: pd.DataFrame, vessel: Vessel, assumed: dict[str, Mask]) -> tuple[Array, Array]:
    """As last logged since the ship left; else from the cargo, or as usual."""
    leaves = np.cumsum(array_of(events, "kind") == DEPARTURE)

    def carried(values: Array) -> Array:
        last = last_marked(~np.isnan(values), 0)
        return np.where(leaves[last] == leaves, values[last], np.nan)

    fore_m, aft_m = (
        carried(_within(logged(events, f"Draft_Actual_{end}"), 0.15 * vessel.draught_m, 1.25 * vessel.draught_m))
        for end in ("Fore", "Aft")
    )
    assumed["draught"] = np.isnan(fore_m) & np.isnan(aft_m)
    share = (
        carried(_within(array_of(events, "Cargo_Mt"), 0, vessel.displacement_t)) + vessel.lightweight_t
    ) / vessel.displacement_t + 0.05
    guess_m = vessel.draught_m * _or(
        np.clip(share, _LIGHTEST if vessel.block_coefficient > 0.77 else 0.75, 1), _USUAL_DRAUGHT
    )
    return _or(_or(fore_m, aft_m), guess_m), _or(_or(aft_m, fore_m), guess_m)


def _weather(events: pd.DataFrame, assumed: dict[str, Mask]) -> tuple[Array, ...]:
    beaufort = _within(logged(events, "Wind_Force_Bft"), 0, 12)
    wind_m_s = _or(_within(logged(events, "Wind_Force_Kn"), 0, 100) * KNOT_M_S, wind.beaufort_wind_m_s(beaufort))
    assumed["weather"] = np.isnan(wind_m_s)
    wind_m_s, wind_deg = _or(wind_m_s, wind.beaufort_wind_m_s(_USUAL_BEAUFORT)), _off_bow_deg(events, "Wind")
    raised_m = waves.beaufort_waves_m(wind.beaufort_of(wind_m_s))
    sea_m = _or(waves.douglas_waves_m(_within(logged(events, "Sea_state_Force_Douglas"), 0, 9)), raised_m)
    return (
        wind_m_s,
        wind_deg,
        sea_m,
        _or(_within(logged(events, "Period_Of_Wind_Waves"), 2, 20), waves.usual_period_s(sea_m)),
        _or(_off_bow_deg(events, "Sea_state"), wind_deg),
        np.nan_to_num(_within(logged(events, "Swell_Force"), 0, 15)),
        _or(_within(logged(events, "Period_Of_Primary_Swell_Waves"), 2, 25), _SWELL_PERIOD_S),
        _off_bow_deg(events, "Swell"),
    )
