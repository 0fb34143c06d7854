"""A report's figures over time, for charts."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times, divide
from mrv.ledger.stock import stock_on_board_t
from mrv.regimes.common.account import Account
from mrv.times import TIME, hours_between, moment
from reports.documents.charts import charts


def _between(edges: Times, entries: pd.DataFrame, column: str) -> Array:
    """The column's sum between each two edges. An entry is shared out by time."""
    spans = entries.groupby(["start", "end"])[column].sum().reset_index()
    start, end = spans.start.to_numpy(TIME), spans.end.to_numpy(TIME)
    overlap_h = hours_between(np.maximum(start[:, None], edges[:-1]), np.minimum(end[:, None], edges[1:]))
    return spans[column].to_numpy() @ divide(np.maximum(overlap_h, 0), hours_between(start, end)[:, None])


def co2_by_month(account: Account) -> tuple[list[str], dict[str, list[float]]]:
    entries, period = account.reported.as_frame(), account.period
    last = max([np.datetime64(period.end, "s"), *entries.end.to_numpy()[-1:]]) - np.timedelta64(1, "s")
    months = np.arange(np.datetime64(period.start, "M"), last.astype("datetime64[M]") + 2).astype(TIME)
    names = [
        f"{month:%b}" if month.year == period.start.year else f"{month:%b %y}" for month in map(moment, months[:-1])
    ]
    return names, {key: _between(months, entries[entries.category == key], "co2_t").tolist() for key in charts.COLOURS}


def fuel_by_day(account: Account) -> tuple[list[str], dict[str, list[float]]]:
    """In scope or not. Only the first day of a month has a name."""
    period = account.period
    days = np.arange(np.datetime64(period.start, "D"), np.datetime64(period.last_day, "D") + 2).astype(TIME)
    names = [f"{day:%b}" if day.day == 1 else "" for day in map(moment, days[:-1])]
    return names, {
        str(fuel): _between(days, own, "tonnes").tolist() for fuel, own in account.entries.as_frame().groupby("fuel")
    }


def stock_in_period(account: Account) -> dict[str, pd.Series]:
    """Each fuel's tonnes on board, by time."""
    ledger = account.ledger
    stock_t = pd.DataFrame(stock_on_board_t(ledger), ledger.typed_events.time)
    stock_t = stock_t[account.period.holds(stock_t.index.to_numpy())]
    return {str(fuel): tonnes.dropna() for fuel, tonnes in stock_t.items() if tonnes.notna().any()}
