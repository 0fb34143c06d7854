"""The fitted ship at a steady speed: what it needs, what it can reach, and how far that holds."""

from dataclasses import replace
from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.performance.model import ABOVE_FULL_POWER, Conditions
from mrv.performance.showing import estimated_particulars
from mrv.performance.wind import beaufort_of
from mrv.studies.assumptions import Default, number, refusal
from mrv.studies.subject import Subject

SLOWEST_KN, _LEAST_THROUGH_WATER_KN = 1.0, 0.5
SPEEDS_KN = (SLOWEST_KN, 60.0)
_SEARCHED_SPEEDS, _BEYOND_THE_LOG = 160, 0.1


def _draughts_m(subject: Subject) -> tuple[float, float]:
    return round(0.25 * subject.vessel.draught_m, 1), round(1.15 * subject.vessel.draught_m, 1)


def speed(
    default: Default = lambda ship, _: ship.habits["speed_kn"],
    source: str = "The usual value in the log, or else a common one",
) -> Any:
    return number("Speed", "kn", SPEEDS_KN, default, source, short="speed")


def draught(
    name: str = "Draught",
    default: Default = lambda ship, _: round(ship.vessel.draught_m, 3),
    source: str = "Summer draught",
) -> Any:
    return number(name, "m", (0.1, 40), default, source, of_ship=_draughts_m)


def beaufort(
    default: Default = lambda ship, _: ship.habits["beaufort"],
    source: str = "From any side. The usual value in the log, or else 4",
) -> Any:
    return number("Wind", "Beaufort", (0, 12), default, source)


def fouling() -> Any:
    return number("More fouling", "%", (-30, 150), 0, "On the resistance of the hull as it is now")


def at_speed(conditions: Conditions, over_ground_kn: Any) -> Conditions:
    """Repeat one row of conditions at each of these speeds, in the same current."""
    over_ground_kn = np.atleast_1d(np.asarray(over_ground_kn, np.float64))
    rows = conditions.take(np.zeros(len(over_ground_kn), np.intp))
    through_water_kn = over_ground_kn + rows.through_water_kn - rows.over_ground_kn
    return replace(
        rows, over_ground_kn=over_ground_kn, through_water_kn=np.maximum(through_water_kn, _LEAST_THROUGH_WATER_KN)
    )


def main_mj_h(subject: Subject, conditions: Conditions, fouling_pct: float = 0.0) -> Array:
    return subject.fitted.heat_mj_h(conditions, 1 + fouling_pct / 100)


def speed_on_kn(subject: Subject, conditions: Conditions, power_kw: float, fouling_pct: float = 0.0) -> float:
    """Return the speed over the ground on this power, for one row of conditions. It is 0 if there is no headway."""
    speeds_kn = np.linspace(SLOWEST_KN, 2 * subject.vessel.reference_speed_kn, _SEARCHED_SPEEDS)
    needed = np.maximum.accumulate(main_mj_h(subject, at_speed(conditions, speeds_kn), fouling_pct))
    return float(np.interp(subject.fitted.heat_at_mj_h(np.array([power_kw]))[0], needed, speeds_kn, left=0.0))


def top_speed_kn(subject: Subject, conditions: Conditions, key: str, fouling_pct: float = 0.0) -> float:
    """Return the speed on full power. If the ship makes no headway, refuse the assumption that `key` names."""
    top_kn = speed_on_kn(subject, conditions, subject.vessel.power_kw, fouling_pct)
    if top_kn:
        return top_kn
    wind = f"Beaufort {beaufort_of(conditions.wind_m_s)[0]:.0f}"
    raise refusal(key, f"on full power the ship makes less than {SLOWEST_KN:g} kn in this weather ({wind}).")


def no_distance(year: int) -> str:
    return f"The records of {year} have fuel but no distance, so the year's CII is not known."


def too_fast(wanted_kn: float, top_kn: float) -> str:
    return f"The engine cannot reach {wanted_kn:g} kn here. On full power it makes {top_kn:.1f} kn, and that is used."


def validity(subject: Subject) -> list[str]:
    """Return the sentences that say what the model is based on, and how exact it is."""
    band = f"{100 * (subject.band - 1):.0f} %"
    notes = estimated_particulars(subject.vessel)
    days = subject.days
    if not days:
        return [f"No day at sea could be fitted, so the model is the physics alone, good to about {band}.", *notes]
    low_kn, high_kn = _logged_speeds_kn(subject)
    fit = (
        f"The model is fitted to {days.speed_fit.rows} days at sea, mostly at {low_kn:.1f} to {high_kn:.1f} kn. On 9 "
        f"days in 10 the main engine's fuel is within {band} of it; the mean of many days is likely to be closer."
    )
    return [fit, *notes]


def _logged_speeds_kn(subject: Subject) -> Array:
    days = subject.days
    return np.quantile(days.log.conditions.through_water_kn[days.is_steady], (0.02, 0.98)) if days else np.array([])


def beyond(subject: Subject, conditions: Conditions) -> list[str]:
    """Return a warning for each condition in which the model's band may be too narrow."""
    model = subject.fitted.model
    outside = model.outside_ranges(conditions, model.steps(conditions))
    del outside[ABOVE_FULL_POWER]  # That is the power by physics alone, and a study uses the fitted power.
    logged_kn = _logged_speeds_kn(subject)
    if len(logged_kn):
        low_kn, high_kn = logged_kn * (1 - _BEYOND_THE_LOG, 1 + _BEYOND_THE_LOG)
        speed_kn = conditions.through_water_kn
        outside["a speed at which the log has hardly a day"] = (speed_kn < low_kn) | (speed_kn > high_kn)
    return [
        f"The error may be larger than the 90 % range shows: {cause}." for cause, rows in outside.items() if rows.any()
    ]
