"""Cargo carried, in the ways that Regulation (EU) 2016/1928 and the ESSF guidance (5.3, 7.2) define."""

import numpy as np

from mrv.arrays import Array, divide


def container_mass_t(total_teu: Array, full_teu: Array, full_teu_t: float, empty_teu_t: float) -> Array:
    """Return the mass of the containers, from a standard mass for a full and for an empty TEU."""
    return full_teu * full_teu_t + np.maximum(total_teu - full_teu, 0.0) * empty_teu_t


def deadweight_carried_t(displacement_t: Array, lightweight_t: float, fuel_t: Array) -> Array:
    """Return the displacement minus the lightweight and the fuel, or NaN where the three cannot all be right."""
    carried_t = displacement_t - lightweight_t - fuel_t
    return np.where(carried_t < 0, np.nan, carried_t)


def still_to_discharge_m3(discharged_m3: Array) -> Array:
    """Return for each cargo operation of an LNG carrier what it and later ones land before the next loading.

    A loading is a negative discharge, and an operation of unknown size may have been one.
    Boil-off and heel are never landed, so they are no cargo.
    """
    lands = discharged_m3 >= 0
    landed_m3 = np.cumsum(np.where(lands, discharged_m3, 0.0))
    cargo_number = np.cumsum(~lands)
    last_of_cargo = np.searchsorted(cargo_number, cargo_number, side="right") - 1
    return np.where(lands, landed_m3[last_of_cargo] - landed_m3 + discharged_m3, 0.0)


def passenger_share_by_mass(passengers_t: Array, freight_t: Array) -> Array:
    """Return the share by mass (EN 16258), or NaN for an empty ship. Passengers' vehicles count with them."""
    return divide(passengers_t, passengers_t + freight_t, np.nan)


def passenger_share_by_area(passenger_m2: float, freight_m2: float, hanging_m2: Array, cars_m2: Array) -> Array:
    """Return the share by area (EN 16258).

    Hanging decks in use add to the vehicle decks, and passengers' cars take a part of those.
    """
    decks_m2 = freight_m2 + hanging_m2
    return (passenger_m2 + np.minimum(cars_m2, decks_m2)) / (passenger_m2 + decks_m2)
