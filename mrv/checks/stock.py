"""The stock against the log and the delivery notes: between two stocktakes, and over voyages and the year."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, rolling_median, totals
from mrv.checks.markers import misplaced_t
from mrv.checks.review import Review
from mrv.checks.rows import once
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import Row, array_of, frame, groups, joined, names_of, rows_where, where, widened
from mrv.ledger import Ledger
from mrv.ledger.bunkering.ship_figures import ship_figures_t
from mrv.ledger.measuring.measured import stock_balance
from mrv.times import moment, spoken

_SURVEY_SHARE = 0.2  # custody transfer gauges are far finer than a sounding tape
_NEIGHBOURS, _FEWEST = 7, 5
_SCATTER_SHARE = 0.4  # of the log's error, once its usual part is known
_CANCELS = 0.25
_MOST_DRIFTS = 4
_SPARE = "log"  # in place of a method


@once
def _above_ship_figure_t(review: Review) -> Array:
    """For each note, how far its mass is above the ship's own figure; 0 where that is no finding."""
    notes, limits = review.ledger.records.bunkers, review.limits
    note_t = np.abs(array_of(notes, "Mass"))
    above_t = note_t - ship_figures_t(notes, review.ledger.fuels, review.ship.plan)
    is_far = np.abs(above_t) > np.maximum(limits.delivery_pct / 100 * note_t, limits.least_fuel_t / 2)
    return np.where(is_far, above_t, 0.0)


def _disputed_t(review: Review, table: pd.DataFrame) -> Array:
    """For each balance, what its notes add to the ship's own figures."""
    notes, deliveries, disputed_t = review.ledger.records.bunkers, review.ledger.deliveries, np.zeros(len(table))
    if not (above_t := _above_ship_figure_t(review)).any():
        return disputed_t
    shares = (above_t / notes.Mass.abs().where(notes.Mass != 0)).fillna(0.0)
    for note in rows_where(deliveries, deliveries.record.isin(shares.index[shares != 0])):
        is_own = (table.fuel == note.fuel) & (table.start < note.time) & (note.time <= table.end)
        disputed_t[is_own.to_numpy()] += shares[note.record] * note.tonnes
    return disputed_t


def _spare_balances(ledger: Ledger, measured: set[str]) -> Iterator[pd.DataFrame]:
    """The log's stocktakes of a fuel whose logged consumption stands. They give no figure, but can check one."""
    times = array_of(ledger.events, "time")
    event, role, fuels, batch, tonnes = (
        array_of(ledger.figures, name) for name in ("event", "role", "fuel", "batch", "tonnes")
    )
    for fuel in () if ledger.is_scheduled else sorted(set(fuels.tolist()) - measured):
        stocks, burnt = ((fuels == fuel) & (role == own) for own in ("stock", "consumption"))
        # A stock listed by batch leaves out those that lie idle.
        if burnt.any() and not any(batch[stocks]) and len(events := np.unique(event[stocks])) > 1:
            stock_t = totals(event[stocks], tonnes[stocks], len(times))[events]
            notes = where(ledger.deliveries, array_of(ledger.deliveries, "fuel") == fuel)
            balance = stock_balance(times[events], stock_t, notes, "log", events, events, method=_SPARE, fuel=fuel)
            until_t = np.cumsum(totals(event[burnt], tonnes[burnt], len(times)))
            yield widened(balance.periods, logged_t=np.diff(until_t[events]))


def _which_counts(method: str, is_contradicted: bool = False) -> str:
    if is_contradicted:
        return "This balance does not count: the time is a data gap, and the next best record stands in."
    return "The plan does not use this stock." if method == _SPARE else "The stock's figure counts."


