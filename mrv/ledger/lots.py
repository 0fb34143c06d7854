"""What came on board of each fuel: the lots of the delivery notes, and the stock when the log begins."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from mrv.ledger import Ledger
from mrv.ledger.delivery_notes import DeliveryNote, delivery_notes
from mrv.records.fuels import BLEND, blend_stock
from mrv.records.named_blends import BIODIESEL, named_blend
from mrv.records.proofs import is_reference


@dataclass
class Lot:
    """The fuel of one kind that a delivery note moved."""

    fuel: str
    note: int  # the index in `Records.bunkers`
    number: str  # of the delivery note
    time: np.datetime64
    tonnes: float  # what is not yet taken; negative for a de-bunkering
    certified: bool
    in_held_blend: bool = False  # The ship keeps the blend as a stock, so this lot is burnt only when the blend is.


def lots_by_fuel(ledger: Ledger) -> defaultdict[str, list[Lot]]:
    """Return each fuel's deliveries and de-bunkerings, in order of time."""
    notes = _corrected_notes(ledger)
    deliveries = ledger.deliveries
    stocks = set(deliveries.fuel)
    placed_at = dict(zip(deliveries.note.tolist(), deliveries.time, strict=True))
    lots = []
    for note in notes:
        if note.record in ledger.surplus_notes:
            continue
        lot = _lot_of(note, placed_at.get(note.record, note.time))
        blend = named_blend(note.fuel)
        if blend:
            for fuel, share in blend.shares.items():
                certified = lot.certified and fuel == BIODIESEL
                lots.append(replace(lot, fuel=fuel, tonnes=lot.tonnes * share, certified=certified))
        elif note.blend:
            continue  # A component comes with its blend.
        elif note.fuel == BLEND:
            components = [component for component in notes if component.blend == note.number]
            is_held = BLEND in stocks or blend_stock(note.number) in stocks
            lots += _component_lots(lot, components, is_held)
        else:
            lots.append(lot)
    by_fuel = defaultdict(list)
    for lot in sorted(lots, key=lambda lot: lot.time):
        by_fuel[lot.fuel].append(lot)
    return by_fuel


def _corrected_notes(ledger: Ledger) -> list[DeliveryNote]:
    """Return the notes without those that a later row with the same key corrects."""
    latest = {}
    for note in delivery_notes(ledger):
        latest[note.time, note.number, note.fuel, note.blend, note.mass_t < 0] = note
    return list(latest.values())


def _lot_of(note: DeliveryNote, time: np.datetime64) -> Lot:
    return Lot(note.fuel, note.record, note.drawn_from or note.number, time, note.mass_t, is_reference(note.proof))


def _component_lots(blend: Lot, components: list[DeliveryNote], is_held: bool) -> list[Lot]:
    """Scale the components to the blend's mass. One that was already on board is no delivery."""
    components_t = sum(component.mass_t for component in components)
    scale = 1.0
    if components_t and not np.isnan(blend.tonnes):
        scale = blend.tonnes / components_t
    lots = []
    for component in components:
        if scale < 0 or not component.drawn_from:
            lots.append(replace(_lot_of(component, blend.time), tonnes=component.mass_t * scale, in_held_blend=is_held))
    return lots


def take_from(lots: list[Lot], tonnes: float) -> float:
    """Take the tonnes from the lots in turn, and return what they could not supply."""
    for lot in lots:
        taken_t = min(lot.tonnes, tonnes)
        lot.tonnes -= taken_t
        tonnes -= taken_t
    return tonnes


def opening_stock_t(ledger: Ledger, fuel: str) -> float | None:
    """Return what was on board when the log begins, in the fuel's stock and in blends that are known by name."""
    shares = {fuel: 1.0}
    for stock in sorted(set(ledger.parts.stock)):
        blend = named_blend(stock)
        if blend and fuel in blend.shares:
            shares[blend.code] = blend.shares[fuel]
    known_t = []
    for stock, share in shares.items():
        stock_t = _first_stock_t(ledger, stock)
        if stock_t is not None:
            known_t.append(stock_t * share)
    return sum(known_t) if known_t else None


def _first_stock_t(ledger: Ledger, stock: str) -> float | None:
    """Work back from a stock's first stocktake to the beginning of the log."""
    stocktake = _first_stocktake(ledger, stock)
    if stocktake is None:
        return None
    time, stock_t = stocktake
    deliveries, parts = ledger.deliveries, ledger.parts
    is_in_between = (deliveries.time > ledger.events.time[0]) & (deliveries.time <= time)
    delivered_t = np.nansum(deliveries.tonnes[is_in_between & (deliveries.fuel == stock)])
    is_before = ledger.intervals.end[parts.interval] <= time
    burnt_t = parts.tonnes[is_before & (parts.stock == stock)].sum()
    return max(float(stock_t + burnt_t - delivered_t), 0.0)


def _first_stocktake(ledger: Ledger, stock: str) -> tuple[np.datetime64, float] | None:
    """Return the time and tonnes of the first balance's opening, or of the log's first figure if that is earlier."""
    balances, figures = ledger.measurements, ledger.figures
    has_opening = (balances.fuel == stock) & ~np.isnan(balances.opening_t)
    stocktakes = list(zip(balances.start[has_opening], balances.opening_t[has_opening], strict=True))
    is_logged = (figures.role == "stock") & (figures.fuel == stock)
    if is_logged.any():
        event = figures.event[is_logged].min()
        logged_t = figures.tonnes[is_logged & (figures.event == event)].sum()
        stocktakes.append((ledger.events.time[event], logged_t))
    if not stocktakes:
        return None
    return min(stocktakes, key=lambda stocktake: stocktake[0])
