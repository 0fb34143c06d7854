"""What is on board at each event: the last stocktake, plus the deliveries, minus what was burnt since."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Texts, Times, totals
from mrv.grouping import group_numbers, last_rows, rows_of_groups
from mrv.ledger import Ledger
from mrv.records.readings import survey_density_kg_m3
from mrv.tables import Table


@dataclass(frozen=True, eq=False)
class Stocktakes(Table):
    """Each row gives the whole stock of one fuel at one time."""

    fuel: Texts
    time: Times
    tonnes: Array

    def of(self, fuel: str) -> "Stocktakes":
        """Return the stocktakes of this fuel."""
        return self.take(self.fuel == fuel)


def stock_on_board_t(ledger: Ledger) -> dict[str, Array]:
    """Return each fuel's stock at each event. It is NaN before the fuel's first stocktake."""
    times, all_stocktakes = ledger.events.time, stocktakes(ledger)
    stocks_t = {}
    for fuel in sorted(set(all_stocktakes.fuel)):
        taken = all_stocktakes.of(fuel)
        latest = np.searchsorted(taken.time, times, "right") - 1
        offset_t = taken.tonnes - _net_delivered_t(ledger, fuel, taken.time)
        stocks_t[fuel] = np.where(latest >= 0, offset_t[latest] + _net_delivered_t(ledger, fuel, times), np.nan)
    return stocks_t


def book_stock_t(ledger: Ledger, taken: Stocktakes, times: Times) -> Array:
    """Return one fuel's stock at any times. It is carried from the nearest of that fuel's stocktakes."""
    fuel = taken.fuel[0]
    nearest = np.abs(taken.time[:, None] - times).argmin(axis=0)
    offset_t = taken.tonnes - _net_delivered_t(ledger, fuel, taken.time)
    return offset_t[nearest] + _net_delivered_t(ledger, fuel, times)


def stocktakes(ledger: Ledger) -> Stocktakes:
    """Return all stocktakes in order of time. Where two have the same time, the plan's balance counts, not the log."""
    measurements = ledger.measurements
    balances = measurements.take(~np.isnan(measurements.opening_t))
    tables = [logged_stocktakes(ledger), _latest_soundings(ledger)]
    if len(ledger.records.ctms):
        tables.append(_surveyed_stocktakes(ledger))
    tables.append(Stocktakes(balances.fuel, balances.start, balances.opening_t))
    tables.append(Stocktakes(balances.fuel, balances.end, balances.closing_t))
    taken = Stocktakes.concatenate(tables)
    return taken.take(last_rows(group_numbers(taken.time, taken.fuel)))


def logged_stocktakes(ledger: Ledger) -> Stocktakes:
    figures = ledger.figures
    figures = figures.take(figures.is_stock & (figures.fuel != ""))
    times = ledger.events.time[figures.event]
    stocktake = group_numbers(figures.fuel, times)
    rows = last_rows(stocktake)
    return Stocktakes(figures.fuel[rows], times[rows], totals(stocktake, figures.tonnes, len(rows)))


def _latest_soundings(ledger: Ledger) -> Stocktakes:
    """Add up each tank's last level by fuel, because a tank that has been read only once is in no balance yet."""
    readings = ledger.tank_readings
    times: dict[str, np.datetime64] = {}
    stocks_t: dict[str, float] = {}
    for rows in rows_of_groups(readings.tank):
        fuel, time = readings.fuel[rows[-1]], readings.time[rows[-1]]
        level_t = readings.tonnes[rows[readings.time[rows] == time]]
        times[fuel] = max(time, times.get(fuel, time))
        stocks_t.setdefault(fuel, 0.0)
        if not np.isnan(level_t).all():
            stocks_t[fuel] += float(np.nanmean(level_t))
    return Stocktakes(
        fuel=np.array(list(times), object),
        time=np.array(list(times.values()), readings.time.dtype),
        tonnes=np.array(list(stocks_t.values()), np.float64),
    )


def _surveyed_stocktakes(ledger: Ledger) -> Stocktakes:
    surveys = ledger.records.ctms
    mass_t = surveys["Volume_m3"].to_numpy() * survey_density_kg_m3(surveys) / 1000
    return Stocktakes(np.full(len(surveys), "LNG", object), surveys["time"].to_numpy(), mass_t)


def _net_delivered_t(ledger: Ledger, fuel: str, times: Times) -> Array:
    """Return what was delivered until each time, minus what was burnt."""
    parts = ledger.parts
    burnt = parts.take(parts.stock == fuel)
    running_t = np.append(0.0, ledger.by_interval(burnt, burnt.tonnes).cumsum())
    edges = np.append(ledger.events.time[:1], ledger.intervals.end).astype(times.dtype)
    burnt_t = np.interp(times.astype(np.int64), edges.astype(np.int64), running_t)
    return ledger.deliveries.of(fuel).delivered_until_t(times) - burnt_t
