"""What is needed where the log gives no fuel, and the rates of other days stand in."""

from collections.abc import Iterator

import numpy as np

from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE
from mrv.ledger.accounting.estimates import UNDER_POWER_KN
from mrv.ledger.accounting.weights import NEAREST_H
from mrv.records.settings.versions import ALWAYS
from mrv.times import Period, moment
from mrv.window.extent import meets, with_all_earlier, with_earlier, with_later


def for_estimates(ledger: Ledger, time: Period) -> Iterator[Period]:
    """An estimate takes the rates of its calendar year, or of other years if that one gives none."""
    intervals, parts = ledger.intervals, ledger.parts
    years = intervals.start.astype("datetime64[Y]")
    logged_years = np.unique(years[ledger.logged.interval])
    if len(logged_years) and not np.isin(years[meets(time, intervals.start, intervals.end)], logged_years).all():
        yield ALWAYS  # The log is silent for a whole year, so a source that nothing measures has no rate in it.
    is_estimate = parts.method == ESTIMATE
    has_fuel = np.zeros(len(intervals), bool)
    has_fuel[parts.interval[~is_estimate]] = True
    # Time with no fuel at all may be a gap for which the window has no rate.
    is_silent = ~has_fuel
    is_silent[ledger.logged.interval] = False
    is_open = is_silent.copy()
    is_open[parts.interval[is_estimate]] = True
    is_open &= meets(time, intervals.start, intervals.end)
    if not is_open.any():
        return
    is_sailing = (intervals.distance_nm / intervals.hours >= UNDER_POWER_KN) | intervals.is_distance_estimate
    for year, is_under_power in set(zip(years[is_open], is_sailing[is_open].tolist(), strict=True)):
        is_alike = (years == year) & (is_sailing == is_under_power)
        estimated = set(parts.consumer[is_estimate & (is_alike & is_open)[parts.interval]])
        known = set(parts.consumer[~is_estimate & is_alike[parts.interval]])
        if not known or estimated - known:
            yield ALWAYS
        elif estimated:
            yield Period.of_year(moment(year).year)


def for_usual_rates(ledger: Ledger, time: Period) -> Iterator[Period]:
    """Where the log gives no fuel, a measurement is spread by the rates of the nearest like days that it does give."""
    intervals = ledger.intervals
    is_logged = np.zeros(len(intervals), bool)
    is_logged[ledger.logged.interval] = True
    is_moving = (intervals.distance_nm > 0) | intervals.is_distance_estimate
    is_unlogged = ~is_logged & (is_moving | (intervals.share == 0)) & meets(time, intervals.start, intervals.end)
    if not is_unlogged.any():
        return
    if not is_logged.any():
        # Meters and analysers give each source's fuel themselves, so a ship that has them needs no figures in its log.
        if not ledger.is_direct.any():
            yield with_all_earlier(time)
        return
    for is_in_mode in (is_moving, ~is_moving):
        starts = intervals.start[is_unlogged & is_in_mode]
        if not len(starts):
            continue
        known = intervals.take(is_logged & is_in_mode)
        if known.hours[known.start < starts[0]].sum() < NEAREST_H:
            yield with_earlier(ledger, time)
        if known.hours[known.start > starts[-1]].sum() < NEAREST_H:
            yield with_later(ledger, time)
