"""Checks the stock against the log and the delivery notes: between two stocktakes, and over voyages and the year."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Indices, Times
from mrv.checks.balances import UNUSED_STOCK, Balance, Comparison, compare_with_log
from mrv.checks.review import Review
from mrv.findings import Finding, catalogue
from mrv.findings.check import Severity
from mrv.grouping import rows_of_groups
from mrv.times import moment, spoken

_CANCELLING_SHARE = 0.25  # Two differences cancel if no more than this share of one is left.
_MOST_DRIFTS = 4


class _RowsByTime:
    """Finds the rows that have a time. With dense soundings, there are too many balances to look at each."""

    def __init__(self, times: Times) -> None:
        self._rows = np.argsort(times, kind="stable")
        self._times = times[self._rows]

    def at(self, time: np.datetime64) -> Indices:
        return self._rows[self._times.searchsorted(time, "left") : self._times.searchsorted(time, "right")]


def check_stock(review: Review) -> Iterator[Finding]:
    """Find the balances that differ from the log, and then the runs of smaller differences that add up."""
    comparison = compare_with_log(review)
    balances = comparison.balances
    is_reported = np.zeros(len(balances), bool)
    by_start, by_end = _RowsByTime(balances.start), _RowsByTime(balances.end)
    for row in np.flatnonzero(comparison.is_odd).tolist():
        if is_reported[row]:
            continue
        is_reported[row] = True
        opening, closing = balances.start[row], balances.end[row]
        adjoining = np.unique(np.concatenate([by_start.at(closing), by_end.at(opening), by_end.at(closing)]))
        opposite = _opposite_row(comparison, row, adjoining)
        if opposite is None:
            yield _single_finding(comparison.at(row))
        else:
            is_reported[opposite] = True
            yield _pair_finding(comparison.at(row), comparison.at(opposite))

    start, end = np.datetime64(review.period.start), np.datetime64(review.period.end)
    can_drift = ~np.isnan(balances.logged_t) & (balances.end > start) & (balances.end <= end)
    unreported_t = np.where(is_reported, 0.0, comparison.excess_t)
    for rows_of_stock in rows_of_groups(balances.method, balances.fuel):
        rows = rows_of_stock[can_drift[rows_of_stock]]
        yield from _drifts(review, rows, unreported_t[rows])


def _opposite_row(comparison: Comparison, row: int, adjoining: Indices) -> int | None:
    """Return the balance that cancels this one: a neighbour of the same fuel, or the same days of another fuel."""
    balances, excess_t = comparison.balances, comparison.excess_t
    if balances.contradicted[row]:
        return None
    others = balances.take(adjoining)
    is_same_stock = (others.fuel == balances.fuel[row]) & (others.method == balances.method[row])
    is_neighbour = (others.start == balances.end[row]) | (others.end == balances.start[row])
    is_candidate = np.where(is_same_stock, is_neighbour, others.end == balances.end[row]) & ~others.contradicted
    remainder_t = np.abs(excess_t[adjoining] + excess_t[row])
    tolerance_t = _CANCELLING_SHARE * abs(excess_t[row])
    slack_t = np.minimum(comparison.slack_t[adjoining], tolerance_t)
    fitting = np.flatnonzero(is_candidate & (remainder_t <= tolerance_t + slack_t))
    if not len(fitting):
        return None
    return int(adjoining[fitting[remainder_t[fitting].argmin()]])


def _balance_finding(balance: Balance, severity: Severity, message: str) -> Finding:
    return Finding(
        catalogue.STOCK_BALANCE,
        severity,
        message,
        balance.end,
        subject=balance.fuel,
        reported=balance.closing_t,
        expected=balance.closing_t + balance.excess_t,
        unit="t",
        at_stake_t=abs(balance.excess_t),
        span=(balance.start, balance.end),
        has_stand_in=balance.is_contradicted,
    )


def _what_counts(method: str, *, is_contradicted: bool = False) -> str:
    if is_contradicted:
        return "This balance does not count: the time is a data gap, and the next best record is used instead."
    if method == UNUSED_STOCK:
        return "The plan does not use this stock."
    return "The stock's figure counts."


def _single_finding(balance: Balance) -> Finding:
    sums = (
        f"{balance.opening_t:.1f} t on {spoken(balance.start)} + {balance.delivered_t:.1f} t delivered − "
        f"{balance.closing_t:.1f} t now"
    )
    what_counts = _what_counts(balance.method, is_contradicted=balance.is_contradicted)
    if balance.has_risen:
        beyond = "more than its delivery notes" if balance.delivered_t > 0 else "with no delivery note"
        message = (
            f"The stock of {balance.fuel} rose by {-balance.used_t:.1f} t {beyond}: {sums}. {what_counts} "
            "Check the delivery notes and both stocktakes."
        )
        return _balance_finding(balance, "error", message)

    has_logged_fuel = not math.isnan(balance.logged_t)
    if balance.delivered_t > 0 and not has_logged_fuel:
        advice = "A delivery note may be too high, or entered twice. Check the notes."
    elif balance.delivered_t > 0 and balance.excess_t > 0:
        advice = f"The delivery notes may be {balance.excess_t:.1f} t too high, or one is entered twice. Check them."
    else:
        advice = "Check both stocktakes and the delivery notes."
    if has_logged_fuel:
        objection = f"The log has {balance.logged_t:.1f} t."
    else:
        objection = "That is more than the engines can burn."
    message = (
        f"By the stock, {balance.used_t:.1f} t of {balance.fuel} was used: {sums}. {objection} {what_counts} {advice}"
    )
    return _balance_finding(balance, "warning", message)


def _pair_finding(one: Balance, other: Balance) -> Finding:
    """Return one finding for two balances that cancel. It stands at the earlier one."""
    first, second = sorted((one, other), key=lambda balance: (balance.end, balance.excess_t))
    size_t = (abs(first.excess_t) + abs(second.excess_t)) / 2
    if first.fuel != second.fuel:
        message = (
            f"Since {spoken(first.start)}, the stock of {first.fuel} fell {-first.excess_t:.1f} t less than the log "
            f"and the delivery notes give, and the stock of {second.fuel} fell {second.excess_t:.1f} t more. "
            "Look for fuel that is entered under the wrong name."
        )
        return replace(_balance_finding(first, "warning", message), at_stake_t=size_t)

    direction, with_excess = "high", second
    if first.excess_t > 0:
        direction, with_excess = "low", first
    advice = "Check it."
    if abs(with_excess.delivered_t - size_t) < _CANCELLING_SHARE * size_t:
        advice = "A delivery's time may be on the wrong side of this stocktake."
    message = (
        f"This stocktake of {first.fuel}, {first.closing_t:.1f} t, is about {size_t:.1f} t too {direction} for both "
        f"the stocktake before it and the one after it. {advice}"
    )
    severity: Severity = "error" if first.has_risen or second.has_risen else "warning"
    return replace(_balance_finding(first, severity, message), at_stake_t=size_t, span=(first.start, second.end))


def _drifts(review: Review, rows: Indices, excess_t: Array) -> Iterator[Finding]:
    """Find runs of one stock's balances whose differences add up to too much. A run may be a voyage or the year."""
    comparison = compare_with_log(review)
    gauging_t = comparison.gauging_t[rows]
    allowed_t = review.thresholds.drift_pct / 100 * np.abs(comparison.balances.logged_t[rows])
    unreported_t = excess_t.copy()
    for sign in (1, -1):
        for _ in range(_MOST_DRIFTS):
            first, last, beyond_t = _largest_run(sign * unreported_t - allowed_t)
            if first >= last or beyond_t <= gauging_t[first] + gauging_t[last]:
                break
            run = slice(first, last + 1)
            yield _drift_finding(comparison, rows[run], float(unreported_t[run].sum()))
            unreported_t[run] = 0.0


