"""Compares the fuel that was used between two stocktakes with the fuel that the log has for that time."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from mrv.arrays import Array, Mask, Texts, Times, rolling_median, totals
from mrv.checks.deliveries import above_ship_figure_t
from mrv.checks.markers import misplaced_t
from mrv.checks.review import Position, Review, cached_per_review
from mrv.grouping import rows_of_groups
from mrv.ledger import Ledger
from mrv.tables import Table
from mrv.times import moment

UNUSED_STOCK = "log"  # This stands for the method of a balance that the plan does not use.
_SURVEY_ERROR_SHARE = 0.2  # Custody transfer gauges have only this share of a sounding tape's error.
_NEIGHBOURS = 7
_FEWEST_BALANCES = 5
_SCATTER_SHARE = 0.4  # This share of the log's error is left once its usual part is known.


@dataclass(frozen=True, eq=False)
class Balances(Table):
    """Each row is the whole ship's stock of one fuel between two stocktakes."""

    start: Times
    end: Times
    method: Texts
    fuel: Texts
    opening_t: Array
    delivered_t: Array
    closing_t: Array
    used_t: Array
    logged_t: Array  # It is NaN where the log has no consumption.
    contradicted: Mask


@dataclass(frozen=True)
class Balance:
    """One balance, with its comparison."""

    start: datetime
    end: datetime
    method: str
    fuel: str
    opening_t: float
    delivered_t: float
    closing_t: float
    used_t: float
    logged_t: float
    is_contradicted: bool
    excess_t: float
    has_risen: bool  # The stock rose by more than its deliveries and the error of gauging.


@dataclass(frozen=True)
class Comparison:
    """The arrays have one value for each of the balances."""

    balances: Balances
    gauging_t: Array  # This is the error of gauging the stock.
    slack_t: Array  # This is the difference that the errors of the stock and of the log can explain.
    excess_t: Array  # This is the fuel used by the stock, minus the fuel used by the log.
    is_odd: Mask

    def at(self, row: Position) -> Balance:
        balances = self.balances
        return Balance(
            start=moment(balances.start[row]),
            end=moment(balances.end[row]),
            method=balances.method[row],
            fuel=balances.fuel[row],
            opening_t=balances.opening_t[row],
            delivered_t=balances.delivered_t[row],
            closing_t=balances.closing_t[row],
            used_t=balances.used_t[row],
            logged_t=balances.logged_t[row],
            is_contradicted=bool(balances.contradicted[row]),
            excess_t=self.excess_t[row],
            has_risen=bool(balances.used_t[row] < -self.gauging_t[row]),
        )


@cached_per_review
def compare_with_log(review: Review) -> Comparison:
    """Compare each balance with the log, and mark those that differ by more than the errors of both."""
    thresholds = review.thresholds
    balances = Balances.concatenate([_measured_balances(review.ledger), *_unused_balances(review.ledger)])
    error_share = thresholds.stock_error_pct / 100 * np.where(balances.method == "CTMS", _SURVEY_ERROR_SHARE, 1)
    gauging_t = thresholds.least_fuel_t + error_share * np.maximum(balances.opening_t, balances.closing_t)
    excess_t = _excess_t(review, balances)
    usual_share, is_usual_known = _usual_error_of_log(balances, excess_t, gauging_t)

    logged_t = np.nan_to_num(balances.logged_t)
    slack_t = gauging_t + thresholds.log_error_pct / 100 * np.abs(logged_t) * np.where(
        is_usual_known, _SCATTER_SHARE, 1
    )
    slack_t += misplaced_t(review.ledger, balances.fuel, balances.start)
    slack_t += misplaced_t(review.ledger, balances.fuel, balances.end)
    # Where the log's error changes, a balance may belong to either side. So it must differ from both.
    differs = (np.abs(excess_t) > slack_t) & (np.abs(excess_t - usual_share * logged_t) > slack_t)
    has_risen = np.maximum(balances.used_t, excess_t) < -gauging_t
    return Comparison(balances, gauging_t, slack_t, excess_t, differs | has_risen | balances.contradicted)


