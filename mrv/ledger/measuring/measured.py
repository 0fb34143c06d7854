"""What every method delivers: quantities between pairs of readings, and the records behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrv.arrays import Array, Indices, Mask, Times, totals
from mrv.ledger.fuel_tables import CITED_TABLES, Deliveries, Evidence, Measurements
from mrv.times import TIME

Span = tuple[np.datetime64, np.datetime64]


@dataclass(frozen=True)
class Measured:
    """The result of one method for one stock, meter or exhaust."""

    periods: Measurements  # They are in order of time, and do not overlap.
    evidence: Evidence  # Its `measurement` is a row of `periods`.
    gaps: tuple[Span, ...] = ()  # Here the method has readings, but has failed.
    surplus_notes: tuple[int, ...] = ()  # These are copies of other delivery notes. Their fuel never came on board.

    @property
    def start(self) -> Times:
        return self.periods.start

    @property
    def end(self) -> Times:
        return self.periods.end

    def take(self, is_kept: Mask) -> "Measured":
        """Return the chosen periods with their evidence."""
        if is_kept.all():
            return self
        evidence = self.evidence.take(is_kept[self.evidence.measurement])
        new_numbers = np.cumsum(is_kept) - 1
        evidence = replace(evidence, measurement=new_numbers[evidence.measurement])
        return replace(self, periods=self.periods.take(is_kept), evidence=evidence)


def blank_periods(
    start: Times, end: Times, method: str, *, fuel: str = "", consumer: str = "", instrument: str = ""
) -> Measurements:
    """Return periods with no amounts. A method then replaces the columns that it knows."""
    count = len(start)
    no_amount, no_flag = np.full(count, np.nan), np.zeros(count, bool)
    return Measurements(
        start=start,
        end=end,
        method=np.full(count, method, object),
        fuel=np.full(count, fuel, object),
        consumer=np.full(count, consumer, object),
        instrument=np.full(count, instrument, object),
        tonnes=no_amount,
        opening_t=no_amount,
        delivered_t=no_amount,
        closing_t=no_amount,
        nitrogen_t=no_amount,
        co2_t=no_amount,
        ch4_t=no_amount,
        n2o_t=no_amount,
        density_source=np.full(count, "", object),
        estimate=no_flag,
        stand_in=no_flag,
        contradicted=no_flag,
        logged_t=no_amount,
    )


def cite(table: str, period: Indices, record: Indices) -> Evidence:
    """Return the evidence that each record of this table of the Records is behind its period."""
    return Evidence(period, np.full(len(record), CITED_TABLES.index(table), np.int8), record)


def with_evidence(periods: Measurements, citations: Sequence[Evidence]) -> Measured:
    """Join periods and citations. A citation of a period or a record that does not exist is left out."""
    evidence = Evidence.concatenate(citations)
    exists = (evidence.measurement >= 0) & (evidence.measurement < len(periods)) & (evidence.record >= 0)
    return Measured(periods, evidence.take(exists))


def nothing_measured() -> Measured:
    no_times, no_rows = np.zeros(0, TIME), np.zeros(0, np.intp)
    return Measured(blank_periods(no_times, no_times, ""), cite("log", no_rows, no_rows))


def balance_periods(times: Times, stock_t: Array, deliveries: Deliveries, method: str, fuel: str) -> Measurements:
    """Return what was used between each two stocktakes: opening stock + delivered − closing stock."""
    delivered_t = totals(_period_of_deliveries(times, deliveries), deliveries.tonnes, len(times))[:-1]
    return replace(
        blank_periods(times[:-1], times[1:], method, fuel=fuel),
        opening_t=stock_t[:-1],
        delivered_t=delivered_t,
        closing_t=stock_t[1:],
        tonnes=stock_t[:-1] + delivered_t - stock_t[1:],
    )


def balance_citations(
    times: Times, deliveries: Deliveries, table: str, stocktake: Indices, record: Indices
) -> list[Evidence]:
    """Cite the stocktakes and deliveries of each balance. Each `record` of `table` is a part of its `stocktake`."""
    return [
        cite(table, stocktake, record),
        cite(table, stocktake - 1, record),
        cite("bunkers", _period_of_deliveries(times, deliveries), deliveries.record),
    ]


def _period_of_deliveries(times: Times, deliveries: Deliveries) -> Indices:
    """Return each delivery's period. It must end after the opening stocktake and no later than the closing one."""
    return np.searchsorted(times, deliveries.time) - 1


def merge_steps(edges: Times, start: Times, end: Times, *alike: NDArray[Any]) -> tuple[Indices, Indices, Indices]:
    """Merge adjoining steps that lie in one interval and are `alike`, so that minute readings do not swell the ledger.

    Return the period of each step, and the first and the last step of each period.
    """
    opens_in, closes_in = np.searchsorted(edges, start, "right"), np.searchsorted(edges, end, "left")
    joins = (start[1:] == end[:-1]) & (opens_in[:-1] == closes_in[1:])
    for column in alike:
        joins &= column[1:] == column[:-1]
    begins = np.append(True, ~joins)[: len(start)]
    return np.cumsum(begins) - 1, np.flatnonzero(begins), np.flatnonzero(np.roll(begins, -1))
