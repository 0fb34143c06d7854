"""Splitting the ledger's rows by time, where a rule or a statement begins within one."""

from collections.abc import Iterable
from datetime import datetime, time
from itertools import pairwise

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times, divide, totals
from mrv.frames import array_of
from mrv.law import Law, change_days
from mrv.ledger import Ledger
from mrv.regimes import Basis
from mrv.times import TIME, Period, hours_between


def time_share(rows: pd.DataFrame, period: Period) -> Array:
    """The part of each row's time, from its `start` to its `end`, that lies in the period."""
    start, end = array_of(rows, "start"), array_of(rows, "end")
    first, last = np.datetime64(period.start, "s"), np.datetime64(period.end, "s")
    within_h = hours_between(np.clip(start, first, last), np.clip(end, first, last))
    return divide(within_h, hours_between(start, end))


def burnt_share(basis: Basis, entries: pd.DataFrame, period: Period) -> Array:
    """The part of each of the account's entries that was burnt in `period`.

    That goes by time, but a schedule's entry spans months, and follows the use of its fuel over them.
    """
    share = time_share(entries, period)
    if basis.account is None or not basis.account.ledger.is_scheduled:
        return share
    fuels = entries.fuel.to_numpy(object)
    for fuel in set(fuels):
        own = fuels == fuel
        edges = entries.start.to_numpy()[own], entries.end.to_numpy()[own]
        start_t, end_t, first_t, last_t, opening_t, closing_t = (
            _used_until_t(basis.ledger, fuel, times)
            for times in (*edges, period.start, period.end, basis.period.start, basis.period.end)
        )
        # A route on whose own days none of the fuel was used has its part from the other days.
        start_t, end_t = np.where(end_t > start_t, start_t, opening_t), np.where(end_t > start_t, end_t, closing_t)
        within_t = np.clip(end_t, first_t, last_t) - np.clip(start_t, first_t, last_t)
        share[own] = np.where(end_t > start_t, divide(within_t, end_t - start_t), share[own])
    return share


def _used_until_t(log: Ledger, fuel: str, times: Times | datetime) -> Array:
    entries, intervals = log.entries, log.intervals
    tonnes = np.abs(entries.tonnes.to_numpy()) * (entries.fuel.to_numpy(object) == fuel)
    edges = np.append(intervals.start.to_numpy()[:1], intervals.end.to_numpy())
    used_t = np.append(0.0, totals(entries.interval.to_numpy(), tonnes, len(intervals)).cumsum())
    return np.interp(np.array(times, TIME, ndmin=1).astype(np.int64), edges.astype(TIME).astype(np.int64), used_t)


def unchanged_spans(period: Period, law: Law, provisions: Iterable[str]) -> list[Period]:
    """The period, cut wherever one of the provisions begins or ends."""
    days = change_days(entry for name in provisions for entry in law.table(name))
    cuts = sorted(cut for day in days if period.start < (cut := datetime.combine(day, time.min)) < period.end)
    return [Period(*ends) for ends in pairwise([period.start, *cuts, period.end])]
