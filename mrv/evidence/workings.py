"""The steps between a period's records and its ledger, so that a replay can say where it first differs."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrv.arrays import Indices
from mrv.evidence.comparing import agree
from mrv.ledger import Ledger
from mrv.ledger.days import MOST_LISTED_ROWS, daily_lines, single_lines
from mrv.ledger.tracing import figure_places, used_measurements
from mrv.records.notation.cells import guarded
from mrv.report import Report
from mrv.times import stamp

_HEADER = ["Step", "Subject", "From", "To", "Value", "Records"]
_MEASURED_AMOUNTS = ("opening_t", "delivered_t", "closing_t", "tonnes", "co2_t", "ch4_t", "n2o_t")
_BY_DAY = " by day"


class _Working(NamedTuple):
    """One row of workings.csv."""

    step: str
    subject: str
    start: np.datetime64
    end: np.datetime64
    value: float
    records: str


class _WorkingKey(NamedTuple):
    step: str
    subject: str
    start: str
    end: str


def counted_intervals(report: Report) -> Indices:
    """Return the numbers of the log's intervals in the period. Up to 2023, the year's last voyage counts whole."""
    intervals, account = report.ledger.intervals, report.account
    is_counted = report.period.holds(intervals.start)
    if account and not account.ledger.is_scheduled:
        is_counted |= np.isin(intervals.number, account.intervals.number)
    return intervals.number[is_counted]


def workings_csv(report: Report, like: bytes | None = None) -> bytes:
    """Return workings.csv. Very many measurements are added up by day.

    `like` is a pack's file that this one will be compared with. It then decides whether they are.
    """
    numbers = counted_intervals(report)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_HEADER)
    for step, subject, start, end, value, records in (
        *_log_workings(report.ledger, numbers),
        *_measurement_workings(report.ledger, numbers, like),
    ):
        if not np.isnan(value):
            writer.writerow([step, guarded(subject), stamp(start), stamp(end), repr(float(value)), guarded(records)])
    return text.getvalue().encode()


def _log_workings(ledger: Ledger, interval_numbers: Indices) -> Iterator[_Working]:
    intervals = ledger.intervals
    places = figure_places(ledger)[intervals.event]

    def working(subject: str, number: int, value: float) -> _Working:
        return _Working("log", subject, intervals.start[number], intervals.end[number], value, str(places[number]))

    columns = {"distance_nm": intervals.distance_nm, "sea_h": intervals.sea_h}
    for measure, cargo in intervals.cargo.items():
        columns[f"cargo_{measure}"] = cargo
    for name, column in columns.items():
        for number in interval_numbers:
            yield working(name, number, column[number])

    logged = ledger.logged
    logged = logged.take(np.isin(logged.interval, interval_numbers))
    sums_t = logged.as_frame().groupby(["interval", "consumer", "fuel"])["tonnes"].sum()
    for (number, consumer, fuel), tonnes in sums_t.items():
        yield working(f"{consumer} {fuel} t", number, tonnes)


def _measurement_workings(ledger: Ledger, interval_numbers: Indices, like: bytes | None) -> Iterator[_Working]:
    numbers = used_measurements(ledger, interval_numbers)
    if like is None:
        is_by_day = len(numbers) > MOST_LISTED_ROWS
    else:
        is_by_day = re.search(rf"^method \w+{_BY_DAY},".encode(), like, re.MULTILINE) is not None
    lines = daily_lines(ledger, numbers) if is_by_day else single_lines(ledger, numbers)
    measurements = lines.measurements
    columns = measurements.columns()
    for row in range(len(measurements)):
        step = f"method {measurements.method[row]}"
        if is_by_day:
            step += _BY_DAY
        measured_at = measurements.instrument[row] or measurements.consumer[row]
        subject = " ".join(filter(None, (measured_at, measurements.fuel[row])))
        start, end = measurements.start[row], measurements.end[row]
        for name in _MEASURED_AMOUNTS:
            yield _Working(step, f"{subject} {name}", start, end, columns[name][row], lines.records[row])


def workings_that_differ(packed: bytes, recomputed: bytes) -> list[str]:
    """Compare two workings.csv files, and return a sentence for each value that differs, in order of time."""
    old, new = _read_workings(packed), _read_workings(recomputed)
    sentences = []
    for key in sorted(old.keys() | new.keys(), key=lambda key: key.end):
        old_value, old_records = old.get(key, (None, ""))
        new_value, new_records = new.get(key, (None, ""))
        if not agree(old_value, new_value):
            sentences.append(
                f"{new_records or old_records}: {key.step}, {key.subject} at {key.end} "
                f"was {_value_text(old_value)}, and is now {_value_text(new_value)}."
            )
    return sentences


def _value_text(value: float | None) -> str:
    return "nothing" if value is None else f"{value:.10g}"


def _read_workings(content: bytes) -> dict[_WorkingKey, tuple[float, str]]:
    """Return each value with its records. Two rows within one minute have the same key, so their values are added."""
    rows = list(csv.reader(io.StringIO(content.decode(), newline="")))
    workings: dict[_WorkingKey, tuple[float, str]] = {}
    for step, subject, start, end, value, records in rows[1:]:
        key = _WorkingKey(step, subject, start, end)
        earlier_value, _ = workings.get(key, (0.0, ""))
        workings[key] = earlier_value + float(value), records
    return workings
