"""Checks on cells that hold no true figure: placeholders such as 999.9, words, and negative quantities."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices
from mrv.checks.habits import merge_habits_by
from mrv.checks.review import Review, cached_per_review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.findings.place import Place
from mrv.records.labels import column_label

_NINES = np.array([99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999])
_OUT_OF_LINE = 1.5  # A placeholder is more than this many times the column's highest other figure.
_ALWAYS_LARGE = ("Reading", "Flow_Nm3_h", "Flow_m3_h", "IMO")
_MAY_BE_LARGE = (
    "_ROB", "Cargo", "Mass", "Passengers", "Deadweight", "Displacement", "Count", "Volume", "Shore", "_ppm",
)  # fmt: skip
# Only the model and the checks read these columns, so a wrong cell in them changes no figure of the report.
_OBSERVATIONS = {
    "average_propeller_speed",
    "average_speed_gps",
    "average_speed_through_water",
    "distance_through_water",
    "wind_force_bft",
    "wind_force_kn",
    "wind_dir_degree",
    "swell_force",
    "sea_state_force_douglas",
    "me_1_average_load",
    "me_1_work",
    "draft_actual_fore",
    "draft_actual_aft",
    "time_elapsed_sailing",
}
_WORDS_FOR_EMPTY = {"-", "--", "n/a", "na", "nil", "none", "null", "nan"}


@cached_per_review
def _log_columns(review: Review) -> dict[str, np.ndarray]:
    """Return the columns of the events by head, in the order of the ship's log."""
    by_head = review.events.by_head
    return {head: by_head[head] for head in review.ledger.records.log.columns.tolist() if head in by_head}


def check_placeholders(review: Review) -> Iterator[Finding]:
    """Find nines that stand for a figure that is not known."""
    records = review.ledger.records
    yield from merge_habits_by(review, records.placeholders, "column")

    log_figures = {}
    for head, cells in _log_columns(review).items():
        if cells.dtype == np.float64:
            log_figures[head] = cells
        elif head.lower() in _OBSERVATIONS:
            log_figures[head] = review.events.numbers(head)
    yield from _placeholders_in(review, log_figures, review.place)

    for table in (records.bunkers, records.cargo, records.ctms, records.meters, records.exhaust):
        if len(table):
            figures = {str(name): column.to_numpy() for name, column in table.items() if column.dtype == np.float64}
            yield from _placeholders_in(review, figures, partial(_place_in, table))


def _place_in(table: pd.DataFrame, position: int) -> Place:
    return Place.of_row(table.iloc[position])


def _placeholders_in(review: Review, figures: dict[str, Array], place_of: Callable[[int], Place]) -> list[Finding]:
    """Return a finding on the first placeholder of each row of one table."""
    by_row = {}
    for column, values in figures.items():
        for row in _placeholder_rows(column, values).tolist():
            if row not in by_row:
                by_row[row] = _placeholder_finding(place_of(row), column, values[row])
    return merge_habits_by(review, by_row.values(), "column")


def _placeholder_rows(column: str, values: Array) -> Indices:
    """A stock of 999.9 t may be true, so a positive figure must also be out of line with its column."""
    sizes = np.abs(values)
    rows = (sizes >= _NINES[0]).nonzero()[0]
    if len(rows):
        rows = rows[_NINES[_NINES.searchsorted(sizes[rows], "right") - 1] == sizes[rows]]
    if not len(rows):
        return rows
    highest = float(np.nanmax(np.delete(values, rows), initial=0.0))
    if column in _ALWAYS_LARGE or (highest == 0 and any(word in column for word in _MAY_BE_LARGE)):
        highest = np.inf
    return rows[(values[rows] <= -999) | (sizes[rows] > highest * _OUT_OF_LINE)]


def _placeholder_finding(place: Place, column: str, value: float) -> Finding:
    message = (
        f"{column_label(column)} is {value:.10g}, which looks like a placeholder for a figure that is not known. "
        "It counts as it was entered. Enter the true figure, or leave the cell empty."
    )
    severity: Severity = "warning" if column.lower() in _OBSERVATIONS else "error"
    at_stake_t = 0.0
    if "consumption" in column.lower() or column.endswith("_ROB") or column == "Mass":
        at_stake_t = abs(value)
    return finding_at(
        place, catalogue.PLACEHOLDER, severity, message, column, subject=column, reported=value, at_stake_t=at_stake_t
    )


def check_words_for_numbers(review: Review) -> Iterator[Finding]:
    """Find text in the columns of observations, such as rpm and wind."""
    for column, cells in _log_columns(review).items():
        if cells.dtype != object or column.lower() not in _OBSERVATIONS:
            continue
        unread = np.flatnonzero(np.isnan(review.events.numbers(column)))
        findings = []
        for event in unread[(cells[unread] != "") & pd.notna(cells[unread])]:
            severity: Severity = "note" if cells[event].lower() in _WORDS_FOR_EMPTY else "warning"
            message = (
                f"{column_label(column)} is {quoted(cells[event])}. This is not a number, so the checks cannot use it. "
                "Enter one figure with a decimal point and no unit, or leave the cell empty."
            )
            place = review.place(event)
            findings.append(finding_at(place, catalogue.NOT_A_NUMBER, severity, message, column, subject=column))
        yield from merge_habits_by(review, findings, "severity")


def check_negatives_in_log(review: Review) -> Iterator[Finding]:
    """Find the log's negative quantities, other than consumptions that correct an earlier row."""
    corrections = set()
    for finding in review.ledger.findings:
        if finding.check == catalogue.FUEL_CORRECTION:
            corrections.add((finding.place, finding.column))
    figures = {}
    for head, cells in _log_columns(review).items():
        if cells.dtype == np.float64 and not head.startswith(("Latitude", "Longitude")):
            figures[head] = cells
    heads = list(figures)
    for event, position in np.argwhere(np.array(list(figures.values())).T < 0):
        column, place = heads[position], review.place(event)
        if (place, column) in corrections:
            continue
        value = float(figures[column][event])
        problem = "This figure cannot be negative."
        if "_consumption" in column.lower():
            problem = "As a correction, this is more than the earlier reports contain."
        message = f"{column_label(column)} is {value:.10g}. {problem} Leave a cell empty if its figure is not known."
        yield finding_at(place, catalogue.NEGATIVE, "error", message, column, subject=column, reported=value)


def check_negative_readings(review: Review) -> Iterator[Finding]:
    """Find negative counts of cargo, meter readings and exhaust flows."""
    records = review.ledger.records
    for table, column in ((records.cargo, "Count"), (records.meters, "Reading")):
        if not len(table):
            continue
        values = table[column].to_numpy()
        for row in np.flatnonzero(values < 0).tolist():
            message = f"{column} is {values[row]:.10g}. This figure cannot be negative. Correct it."
            yield finding_at(_place_in(table, row), catalogue.NEGATIVE, "error", message, column)
    exhaust = records.exhaust
    if len(exhaust):
        flows = np.fmin(exhaust["Flow_Nm3_h"].to_numpy(), exhaust["Flow_m3_h"].to_numpy())
        for row in np.flatnonzero(flows < 0).tolist():
            message = "The exhaust flow cannot be negative. Correct it."
            yield finding_at(_place_in(exhaust, row), catalogue.NEGATIVE, "error", message)


CHECKS = (check_placeholders, check_words_for_numbers, check_negatives_in_log, check_negative_readings)
