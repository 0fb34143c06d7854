"""The part of a ro-pax ship's fuel that goes to passengers (EN 16258; ESSF guidance, 5.3)."""

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.measurement import cargo
from mrv.records.settings.plan import Plan


def split_method(plan: Plan) -> str:
    return plan.ropax_split or ("area" if plan.passenger_area_m2 and plan.freight_area_m2 else "mass")


def passenger_shares(
    plan: Plan, intervals: pd.DataFrame, vehicles_t: Array, hanging_m2: Array, cars_m2: Array
) -> Array:
    """The arrays are each interval's actual use, and NaN where it was not recorded.

    A stay in port, or a run with nothing on board, takes the share of the next loaded voyage, or else the last.
    """
    if split_method(plan) == "area" and plan.passenger_area_m2 and plan.freight_area_m2:
        declared_hanging_m2 = plan.hanging_deck_area_m2 * plan.hanging_deck_share
        declared_cars_m2 = plan.passenger_car_area_m2 + plan.passenger_car_lane_m * (plan.lane_width_m or 0.0)
        actual = ~np.isnan(hanging_m2) & (plan.deck_use == "actual")
        decks_m2 = np.where(actual, hanging_m2, declared_hanging_m2), np.where(actual, cars_m2, declared_cars_m2)
        share = cargo.passenger_share_by_area(plan.passenger_area_m2, plan.freight_area_m2, *decks_m2)
    else:
        passengers_t = intervals.cargo_passengers.to_numpy() * plan.passenger_weight_t + np.nan_to_num(vehicles_t)
        freight = next(name for name in ("cargo_mass", "cargo_deadweight", "cargo_volume") if name in intervals)
        share = cargo.passenger_share_by_mass(passengers_t, intervals[freight].to_numpy())
    sailing = pd.Series(np.where(intervals.voyage >= 0, share, np.nan))
    return sailing.bfill().ffill().fillna(pd.Series(share)).fillna(0.5).to_numpy()
