"""Method A: delivery notes and the stocktakes in the log."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, last_marked, totals_if_given
from mrv.frames import array_of, where
from mrv.ledger.inputs.deliveries import delivered_until_t
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.measured import Measured, stock_balance

_LOG_MAY_UNDERSTATE = 1.25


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
            array_of(work.events, "record")[events],
            method="A",
            fuel=fuel,
        )
    return balances


def logged_stocks_t(work: Workings) -> dict[str, Array]:
    """Each fuel's stock at each event; NaN where the row has no stocktake of it."""
    stocks = {}
    role, fuels, batch, event, tonnes = (
        array_of(work.figures, name) for name in ("role", "fuel", "batch", "event", "tonnes")
    )
    is_stock, is_listed = role == "stock", batch != ""
    for fuel in sorted(set(fuels[is_stock])):
        own = is_stock & (fuels == fuel)
        typed = own & ~is_listed
        by_type_t = totals_if_given(event[typed], tonnes[typed], len(work.times))
        if not (own & is_listed).any():
            stocks[fuel] = by_type_t
        else:
            listings = where(work.figures, own & is_listed)
            by_batch_t = _batch_stock_t(work, fuel, listings, ~np.isnan(by_type_t))
            stocks[fuel] = np.where(np.isnan(by_batch_t), by_type_t, by_batch_t + np.nan_to_num(by_type_t))
    return stocks


def _batch_stock_t(work: Workings, fuel: str, listings: pd.DataFrame, has_typed_stock: Mask) -> Array:
    """OVD lists only the batches in use. One that lies idle is still on board, and must not count as burnt."""
    movements, times = work.deliveries.of(fuel), work.times
    burnt = work.figures[(work.figures.role == "consumption") & (work.figures.fuel == fuel)]
    unnamed_t = np.nancumsum(work.by_event(burnt[burnt.batch == ""]))
    position, stocktakes = np.arange(len(times)), np.unique(listings.event)
    last_typed = last_marked(has_typed_stock, -1)
    stock_t = np.zeros(len(times))
    for batch in sorted({*listings.batch, *movements.batch}):
        own, booked_t = movements[movements.batch == batch], work.by_event(burnt[burnt.batch == batch])
        delivered_t = delivered_until_t(own, times)
        book_t = delivered_t - np.nancumsum(booked_t)
        listed_t = work.by_event(listings[listings.batch == batch])
        listed = np.flatnonzero(~np.isnan(listed_t))
        if len(listed):
            nearest = listed[np.maximum(np.searchsorted(listed, position, "right") - 1, 0)]
            idle_t = np.maximum(listed_t[nearest] + book_t - book_t[nearest], 0.0)
            idle_t[(position < listed[0]) & (delivered_t == 0)] = 0.0
            last_seen = listed[-1]
        else:
            # Never listed: it is a part of any stock given by type since it came, or gone before the log began.
            last_seen = np.searchsorted(times, own.time.to_numpy()[0]) - 1
            is_apart = (last_typed <= last_seen) & (last_seen >= 0 or not np.isnan(booked_t).all())
            idle_t = np.where(is_apart, np.maximum(book_t, 0.0), 0.0)
        # It has been used up if the log, without naming a batch, burnt about that much before the next stocktake.
        for following in stocktakes[stocktakes > last_seen][:1]:
            since_t = unnamed_t[following] - unnamed_t[max(last_seen, 0)]
            if idle_t[following] <= _LOG_MAY_UNDERSTATE * since_t:
                idle_t[following:] = 0.0
        stock_t += np.where(np.isnan(listed_t), idle_t, listed_t)
    return np.where(np.isin(position, stocktakes), stock_t, np.nan)
