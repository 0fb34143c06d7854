"""The fuel on board at each event, which a ship that counts its cargo as deadweight carried must leave out."""

import numpy as np

from mrv.arrays import Array, Times, totals
from mrv.ledger.accounting.fuel_account import FuelAccount
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.method_a import logged_stocks_t
from mrv.ledger.tables import Intervals


def fuel_on_board_t(inputs: LedgerInputs, intervals: Intervals, account: FuelAccount) -> Array:
    """Return each event's own stocktake, or else the last one, carried forward by the deliveries and the ledger."""
    times = inputs.times
    stocktakes = _stocktakes(inputs, account)
    if not stocktakes:
        return np.full(len(times), np.nan)
    on_board_t = np.zeros(len(times))
    for fuel, (taken_at, stock_t) in stocktakes.items():
        latest = np.maximum(np.searchsorted(taken_at, times, "right") - 1, 0)
        at_events_t = _net_delivered_t(inputs, intervals, account, fuel, times)
        at_stocktakes_t = _net_delivered_t(inputs, intervals, account, fuel, taken_at)
        on_board_t += stock_t[latest] + at_events_t - at_stocktakes_t[latest]
    return on_board_t


def _stocktakes(inputs: LedgerInputs, account: FuelAccount) -> dict[str, tuple[Times, Array]]:
    """Return the times and tonnes of each fuel's stocktakes: those in the log, or else the soundings."""
    stocktakes = {}
    for fuel, stock_t in logged_stocks_t(inputs).items():
        is_taken = ~np.isnan(stock_t)
        stocktakes[fuel] = inputs.times[is_taken], stock_t[is_taken]
    measurements = account.measurements
    is_sounded = measurements.method == "B"
    for fuel in sorted(set(measurements.fuel[is_sounded]) - stocktakes.keys()):
        rows = np.flatnonzero(is_sounded & (measurements.fuel == fuel))
        stocktakes[fuel] = (
            np.append(measurements.start[rows[:1]], measurements.end[rows]),
            np.append(measurements.opening_t[rows[:1]], measurements.closing_t[rows]),
        )
    return stocktakes


def _net_delivered_t(
    inputs: LedgerInputs, intervals: Intervals, account: FuelAccount, fuel: str, times: Times
) -> Array:
    """Return what was delivered until each time, minus what was burnt until then."""
    parts = account.parts
    is_of_fuel = parts.stock == fuel
    by_event_t = totals(intervals.event[parts.interval[is_of_fuel]], parts.tonnes[is_of_fuel], len(inputs.times))
    burnt_t = np.interp(times.astype(np.int64), inputs.times.astype(np.int64), np.cumsum(by_event_t))
    return inputs.deliveries.of(fuel).delivered_until_t(times) - burnt_t