def _balances(review: Review) -> pd.DataFrame:
    """Each with its `gauging_t`, the `excess_t` of the stock's figure over the log's, and how much of it is `odd_t`."""
    limits, all_kinds = review.limits, review.ledger.measurements
    table = where(all_kinds, array_of(all_kinds, "consumer") == "")
    if spare := list(_spare_balances(review.ledger, set(array_of(all_kinds, "fuel")))):
        table = frame(joined([table, *spare], names_of(table)))
    stock_t = np.maximum(array_of(table, "opening_t"), array_of(table, "closing_t"))
    share = limits.stock_error_pct / 100 * np.where(array_of(table, "method") == "CTMS", _SURVEY_SHARE, 1)
    gauging_t, logged_t = limits.least_fuel_t + share * stock_t, array_of(table, "logged_t")
    excess_t = np.where(
        np.isnan(logged_t), np.minimum(array_of(table, "tonnes"), 0), array_of(table, "tonnes") - logged_t
    )
    # A note that the ship's own figure already calls into doubt is not found a second time.
    undisputed_t = excess_t - _disputed_t(review, table)
    excess_t = np.where(np.abs(undisputed_t) < np.abs(excess_t), undisputed_t, excess_t)
    bias, is_known = np.zeros(len(table)), np.zeros(len(table), bool)
    for rows in _by_stock(table):
        fine, rough = (rows[logged_t[rows] > times * np.abs(gauging_t[rows])] for times in (10, 2))
        if len(telling := fine if len(fine) >= _FEWEST else rough) >= _FEWEST:
            usual = rolling_median(excess_t[telling] / logged_t[telling], _NEIGHBOURS)
            bias[rows], is_known[rows] = np.interp(rows, telling, usual), telling is fine
    logged_t = np.nan_to_num(logged_t)
    slack_t = gauging_t + limits.log_error_pct / 100 * np.abs(logged_t) * np.where(is_known, _SCATTER_SHARE, 1)
    for end in ("start", "end"):
        slack_t += misplaced_t(review.ledger, array_of(table, "fuel"), array_of(table, end))
    # Where the log's error changes, a balance may belong to either side.
    odd_t = np.where(np.abs(excess_t) <= slack_t, 0.0, excess_t - bias * logged_t)
    is_odd = (np.abs(odd_t) > slack_t) | (np.maximum(array_of(table, "tonnes"), excess_t) < -gauging_t)
    is_odd |= array_of(table, "contradicted", bool)
    return widened(table, gauging_t=gauging_t, slack_t=slack_t, excess_t=excess_t, is_odd=is_odd)


def stock_against_log(review: Review) -> Iterator[Finding]:
    table = _balances(review)
    settled: set[int] = set()
    for row in rows_where(table, array_of(table, "is_odd")):
        if row.Index not in settled:
            partner = _opposite(table, row)
            settled |= {row.Index} if partner is None else {row.Index, partner.Index}
            yield (
                _alone(row)
                if partner is None
                else _as_one(*sorted((row, partner), key=lambda own: (own.end, own.excess_t)))
            )
    end, period = array_of(table, "end"), review.period
    counts = (
        ~np.isnan(array_of(table, "logged_t"))
        & (end > np.datetime64(period.start))
        & (end <= np.datetime64(period.end))
    )
    unsettled_t = np.where(np.isin(table.index, list(settled)), 0.0, array_of(table, "excess_t"))
    for rows in _by_stock(table):
        yield from _drifts(review, table, own := rows[counts[rows]], unsettled_t[own])


def _by_stock(table: pd.DataFrame) -> list[Indices]:
    stock = groups(array_of(table, "method"), array_of(table, "fuel"))
    return [np.flatnonzero(stock == number) for number in np.unique(stock)]


def _opposite(table: pd.DataFrame, row: Any) -> Any:
    """The balance that this one's excess came from: a neighbour of the same fuel, or the same days of another."""
    same_fuel = (array_of(table, "fuel") == row.fuel) & (array_of(table, "method") == row.method)
    start, end, opened, closed = (
        array_of(table, "start"),
        array_of(table, "end"),
        row.start.to_numpy(),
        row.end.to_numpy(),
    )
    near = np.where(same_fuel, (start == closed) | (end == opened), end == closed)
    near &= ~array_of(table, "contradicted", bool) & (not row.contradicted)
    left_t, cancelled_t = np.abs(array_of(table, "excess_t") + row.excess_t), _CANCELS * abs(row.excess_t)
    fitting = np.flatnonzero(near & (left_t <= cancelled_t + np.minimum(array_of(table, "slack_t"), cancelled_t)))
    return Row(table, fitting[left_t[fitting].argmin()]) if len(fitting) else None


def _finding(row: Any, message: str, severity: Severity = "warning", **values: Any) -> Finding:
    usual = {
        "subject": row.fuel,
        "unit": "t",
        "has_stand_in": bool(row.contradicted),
        "at_stake_t": abs(row.excess_t),
        "span": (moment(row.start), moment(row.end)),
    }
    return Finding(catalogue.STOCK_BALANCE, severity, message, moment(row.end), **usual | values)


def _has_risen(row: Any) -> bool:
    return bool(row.tonnes < -row.gauging_t)


