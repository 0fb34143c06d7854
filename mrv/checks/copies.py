"""Figures that were not observed: placeholders, words for numbers, and copies."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, runs
from mrv.checks.review import Review
from mrv.checks.rows import as_habit, before, fuel_t, of_period
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import Row, array_of, arrays_of, names_of
from mrv.records.log.values import logged

_NINES = np.array([99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999])
_OUT_OF_LINE = 1.5  # times the column's highest other figure
_ALWAYS_LARGE = ("Reading", "Flow_Nm3_h", "Flow_m3_h", "IMO")
_LARGE = ("_ROB", "Cargo", "Mass", "Passengers", "Deadweight", "Displacement", "Count", "Volume", "Shore", "_ppm")
_OBSERVED = (
    "Average_Propeller_Speed",
    "Average_Speed_GPS",
    "Average_Speed_Through_Water",
    "Distance_Through_Water",
    "Wind_Force_Bft",
    "Wind_Force_Kn",
    "Wind_Dir_Degree",
    "Swell_Force",
    "Sea_state_Force_Douglas",
    "ME_1_Average_load",
    "ME_1_Work",
)
_MODEL_READS = {name.lower() for name in (*_OBSERVED, "Draft_Actual_Fore", "Draft_Actual_Aft", "Time_Elapsed_Sailing")}
_MEANS_EMPTY = {"-", "--", "n/a", "na", "nil", "none", "null", "nan"}
_DAY_H, _FEWEST_DAYS, _FEWEST_FIGURES = 20.0, 10, 3
_BY_CHANCE = 0.3  # equal days to be expected in a year's log


def _figures(review: Review, table: pd.DataFrame) -> Iterator[tuple[str, Array]]:
    for column, values in arrays_of(table).items():
        if values.dtype == np.float64:
            yield column, values
        elif column.lower() in _MODEL_READS:
            yield column, logged(review.numbers if table is review.ledger.events else table, column)


def _is_nines(sizes: Array) -> Mask:
    return _NINES[_NINES.searchsorted(sizes, "right") - 1] == sizes


def placeholders(review: Review) -> Iterator[Finding]:
    """999.9 t may be a true stock, so a positive figure must also be out of line with its column."""
    records = review.ledger.records
    for column in dict.fromkeys(finding.column for finding in records.placeholders):
        yield from as_habit(review, (finding for finding in records.placeholders if finding.column == column))
    for table in (
        review.ledger.events,
        records.bunkers,
        records.cargo,
        records.ctms,
        records.meters,
        records.exhaust,
    ):
        found: dict[int, Finding] = {}
        for column, values in _figures(review, table) if len(table) else ():
            rows = (np.abs(values) >= _NINES[0]).nonzero()[0]
            rows = rows[_is_nines(np.abs(values[rows]))] if len(rows) else rows
            if not len(rows):
                continue
            others = np.delete(values, rows)
            usual = float(np.nanmax(others, initial=0.0))
            if column in _ALWAYS_LARGE or (usual == 0 and any(word in column for word in _LARGE)):
                usual = np.inf
            for at in rows[(values[rows] <= -999) | (np.abs(values[rows]) > usual * _OUT_OF_LINE)].tolist():
                is_fuel = "consumption" in column.lower() or column.endswith("_ROB") or column == "Mass"
                message = (
                    f"{column} is {values[at]:.10g}, which looks like a stand-in for a figure that is not known. "
                    "It counts as entered: give the true figure, or leave the cell empty."
                )
                details = {"subject": column, "reported": values[at], "at_stake_t": abs(values[at]) * is_fuel}
                severity: Severity = "warning" if column.lower() in _MODEL_READS else "error"
                found.setdefault(
                    at, finding_at(table.iloc[at], catalogue.PLACEHOLDER, severity, message, column, **details)
                )
        for column in dict.fromkeys(finding.column for finding in found.values()):
            yield from as_habit(review, (finding for finding in found.values() if finding.column == column))


def words_for_numbers(review: Review) -> Iterator[Finding]:
    events = review.ledger.events
    for column in names_of(events):
        if column.lower() not in _MODEL_READS or (cells := array_of(events, column)).dtype != object:
            continue
        unread = np.flatnonzero(np.isnan(logged(review.numbers, column)))
        found = []
        for at in unread[(cells[unread] != "") & pd.notna(cells[unread])]:
            severity: Severity = "note" if cells[at].lower() in _MEANS_EMPTY else "warning"
            message = (
                f"{column} is {quoted(cells[at])}, which is not a number, so the checks do without it. "
                "Give one figure with a decimal point and no unit, or leave the cell empty."
            )
            found.append(finding_at(Row(events, at), catalogue.NOT_A_NUMBER, severity, message, column, subject=column))
        for severity in ("warning", "note"):
            yield from as_habit(review, (finding for finding in found if finding.severity == severity))


def copied_rows(review: Review) -> Iterator[Finding]:
    """Two days at sea that agree in every figure, in a log where that would hardly happen by chance."""
    ledger, events = review.ledger, review.ledger.events
    distance_nm = array_of(events, "Distance")
    is_day = (review.hours >= _DAY_H) & (distance_nm > review.limits.moored_nm)
    pairs = is_day & np.roll(is_day, 1)
    if pairs.sum() < _FEWEST_DAYS or not (pairs & (distance_nm == before(distance_nm))).any():
        return
    burnt = dict.fromkeys(array_of(ledger.figures, "column")[array_of(ledger.figures, "role") == "consumption"])
    figures = np.array(
        [
            distance_nm,
            *(array_of(events, name) for name in burnt),
            *(logged(review.numbers, name) for name in _OBSERVED),
        ]
    )
    previous = np.roll(figures, 1, axis=1)
    equal = (figures == previous) | (np.isnan(figures) & np.isnan(previous))
    # The weather may have been looked at afresh.
    is_weather = np.array([False] * (1 + len(burnt)) + [name.startswith(("Wind", "S")) for name in _OBSERVED])
    figures, equal = figures[~is_weather], equal[~is_weather]
    copies = pairs & equal.all(axis=0) & ((figures > 0).sum(axis=0) >= _FEWEST_FIGURES)
    own = pairs & ~copies
    # Where most days are alike, the log holds standard figures.
    chance = np.prod(equal[:, own].mean(axis=1)) * min(pairs.sum(), 365) if own.sum() > copies.sum() else np.inf
    found = []
    for first, last in runs(copies):
        more = f", and so do the next {last - first}" if last > first else ""
        message = (
            f"This report repeats the day before in its distance ({distance_nm[first]:.10g} nm), its fuel and any "
            f"rpm and speed{more}. It may be a copy: check it against the engine log."
        )
        severity: Severity = "warning" if chance < _BY_CHANCE else "note"
        found.append(
            finding_at(
                Row(events, first), catalogue.COPIED_ROW, severity, message, at_stake_t=fuel_t(ledger, first, last)
            )
        )
    chances = int((pairs & of_period(review, array_of(events, "time"))).sum()) if chance < _BY_CHANCE else 0
    yield from as_habit(review, found, chances)


CHECKS = (placeholders, words_for_numbers, copied_rows)
