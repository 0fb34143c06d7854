"""Compares the metered fuel with the tanks' soundings."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array, Times, distinct_times, divide, runs, totals
from mrv.checks.counters import used_between_t
from mrv.checks.review import Review
from mrv.findings import Finding, catalogue
from mrv.grouping import rows_of_groups
from mrv.ledger.fuel_tables import TankReadings
from mrv.times import moment, spoken

_STRETCH = np.timedelta64(30, "D")
_ONE_ROUND = np.timedelta64(30, "m")  # Soundings that are no further apart belong to one round of the tanks.
# Two stocktakes together may be wrong by these tonnes, and by this share of the stock.
_GAUGING_ERROR_T = 2.0
_GAUGING_ERROR_SHARE = 0.01


def check_meters_against_soundings(review: Review) -> Iterator[Finding]:
    """Compare by stretches of about a month, because a day's difference is lost in the error of gauging."""
    ledger = review.ledger
    readings, parts = ledger.tank_readings, ledger.parts
    if not len(readings) or not len(ledger.records.meters):
        return
    edges = _edges_of_stretches(review)
    if len(edges) < 2:
        return
    is_metered = parts.method == "C"
    for fuel in sorted(set(parts.fuel[is_metered].tolist()) & set(readings.fuel.tolist())):
        stock_t = _sounded_stock_t(readings, fuel, edges)
        sounded_t = np.diff(ledger.deliveries.of(fuel).delivered_until_t(edges) - stock_t)
        counted_t = used_between_t(ledger, parts.take(parts.fuel == fuel), edges)
        metered_t = used_between_t(ledger, parts.take(is_metered & (parts.fuel == fuel)), edges)
        error_t = _GAUGING_ERROR_T + _GAUGING_ERROR_SHARE * np.maximum(stock_t[:-1], stock_t[1:])
        error_t += np.abs(metered_t) * review.thresholds.meters_pct / 100
        for first, last in [*runs(counted_t - sounded_t > error_t), *runs(sounded_t - counted_t > error_t)]:
            run = slice(first, last + 1)
            yield _finding(fuel, edges[first], edges[last + 1], counted_t[run].sum(), sounded_t[run].sum())


def _edges_of_stretches(review: Review) -> Times:
    """Return the ends of sounding rounds that are about a month apart, from when every tank has been read."""
    readings, log_times = review.ledger.tank_readings, review.events.time
    all_read_at = max(readings.time[rows].min() for rows in rows_of_groups(readings.tank))
    times = distinct_times(readings.time)
    ends_a_round = np.append(np.diff(times) > _ONE_ROUND, True)
    is_covered = (times >= max(all_read_at, log_times[0])) & (times <= log_times[-1])
    times = times[ends_a_round & is_covered & review.in_period(times)]
    if len(times) < 2:
        return times
    wanted = np.arange(times[-1], np.datetime64(review.period.start), -_STRETCH)
    return np.unique(np.append(times[0], times[np.searchsorted(times, wanted)]))


def _sounded_stock_t(readings: TankReadings, fuel: str, times: Times) -> Array:
    """Return one fuel's stock at each time. A tank that is not read keeps its last mass."""
    is_known = ~np.isnan(readings.tonnes)
    of_fuel_t = np.where(is_known & (readings.fuel == fuel), readings.tonnes, 0.0)
    stock_t = np.zeros(len(times))
    for rows in rows_of_groups(readings.tank):
        # Several readings of a tank at one time give their mean.
        read_at, level = np.unique(readings.time[rows], return_inverse=True)
        counts = totals(level, is_known[rows], len(read_at))
        levels_t = divide(totals(level, of_fuel_t[rows], len(read_at)), counts, np.nan)
        stock_t += levels_t[np.searchsorted(read_at, times, "right") - 1]
    return stock_t


def _finding(fuel: str, start: np.datetime64, end: np.datetime64, counted_t: float, sounded_t: float) -> Finding:
    message = (
        f"From {spoken(start)} to {spoken(end)}, the meters give {counted_t:.1f} t of {fuel} (with any consumers that "
        f"have no meter), but the soundings give {sounded_t:.1f} t. The meters' figure counts. "
        "Check the delivery notes, the meters' calibration, and any bypass or return line."
    )
    return Finding(
        catalogue.METERS_AGAINST_SOUNDINGS,
        "warning",
        message,
        moment(end),
        subject=fuel,
        reported=counted_t,
        expected=sounded_t,
        unit="t",
        at_stake_t=abs(counted_t - sounded_t),
        span=(moment(start), moment(end)),
    )


CHECKS = (check_meters_against_soundings,)