def _largest_run(values: Array) -> tuple[int, int, float]:
    """Return the first and the last position of the run with the largest sum, and that sum."""
    sums = np.append(0.0, np.cumsum(values))
    end = int(np.argmax(sums - np.minimum.accumulate(sums)))
    start = end - int(np.argmin(sums[end::-1]))
    return start, end - 1, float(sums[end] - sums[start])


def _drift_finding(comparison: Comparison, rows: Indices, excess_t: float) -> Finding:
    run = comparison.balances.take(rows)
    start, end, logged_t = moment(run.start[0]), moment(run.end[-1]), float(run.logged_t.sum())
    direction = "more" if excess_t > 0 else "less"
    message = (
        f"Since {spoken(start)}, the stock of {run.fuel[0]} has fallen {abs(excess_t):.1f} t {direction} than the "
        f"{logged_t:.1f} t in the log, a little at a time. {_what_counts(run.method[0])} "
        "Check the meters' calibration, the density and the tank tables."
    )
    return Finding(
        catalogue.STOCK_DRIFT,
        "warning",
        message,
        end,
        subject=run.fuel[0],
        reported=logged_t + excess_t,
        expected=logged_t,
        unit="t",
        at_stake_t=abs(excess_t),
        span=(start, end),
    )


CHECKS = (check_stock,)
