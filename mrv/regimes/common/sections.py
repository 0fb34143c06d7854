"""The shapes that several sections of report.json share. Times are text, as `mrv.times.stamp` writes them."""

from datetime import datetime
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from mrv.arrays import Times
from mrv.times import Period, stamp

GasKey = Literal["co2_t", "ch4_t", "n2o_t", "co2eq_t"]
GAS_KEYS: dict[str, GasKey] = {"co2": "co2_t", "ch4": "ch4_t", "n2o": "n2o_t", "co2eq": "co2eq_t"}


class PeriodJson(TypedDict):
    start: str
    end: str


class GasTotals(TypedDict):
    """The tonnes of each gas. A gas that does not count in the year is None."""

    co2_t: float
    ch4_t: float | None
    n2o_t: float | None
    co2eq_t: float


class TradedFuel(TypedDict):
    """One fuel with one set of factors, in a trading system."""

    name: str
    fuel: str
    slip_pct: float
    co2_factor: float
    ch4_factor: float
    n2o_factor: float
    factor_source: str
    measured: bool
    tonnes: float
    zero_rated_t: float


class ZeroRatedNote(TypedDict):
    note: str
    fuel: str
    proof: str
    tonnes: float


def period_json(period: Period) -> PeriodJson:
    return {"start": stamp(period.start), "end": stamp(period.end)}


def stamps(times: Times) -> list[str | None]:
    """Do what `stamp` does for a whole column at once. A ferry has thousands of voyages."""
    texts = np.datetime_as_string(times, "m", "UTC").astype(object)
    texts[np.isnat(times)] = None
    return texts.tolist()


def time_of(text: str) -> datetime:
    """Read a time of report.json."""
    return datetime.fromisoformat(text).replace(tzinfo=None)
