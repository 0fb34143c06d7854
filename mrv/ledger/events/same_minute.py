"""Rows of the log that share a time: a repeated event replaces the earlier row, and different events all count."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Texts, distinct_times, runs
from mrv.findings import Finding
from mrv.ledger.corrections import conflict, corrected
from mrv.records.log.columns import is_amount, is_companion
from mrv.records.log.events import (
    ARRIVAL,
    BEGIN_SHIFTING,
    BEGINS_PASSAGE,
    BEGINS_STOP,
    DEPARTURE,
    END_SHIFTING,
    ENDS_PASSAGE,
    ENDS_STOP,
    event_name,
    key,
)
from mrv.records.log.table import HEADS, Events

DAILY = "noon"
_SPELLINGS = {
    "eosp": ENDS_PASSAGE,
    "bosp": BEGINS_PASSAGE,
    "beginanchoring": BEGINS_STOP,
    "endanchoring": ENDS_STOP,
    DAILY: re.compile(r".*(noon|daily|midday).*|(at)?sea|(in)?port|"),
}
# A ship meets the events in this order on its way into a port and out again. Any other ranks with the daily report.
_ORDER = ("endanchoring", DAILY, "eosp", ARRIVAL, BEGIN_SHIFTING, END_SHIFTING, DEPARTURE, "beginanchoring", "bosp")
_ALIKE_SHARE = 0.8  # Two figures are alike if the smaller is at least this share of the larger.


@lru_cache(maxsize=4096)
def event_identity(event: str) -> str:
    """Return one name for all spellings of an event. A row that names no event is a daily report."""
    try:
        plain = key(event_name(event))
    except ValueError:
        return key(event)
    plain = plain.removesuffix("report")
    for name, spelling in _SPELLINGS.items():
        if spelling.fullmatch(plain):
            return name
    return plain


def are_alike(one: float, other: float) -> bool:
    return min(one, other) > 0 and min(one, other) >= _ALIKE_SHARE * max(one, other)


def events_in_order(log: pd.DataFrame, findings: list[Finding]) -> Events:
    """Return the log's events in order of time, without replaced rows.

    Events of one time are set a second apart, and the first of them has the figures of them all.
    """
    if len(distinct_times(log["time"].to_numpy())) == len(log):
        return Events.from_log(corrected(log, ["time"], findings))
    log = corrected(log.assign(identity=log["Event"].map(event_identity)), ["time", "identity"], findings)
    times, identities = log["time"].to_numpy(), log["identity"].to_numpy(object)
    log = log.drop(columns="identity")

    minutes = [np.arange(first, before_last + 2) for first, before_last in runs(times[1:] == times[:-1])]
    order = np.arange(len(log))
    for rows in minutes:
        order[rows] = _sort_by_event(rows, identities, earlier_rows=order[: rows[0]])
    events = Events.from_log(log.take(order))

    gatherer = _FigureGatherer(log, events, order)
    for rows in minutes:
        gatherer.gather(rows, findings)
    seconds = np.arange(len(log)).astype("timedelta64[s]")
    return replace(events.with_columns(gatherer.columns), time=np.maximum.accumulate(times - seconds) + seconds)


def _sort_by_event(rows: Indices, identities: Texts, earlier_rows: Indices) -> Indices:
    order = list(_ORDER)
    present = set(identities[rows])
    if DEPARTURE in present and (ARRIVAL not in present or _is_in_port(identities[earlier_rows])):
        order.remove(DEPARTURE)
        order.insert(order.index(DAILY), DEPARTURE)
    ranks = {identity: rank for rank, identity in enumerate(order)}
    rank_of_row = [ranks.get(identity, ranks[DAILY]) for identity in identities[rows].tolist()]
    return rows[np.argsort(rank_of_row, kind="stable")]


def _is_in_port(earlier_identities: Texts) -> bool:
    for identity in earlier_identities[::-1]:
        if identity in (ARRIVAL, DEPARTURE):
            return identity == ARRIVAL
    return False


class _FigureGatherer:
    """No time passes between the rows of one minute, so all their figures go to the interval that ends at the first.

    A row is a position in `log`, which is in order of entry. `order` gives the row of each event.
    """

    def __init__(self, log: pd.DataFrame, events: Events, order: Indices) -> None:
        self.log = log
        event_of_row = np.argsort(order)
        self.amounts = {head: events.numbers(head)[event_of_row] for head in log.columns if is_amount(head)}
        self.companions = {head: events.by_head[head][event_of_row] for head in log.columns if is_companion(head)}
        self.columns = {head: events.by_head[head].copy() for head in (*self.amounts, *self.companions)}

    def gather(self, rows: Indices, findings: list[Finding]) -> None:
        counted_rows = self._without_repeated_figures(rows, findings)
        first_event = rows[0]
        for head, amounts in self.amounts.items():
            values = amounts[counted_rows]
            if np.isnan(values).all() and len(counted_rows) == len(rows):
                continue
            total = _total(head, values)
            cells = self.columns[head]
            if cells.dtype == object:
                cells[rows] = ""
                cells[first_event] = str(total)
            else:
                cells[rows] = 0.0
                cells[first_event] = total
        for head, names in self.companions.items():
            if not self.columns[head][first_event]:
                self.columns[head][first_event] = next(filter(None, names[counted_rows]), "")

    def _without_repeated_figures(self, rows: Indices, findings: list[Finding]) -> list[int]:
        """A crew may put one day's figures on both of its reports. Then only those that were entered later count."""
        amounts = {head: np.nan_to_num(values[rows]) for head, values in self.amounts.items()}
        counted_rows = []
        for earlier, row in enumerate(rows.tolist()):
            later = _repeating_row(amounts, earlier, len(rows))
            if later is None:
                counted_rows.append(row)
                continue
            changed = [head for head, values in amounts.items() if values[earlier] != values[later]]
            if changed:
                replaced, replacing = self.log.iloc[row], self.log.iloc[rows[later]]
                findings.append(conflict(replaced, replacing, changed, replaced="the figures of "))
        return counted_rows


def _total(head: str, values: Array) -> float:
    # Two rows may both state the hours since the last report, and those pass only once.
    if head.startswith("Time_"):
        return float(np.fmax.reduce(values))
    return float(np.nansum(values))


def _repeating_row(amounts: dict[str, Array], earlier: int, row_count: int) -> int | None:
    """Return the first later row of the minute that has about the same fuel, distance or hours as this one."""
    fuel_t = np.zeros(row_count)
    for head, values in amounts.items():
        if "consumption" in head.lower():
            fuel_t += values
    distance_nm, stated_h = amounts[HEADS["distance_nm"]], amounts[HEADS["stated_h"]]
    has_figures = (fuel_t > 0) | (distance_nm > 0)
    if not has_figures[earlier]:
        return None
    for later in range(earlier + 1, row_count):
        is_alike = any(are_alike(figures[earlier], figures[later]) for figures in (fuel_t, distance_nm, stated_h))
        if has_figures[later] and is_alike:
            return later
    return None
