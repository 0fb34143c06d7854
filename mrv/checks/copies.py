"""The check on reports that were copied from the day before."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Array, Mask, runs
from mrv.checks.causes import sentences
from mrv.checks.habits import merge_if_habit
from mrv.checks.review import Review
from mrv.checks.rows import before
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.wording import counted

# The weather is not compared, because it may have been observed afresh for a copied report.
_COMPARED_OBSERVATIONS = (
    "Average_Propeller_Speed",
    "Average_Speed_GPS",
    "Average_Speed_Through_Water",
    "Distance_Through_Water",
    "ME_1_Average_load",
    "ME_1_Work",
)
_SHORTEST_DAY_H = 20.0
_FEWEST_DAYS = 10
_FEWEST_FIGURES = 3
_MOST_BY_CHANCE = 0.3  # If chance gives this many equal days in a year's log, a copy is only a note.


def check_copied_rows(review: Review) -> Iterator[Finding]:
    """Find two days at sea that agree in every figure."""
    distance_nm = review.events.distance_nm
    is_day_at_sea = (review.hours >= _SHORTEST_DAY_H) & (distance_nm > review.thresholds.moored_nm)
    is_compared = is_day_at_sea & np.roll(is_day_at_sea, 1)
    if is_compared.sum() < _FEWEST_DAYS or not (is_compared & (distance_nm == before(distance_nm))).any():
        return
    figures = _compared_figures(review)
    previous = np.roll(figures, 1, axis=1)
    is_equal = (figures == previous) | (np.isnan(figures) & np.isnan(previous))
    is_copy = is_compared & is_equal.all(axis=0) & ((figures > 0).sum(axis=0) >= _FEWEST_FIGURES)

    severity: Severity = "note"
    chances = 0
    if _equal_days_by_chance(is_equal, is_compared, is_copy) < _MOST_BY_CHANCE:
        severity = "warning"
        chances = int((is_compared & review.is_in_period).sum())
    findings = []
    for first, last in runs(is_copy):
        message = sentences(
            f"This report has the same distance ({distance_nm[first]:.10g} nm), fuel, rpm and speed as the day before.",
            f"The same is true of the following {counted(last - first, 'report')}." if last > first else "",
            "It may be a copy. Check it against the engine log.",
        )
        at_stake_t = review.fuel_t(first, last)
        findings.append(finding_at(review.place(first), catalogue.COPIED_ROW, severity, message, at_stake_t=at_stake_t))
    yield from merge_if_habit(review, findings, chances)


def _compared_figures(review: Review) -> Array:
    """Return a matrix with one row for each compared column of the log, and one column for each event."""
    events, fuel_figures = review.events, review.ledger.figures
    columns = [events.distance_nm]
    for head in dict.fromkeys(fuel_figures.column[fuel_figures.is_consumption]):
        columns.append(events.by_head[head])
    for head in _COMPARED_OBSERVATIONS:
        columns.append(events.numbers(head))
    return np.array(columns)


def _equal_days_by_chance(is_equal: Mask, is_compared: Mask, is_copy: Mask) -> float:
    """Estimate how many days of a year would agree in all figures by chance, from how often each figure repeats."""
    is_original = is_compared & ~is_copy
    if is_original.sum() <= is_copy.sum():
        return np.inf  # Most days are alike, so the log holds standard figures.
    return float(np.prod(is_equal[:, is_original].mean(axis=1)) * min(is_compared.sum(), 365))


CHECKS = (check_copied_rows,)
