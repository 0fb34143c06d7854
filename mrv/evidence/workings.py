"""The steps between a period's records and its ledger, so that a replay can say where it first differs."""

import csv
import io
from collections.abc import Iterator

import pandas as pd

from mrv.evidence.comparing import agree
from mrv.ledger import Ledger, cargo_measures
from mrv.ledger.tracing import figure_places, measurement_records, used_measurements
from mrv.records.notation.cells import guarded
from mrv.report import Report
from mrv.times import stamp

_HEADER = ["Step", "Subject", "From", "To", "Value", "Records"]
_OF_MEASUREMENTS = ("opening_t", "delivered_t", "closing_t", "tonnes", "co2_t", "ch4_t", "n2o_t")
_Line = tuple[str, str, object, object, float, str]


def counted_intervals(report: Report) -> pd.DataFrame:
    """The log's intervals in the period, and through 2023 those of its last voyage too."""
    intervals, account = report.ledger.intervals, report.account
    counted = report.period.holds(intervals.start.to_numpy())
    if account and not account.ledger.is_scheduled:
        counted |= intervals.index.isin(account.intervals.index)
    return intervals[counted]


def workings_csv(report: Report) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_HEADER)
    for step, subject, start, end, value, records in _lines(report.ledger, counted_intervals(report)):
        if not pd.isna(value):
            writer.writerow([step, guarded(subject), stamp(start), stamp(end), repr(float(value)), guarded(records)])
    return text.getvalue().encode()


def _lines(ledger: Ledger, intervals: pd.DataFrame) -> Iterator[_Line]:
    intervals = intervals.assign(place=figure_places(ledger)[intervals.event].astype(str))
    for name in ("distance_nm", "sea_h", *(f"cargo_{measure}" for measure in cargo_measures(intervals))):
        for row in intervals.itertuples():
            yield "log", name, row.start, row.end, getattr(row, name), row.place
    logged = ledger.logged.groupby(["interval", "consumer", "fuel"], as_index=False).tonnes.sum()
    for row in logged.join(intervals[["start", "end", "place"]], on="interval", how="inner").itertuples():
        yield "log", f"{row.consumer} {row.fuel} t", row.start, row.end, row.tonnes, row.place
    measurements = ledger.measurements.assign(records=measurement_records(ledger))
    for row in measurements.loc[used_measurements(ledger, intervals.index.to_numpy())].itertuples():
        what = " ".join(filter(None, (row.instrument or row.consumer, row.fuel)))
        for name in _OF_MEASUREMENTS:
            yield f"method {row.method}", f"{what} {name}", row.start, row.end, getattr(row, name), row.records


def workings_that_differ(packed: bytes, recomputed: bytes) -> list[str]:
    old, new = _read(packed), _read(recomputed)
    lines = []
    for key in sorted(old.keys() | new.keys(), key=lambda key: key[3]):
        (was, cited), (now, records) = old.get(key, (None, "")), new.get(key, (None, ""))
        if not agree(was, now):
            step, subject, _, end = key
            values = ("nothing" if value is None else f"{value:.10g}" for value in (was, now))
            lines.append(
                "{}: {}, {} at {} was {}, and is now {}.".format(records or cited, step, subject, end, *values)
            )
    return lines


def _read(content: bytes) -> dict[tuple[str, ...], tuple[float, str]]:
    """Two steps within one minute have the same key, and are added."""
    found: dict[tuple[str, ...], tuple[float, str]] = {}
    for step, subject, start, end, value, records in list(csv.reader(io.StringIO(content.decode(), newline="")))[1:]:
        key = step, subject, start, end
        found[key] = found.get(key, (0.0, ""))[0] + float(value), records
    return found
