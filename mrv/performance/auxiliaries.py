"""What generators and boilers should have burnt, by operating mode."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, divide
from mrv.performance import engine
from mrv.performance.burnt import Burnt
from mrv.performance.observed import Observed
from mrv.performance.vessel import Vessel

_SHORTEST_H = 3.0
_MOSTLY = 0.8  # A row shows a mode's rate if at least this share of its time is in that mode.
_FEWEST_ROWS = 12
_MANOEUVRING_H = 3.0  # A shorter run is into or out of a port.
_TABLE_FACTOR = 2.5  # Single ships lie this far from their class's demand.


@dataclass(frozen=True)
class ModeRate:
    """A rate in t/h of gas oil. `rows` is 0 where it is the table's rate for the ship's type and size."""

    low: float
    usual: float
    high: float
    rows: int


@dataclass(frozen=True)
class Auxiliary:
    """The expected fuel of each event, with a 90 % band."""

    expected_t: Array
    low_t: Array
    high_t: Array
    rates: dict[str, ModeRate]


def hours_by_mode(log: Observed) -> dict[str, Array]:
    is_manoeuvring = log.in_port | (log.sailing_h < _MANOEUVRING_H)
    still_h = log.clock_h - log.sailing_h
    return {
        "berth": np.where(log.in_port, still_h, 0.0),
        "anchor": np.where(log.in_port, 0.0, still_h),
        "manoeuvring": np.where(is_manoeuvring, log.sailing_h, 0.0),
        "sea": np.where(is_manoeuvring, 0.0, log.sailing_h),
    }


def usual_rate(vessel: Vessel, mode: str, *, is_boiler: bool) -> ModeRate:
    """Return the rate that is usual for the ship's type and size."""
    if is_boiler:
        demand_kw, kind = vessel.boilers_kw, "steam plant"
    else:
        demand_kw, kind = vessel.generators_kw, "high-speed engine"
    t_per_kwh = engine.base_g_kwh(kind, None) / 1e6
    highest_t_h = max(*demand_kw.values(), 100) * t_per_kwh * _TABLE_FACTOR
    return ModeRate(low=0.0, usual=demand_kw[mode] * t_per_kwh, high=highest_t_h, rows=0)


def expect_auxiliary(vessel: Vessel, log: Observed, burnt: Burnt, *, is_boiler: bool) -> Auxiliary:
    """Estimate each event's fuel from the ship's own rows in each mode, or else from what is usual for its kind."""
    as_gas_oil = np.nan_to_num(burnt.calorific_mj_kg / engine.REFERENCE_MJ_KG, nan=1.0)
    rate_t_h = divide(np.nan_to_num(burnt.tonnes) * as_gas_oil, log.clock_h)
    has_rate = (log.clock_h > 0) & (rate_t_h >= 0)
    # An empty cell beside other consumers' figures means that a boiler stood still. A generator never does.
    if not is_boiler:
        has_rate &= ~np.isnan(burnt.tonnes)

    rates = {}
    expected_t, low_t, high_t = np.zeros((3, len(log.clock_h)))
    for mode, hours in hours_by_mode(log).items():
        shows_mode = has_rate & (hours >= _MOSTLY * log.clock_h)
        if mode != "manoeuvring":
            shows_mode &= log.clock_h >= _SHORTEST_H
        if shows_mode.sum() >= _FEWEST_ROWS:
            rates[mode] = _rate_of_rows(rate_t_h[shows_mode])
        else:
            rates[mode] = usual_rate(vessel, mode, is_boiler=is_boiler)
        expected_t += hours * rates[mode].usual
        low_t += hours * rates[mode].low
        high_t += hours * rates[mode].high
    return Auxiliary(expected_t / as_gas_oil, low_t / as_gas_oil, high_t / as_gas_oil, rates)


def _rate_of_rows(rates_t_h: Array) -> ModeRate:
    """Percentiles of a dozen rows or more owe little to any one of them."""
    ordered = np.sort(rates_t_h).tolist()
    low, usual, high = (ordered[round(share * (len(ordered) - 1))] for share in (0.05, 0.5, 0.95))
    # Among a few rows, the highest may be the very mistake that a check looks for.
    return ModeRate(low, usual, min(high, ordered[-3]), len(ordered))
