"""The last step of opening a figure: a measurement, and the records behind it."""

from typing import Any

import numpy as np
import pandas as pd
from django.http import Http404

from mrv.arrays import Indices
from mrv.evidence.workings import counted_intervals
from mrv.findings.place import Place
from mrv.ledger import Ledger
from mrv.ledger.measuring.densities import source_names
from mrv.ledger.tracing import cited_records, used_measurements
from mrv.report import Report
from reports.annual.plain import Row, plain_rows
from reports.frozen import Finder

MEASUREMENTS_PER_PAGE = 20
_COLUMNS = (
    "start", "end", "method", "fuel", "consumer", "instrument", "opening_t", "delivered_t", "closing_t", "nitrogen_t",
    "tonnes", "logged_t", "co2_t", "density_source",
)  # fmt: skip
_MOST_RECORDS_LISTED = 40


def records_of_measurement(report: Report, number: int) -> pd.DataFrame:
    """Return the records behind one of the report's measurements. `number` counts from 1."""
    if number - 1 not in used_measurements(report.ledger, counted_intervals(report)).tolist():
        raise Http404
    return cited_records(report.ledger, np.array([number - 1]))


def places_of(records: pd.DataFrame) -> list[Place]:
    return list(map(Place, records["file"], records["row"].tolist()))


def open_measurements(find: Finder, ledger: Ledger, numbers: Indices) -> list[Row]:
    """Return these measurements with their `records`. Of many readings, only those that open and close it are there."""
    cited = [cited_records(ledger, np.array([number])) for number in numbers]
    listed = [_opening_and_closing(records) for records in cited]
    stored = find([place for records in listed for place in places_of(records)])
    rows = []
    for number, all_records, records in zip(numbers.tolist(), cited, listed, strict=True):
        rows.append(measurement_row(ledger, number, len(all_records), records, stored))
    return rows


def measurement_row(ledger: Ledger, row: int, record_count: int, listed: pd.DataFrame, stored: dict[Place, Any]) -> Row:
    """Return a row of the ledger's measurements with the `listed` records, and their soundings' steps."""
    [measurement] = plain_rows(ledger.measurements.take(np.array([row])).columns(), _COLUMNS)
    soundings = ledger.tank_readings
    soundings = soundings.take(np.isin(soundings.record, listed["record"][listed["table"] == "soundings"]))
    soundings = soundings.take(np.lexsort((soundings.tank.astype(str), soundings.time)))
    return measurement | {
        "measurement": row + 1,
        "record_count": record_count,
        "records": [stored[place] for place in places_of(listed) if place in stored],
        "soundings": plain_rows(soundings.columns() | {"source": source_names(soundings.source)}),
    }


def _opening_and_closing(records: pd.DataFrame) -> pd.DataFrame:
    if len(records) <= _MOST_RECORDS_LISTED:
        return records
    times, half = records["time"], _MOST_RECORDS_LISTED // 2
    is_opening = (times == times.iloc[0]) & (np.arange(len(records)) < half)
    is_closing = (times == times.iloc[-1]) & (np.arange(len(records)) >= len(records) - half)
    return records[is_opening | is_closing]
