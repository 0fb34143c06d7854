"""What is needed to say which delivery note a tonne came from, where that changes a figure.

First in, first out counts on from a fuel's first stocktake, and no later one sets it right. So two windows that began
at different stocktakes could both count a certified tonne, or both leave it out. Each must begin at the same one.
They must also end alike, because what the log takes from a note by its number comes off that note first, however late.
"""

from collections.abc import Iterator

import numpy as np

from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import Parts
from mrv.ledger.lots import Lot, lots_by_fuel, opening_stock_t
from mrv.ledger.stock import Stocktakes, logged_stocktakes
from mrv.records.proofs import has_proof
from mrv.times import Period
from mrv.window.extent import parts_during, reaching, with_all_earlier, with_all_later, with_later
from mrv.window.stocks import is_new_on_board, sounded_stocktakes

_CRUMB_T = 1e-9


def for_grades(ledger: Ledger, time: Period) -> Iterator[Period]:
    """Yield what each stock needs that has taken fuel of another name."""
    deliveries = ledger.deliveries
    is_graded = (deliveries.fuel != deliveries.delivered_as) & (deliveries.time < np.datetime64(time.end, "s"))
    if not is_graded.any():
        return
    for stock in set(deliveries.fuel[is_graded]).intersection(parts_during(ledger, time).stock):
        graded = deliveries.take(is_graded & (deliveries.fuel == stock))
        if _is_long_gone(ledger, stock, graded.time.max(), time):
            continue
        yield from _for_queue(ledger, {stock}, time)
        if _has_a_claim(ledger, [*graded.record, *graded.note]):
            yield with_all_later(time)


def for_proofs(ledger: Ledger, time: Period) -> Iterator[Period]:
    """Yield what each fuel needs whose factors may depend on its note."""
    bunkers = ledger.records.bunkers
    classed_notes = set(bunkers.index[bunkers["ETS_Fuel_Class"].to_numpy() != ""])
    burnt = parts_during(ledger, time)
    fuels = {fuel for fuel in set(burnt.fuel) if classed_notes or _needs_proof(ledger, fuel)}
    if not fuels:
        return
    all_lots = lots_by_fuel(ledger)
    for fuel in fuels:
        lots = [lot for lot in all_lots[fuel] if lot.time < np.datetime64(time.end, "s")]
        if not lots or not (_needs_proof(ledger, fuel) or any(lot.note in classed_notes for lot in lots)):
            continue
        of_fuel = burnt.take(burnt.fuel == fuel)
        named_lots = [lot for lot in all_lots[fuel] if lot.number in of_fuel.batch]
        # A certified note gives no more than it delivered, so all its earlier use counts.
        for lot in named_lots:
            yield reaching(time, lot.time)
        if _is_all_named(ledger, of_fuel, named_lots):
            continue
        yield reaching(time, lots[0].time)
        yield from _for_queue(ledger, set(of_fuel.stock), time)
        if _has_a_claim(ledger, [lot.note for lot in lots]):
            yield with_all_later(time)
        elif opening_stock_t(ledger, fuel) is None and (of_fuel.batch == "").any():
            yield with_later(ledger, time)


def _has_a_claim(ledger: Ledger, notes: list[int]) -> bool:
    """Say whether any of these delivery notes names a proof of sustainability or a class for the EU ETS."""
    bunkers = ledger.records.bunkers.loc[notes]
    return bool(has_proof(bunkers).any() or (bunkers["ETS_Fuel_Class"] != "").any())


def _needs_proof(ledger: Ledger, fuel: str) -> bool:
    return ledger.fuels[fuel].fuel_class in ("bio", "rfnbo")


def _is_all_named(ledger: Ledger, burnt: Parts, lots: list[Lot]) -> bool:
    """Say whether the notes that the log names account for all of this fuel, so that none goes first in, first out."""
    parts = ledger.parts.take(ledger.parts.fuel == burnt.fuel[0])
    for batch in set(burnt.batch):
        named_lots = [lot for lot in lots if lot.number == batch]
        if not named_lots:
            return False
        used_t, delivered_t = parts.tonnes[parts.batch == batch].sum(), sum(lot.tonnes for lot in named_lots)
        if any(lot.certified for lot in named_lots) and used_t > delivered_t + _CRUMB_T:
            return False
    return True


def _for_queue(ledger: Ledger, stocks: set[str], time: Period) -> Iterator[Period]:
    figures = ledger.figures
    for stock in stocks:
        taken = _stocktakes_of(ledger, stock)
        delivered_at = ledger.deliveries.of(stock).time
        # Only a window that reaches the first delivery can show whether any of the fuel was on board before it.
        begins_earlier = len(delivered_at) > 0 and delivered_at[0] < ledger.events.time[0]
        if begins_earlier or is_new_on_board(ledger, stock, taken):
            yield reaching(time, delivered_at[0])
        else:
            yield with_all_earlier(time)
        # The first stocktake gives the opening stock, however late it comes. What the log takes from a note by its
        # number comes off that note first, also however late.
        is_named = figures.batch[figures.is_consumption & (figures.fuel == stock) & (figures.tonnes != 0)] != ""
        is_all_named = is_named.any() and is_named.all()
        if not is_all_named and (is_named.any() or not len(taken)):
            yield with_later(ledger, time)


def _stocktakes_of(ledger: Ledger, stock: str) -> Stocktakes:
    taken = Stocktakes.concatenate([logged_stocktakes(ledger), sounded_stocktakes(ledger)]).of(stock)
    return taken.take(np.argsort(taken.time, kind="stable"))


def _is_long_gone(ledger: Ledger, stock: str, delivered_at: np.datetime64, time: Period) -> bool:
    """Say whether a delivery was used up when the window opens, and the whole stock was burnt again before `time`."""
    taken = _stocktakes_of(ledger, stock)
    if not len(taken) or delivered_at >= ledger.events.time[0]:
        return False
    until_t = ledger.deliveries.of(stock).delivered_until_t(np.array([delivered_at, taken.time[0]]))
    parts, intervals = ledger.parts, ledger.intervals
    is_between = (intervals.start >= taken.time[0]) & (intervals.end <= np.datetime64(time.start, "s"))
    burnt_t = parts.tonnes[(parts.stock == stock) & is_between[parts.interval]].sum()
    return bool(until_t[1] - until_t[0] >= taken.tonnes[0] and burnt_t >= taken.tonnes.max())
