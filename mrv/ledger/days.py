"""Measurements added up by day, for a document that would otherwise have a row for every dense reading."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mrv.arrays import Indices, Texts, totals, totals_if_given
from mrv.grouping import first_rows, group_numbers, last_rows
from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import Measurements
from mrv.ledger.tracing import joined_texts, records_in_words

MOST_LISTED_ROWS = 10_000  # A document lists no more measurements, and no more soundings, than this.
_SUMMED_AMOUNTS = ("tonnes", "delivered_t", "nitrogen_t", "co2_t", "ch4_t", "n2o_t", "logged_t")


@dataclass(frozen=True)
class Lines:
    """The rows of a document. Each stands for one measurement, or for a day's measurements of one kind."""

    measurements: Measurements
    first: Indices  # the number of the row's first measurement
    count: Indices
    records: Texts  # the files and rows behind it


def single_lines(ledger: Ledger, numbers: Indices) -> Lines:
    records = records_in_words(ledger, np.arange(len(numbers)), numbers, len(numbers))
    return Lines(ledger.measurements.take(numbers), numbers, np.ones(len(numbers), np.intp), records)


def daily_lines(ledger: Ledger, numbers: Indices) -> Lines:
    """Add up the measurements of one fuel and instrument that begin on the same day."""
    numbers = numbers[np.argsort(ledger.measurements.start[numbers], kind="stable")]
    singles = ledger.measurements.take(numbers)
    day = singles.start.astype("datetime64[D]")
    line = group_numbers(singles.method, singles.consumer, singles.instrument, singles.fuel, day)
    first, last = first_rows(line), last_rows(line)
    count = len(first)
    sums: dict[str, Any] = {}
    for name in _SUMMED_AMOUNTS:
        amounts = getattr(singles, name)
        is_given = ~np.isnan(amounts)
        sums[name] = totals_if_given(line[is_given], amounts[is_given], count)
    # Across a gap, the opening and the closing stock do not give the sum, so they are left out.
    measured_s = totals(line, (singles.end - singles.start) / np.timedelta64(1, "s"), count)
    is_unbroken = measured_s == (singles.end[last] - singles.start[first]) / np.timedelta64(1, "s")
    days = replace(
        singles.take(first),
        end=singles.end[last],
        opening_t=np.where(is_unbroken, singles.opening_t[first], np.nan),
        closing_t=np.where(is_unbroken, singles.closing_t[last], np.nan),
        density_source=joined_texts(line, singles.density_source, count, ", "),
        **sums,
    )
    return Lines(days, numbers[first], np.bincount(line), records_in_words(ledger, line, numbers, count))
