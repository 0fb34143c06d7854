"""What is on board at each event: the last stocktake, plus deliveries, less what was burnt since."""

import numpy as np
import pandas as pd

from mrv.arrays import Times, totals
from mrv.ledger import Ledger
from mrv.ledger.inputs.deliveries import delivered_until_t
from mrv.records.readings import survey_density_kg_m3


def stock_on_board_t(ledger: Ledger) -> pd.DataFrame:
    """A row for each event and a column for each fuel; NaN before the fuel's first stocktake."""
    times, stocks = ledger.events.time.to_numpy(), {}
    for fuel, taken in stocktakes(ledger).groupby("fuel"):
        at = taken.time.to_numpy()
        last = np.searchsorted(at, times, "right") - 1
        offset_t = taken.tonnes.to_numpy() - _net_delivered_t(ledger, str(fuel), at)
        stocks[fuel] = np.where(last >= 0, offset_t[last] + _net_delivered_t(ledger, str(fuel), times), np.nan)
    return pd.DataFrame(stocks, index=ledger.events.index)


def book_stock_t(ledger: Ledger, taken: pd.DataFrame, times: Times) -> np.ndarray:
    """One fuel's stock at any times, carried from the nearest of its `stocktakes`."""
    at, fuel = taken.time.to_numpy(), str(taken.fuel.iloc[0])
    nearest = np.abs(at[:, None] - times).argmin(axis=0)
    return (taken.tonnes.to_numpy() - _net_delivered_t(ledger, fuel, at))[nearest] + _net_delivered_t(
        ledger, fuel, times
    )


def stocktakes(ledger: Ledger) -> pd.DataFrame:
    """The plan's own balances go before the log's figures."""
    logged = ledger.figures[(ledger.figures.role == "stock") & (ledger.figures.fuel != "")]
    logged = logged.assign(time=ledger.events.time.to_numpy()[logged.event])
    found = [logged.groupby(["fuel", "time"]).tonnes.sum().reset_index()]
    if len(readings := ledger.tank_readings):
        # Tanks that have been read only once are in no balance yet.
        latest = readings[readings.time == readings.groupby("tank").time.transform("max")]
        levels = latest.groupby("tank").agg({"fuel": "last", "time": "last", "tonnes": "mean"})
        found.append(levels.groupby("fuel").agg({"time": "max", "tonnes": "sum"}).reset_index())
    if len(surveys := ledger.records.ctms):
        mass_t = surveys.Volume_m3 * survey_density_kg_m3(surveys) / 1000
        found.append(pd.DataFrame({"fuel": "LNG", "time": surveys.time, "tonnes": mass_t}))
    balances = ledger.measurements[ledger.measurements.opening_t.notna()]
    for time, tonnes in (("start", "opening_t"), ("end", "closing_t")):
        found.append(pd.DataFrame({"fuel": balances.fuel, "time": balances[time], "tonnes": balances[tonnes]}))
    return pd.concat(found).drop_duplicates(["fuel", "time"], keep="last").sort_values("time")


def _net_delivered_t(ledger: Ledger, fuel: str, times: Times) -> np.ndarray:
    burnt, intervals = ledger.parts[ledger.parts.stock == fuel], ledger.intervals
    burnt_t = totals(burnt.interval.to_numpy(), burnt.tonnes.to_numpy(), len(intervals)).cumsum()
    edges = np.append(ledger.events.time.to_numpy()[:1], intervals.end.to_numpy()).astype(times.dtype)
    since_start_t = np.interp(times.astype(np.int64), edges.astype(np.int64), np.append(0.0, burnt_t))
    return delivered_until_t(ledger.deliveries[ledger.deliveries.fuel == fuel], times) - since_start_t
