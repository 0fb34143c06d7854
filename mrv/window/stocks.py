"""What a balance of a fuel's stock needs: a stocktake on each side."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Mask, Times
from mrv.findings import catalogue
from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import Measurements
from mrv.ledger.reach import SECOND, overlapping
from mrv.ledger.stock import Stocktakes, logged_stocktakes
from mrv.times import Period, moment
from mrv.window.extent import logged_time, meets, parts_during, reaching, with_all_earlier, with_earlier, with_later

# A stock may differ from the other records by these tonnes plus this share, and nothing is wrong.
_SLACK_T, _SLACK_SHARE = 2.0, 0.1


def is_out_of_line(measurements: Measurements) -> Mask:
    """Mark the balances that the log does not bear out."""
    slack_t = _SLACK_T + _SLACK_SHARE * np.abs(measurements.logged_t)
    differs = np.abs(measurements.tonnes - measurements.logged_t) > slack_t
    return measurements.contradicted | (
        ~np.isnan(measurements.opening_t) & (differs | (measurements.tonnes < -_SLACK_T))
    )


def with_neighbouring_balances(ledger: Ledger, time: Period) -> Period:
    """A balance that looks wrong is judged together with the balances next to it."""
    doubtful = overlapping(ledger.measurements.take(is_out_of_line(ledger.measurements)), time)
    if doubtful is None:
        return time
    return Period(min(time.start, doubtful.start - SECOND), max(time.end, doubtful.end + SECOND))


def sounded_stocktakes(ledger: Ledger) -> Stocktakes:
    """Return the stocktakes between which method B has a balance, in order of time."""
    balances = ledger.measurements.take(ledger.measurements.method == "B")
    openings = Stocktakes(balances.fuel, balances.start, balances.opening_t)
    taken = Stocktakes.concatenate([openings, Stocktakes(balances.fuel, balances.end, balances.closing_t)])
    return taken.take(np.argsort(taken.time, kind="stable"))


def burning_times(ledger: Ledger, stock: str) -> tuple[Times, Times]:
    """Return the start and the end of each interval in which some of this stock was burnt."""
    parts = ledger.parts
    interval = parts.interval[(parts.stock == stock) & (parts.tonnes != 0)]
    return ledger.intervals.start[interval], ledger.intervals.end[interval]


def is_new_on_board(ledger: Ledger, stock: str, taken: Stocktakes) -> bool:
    """Say whether the window shows the first delivery of this fuel, and none of it on board before that."""
    deliveries = ledger.deliveries.of(stock)
    if not len(deliveries) or deliveries.time[0] <= ledger.events.time[0]:
        return False
    _, burnt_until = burning_times(ledger, stock)
    if (burnt_until < deliveries.time[0]).any():
        return False
    if not len(taken):
        return True
    delivered_t = deliveries.delivered_until_t(taken.time[:1])[0]
    return bool(taken.tonnes[0] <= delivered_t * (1 + _SLACK_SHARE))


def stocks_in_use(ledger: Ledger, time: Period) -> set[str]:
    """Return the stocks that are burnt in this time, or that the window shows a delivery to."""
    deliveries = ledger.deliveries
    is_recent = Period(logged_time(ledger).start, time.end).holds(deliveries.time)
    return {*parts_during(ledger, time).stock, *deliveries.fuel[is_recent]}


def for_logged_stocks(ledger: Ledger, time: Period) -> Iterator[Period]:
    """Yield what method A needs for each fuel."""
    stocktakes, ship = logged_stocktakes(ledger), ledger.records.ship
    stocks = stocks_in_use(ledger, time) | set(stocktakes.fuel)
    if ship.type == "lng_carrier" or ship.plan.boil_off:
        stocks.discard("LNG")
    for stock in stocks:
        taken = stocktakes.of(stock)
        has_opening = (taken.time <= np.datetime64(time.start, "s")).any()
        if not has_opening and not is_new_on_board(ledger, stock, taken):
            yield with_earlier(ledger, time) if len(taken) else with_all_earlier(time)
        if _is_left_open(ledger, stock, taken, time):
            yield with_later(ledger, time)
    yield from _for_idle_batches(ledger, time)


def for_sounded_stocks(ledger: Ledger, time: Period) -> Iterator[Period]:
    """Yield what method B needs for each fuel. The tanks show whether there was any of it before its first balance."""
    stocktakes = sounded_stocktakes(ledger)
    for stock in set(stocktakes.fuel):
        taken = stocktakes.of(stock)
        burnt_from, burnt_until = burning_times(ledger, stock)
        is_burnt_before = (meets(time, burnt_from, burnt_until) & (burnt_from < taken.time[0])).any()
        if taken.time[0] > np.datetime64(time.start, "s") and (taken.tonnes[0] > 0 or is_burnt_before):
            yield with_earlier(ledger, time)
        if _is_left_open(ledger, stock, taken, time):
            yield with_later(ledger, time)


def _is_left_open(ledger: Ledger, stock: str, taken: Stocktakes, time: Period) -> bool:
    """Say whether a later stocktake would close a balance that gives fuel to this time."""
    if not len(taken) or taken.time[-1] >= np.datetime64(time.end, "s"):
        return False
    since = Period(moment(taken.time[-1]), time.end)
    burnt_from, burnt_until = burning_times(ledger, stock)
    is_burnt_since = meets(since, burnt_from, burnt_until)
    if is_burnt_since.any():
        # The balance goes to the rows that burn this fuel, and those may all lie before this time.
        return bool((is_burnt_since & meets(time, burnt_from, burnt_until)).any())
    return bool(taken.tonnes[-1] > 0 or since.holds(ledger.deliveries.of(stock).time).any())


def _for_idle_batches(ledger: Ledger, time: Period) -> Iterator[Period]:
    """A log that gives its stock by batch lists only those in use. An idle one is carried from its last listing."""
    figures, deliveries = ledger.figures, ledger.deliveries
    listings = figures.take(figures.is_stock & (figures.batch != ""))
    if not len(listings):
        return
    listings = listings.take(np.argsort(listings.event, kind="stable"))
    is_burnt = figures.is_consumption & (figures.tonnes != 0) & time.holds(ledger.events.time[figures.event])
    burnt = figures.take(is_burnt & np.isin(figures.fuel, list(set(listings.fuel))))
    recent_batches = set(deliveries.batch[(deliveries.time > ledger.events.time[0]) & (deliveries.tonnes > 0)])
    landed = deliveries.take((deliveries.tonnes < 0) & time.holds(deliveries.time))
    older_batches = set(deliveries.batch[deliveries.tonnes > 0]) - recent_batches
    for batch in {*listings.batch, *burnt.batch, *older_batches.intersection(landed.batch)} - {""}:
        listed = listings.take(listings.batch == batch)
        listed_at = ledger.events.time[listed.event]
        if batch not in recent_batches and not (listed_at <= np.datetime64(time.start, "s")).any():
            yield with_earlier(ledger, time)
        goes_idle = len(listed) > 0 and listed.tonnes[-1] > 0 and time.holds(listed_at[-1:]).all()
        # Unless it is listed again, the fuel that the log burns with no batch is taken to have used it up.
        if goes_idle and ((burnt.batch == "") & (burnt.fuel == listed.fuel[-1])).any():
            yield with_later(ledger, time)


def for_fuel_on_board(ledger: Ledger, time: Period) -> Iterator[Period]:
    """Yield what is needed to know all the fuel on board, of which some may have lain idle for years."""
    yield with_all_earlier(time)
    stocktakes = Stocktakes.concatenate([logged_stocktakes(ledger), sounded_stocktakes(ledger)])
    if stocks_in_use(ledger, time) - set(stocktakes.fuel):
        yield with_later(ledger, time)


def for_unconfirmed_deliveries(ledger: Ledger, time: Period) -> Period:
    """A delivery that no stocktake shows in its supposed stock may prove to be a stock of its own, once it is used."""
    until_end = Period(logged_time(ledger).start, time.end)
    for finding in ledger.findings:
        is_unconfirmed = finding.check == catalogue.DELIVERY_STOCK and finding.severity == "warning"
        if is_unconfirmed and finding.time and until_end.start <= finding.time < until_end.end:
            return with_later(ledger, time)
    deliveries = ledger.deliveries
    components = deliveries.take((deliveries.record != deliveries.note) & until_end.holds(deliveries.time))
    if len(components):
        doubtful = ledger.measurements.take(is_out_of_line(ledger.measurements))
        for stock, delivered_at in zip(components.fuel, components.time, strict=True):
            if ((doubtful.fuel == stock) & (doubtful.start < delivered_at) & (delivered_at <= doubtful.end)).any():
                return with_later(ledger, time)
    return time


def since_last_stocktakes(ledger: Ledger, time: Period) -> Period:
    """Reach back to the stocktake from which the stock of each fuel in use is carried into this time."""
    stocktakes, needed = logged_stocktakes(ledger), time
    for stock in stocks_in_use(ledger, time):
        times = stocktakes.of(stock).time
        earlier = times[times <= np.datetime64(time.start, "s")]
        if len(earlier):
            needed = reaching(needed, earlier[-1])
    return needed
