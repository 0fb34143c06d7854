"""Method A: delivery notes and the stocktakes in the log."""

import numpy as np

from mrv.arrays import Array, Mask, last_marked
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.measured import Measured, balance_citations, balance_periods, with_evidence

_LOG_MAY_UNDERSTATE = 1.25  # The ship may have burnt this many times what its log says.


def stocktake_balances(inputs: LedgerInputs) -> dict[str, Measured]:
    """Return for each fuel what was used between the log's stocktakes."""
    balances = {}
    for fuel, stock_t in logged_stocks_t(inputs).items():
        events = np.flatnonzero(~np.isnan(stock_t))
        times, deliveries = inputs.times[events], inputs.deliveries.of(fuel)
        records = inputs.events.record[events]
        periods = balance_periods(times, stock_t[events], deliveries, "A", fuel)
        citations = balance_citations(times, deliveries, "log", np.arange(len(events)), records)
        balances[fuel] = with_evidence(periods, citations)
    return balances


def logged_stocks_t(inputs: LedgerInputs) -> dict[str, Array]:
    """Return each fuel's stock at each event. It is NaN where the row has no stocktake of that fuel."""
    figures = inputs.figures
    is_stock, is_by_batch = figures.is_stock, figures.batch != ""
    stocks_t = {}
    for fuel in sorted(set(figures.fuel[is_stock])):
        is_of_fuel = is_stock & (figures.fuel == fuel)
        by_type_t = inputs.tonnes_by_event(is_of_fuel & ~is_by_batch)
        stocks_t[fuel] = by_type_t
        if (is_of_fuel & is_by_batch).any():
            by_batch_t = _stock_by_batch_t(inputs, fuel, is_of_fuel & is_by_batch, ~np.isnan(by_type_t))
            stocks_t[fuel] = np.where(np.isnan(by_batch_t), by_type_t, by_batch_t + np.nan_to_num(by_type_t))
    return stocks_t


def _stock_by_batch_t(inputs: LedgerInputs, fuel: str, is_listing: Mask, has_stock_by_type: Mask) -> Array:
    """Add up a fuel's batches at each event that lists any. `is_listing` marks the figures that give a batch's stock.

    OVD lists only the batches in use. One that lies idle is still on board, and must not count as burnt.
    """
    figures, deliveries, times = inputs.figures, inputs.deliveries.of(fuel), inputs.times
    is_burnt = figures.is_consumption & (figures.fuel == fuel)
    burnt_unnamed_t = np.nancumsum(inputs.tonnes_by_event(is_burnt & (figures.batch == "")))
    event, stocktakes = np.arange(len(times)), np.unique(figures.event[is_listing])
    last_stock_by_type = last_marked(has_stock_by_type, -1)
    stock_t = np.zeros(len(times))
    for batch in sorted({*figures.batch[is_listing], *deliveries.batch}):
        is_of_batch, batch_deliveries = figures.batch == batch, deliveries.take(deliveries.batch == batch)
        burnt_t = inputs.tonnes_by_event(is_burnt & is_of_batch)
        delivered_t = batch_deliveries.delivered_until_t(times)
        book_t = delivered_t - np.nancumsum(burnt_t)
        listed_t = inputs.tonnes_by_event(is_listing & is_of_batch)
        listings = np.flatnonzero(~np.isnan(listed_t))
        if len(listings):
            nearest = listings[np.maximum(np.searchsorted(listings, event, "right") - 1, 0)]
            idle_t = np.maximum(listed_t[nearest] + book_t - book_t[nearest], 0.0)
            idle_t[(event < listings[0]) & (delivered_t == 0)] = 0.0
            last_seen = listings[-1]
        else:
            # A batch that is never listed is a part of any stock given by type since it came,
            # or it was gone before the log began.
            last_seen = np.searchsorted(times, batch_deliveries.time[0]) - 1
            is_kept_apart = (last_stock_by_type <= last_seen) & (last_seen >= 0 or not np.isnan(burnt_t).all())
            idle_t = np.where(is_kept_apart, np.maximum(book_t, 0.0), 0.0)
        # It has been used up if the log, without naming a batch, burnt about that much before the next stocktake.
        later_stocktakes = stocktakes[stocktakes > last_seen]
        if len(later_stocktakes):
            following = later_stocktakes[0]
            burnt_since_t = burnt_unnamed_t[following] - burnt_unnamed_t[max(last_seen, 0)]
            if idle_t[following] <= _LOG_MAY_UNDERSTATE * burnt_since_t:
                idle_t[following:] = 0.0
        stock_t += np.where(np.isnan(listed_t), idle_t, listed_t)
    return np.where(np.isin(event, stocktakes), stock_t, np.nan)
