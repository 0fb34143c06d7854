"""The log's days on the load diagram, and how they drift."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.performance.fitted import Fitted
from mrv.performance.regression import Z_90
from mrv.performance.wind import beaufort_of
from mrv.studies import rating
from mrv.studies.subject import Subject

_SHORTEST_H, _MISTAKE_WIDTHS, _LEAST_LOAD = 12.0, 2.5, 0.1
_FEWEST_DAYS, _SHORTEST_SPAN_DAYS = 20, 90


@dataclass(frozen=True)
class Drift:
    """The change in light running, in percentage points a year."""

    usual: float
    low: float
    high: float


def logged_days(subject: Subject, engine: Fitted, rated_rpm: float) -> pd.DataFrame:
    """Return the steady days that have rpm, with power from the shaft or else from fuel that is plausible."""
    days = subject.days
    if days is None or subject.review is None:
        return pd.DataFrame()
    log, times = days.log, subject.review.ledger.events.time[days.events]
    heat_mj_h = np.where(days.reported_t > 0, days.reported_t, np.nan) * days.calorific_mj_kg * 1000 / log.sailing_h
    is_plausible = np.abs(days.best.widths_off(days.reported_t)) < _MISTAKE_WIDTHS
    power_kw = np.where(
        np.isnan(log.shaft_kw), engine.brake_kw(np.where(is_plausible, heat_mj_h, np.nan)), log.shaft_kw
    )
    speed, power = log.rpm / rated_rpm, power_kw / engine.model.vessel.power_kw
    rows = pd.DataFrame(
        {
            "time": times,
            "rpm": log.rpm,
            "power_kw": power_kw,
            "speed": speed,
            "power": power,
            "light_pct": 100 * rating.light_running(speed, power),
            "is_over": (power > rating.continuous_limit(speed)) | (speed > rating.MOST_SPEED),
            "draught_m": log.conditions.draught_m,
            "beaufort": beaufort_of(log.conditions.wind_m_s),
        }
    )
    is_shown = times >= np.datetime64(subject.since) if subject.since else True
    return rows[days.is_steady & (log.sailing_h >= _SHORTEST_H) & (power >= _LEAST_LOAD) & (speed > 0) & is_shown]


def drift(days: pd.DataFrame) -> Drift | None:
    """Fit the drift by least squares, allowing for draught, wind and rpm.

    The errors of one month's days are alike, so the band counts months and not days.
    """
    years = ((days.time - days.time.min()) / pd.Timedelta(days=365.25)).to_numpy()
    if len(days) < _FEWEST_DAYS or years.max() * 365.25 < _SHORTEST_SPAN_DAYS:
        return None
    design = np.column_stack([years, np.ones(len(days)), days.draught_m, days.beaufort**3, days.speed])
    weights, light_pct = np.linalg.pinv(design), days.light_pct.to_numpy()
    fitted = weights @ light_pct
    by_month = pd.Series(weights[0] * (light_pct - design @ fitted)).groupby(months(days).to_numpy()).sum()
    if len(by_month) < 3:
        return None
    reach = Z_90 * np.sqrt(np.square(by_month).sum() * len(by_month) / (len(by_month) - 2))
    return Drift(float(fitted[0]), float(fitted[0] - reach), float(fitted[0] + reach))


def months(days: pd.DataFrame) -> pd.Series:
    return days.time.dt.strftime("%Y-%m")
