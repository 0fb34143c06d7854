"""What every method delivers: quantities between pairs of readings, and the records behind them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times, totals
from mrv.frames import array_of, arrays_of, frame
from mrv.records import schema
from mrv.times import TIME

Citation = tuple[str, Indices, Indices]  # a table, and for each of its records the period and the record
_TABLES = pd.CategoricalDtype(sorted(schema.BY_NAME))
_BLANK_PERIOD: dict[str, Any] = {
    "method": "",
    "fuel": "",
    "consumer": "",  # empty for a balance of the whole ship's stock
    "instrument": "",
    "tonnes": np.nan,
    "opening_t": np.nan,
    "delivered_t": np.nan,
    "closing_t": np.nan,
    "nitrogen_t": np.nan,
    "co2_t": np.nan,
    "ch4_t": np.nan,
    "n2o_t": np.nan,
    "density_source": "",
    "estimate": False,
    "stand_in": False,  # an estimate because a reading is missing, and not for its density
    "contradicted": False,  # a balance that is wrong by about a delivery, and gives no figure
}


@dataclass(frozen=True)
class Measured:
    periods: pd.DataFrame  # in order, and not overlapping
    evidence: pd.DataFrame  # period, table, record
    gaps: tuple[tuple[np.datetime64, np.datetime64], ...] = ()  # where the method has readings, but has failed
    surplus_notes: tuple[int, ...] = ()  # copies of other delivery notes, whose fuel never came on board

    @cached_property
    def start(self) -> Times:
        return array_of(self.periods, "start")

    @cached_property
    def end(self) -> Times:
        return array_of(self.periods, "end")

    def where(self, keep: Mask) -> "Measured":
        if keep.all():
            return self
        period = array_of(self.evidence, "period")
        cited = keep[period]
        evidence = {"period": (np.cumsum(keep) - 1)[period[cited]], "table": self.evidence.table.array[cited]}
        periods = self.periods.take(np.flatnonzero(keep))
        periods.index = pd.RangeIndex(len(periods))
        evidence["record"] = array_of(self.evidence, "record")[cited]
        return replace(self, periods=periods, evidence=frame(evidence))


def measured(start: Times, end: Times, evidence: list[Citation], **columns: Any) -> Measured:
    periods = frame({"start": start, "end": end, **_BLANK_PERIOD, **columns})
    period, record = (np.concatenate([own[part] for own in evidence]) for part in (1, 2))
    table = np.repeat([_TABLES.categories.get_loc(own[0]) for own in evidence], [len(own[1]) for own in evidence])
    kept = (period >= 0) & (period < len(periods)) & (record >= 0)
    tables = pd.Categorical.from_codes(table[kept], dtype=_TABLES, validate=False)
    return Measured(periods, frame({"period": period[kept], "table": tables, "record": record[kept]}))


def cited_tables(evidence: list[pd.DataFrame]) -> pd.Categorical:
    codes = np.concatenate([arrays_of(own)["table"].codes for own in evidence])
    return pd.Categorical.from_codes(codes, dtype=_TABLES, validate=False)


def nothing_measured() -> Measured:
    return measured(np.zeros(0, TIME), np.zeros(0, TIME), [cite("log", np.zeros(0, np.intp), [])])


def cite(table: str, period: Indices, record: Any) -> Citation:
    return table, np.asarray(period), np.asarray(record, dtype=np.intp)


def stock_balance(
    times: Times, stock_t: Array, deliveries: pd.DataFrame, table: str, taken: Indices, record: Any, **columns: Any
) -> Measured:
    """Used = opening + delivered − closing. Each `record` of `table` is a part of stocktake number `taken`.

    A delivery counts if it ends after the opening and no later than the closing.
    """
    period = np.searchsorted(times, array_of(deliveries, "time")) - 1
    delivered_t = totals(period, array_of(deliveries, "tonnes"), len(times))[:-1]
    return measured(
        times[:-1],
        times[1:],
        [
            cite(table, taken, record),
            cite(table, taken - 1, record),
            cite("bunkers", period, array_of(deliveries, "record")),
        ],
        opening_t=stock_t[:-1],
        delivered_t=delivered_t,
        closing_t=stock_t[1:],
        tonnes=stock_t[:-1] + delivered_t - stock_t[1:],
        **columns,
    )


def merge_within(edges: Times, start: Times, end: Times, *alike: np.ndarray) -> tuple[Indices, Indices, Indices]:
    """Group adjoining steps that lie in one interval, so that minute readings do not swell the ledger.

    Gives each step's group, and each group's first and last step.
    """
    opens_in, closes_in = np.searchsorted(edges, start, "right"), np.searchsorted(edges, end, "left")
    joins = (start[1:] == end[:-1]) & (opens_in[:-1] == closes_in[1:])
    for column in alike:
        joins &= column[1:] == column[:-1]
    begins = np.append(True, ~joins)[: len(start)]
    return np.cumsum(begins) - 1, np.flatnonzero(begins), np.flatnonzero(np.roll(begins, -1))
