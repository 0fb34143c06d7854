"""A negative consumption takes back fuel that an earlier row gave too much."""

import numpy as np
import pandas as pd

from mrv.arrays import Indices, median
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import Row, array_of, widened
from mrv.times import hours_between, spoken

_LONGEST_REACH = np.timedelta64(31, "D")
_MOST_OF_A_MONTH = 0.25  # that one figure may take back from several rows
_LEAST_OF_USUAL = 0.6  # that a row is likely to keep after a true correction


def with_corrections_applied(figures: pd.DataFrame, events: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    """The fuel comes off the rows that it corrects, as these may belong to another voyage or stay.

    A figure that earlier rows cannot account for is left as it is, for the checks to find.
    """
    is_burnt = array_of(figures, "role") == "consumption"
    negatives = np.flatnonzero(is_burnt & (array_of(figures, "tonnes") < 0))
    if not len(negatives):
        return figures
    tonnes, event = array_of(figures, "tonnes").copy(), array_of(figures, "event")
    times = array_of(events, "time")
    time, hours = times[event], hours_between(times[np.maximum(event - 1, 0)], times[event])
    # A row at midnight on New Year closes the old year.
    year = (time - np.timedelta64(1, "s")).astype("datetime64[Y]")
    for at in negatives[np.argsort(event[negatives], kind="stable")]:
        is_alike = is_burnt & (tonnes > 0) & (hours > 0)
        for name in ("user", "fuel", "batch"):
            is_alike &= array_of(figures, name) == array_of(figures, name)[at]
        earlier = np.flatnonzero(is_alike & (event <= event[at]) & (time >= time[at] - _LONGEST_REACH))
        earlier = earlier[np.argsort(event[earlier], kind="stable")]
        amount_t = -float(tonnes[at])
        if not len(earlier):
            continue
        usual_t_h = median(tonnes[is_alike] / hours[is_alike])
        # It corrects the latest row that is too high by about as much, or else the latest that has as much.
        enough = earlier[tonnes[earlier] >= amount_t]
        too_high = enough[np.abs(tonnes[enough] - usual_t_h * hours[enough] - amount_t) < amount_t / 4]
        corrected = too_high[-1:] if len(too_high) else enough[-1:]
        if not len(corrected) and amount_t <= _MOST_OF_A_MONTH * tonnes[earlier].sum():
            corrected = earlier
        if not len(corrected):
            continue
        left_t = tonnes[corrected] * (1 - amount_t / tonnes[corrected].sum())
        is_likely = bool(left_t.sum() >= _LEAST_OF_USUAL * usual_t_h * hours[corrected].sum())
        # The year before may have been filed, so its figures stay.
        if (year[corrected] == year[at]).all():
            tonnes[corrected], tonnes[at] = left_t, 0.0
            outcome = f"It is taken off {_rows_in_words(events, event[corrected])}."
        else:
            outcome, is_likely = "It counts in this year, so correct the old year's row instead.", False
        findings.append(_finding(Row(events, event[at]), Row(figures, at), outcome, is_likely))
    return widened(figures, tonnes=tonnes)


def _rows_in_words(events: pd.DataFrame, rows: Indices) -> str:
    first = spoken(Row(events, rows[0]).time)
    return f"the report of {first}" if len(rows) == 1 else f"the reports from {first} on, in proportion"


def _finding(row: Row, figure: Row, outcome: str, is_likely: bool) -> Finding:
    message = f"{figure.column} is {figure.tonnes:.10g} t, which corrects an earlier figure. {outcome}"
    severity: Severity = "note"
    if not is_likely:
        severity, message = "warning", f"{message} Check that the minus sign is meant."
    values = {"subject": figure.column, "reported": figure.tonnes, "unit": "t", "at_stake_t": -figure.tonnes}
    return finding_at(row, catalogue.FUEL_CORRECTION, severity, message, figure.column, **values)