def _measured_balances(ledger: Ledger) -> Balances:
    measured = ledger.measurements.take(ledger.measurements.consumer == "")
    return Balances(
        start=measured.start,
        end=measured.end,
        method=measured.method,
        fuel=measured.fuel,
        opening_t=measured.opening_t,
        delivered_t=measured.delivered_t,
        closing_t=measured.closing_t,
        used_t=measured.tonnes,
        logged_t=measured.logged_t,
        contradicted=measured.contradicted,
    )


def _unused_balances(ledger: Ledger) -> Iterator[Balances]:
    """Yield the log's stocktakes of each fuel whose logged consumption counts. They can at least check that figure."""
    if ledger.is_scheduled:
        return
    times, figures = ledger.events.time, ledger.figures
    for fuel in sorted(set(figures.fuel.tolist()) - set(ledger.measurements.fuel.tolist())):
        stocks = figures.take((figures.fuel == fuel) & figures.is_stock)
        burnt = figures.take((figures.fuel == fuel) & figures.is_consumption)
        events = np.unique(stocks.event)
        # A stock that is listed by batch leaves out the batches that lie idle.
        if not len(burnt) or any(stocks.batch) or len(events) < 2:
            continue
        stock_t = totals(stocks.event, stocks.tonnes, len(times))[events]
        deliveries = ledger.deliveries.of(fuel)
        count = len(events) - 1
        balance_of_delivery = np.searchsorted(times[events], deliveries.time) - 1
        delivered_t = totals(balance_of_delivery, deliveries.tonnes, len(events))[:count]
        yield Balances(
            start=times[events[:-1]],
            end=times[events[1:]],
            method=np.full(count, UNUSED_STOCK, object),
            fuel=np.full(count, fuel, object),
            opening_t=stock_t[:-1],
            delivered_t=delivered_t,
            closing_t=stock_t[1:],
            used_t=stock_t[:-1] + delivered_t - stock_t[1:],
            logged_t=np.diff(np.cumsum(totals(burnt.event, burnt.tonnes, len(times)))[events]),
            contradicted=np.zeros(count, bool),
        )


def _excess_t(review: Review, balances: Balances) -> Array:
    # Where the log has no consumption, only a stock that rises is known to be wrong.
    excess_t = np.where(
        np.isnan(balances.logged_t), np.minimum(balances.used_t, 0), balances.used_t - balances.logged_t
    )
    # A note that the ship's own figure already puts in doubt is not reported a second time.
    undisputed_t = excess_t - _disputed_t(review, balances)
    return np.where(np.abs(undisputed_t) < np.abs(excess_t), undisputed_t, excess_t)


def _disputed_t(review: Review, balances: Balances) -> Array:
    """Return for each balance how much more its delivery notes give than the ship's own figures."""
    notes, deliveries = review.ledger.records.bunkers, review.ledger.deliveries
    above_t = above_ship_figure_t(review)
    disputed_t = np.zeros(len(balances))
    for position in np.flatnonzero(above_t):
        note_t = abs(notes["Mass"].iloc[position])
        if note_t == 0:
            continue
        for row in np.flatnonzero(deliveries.record == notes.index[position]):
            time = deliveries.time[row]
            holds_it = (balances.fuel == deliveries.fuel[row]) & (balances.start < time) & (time <= balances.end)
            disputed_t[holds_it] += above_t[position] / note_t * deliveries.tonnes[row]
    return disputed_t


def _usual_error_of_log(balances: Balances, excess_t: Array, gauging_t: Array) -> tuple[Array, Mask]:
    """Return the share by which the log usually falls short around each balance, and whether that is well known."""
    usual_share = np.zeros(len(balances))
    is_well_known = np.zeros(len(balances), bool)
    for rows in rows_of_groups(balances.method, balances.fuel):
        logged_t, error_t = balances.logged_t[rows], np.abs(gauging_t[rows])
        # A balance shows the log's error only if its fuel is large against the error of gauging.
        large = rows[logged_t > 10 * error_t]
        if len(large) >= _FEWEST_BALANCES:
            is_well_known[rows] = True
        else:
            large = rows[logged_t > 2 * error_t]
        if len(large) >= _FEWEST_BALANCES:
            shares = rolling_median(excess_t[large] / balances.logged_t[large], _NEIGHBOURS)
            usual_share[rows] = np.interp(rows, large, shares)
    return usual_share, is_well_known
