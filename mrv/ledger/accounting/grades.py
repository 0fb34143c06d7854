"""A stock that holds several grades is measured as one fuel, and reported as what each delivery was."""

from dataclasses import dataclass, replace

import numpy as np

from mrv.arrays import Array, Indices, totals
from mrv.grouping import group_numbers
from mrv.ledger import fifo
from mrv.ledger.accounting.allocation import Allocation, PartsByPiece
from mrv.ledger.fuel_tables import Deliveries, Measurements
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.method_a import logged_stocks_t

_NO_NOTE = -1


@dataclass
class _Lot:
    """The fuel of one delivery note that is left to be burnt."""

    note: int
    number: str
    time: np.datetime64
    tonnes: float


def by_grade(inputs: LedgerInputs, parts: PartsByPiece, grid: Allocation, measurements: Measurements) -> PartsByPiece:
    """Name each part for the fuel that was delivered, where a stock holds fuel of another name.

    Fuel that the log takes from a batch is that note's. The rest goes first in, first out.
    """
    deliveries = inputs.deliveries
    deliveries_that_came = deliveries.take(~np.isin(deliveries.note, list(grid.surplus_notes)))
    for stock in sorted(set(deliveries.fuel[deliveries.fuel != deliveries.delivered_as])):
        burnt, of_stock = parts.take(parts.stock == stock), deliveries_that_came.of(stock)
        if not len(burnt):
            continue
        without_note_t = _stock_without_note_t(inputs, stock, burnt, grid, measurements)
        row, note, share = _notes_of(burnt, of_stock, grid, without_note_t)
        regraded = _regraded(burnt.take(row), note, share, of_stock.take(of_stock.tonnes > 0), stock)
        parts = PartsByPiece.concatenate([parts.take(parts.stock != stock), regraded])
    return parts


def _regraded(drawn: PartsByPiece, note: Indices, share: Array, received: Deliveries, stock: str) -> PartsByPiece:
    """Give each row its note's fuel and number. A blend's components come on one note, and are burnt pro rata."""
    note_of_delivery = group_numbers(received.note)
    share_of_note = received.tonnes / np.bincount(note_of_delivery, received.tonnes)[note_of_delivery]
    is_from = note[:, None] == received.note
    # A last column stands for fuel without a note, which keeps the stock's name.
    row, delivery = np.nonzero(np.column_stack([is_from, ~is_from.any(axis=1)]))
    fuel = np.append(received.delivered_as, stock)[delivery]
    grade_share = np.append(share_of_note, 1.0)[delivery]
    is_regraded = (fuel != stock) | (grade_share < 1)
    batch = np.where(is_regraded, np.append(received.batch, "")[delivery], drawn.batch[row])
    return replace(drawn.take(row).scaled(share[row] * grade_share), fuel=fuel, batch=batch)


def _notes_of(
    burnt: PartsByPiece, deliveries: Deliveries, grid: Allocation, without_note_t: float
) -> tuple[Indices, Indices, Array]:
    """Return three columns: a row of `burnt`, a note, and that note's share in the row."""
    lots = _lots(deliveries)
    named_note = np.full(len(burnt), _NO_NOTE)
    for lot in lots:
        is_named = (burnt.batch == lot.number) & (named_note == _NO_NOTE)
        named_note[is_named] = lot.note
        lot.tonnes = max(lot.tonnes - burnt.tonnes[is_named].sum(), 0.0)
    named, unnamed = np.flatnonzero(named_note != _NO_NOTE), np.flatnonzero(named_note == _NO_NOTE)
    piece, tonnes = burnt.piece[unnamed], burnt.tonnes[unnamed]
    burnt_before_piece_t = np.append(0.0, totals(piece, tonnes, len(grid.end)).cumsum())
    edges_t, note_of_slot, end_t = [], [_NO_NOTE], without_note_t
    for lot in lots:
        begin_t = end_t
        if lot.time > grid.start[0]:  # Nothing is burnt before its delivery.
            begin_t = max(end_t, burnt_before_piece_t[np.searchsorted(grid.end, lot.time)])
        end_t = begin_t + lot.tonnes
        edges_t += [begin_t, end_t]
        note_of_slot += [lot.note, _NO_NOTE]
    row, slot, share = fifo.between(np.array(edges_t), *fifo.running_t(piece, tonnes))
    return (
        np.append(named, unnamed[row]),
        np.append(named_note[named], np.array(note_of_slot)[slot]),
        np.append(np.ones(len(named)), share),
    )


def _lots(deliveries: Deliveries) -> list[_Lot]:
    """Return the deliveries in order of time. Fuel that is landed comes off its own note, or else off the newest."""
    lots: list[_Lot] = []
    for note in dict.fromkeys(deliveries.note.tolist()):
        rows = np.flatnonzero(deliveries.note == note)
        lot = _Lot(note, deliveries.batch[rows[0]], deliveries.time[rows[0]], float(deliveries.tonnes[rows].sum()))
        if lot.tonnes > 0:
            lots.append(lot)
            continue
        landed_t = -lot.tonnes
        same_number = [other for other in lots if other.number == lot.number]
        for earlier in (*same_number, *reversed(lots)):
            taken_t = min(earlier.tonnes, landed_t)
            earlier.tonnes -= taken_t
            landed_t -= taken_t
    return lots


def _stock_without_note_t(
    inputs: LedgerInputs, stock: str, burnt: PartsByPiece, grid: Allocation, measurements: Measurements
) -> float:
    """Return the opening stock that no note accounts for. It is negative if notes were partly burnt before the log."""
    is_balance = (measurements.fuel == stock) & ~np.isnan(measurements.opening_t)
    logged_t = logged_stocks_t(inputs).get(stock, np.full(len(inputs.times), np.nan))
    is_logged = ~np.isnan(logged_t)
    times = np.append(measurements.start[is_balance], inputs.times[is_logged])
    stocks_t = np.append(measurements.opening_t[is_balance], logged_t[is_logged])
    if not len(times):
        return 0.0
    first, deliveries = times.argmin(), inputs.deliveries.of(stock)
    burnt_t = burnt.tonnes[grid.end[burnt.piece] <= times[first]].sum()
    return float(stocks_t[first] + burnt_t - deliveries.tonnes[deliveries.time <= times[first]].sum())
