"""What the stocktakes show of a delivery: whether a stock received it, and between which two of them."""

from dataclasses import dataclass, replace

import numpy as np

from mrv.arrays import Array, Times
from mrv.frames import array_of, where
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.method_a import stocktake_balances
from mrv.ledger.measuring.method_b import tank_balances, tank_readings


@dataclass
class StockErrors:
    """For each span between two stocktakes of a fuel: what the stock says was used, minus what the log says."""

    start: Times
    end: Times
    error_t: Array
    is_logged: bool

    def span_at(self, time: np.datetime64) -> int | None:
        span = int(np.searchsorted(self.end, time))
        return span if span < len(self.end) and self.start[span] < time else None

    def deliver(self, time: np.datetime64, tonnes: float) -> None:
        if (span := self.span_at(time)) is not None:
            self.error_t[span] += tonnes

    def gain_t(self, time: np.datetime64, tonnes: float) -> float:
        """How much smaller the error becomes with this delivery. It is 0 where the stocktakes say nothing."""
        span = self.span_at(time)
        if span is None:
            return 0.0
        return self._size_t(self.error_t[span]) - self._size_t(self.error_t[span] + tonnes)

    def _size_t(self, error_t: float) -> float:
        # With no consumption in the log, only a stock that rises is known to be wrong.
        return float(abs(error_t) if self.is_logged else max(-error_t, 0.0))


def stock_errors(work: Workings) -> dict[str, StockErrors]:
    """By the log's stocktakes, or by the soundings where the plan uses those or the log has none."""
    balances = stocktake_balances(work)
    if len(work.records.soundings):
        trial = replace(work, findings=[])
        sounded = tank_balances(trial, tank_readings(trial))
        balances = sounded | balances if work.ship.plan.method == "A" else balances | sounded
    errors = {}
    for fuel, balance in balances.items():
        is_burnt = (array_of(work.figures, "role") == "consumption") & (array_of(work.figures, "fuel") == fuel)
        logged_t = burnt_between_t(work, is_burnt, balance.start, balance.end)
        error_t = array_of(balance.periods, "tonnes") - logged_t
        errors[fuel] = StockErrors(balance.start, balance.end, error_t, bool(logged_t.any()))
    return errors


def burnt_between_t(work: Workings, is_counted: np.ndarray, start: Times, end: Times) -> Array:
    """The sum of these figures of the log in each span."""
    if not is_counted.any():
        return np.zeros(len(start))
    running_t = np.nancumsum(work.by_event(where(work.figures, is_counted)))
    times = work.times.astype(np.int64)
    until_start_t, until_end_t = (
        np.interp(edge.astype(work.times.dtype).astype(np.int64), times, running_t) for edge in (start, end)
    )
    return until_end_t - until_start_t
