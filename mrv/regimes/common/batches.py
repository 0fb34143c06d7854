"""Which delivery notes each entry's fuel came from.

Fuel that the log takes from a batch is that note's. All other fuel goes first in, first out: the opening stock,
then what the named use leaves of each note, never before its delivery. Whatever no note accounts for is of unknown
origin and not certified. A certified note never gives more than it delivered.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, divide, totals
from mrv.frames import array_of, coded, frame
from mrv.ledger import Ledger
from mrv.ledger.fifo import between, running_t
from mrv.records.fuels import BLEND, blend_stock
from mrv.records.log.fuel import note_fuels
from mrv.records.named_blends import BIODIESEL, named_blend
from mrv.records.proofs import has_proof, is_reference
from mrv.regimes import Basis

UNKNOWN = -1
_Shares = tuple[Indices, Indices, Array]  # a row, its note, and that note's share in it


@dataclass
class _Lot:
    note: int
    number: str
    time: np.datetime64
    tonnes: float  # not yet taken
    certified: bool
    in_held_blend: bool  # it is burnt only when the blend is


def entry_batches(ledger: Ledger, fuels: Collection[str] | None = None) -> pd.DataFrame:
    """One row for each entry and note, for the entries of `fuels` (by default all). An entry's shares add up to 1.

    Columns: `entry` (index in `ledger.entries`), `note` (index in `records.bunkers`, or UNKNOWN), `share`, `tonnes`
    and `certified` (the note has a Sustainability reference, whatever its fuel). A blend's entry has its
    component's row as the note, or the note that the component was drawn from.
    """
    if ledger.is_scheduled:
        raise ValueError("A schedule's ledger has no order in time. Use account_batches.")
    codes = array_of(ledger.entries, "fuel", object)
    wanted = sorted(set(codes) if fuels is None else set(codes).intersection(fuels))
    lots = _lots(ledger, wanted) if wanted else {}
    found = (each for fuel in wanted for each in _of_fuel(ledger, fuel, np.flatnonzero(codes == fuel), *lots[fuel]))
    return _table(ledger, list(found))


def account_batches(basis: Basis, fuels: Collection[str] | None = None) -> pd.DataFrame:
    """As `entry_batches`, for the ledger of EU MRV's account. A schedule's routes share the period's notes evenly."""
    own = entry_batches(basis.ledger, fuels)
    if basis.account is None or not basis.account.ledger.is_scheduled:
        return own
    keys, ledger = ["consumer", "fuel", "batch", "plan"], basis.account.ledger
    own = own.join(basis.ledger.entries[[*keys, "start"]], on="entry")
    mix = own[basis.period.holds(own.start.to_numpy())].groupby([*keys, "note"]).tonnes.sum().reset_index()
    by_kind = mix.groupby(keys).tonnes
    whole_t = by_kind.transform("sum").to_numpy()
    share = np.where(whole_t != 0, divide(mix.tonnes.to_numpy(), whole_t), 1 / by_kind.transform("size"))
    rows = ledger.entries[keys].reset_index(names="entry").merge(mix.assign(share=share), on=keys)
    return _table(ledger, [(rows.entry.to_numpy(), rows.note.to_numpy(), rows.share.to_numpy())])


def _table(ledger: Ledger, found: list[_Shares]) -> pd.DataFrame:
    nothing = (np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))
    entry, note, share = map(np.concatenate, zip(nothing, *found, strict=True))
    bunkers = ledger.records.bunkers
    size = int(note.max(initial=0)) + 2
    pairs, pair = np.unique(entry * size + note + 1, return_inverse=True)
    entry, note, share = pairs // size, pairs % size - 1, totals(pair, share, len(pairs))
    certified = np.isin(note, bunkers.index.to_numpy()[has_proof(bunkers)])
    tonnes = array_of(ledger.entries, "tonnes")[entry] * share
    return frame({"entry": entry, "note": note, "share": share, "tonnes": tonnes, "certified": certified})


