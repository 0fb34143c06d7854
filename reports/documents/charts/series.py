"""A report's figures over time, for charts."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times, divide, totals
from mrv.ledger.fuel_tables import Entries
from mrv.ledger.stock import stock_on_board_t
from mrv.regimes.common.account import Account
from mrv.times import TIME, hours_between, moment
from reports.documents.charts import charts


def _sums_between(edges: Times, entries: Entries, values: Array) -> list[float]:
    """Add up the entries' values between each two edges. An entry that crosses an edge is divided by time."""
    _, first_entry, interval = np.unique(entries.interval, return_index=True, return_inverse=True)
    start, end = entries.start[first_entry, None], entries.end[first_entry, None]
    overlap_h = hours_between(np.maximum(start, edges[:-1]), np.minimum(end, edges[1:]))
    shares = divide(np.maximum(overlap_h, 0), hours_between(start, end))
    return (totals(interval, values, len(first_entry)) @ shares).tolist()


def co2_by_month(account: Account) -> tuple[list[str], dict[str, list[float]]]:
    """Return the months' names, and the CO2 of each category in each month."""
    entries, period = account.reported, account.period
    # Through 2023 the year's last voyage runs on into January.
    end = np.append(entries.end, np.datetime64(period.end, "s")).max()
    last_month = (end - np.timedelta64(1, "s")).astype("datetime64[M]")
    edges = np.arange(np.datetime64(period.start, "M"), last_month + 2).astype(TIME)
    names = []
    for month in map(moment, edges[:-1]):
        names.append(f"{month:%b}" if month.year == period.start.year else f"{month:%b %y}")
    co2_t = {}
    for category in charts.COLOURS:
        of_category = entries.take(entries.category == category)
        co2_t[category] = _sums_between(edges, of_category, of_category.co2_t)
    return names, co2_t


def fuel_by_day(account: Account) -> tuple[list[str], dict[str, list[float]]]:
    """Return the days' names, and each fuel's tonnes on each day, in scope or not. A month's first day has its name."""
    period = account.period
    edges = np.arange(np.datetime64(period.start, "D"), np.datetime64(period.last_day, "D") + 2).astype(TIME)
    names = [f"{day:%b}" if day.day == 1 else "" for day in map(moment, edges[:-1])]
    fuel_t = {}
    for fuel in sorted(set(account.entries.fuel)):
        of_fuel = account.entries.take(account.entries.fuel == fuel)
        fuel_t[fuel] = _sums_between(edges, of_fuel, of_fuel.tonnes)
    return names, fuel_t


def stock_in_period(account: Account) -> dict[str, pd.Series]:
    """Return each fuel's tonnes on board, indexed by time."""
    times = account.ledger.events.time
    stocks_t = {}
    for fuel, stock_t in stock_on_board_t(account.ledger).items():
        is_shown = account.period.holds(times) & ~np.isnan(stock_t)
        if is_shown.any():
            stocks_t[fuel] = pd.Series(stock_t[is_shown], times[is_shown])
    return stocks_t
