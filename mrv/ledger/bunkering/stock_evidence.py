"""What the stocktakes show of a delivery: whether a stock received it, and between which two of them."""

from dataclasses import dataclass, replace

import numpy as np

from mrv.arrays import Array, Times
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.method_a import stocktake_balances
from mrv.ledger.measuring.method_b import tank_balances
from mrv.ledger.measuring.tank_readings import tank_readings


@dataclass
class StockErrors:
    """For each span between two stocktakes of a fuel: what the stock says was used, minus what the log says."""

    start: Times
    end: Times
    error_t: Array
    is_logged: bool  # The log gives any consumption of this fuel.

    def span_at(self, time: np.datetime64) -> int | None:
        span = int(np.searchsorted(self.end, time))
        if span < len(self.end) and self.start[span] < time:
            return span
        return None

    def deliver(self, time: np.datetime64, tonnes: float) -> None:
        """Count a delivery, or take one back with negative tonnes."""
        span = self.span_at(time)
        if span is not None:
            self.error_t[span] += tonnes

    def gain_t(self, time: np.datetime64, tonnes: float) -> float:
        """Return how much smaller the error becomes with this delivery. It is 0 where the stocktakes say nothing."""
        span = self.span_at(time)
        if span is None:
            return 0.0
        return self._size_t(self.error_t[span]) - self._size_t(self.error_t[span] + tonnes)

    def _size_t(self, error_t: float) -> float:
        if self.is_logged:
            return float(abs(error_t))
        # With no consumption in the log, only a stock that rises is known to be wrong.
        return float(max(-error_t, 0.0))


def stock_errors(inputs: LedgerInputs) -> dict[str, StockErrors]:
    """Return each fuel's errors by the log's stocktakes, or by soundings if the plan uses those or the log has none."""
    balances = stocktake_balances(inputs)
    if len(inputs.records.soundings):
        trial = replace(inputs, findings=[])
        by_soundings = tank_balances(trial, tank_readings(trial))
        for fuel, balance in by_soundings.items():
            if inputs.ship.plan.method != "A" or fuel not in balances:
                balances[fuel] = balance
    errors = {}
    for fuel, balance in balances.items():
        is_burnt = inputs.figures.is_consumption & (inputs.figures.fuel == fuel)
        logged_t = inputs.logged_between_t(is_burnt, balance.start, balance.end)
        errors[fuel] = StockErrors(balance.start, balance.end, balance.periods.tonnes - logged_t, bool(logged_t.any()))
    return errors