def _lots(ledger: Ledger, wanted: list[str]) -> dict[str, tuple[list[_Lot], list[_Lot]]]:
    """Each fuel's deliveries and de-bunkerings, in order of time."""
    bunkers, stocks = ledger.records.bunkers, set(array_of(ledger.deliveries, "fuel", object))
    names = ("time", "BDN_Number", "Used_By_BDN", "Coming_From_BDN", "Sustainability", "Mass")
    placed_at = dict(zip(array_of(ledger.deliveries, "note"), array_of(ledger.deliveries, "time"), strict=True))
    notes = {}  # a later row with the same key is a correction
    for index, fuel, time, number, blend, drawn_from, proof, mass_t in zip(
        bunkers.index, note_fuels(bunkers, ledger.fuels), *(array_of(bunkers, name) for name in names), strict=True
    ):
        lot = _Lot(index, drawn_from or number, placed_at.get(index, time), mass_t, is_reference(proof), False)
        notes[time, number, fuel, blend, mass_t < 0] = lot, bool(drawn_from)
    moved: list[tuple[str | None, _Lot]] = []
    for (_, number, fuel, blend, _), (lot, _) in notes.items():
        if lot.note in ledger.surplus_notes:
            continue
        if named := named_blend(fuel):
            for code, share in named.shares.items():
                moved.append(
                    (code, replace(lot, tonnes=lot.tonnes * share, certified=lot.certified and code == BIODIESEL))
                )
        elif fuel != BLEND and not blend:
            moved.append((fuel, lot))
        elif not blend:
            parts = [(key[2], *value) for key, value in notes.items() if key[3] == number]
            parts_t = sum(part.tonnes for _, part, _ in parts)
            scale = 1.0 if np.isnan(lot.tonnes) or not parts_t else lot.tonnes / parts_t
            held = not stocks.isdisjoint((BLEND, blend_stock(number)))
            moved += [
                (code, _Lot(part.note, part.number, lot.time, part.tonnes * scale, part.certified, held))
                for code, part, was_on_board in parts
                if scale < 0 or not was_on_board
            ]
    moved.sort(key=lambda each: each[1].time)
    return {
        fuel: (
            [lot for code, lot in moved if code == fuel and lot.tonnes > 0],
            [lot for code, lot in moved if code == fuel and lot.tonnes < 0],
        )
        for fuel in wanted
    }


def _of_fuel(ledger: Ledger, fuel: str, rows: Indices, lots: list[_Lot], landed: list[_Lot]) -> Iterator[_Shares]:
    entries = ledger.entries
    interval, tonnes = array_of(entries, "interval")[rows], array_of(entries, "tonnes")[rows]
    batch, numbers = coded(array_of(entries, "batch")[rows])
    start = array_of(ledger.events, "time")[0]
    free = [lot for lot in lots if not lot.in_held_blend]
    earlier = [lot for lot in free if lot.time <= start]
    for gone in (gone for gone in landed if gone.time <= start):
        _take([*(lot for lot in lots if lot.number == gone.number), *reversed(earlier)], -gone.tonnes)
    # With no stocktake, the notes from before the log are all that is known of the opening stock.
    opening_t = _opening_stock_t(ledger, fuel)
    used_before_t = 0.0 if opening_t is None else sum(lot.tonnes for lot in earlier) - opening_t
    landed = [gone for gone in landed if gone.time > start]
    stray_t = [_take([lot for lot in lots if lot.number == gone.number], -gone.tonnes) for gone in landed]

    unnamed = np.ones(len(rows))  # the share of each row that its batch does not account for
    for code, number in enumerate(numbers):
        own, named = np.flatnonzero(batch == code), [lot for lot in lots if lot.number == number]
        if not named:
            continue
        # A note without a proof gains nothing from overuse, so the log's word stands.
        limits_t = [lot.tonnes for lot in named[:-1]] + [named[-1].tonnes if named[-1].certified else np.inf]
        edges_t = np.cumsum(limits_t)
        at, place, share = between(edges_t, *running_t(interval[own], tonnes[own]))
        within = place < len(named)
        yield rows[own[at[within]]], np.array([lot.note for lot in named])[place[within]], share[within]
        unnamed[own] = totals(at[~within], share[~within], len(own))
        _take(named, max(float(tonnes[own].sum()), 0.0))

    _take(earlier, max(used_before_t, 0.0))
    unknown_t = max(-used_before_t, 0.0)
    for gone, left_t in zip(landed, stray_t, strict=True):
        unknown_t -= _take([lot for lot in reversed(free) if lot.time <= gone.time], left_t)
    own = np.flatnonzero(unnamed > 0)
    if len(own):
        at, note, share = _first_in_first_out(ledger, free, unknown_t, interval[own], tonnes[own] * unnamed[own])
        yield rows[own[at]], note, share * unnamed[own[at]]


