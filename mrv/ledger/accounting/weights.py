"""How measured fuel is shared out where the log does not say who burnt it, or when."""

import numpy as np

from mrv.arrays import Array, Mask, runs
from mrv.records.fuels import Fuels
from mrv.records.settings.ship import Source

NEAREST_H = 72.0  # So many hours on each side of a gap give its usual rate.
_GAS_BURNERS = ("boiler", "gas_turbine", "gas_combustion_unit", "fuel_cell")


def _can_burn(source: Source, fuel: str, fuels: Fuels) -> bool:
    """Judge by the plan's list of fuels for the source, or else by its class."""
    if source.fuels:
        listed = [code for code in map(fuels.code, source.fuels) if code]
        return any(fuels[code].form == fuels[fuel].form for code in listed)
    if fuels[fuel].form == "methane":
        return (source.source_class or "").startswith("lng_") or source.kind in _GAS_BURNERS
    return source.kind != "gas_combustion_unit"


def hourly_weights(codes: list[str], sources: list[Source], fuels: Fuels, hours: Array, at_sea: Array) -> list[Array]:
    """Return ways to weigh each fuel, source and piece, from the best to the last resort.

    `at_sea` is each piece's share at sea. A main engine runs only then.
    """
    shape = len(codes), len(sources), 1
    is_able, is_listed = np.zeros(shape, bool), np.zeros(shape, bool)
    for row, code in enumerate(codes):
        for column, source in enumerate(sources):
            is_able[row, column] = _can_burn(source, code, fuels)
            is_listed[row, column] = not source.fuels or code in map(fuels.code, source.fuels)
    power_kw = np.array([source.power_kw or 0.0 for source in sources])[:, None]
    running_h = np.array([hours * at_sea if source.kind == "main_engine" else hours for source in sources])
    return [
        is_listed * is_able * power_kw * running_h,
        is_listed * is_able * running_h,
        is_able * power_kw * running_h,
        is_able * running_h,
        is_able * hours,
        np.ones(shape) * running_h,
        np.ones(shape) * hours,
    ]


def usual_rates_t_h(logged_t: Array, hours: Array, is_moving: Mask, is_known: Mask, is_unlogged: Mask) -> Array:
    """Return a rate by fuel, source and unlogged piece: the mean of the days nearby, moving or still like the piece."""
    rates_t_h = np.zeros(logged_t.shape)
    for is_in_mode in (is_moving, ~is_moving):
        known = np.flatnonzero(is_known & is_in_mode)
        if not len(known):
            continue
        known_h = np.append(0.0, np.cumsum(hours[known]))
        for first, last in runs(is_unlogged & is_in_mode):
            here_h = known_h[np.searchsorted(known, first)]
            nearest = known[(known_h[1:] > here_h - NEAREST_H) & (known_h[:-1] < here_h + NEAREST_H)]
            mean_t_h = np.maximum(logged_t[..., nearest].sum(axis=2), 0.0) / hours[nearest].sum()
            rates_t_h[..., first : last + 1] = mean_t_h[..., None]
    return rates_t_h
