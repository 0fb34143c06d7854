"""A stock that holds several grades is measured as one fuel, and reported as what each delivery was."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, totals
from mrv.frames import array_of
from mrv.ledger import MEASURED_GASES
from mrv.ledger.accounting.allocation import Allocation
from mrv.ledger.fifo import between, running_t
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.method_a import logged_stocks_t

_NO_NOTE = -1


@dataclass
class _Lot:
    note: int
    number: str
    time: np.datetime64
    tonnes: float


def by_grade(work: Workings, parts: pd.DataFrame, book: Allocation, measurements: pd.DataFrame) -> pd.DataFrame:
    """Fuel that the log takes from a batch is that note's. The rest goes first in, first out."""
    movements = work.deliveries.movements
    stocks = array_of(movements, "fuel")
    for stock in sorted(set(stocks[stocks != array_of(movements, "delivered_as")])):
        burnt, moved = parts[parts.stock == stock], work.deliveries.of(stock)
        moved = moved[~moved.note.isin(book.surplus_notes)]
        if burnt.empty:
            continue
        row, note, share = _notes_of(burnt, moved, book, _stock_without_note_t(work, stock, burnt, book, measurements))
        drawn = burnt.iloc[row].assign(note=note, drawn_share=share)
        # A blend's components come on one note, and are burnt pro rata.
        delivered = moved[moved.tonnes > 0]
        grades = delivered[["note", "delivered_as"]].assign(
            number=delivered.batch, grade_share=delivered.tonnes / delivered.groupby("note").tonnes.transform("sum")
        )
        drawn = drawn.merge(grades, on="note", how="left")
        is_regraded = drawn.delivered_as.notna() & ((drawn.delivered_as != stock) | (drawn.grade_share < 1))
        share = (drawn.drawn_share * drawn.grade_share.fillna(1.0)).to_numpy()
        drawn = drawn.assign(
            fuel=np.where(is_regraded, drawn.delivered_as, stock).astype(object),
            batch=np.where(is_regraded, drawn.number, drawn.batch).astype(object),
            **{column: drawn[column] * share for column in ("tonnes", *MEASURED_GASES)},
        )
        parts = pd.concat([parts[parts.stock != stock], drawn[parts.columns]], ignore_index=True)
    return parts


def _notes_of(
    burnt: pd.DataFrame, moved: pd.DataFrame, book: Allocation, without_note_t: float
) -> tuple[Indices, Indices, Array]:
    """A row of `burnt`, a note, and that note's share in the row."""
    lots = _lots(moved)
    piece, tonnes = array_of(burnt, "piece"), array_of(burnt, "tonnes")
    named = np.full(len(burnt), _NO_NOTE)
    for lot in lots:
        is_named = (array_of(burnt, "batch") == lot.number) & (named == _NO_NOTE)
        named[is_named] = lot.note
        lot.tonnes = max(lot.tonnes - tonnes[is_named].sum(), 0.0)
    free = np.flatnonzero(named == _NO_NOTE)
    burnt_t = np.append(0.0, totals(piece[free], tonnes[free], len(book.end)).cumsum())
    edges_t, notes, end_t = [], [_NO_NOTE], without_note_t
    for lot in lots:
        begin_t = end_t
        if lot.time > book.start[0]:  # nothing is burnt before its delivery
            begin_t = max(end_t, burnt_t[np.searchsorted(book.end, lot.time)])
        end_t = begin_t + lot.tonnes
        edges_t += [begin_t, end_t]
        notes += [lot.note, _NO_NOTE]
    at, place, share = between(np.array(edges_t), *running_t(piece[free], tonnes[free]))
    rows = np.flatnonzero(named != _NO_NOTE)
    return (
        np.append(rows, free[at]),
        np.append(named[rows], np.array(notes)[place]),
        np.append(np.ones(len(rows)), share),
    )


def _lots(moved: pd.DataFrame) -> list[_Lot]:
    """The deliveries in order of time. Fuel that is landed comes off its own note, or else off the newest."""
    lots: list[_Lot] = []
    for _, rows in moved.groupby("note", sort=False):
        lot = _Lot(rows.note.iloc[0], rows.batch.iloc[0], rows.time.to_numpy()[0], float(rows.tonnes.sum()))
        if lot.tonnes > 0:
            lots.append(lot)
            continue
        landed_t = -lot.tonnes
        same_note = [other for other in lots if other.number == lot.number]
        for earlier in (*same_note, *reversed(lots)):
            taken_t = min(earlier.tonnes, landed_t)
            earlier.tonnes, landed_t = earlier.tonnes - taken_t, landed_t - taken_t
    return lots


def _stock_without_note_t(
    work: Workings, stock: str, burnt: pd.DataFrame, book: Allocation, measurements: pd.DataFrame
) -> float:
    """The opening stock that no note accounts for. It is negative if notes were partly burnt before the log begins."""
    balances = measurements[(measurements.fuel == stock) & measurements.opening_t.notna()]
    stocktakes = list(zip(balances.start.to_numpy(), balances.opening_t, strict=True))
    logged_t = logged_stocks_t(work).get(stock, np.full(len(work.times), np.nan))
    stocktakes += zip(work.times[~np.isnan(logged_t)], logged_t[~np.isnan(logged_t)], strict=True)
    if not stocktakes:
        return 0.0
    time, stock_t = min(stocktakes, key=lambda stocktake: stocktake[0])
    moved = work.deliveries.of(stock)
    return float(stock_t + burnt.tonnes[book.end[burnt.piece] <= time].sum() - moved.tonnes[moved.time <= time].sum())