def _alone(row: Any) -> Finding:
    sums = (
        f"{row.opening_t:.1f} t on {spoken(row.start)} + {row.delivered_t:.1f} t delivered − {row.closing_t:.1f} t now"
    )
    values = {"reported": row.closing_t, "expected": row.closing_t + row.excess_t}
    counts = _which_counts(row.method, row.contradicted)
    if _has_risen(row):
        cause = "more than its delivery notes" if row.delivered_t > 0 else "with no delivery note"
        message = f"The stock of {row.fuel} rose by {-row.tonnes:.1f} t {cause}: {sums}."
        return _finding(row, f"{message} {counts} Check the notes, and both stocktakes.", "error", **values)
    if row.delivered_t > 0 and np.isnan(row.logged_t):
        advice = "A note may be too high, or there twice. Check the notes."
    elif row.delivered_t > 0 and row.excess_t > 0:
        advice = f"The notes may be {row.excess_t:.1f} t too high, or one is there twice. Check them."
    else:
        advice = "Check both stocktakes and the notes."
    against = f"by the log {row.logged_t:.1f} t"
    if np.isnan(row.logged_t):
        against = "more than the engines can burn"
    message = f"By the stock {row.tonnes:.1f} t of {row.fuel} was used, {against}: {sums}."
    return _finding(row, f"{message} {counts} {advice}", **values)


def _as_one(first: Any, second: Any) -> Finding:
    size_t = (abs(first.excess_t) + abs(second.excess_t)) / 2
    values = {"reported": first.closing_t, "expected": first.closing_t + first.excess_t, "at_stake_t": size_t}
    if first.fuel != second.fuel:
        message = (
            f"Since {spoken(first.start)} the stock of {first.fuel} fell {-first.excess_t:.1f} t less than the "
            f"log and the notes give, and that of {second.fuel} {second.excess_t:.1f} t more. "
            "Look for fuel under the wrong name."
        )
        return _finding(first, message, **values)
    late = first if first.excess_t > 0 else second
    is_note = abs(late.delivered_t - size_t) < _CANCELS * size_t
    advice = "A delivery's time may be on the wrong side of it." if is_note else "Check it."
    message = (
        f"This stocktake of {first.fuel}, {first.closing_t:.1f} t, is about {size_t:.1f} t too "
        f"{'low' if first.excess_t > 0 else 'high'} for both the one before and the one after. {advice}"
    )
    severity: Severity = "error" if any(_has_risen(row) for row in (first, second)) else "warning"
    return _finding(first, message, severity, span=(moment(first.start), moment(second.end)), **values)


def _drifts(review: Review, table: pd.DataFrame, rows: Indices, excess_t: Array) -> Iterator[Finding]:
    """Runs of balances, each within its error, that add up to more. A run may be one voyage, or the whole year."""
    gauging_t = array_of(table, "gauging_t")[rows]
    allowed_t = review.limits.drift_pct / 100 * np.abs(array_of(table, "logged_t")[rows])
    for sign in (1, -1):
        for _ in range(_MOST_DRIFTS):
            first, last, beyond_t = _largest_run(sign * excess_t - allowed_t)
            if first >= last or beyond_t <= gauging_t[first] + gauging_t[last]:
                break
            opening, total_t = Row(table, rows[first]), float(excess_t[first : last + 1].sum())
            excess_t[first : last + 1] = 0.0
            logged_t, start, end = (
                float(array_of(table, "logged_t")[rows[first : last + 1]].sum()),
                moment(opening.start),
                moment(array_of(table, "end")[rows[last]]),
            )
            message = (
                f"Since {spoken(start)} the stock of {opening.fuel} has fallen {abs(total_t):.1f} t "
                f"{'more' if sign > 0 else 'less'} than the {logged_t:.1f} t in the log, a little at a time. "
                f"{_which_counts(opening.method)} Check the meters' calibration, the density, and the tank tables."
            )
            values: dict[str, Any] = {"reported": logged_t + total_t, "expected": logged_t, "at_stake_t": abs(total_t)}
            yield Finding(
                catalogue.STOCK_DRIFT,
                "warning",
                message,
                end,
                subject=opening.fuel,
                unit="t",
                span=(start, end),
                **values,
            )


def _largest_run(values: Array) -> tuple[int, int, float]:
    """The first and last position of the run with the largest sum, and that sum."""
    sums = np.append(0.0, np.cumsum(values))
    end = int(np.argmax(sums - np.minimum.accumulate(sums)))
    start = end - int(np.argmin(sums[end::-1]))
    return start, end - 1, float(sums[end] - sums[start])


def note_against_ship_figure(review: Review) -> Iterator[Finding]:
    above_t = _above_ship_figure_t(review)
    for at in np.flatnonzero(above_t):
        note = review.ledger.records.bunkers.iloc[at]
        note_t, own_t = abs(float(note.Mass)), abs(float(note.Mass)) - float(above_t[at])
        message = (
            f"The ship measured {own_t:.2f} t, {own_t - note_t:+.2f} t against the note's {note_t:.10g} t, "
            "which counts. Check both, or protest."
        )
        values = {"reported": note_t, "expected": own_t, "unit": "t", "at_stake_t": abs(own_t - note_t)}
        yield finding_at(
            note, catalogue.DELIVERY_DIFFERENCE, "warning", message, "Mass", subject=note.BDN_Number, **values
        )


CHECKS = (stock_against_log, note_against_ship_figure)
