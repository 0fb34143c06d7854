"""What an estimate of fuel needs: the rates of its calendar year, or of all years if that one gives none."""

from collections.abc import Iterator

import numpy as np

from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE
from mrv.ledger.accounting.estimates import UNDER_POWER_KN
from mrv.records.settings.versions import ALWAYS
from mrv.times import Period, moment
from mrv.window.extent import meets


def for_estimates(ledger: Ledger, time: Period) -> Iterator[Period]:
    intervals, parts = ledger.intervals, ledger.parts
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
    years = intervals.start.astype("datetime64[Y]")
    for year, is_under_power in set(zip(years[is_open], is_sailing[is_open].tolist(), strict=True)):
        is_alike = (years == year) & (is_sailing == is_under_power)
        estimated = set(parts.consumer[is_estimate & (is_alike & is_open)[parts.interval]])
        known = set(parts.consumer[~is_estimate & is_alike[parts.interval]])
        if not known or estimated - known:
            yield ALWAYS
        elif estimated:
            yield Period.of_year(moment(year).year)
