"""A negative consumption takes back fuel of which an earlier row gave too much."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Indices
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.findings.place import Place
from mrv.records.labels import column_label
from mrv.records.log.figures import Figures
from mrv.records.log.table import Events
from mrv.times import hours_between, spoken

_LONGEST_REACH = np.timedelta64(31, "D")
_MOST_OF_A_MONTH = 0.25  # One figure may take back this share of several rows.
_LEAST_OF_USUAL = 0.6  # After a true correction, a row is likely to keep this share of its usual fuel.


def with_corrections_applied(figures: Figures, events: Events, findings: list[Finding]) -> Figures:
    """Take each negative figure off the rows that it corrects, since these may belong to another voyage or stay.

    A figure that earlier rows cannot account for is left as it is, for the checks to find.
    """
    negatives = np.flatnonzero(figures.is_consumption & (figures.tonnes < 0))
    if not len(negatives):
        return figures
    tonnes, event = figures.tonnes.copy(), figures.event
    time = events.time[event]
    hours = hours_between(events.time[np.maximum(event - 1, 0)], time)
    # A row at midnight on New Year closes the old year.
    year = (time - np.timedelta64(1, "s")).astype("datetime64[Y]")
    for negative in negatives[np.argsort(event[negatives], kind="stable")]:
        is_alike = figures.is_consumption & (tonnes > 0) & (hours > 0)
        for column in (figures.user, figures.fuel, figures.batch):
            is_alike &= column == column[negative]
        earlier = np.flatnonzero(is_alike & (event <= event[negative]) & (time >= time[negative] - _LONGEST_REACH))
        if not len(earlier):
            continue
        earlier = earlier[np.argsort(event[earlier], kind="stable")]
        amount_t = -float(tonnes[negative])
        usual_t = np.median(tonnes[is_alike] / hours[is_alike]) * hours
        corrected = _corrected_figures(amount_t, earlier, tonnes, usual_t)
        if not len(corrected):
            continue
        if (year[corrected] == year[negative]).all():
            tonnes[corrected] *= 1 - amount_t / tonnes[corrected].sum()
            tonnes[negative] = 0.0
            outcome = f"It is taken off {_rows_in_words(events, event[corrected])}."
            is_likely = bool(tonnes[corrected].sum() >= _LEAST_OF_USUAL * usual_t[corrected].sum())
        else:
            # The year before may have been filed, so its figures stay.
            outcome, is_likely = "It counts in this year, so correct the old year's report instead.", False
        findings.append(_finding(events, figures, negative, outcome, is_likely))
    return replace(figures, tonnes=tonnes)


def _corrected_figures(amount_t: float, earlier: Indices, tonnes: Array, usual_t: Array) -> Indices:
    """Choose the latest figure that is too high by about the amount, else the latest that has as much, else all."""
    large_enough = earlier[tonnes[earlier] >= amount_t]
    too_high = large_enough[np.abs(tonnes[large_enough] - usual_t[large_enough] - amount_t) < amount_t / 4]
    if len(too_high):
        return too_high[-1:]
    if len(large_enough):
        return large_enough[-1:]
    if amount_t <= _MOST_OF_A_MONTH * tonnes[earlier].sum():
        return earlier
    return earlier[:0]


def _rows_in_words(events: Events, rows: Indices) -> str:
    first_time = spoken(events.time[rows[0]])
    if len(rows) == 1:
        return f"the report of {first_time}"
    return f"the reports from {first_time} on, in proportion to their fuel"


def _finding(events: Events, figures: Figures, negative: int, outcome: str, is_likely: bool) -> Finding:
    column, tonnes = figures.column[negative], float(figures.tonnes[negative])
    message = f"{column_label(column)} is {tonnes:.10g}, which corrects an earlier figure. {outcome}"
    severity: Severity = "note"
    if not is_likely:
        severity = "warning"
        message += " Check that the minus sign is meant."
    values = {"subject": column, "reported": tonnes, "unit": "t", "at_stake_t": -tonnes}
    place = Place.of_event(events, figures.event[negative])
    return finding_at(place, catalogue.FUEL_CORRECTION, severity, message, column, **values)