def _take(lots: list[_Lot], tonnes: float) -> float:
    """Takes from the lots in turn, and gives what they could not supply."""
    for lot in lots:
        taken_t = min(lot.tonnes, tonnes)
        lot.tonnes, tonnes = lot.tonnes - taken_t, tonnes - taken_t
    return tonnes


def _first_in_first_out(
    ledger: Ledger, lots: list[_Lot], unknown_t: float, interval: Indices, tonnes: Array
) -> _Shares:
    # A note counts from the start of the log row that holds it, so that cutting an interval changes nothing.
    event = np.searchsorted(ledger.events.time.to_numpy(), np.array([lot.time for lot in lots], "datetime64[s]"))
    first = np.searchsorted(ledger.intervals.event.to_numpy(), event)
    burnt_t = np.append(0.0, totals(interval, tonnes, len(ledger.intervals)).cumsum())[first]
    edges_t, notes, end_t = [], [UNKNOWN], max(unknown_t, 0.0)
    for lot, until_then_t in zip(lots, burnt_t, strict=True):
        begin_t = max(end_t, until_then_t)
        end_t = begin_t + lot.tonnes
        edges_t += [begin_t, end_t]
        notes += [lot.note, UNKNOWN]
    at, place, share = between(np.array(edges_t), *running_t(interval, tonnes))
    return at, np.array(notes)[place], share


def _opening_stock_t(ledger: Ledger, fuel: str) -> float | None:
    """What was on board when the log begins: in the fuel's own stock, and in blends that are known by name."""
    shares = {fuel: 1.0}
    for blend in filter(None, map(named_blend, sorted(set(array_of(ledger.parts, "stock"))))):
        if fuel in blend.shares:
            shares[blend.code] = blend.shares[fuel]
    stocks_t = [(_first_stock_t(ledger, stock), share) for stock, share in shares.items()]
    known_t = [stock_t * share for stock_t, share in stocks_t if stock_t is not None]
    return sum(known_t) if known_t else None


def _first_stock_t(ledger: Ledger, fuel: str) -> float | None:
    """One stock when the log begins, worked back from its first stocktake."""
    times, figures, balances = array_of(ledger.events, "time"), ledger.figures, ledger.measurements
    own = (array_of(balances, "fuel", object) == fuel) & ~np.isnan(array_of(balances, "opening_t", np.float64))
    taken = list(zip(array_of(balances, "start")[own], array_of(balances, "opening_t")[own], strict=True))
    logged = (array_of(figures, "role", object) == "stock") & (array_of(figures, "fuel", object) == fuel)
    if logged.any():
        event = array_of(figures, "event")[logged]
        taken.append((times[event.min()], array_of(figures, "tonnes")[logged][event == event.min()].sum()))
    if not taken:
        return None
    time, stock_t = min(taken, key=lambda each: each[0])
    moved = ledger.deliveries
    when = array_of(moved, "time")
    since = (array_of(moved, "fuel", object) == fuel) & (when > times[0]) & (when <= time)
    is_before = array_of(ledger.intervals, "end")[array_of(ledger.parts, "interval")] <= time
    burnt_t = array_of(ledger.parts, "tonnes")[is_before & (array_of(ledger.parts, "stock") == fuel)].sum()
    return max(float(stock_t + burnt_t - np.nansum(array_of(moved, "tonnes")[since])), 0.0)
