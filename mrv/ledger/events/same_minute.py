"""Rows of the log that share a time: a repeated event replaces the earlier row, and different events all count."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from mrv.arrays import Indices, runs
from mrv.findings import Finding
from mrv.frames import array_of, arrays_of, frame, names_of, widened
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
from mrv.records.log.values import logged

DAILY = "noon"
_SPELLINGS = {
    "eosp": ENDS_PASSAGE,
    "bosp": BEGINS_PASSAGE,
    "beginanchoring": BEGINS_STOP,
    "endanchoring": ENDS_STOP,
    DAILY: re.compile(r".*(noon|daily|midday).*|(at)?sea|(in)?port|"),
}
# As a ship meets them on its way into a port and out again. Any other event stands with the daily report.
_ORDER = ("endanchoring", DAILY, "eosp", ARRIVAL, BEGIN_SHIFTING, END_SHIFTING, DEPARTURE, "beginanchoring", "bosp")
_STATED_HOURS = "Time_Since_Previous_Report"
_ALIKE = 0.8  # the smaller of two figures, as a share of the larger


@lru_cache(maxsize=4096)
def event_identity(event: str) -> str:
    """The same for all spellings of one event. A row that names none is a daily report."""
    try:
        plain = key(event_name(event))
    except ValueError:
        return key(event)
    plain = plain.removesuffix("report")
    return next((name for name, spelling in _SPELLINGS.items() if spelling.fullmatch(plain)), plain)


def are_alike(one: float, other: float) -> bool:
    return min(one, other) > 0 and min(one, other) >= _ALIKE * max(one, other)


def log_in_order(log: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    """Without replaced rows. Events of one time are set a second apart, and the first has the figures of them all."""
    if len(np.unique(array_of(log, "time"))) == len(log):
        return corrected(log, ["time"], findings)
    identities = np.array([event_identity(event) for event in array_of(log, "Event")], object)
    log = corrected(widened(log, identity=identities), ["time", "identity"], findings)
    times, identities = array_of(log, "time"), array_of(log, "identity")
    log = log.drop(columns="identity")
    columns = {name: values.copy() for name, values in arrays_of(log).items()}
    order = np.arange(len(log))
    for first, before_last in runs(times[1:] == times[:-1]):
        rows = np.arange(first, before_last + 2)
        order[rows] = _in_order_of_events(rows, identities, order[:first])
        _gather_figures(log, _without_repeated_figures(log, rows, findings), rows, order[first], columns)
    steps = np.arange(len(log)).astype("timedelta64[s]")
    columns = {name: values[order] for name, values in columns.items()}
    columns["time"] = np.maximum.accumulate(times - steps) + steps
    return frame(columns, log.index[order])


def _in_order_of_events(rows: Indices, identities: np.ndarray, earlier: Indices) -> list[int]:
    order, events = list(_ORDER), set(identities[rows])
    at_berths = (identity for identity in identities[earlier[::-1]] if identity in (ARRIVAL, DEPARTURE))
    if DEPARTURE in events and (ARRIVAL not in events or next(at_berths, "") == ARRIVAL):
        order.remove(DEPARTURE)
        order.insert(order.index(DAILY), DEPARTURE)
    ranks = {identity: rank for rank, identity in enumerate(order)}
    return sorted(rows.tolist(), key=lambda row: ranks.get(identities[row], ranks[DAILY]))


def _without_repeated_figures(log: pd.DataFrame, rows: Indices, findings: list[Finding]) -> list[int]:
    """A crew may put one day's figures on both of its reports. Those entered later count then."""
    part = log.take(rows)
    amounts = {name: np.nan_to_num(logged(part, name)) for name in names_of(log) if is_amount(name)}
    fuel_t = sum((values for name, values in amounts.items() if "consumption" in name.lower()), np.zeros(len(rows)))
    signs = (fuel_t, amounts["Distance"], amounts[_STATED_HOURS])
    has_figures = (fuel_t > 0) | (amounts["Distance"] > 0)
    counted = []
    for earlier in range(len(rows)):
        later = (at for at in range(earlier + 1, len(rows)) if has_figures[at] and has_figures[earlier])
        repeat = next((at for at in later if any(are_alike(sign[earlier], sign[at]) for sign in signs)), None)
        if repeat is None:
            counted.append(int(rows[earlier]))
        elif changed := [name for name, values in amounts.items() if values[earlier] != values[repeat]]:
            findings.append(conflict(part.iloc[earlier], part.iloc[repeat], changed, replaced="the figures of "))
    return counted


def _gather_figures(
    log: pd.DataFrame, counted: list[int], rows: Indices, first: int, columns: dict[str, np.ndarray]
) -> None:
    """No time passes between these rows, so all their figures belong to the interval that ends at the first."""
    part = log.take(counted)
    for name, cells in columns.items():
        if is_amount(name):
            values = logged(part, name)
            if np.isnan(values).all() and len(counted) == len(rows):
                continue
            # Two rows may both state the hours since the last report, and those pass only once.
            total = pd.Series(values).agg("max" if name.startswith("Time_") else "sum")
            is_text = cells.dtype == object
            cells[rows] = "" if is_text else 0.0
            cells[first] = str(total) if is_text else total
        elif is_companion(name) and not cells[first]:
            cells[first] = next(filter(None, array_of(part, name)), "")
