"""The time whose figures a finding can change."""

from datetime import datetime
from functools import cached_property

import numpy as np

from mrv.arrays import Times
from mrv.findings import Finding
from mrv.findings.check import Affects
from mrv.ledger import Ledger
from mrv.ledger.reach import SECOND
from mrv.times import Period, moment


class _Spans:
    """Spans that may overlap. They are sorted once, because there may be thousands of findings to look up."""

    def __init__(self, starts: Times, ends: Times) -> None:
        rows = np.flatnonzero(~np.isnat(starts) & ~np.isnat(ends))
        rows = rows[np.argsort(starts[rows], kind="stable")]
        self._starts = starts[rows].astype("datetime64[us]")
        self._latest_ends = np.maximum.accumulate(ends[rows]).astype("datetime64[us]")

    def around(self, period: Period) -> Period:
        """Make the period longer, so that it holds the whole of each span that it overlaps."""
        first = self._latest_ends.searchsorted(np.datetime64(period.start), "right")
        last = self._starts.searchsorted(np.datetime64(period.end), "left") - 1
        if last < first:
            return period
        return Period(min(period.start, moment(self._starts[first])), max(period.end, moment(self._latest_ends[last])))


class Reaches:
    """Finds the reach of findings on one ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    @cached_property
    def _voyages(self) -> _Spans:
        return _Spans(self._ledger.voyages.start, self._ledger.voyages.end)

    @cached_property
    def _measurements(self) -> _Spans:
        return _Spans(self._ledger.measurements.start, self._ledger.measurements.end)

    @cached_property
    def _log_times(self) -> Times:
        return self._ledger.log_times.astype("datetime64[us]")

    def of(self, finding: Finding, affects: Affects) -> Period:
        """Return the time whose figures a finding on a record can change."""
        time = finding.time or datetime.min
        start, end = finding.span or (time, time)
        if affects is Affects.CARGO:
            return self._voyages.around(Period(start, end + SECOND))
        if affects is Affects.SCOPE:
            return self._voyages.around(Period(start - SECOND, end + SECOND))
        if finding.span is None:
            # A row's figures cover the time since the row before.
            earlier_count = self._log_times.searchsorted(np.datetime64(start))
            if earlier_count:
                start = moment(self._log_times[earlier_count - 1])
            if affects is Affects.FUEL and "_Consumption" not in finding.column:
                end += SECOND  # A stocktake or a reading also opens the next measurement.
        reach = Period(min(start, end - SECOND), end)
        if affects in (Affects.FUEL, Affects.EVERYTHING):
            # A measurement is spread over all of its time, so one wrong figure in that time changes the others.
            return self._measurements.around(reach)
        return reach
