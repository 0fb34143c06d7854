"""Method A: delivery notes and the stocktakes in the log."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, totals
from mrv.ledger.measured import Measured, stock_balance
from mrv.ledger.workings import Workings


def stocktake_balances(work: Workings) -> dict[str, Measured]:
    balances = {}
    for fuel, stock_t in logged_stocks_t(work).items():
        events = np.flatnonzero(~np.isnan(stock_t))
        balances[fuel] = stock_balance(
            work.times[events],
            stock_t[events],
            work.deliveries.of(fuel),
            "log",
            np.arange(len(events)),
            work.events.record.to_numpy()[events],
            method="A",
            fuel=fuel,
        )
    return balances


def logged_stocks_t(work: Workings) -> dict[str, Array]:
    """Each fuel's stock at each event; NaN where the row has no stocktake of it."""
    stocks = {}
    for fuel, figures in work.figures[work.figures.role == "stock"].groupby("fuel"):
        by_type_t = _by_event(work, figures[figures.batch == ""])
        listings = figures[figures.batch != ""]
        if listings.empty:
            stocks[fuel] = by_type_t
        else:
            by_batch_t = _batch_stock_t(work, fuel, listings, has_other_stock=not np.isnan(by_type_t).all())
            stocks[fuel] = np.where(np.isnan(by_batch_t), by_type_t, by_batch_t + np.nan_to_num(by_type_t))
    return stocks


def _by_event(work: Workings, figures: pd.DataFrame) -> Array:
    events, count = figures.event.to_numpy(), len(work.events)
    return np.where(np.bincount(events, minlength=count) > 0, totals(events, figures.tonnes.to_numpy(), count), np.nan)


def _batch_stock_t(work: Workings, fuel: str, listings: pd.DataFrame, *, has_other_stock: bool) -> Array:
    """OVD lists only the batches in use. One that lies idle is still on board, and must not count as burnt."""
    movements = work.deliveries.of(fuel)
    burnt = work.figures[
        (work.figures.role == "consumption") & (work.figures.fuel == fuel) & (work.figures.batch != "")
    ]
    position = np.arange(len(work.events))
    stock_t = np.zeros(len(position))
    for batch in sorted({*listings.batch, *(() if has_other_stock or burnt.empty else movements.batch)}):
        own = movements[movements.batch == batch]
        delivered_t = np.append(0.0, own.tonnes.cumsum())[np.searchsorted(own.time.to_numpy(), work.times, "right")]
        book_t = delivered_t - np.nancumsum(_by_event(work, burnt[burnt.batch == batch]))
        listed_t = _by_event(work, listings[listings.batch == batch])
        listed = np.flatnonzero(~np.isnan(listed_t))
        if not len(listed):
            stock_t += np.maximum(book_t, 0.0)
            continue
        nearest = listed[np.maximum(np.searchsorted(listed, position, "right") - 1, 0)]
        idle_t = np.maximum(listed_t[nearest] + book_t - book_t[nearest], 0.0)
        idle_t[(position < listed[0]) & (delivered_t == 0)] = 0.0
        if burnt.empty:  # with no consumption by batch, one that is never listed again has been used up
            idle_t[listed[-1] + 1 :] = 0.0
        stock_t += np.where(np.isnan(listed_t), idle_t, listed_t)
    return np.where(np.isin(position, listings.event), stock_t, np.nan)
