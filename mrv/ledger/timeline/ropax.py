"""The part of a ro-pax ship's fuel that goes to passengers (EN 16258; ESSF guidance, 5.3)."""

import numpy as np

from mrv.arrays import Array, carried_forward
from mrv.ledger.tables import Intervals
from mrv.measurement import cargo
from mrv.records.settings.plan import Plan


def split_method(plan: Plan) -> str:
    if plan.ropax_split:
        return plan.ropax_split
    return "area" if plan.passenger_area_m2 and plan.freight_area_m2 else "mass"


def passenger_shares(plan: Plan, intervals: Intervals, vehicles_t: Array, hanging_m2: Array, cars_m2: Array) -> Array:
    """Return each interval's share. The arrays are its actual use of the decks, and NaN where that was not recorded.

    A stay in port, or a run with nothing on board, takes the share of the next loaded voyage, or else of the last.
    """
    if split_method(plan) == "area" and plan.passenger_area_m2 and plan.freight_area_m2:
        declared_hanging_m2 = plan.hanging_deck_area_m2 * plan.hanging_deck_share
        declared_cars_m2 = plan.passenger_car_area_m2 + plan.passenger_car_lane_m * (plan.lane_width_m or 0.0)
        is_actual = ~np.isnan(hanging_m2) & (plan.deck_use == "actual")
        share = cargo.passenger_share_by_area(
            plan.passenger_area_m2,
            plan.freight_area_m2,
            np.where(is_actual, hanging_m2, declared_hanging_m2),
            np.where(is_actual, cars_m2, declared_cars_m2),
        )
    else:
        passengers_t = intervals.cargo["passengers"] * plan.passenger_weight_t + np.nan_to_num(vehicles_t)
        freight = next(measure for measure in ("mass", "deadweight", "volume") if measure in intervals.cargo)
        share = cargo.passenger_share_by_mass(passengers_t, intervals.cargo[freight])
    on_voyages = np.where(intervals.voyage >= 0, share, np.nan)
    by_next_voyage = carried_forward(on_voyages[::-1])[::-1]
    by_nearest_voyage = carried_forward(by_next_voyage)
    return np.nan_to_num(np.where(np.isnan(by_nearest_voyage), share, by_nearest_voyage), nan=0.5)
