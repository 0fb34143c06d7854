"""A conservative estimate, where neither a method nor the log knows the fuel (Annex I C 2)."""

from itertools import product

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, divide, runs
from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.frames import array_of
from mrv.ledger.accounting.allocation import ESTIMATE, Allocation
from mrv.ledger.inputs.gathering import Workings
from mrv.records.settings.ship import Source
from mrv.times import moment, spoken

_UNDER_POWER_KN = 3.0
_STANDARD_DEVIATIONS = 2.0
# The load and consumption that the EIV assumes, for an engine of which nothing else is known.
_SERVICE_LOAD, _SERVICE_SFC_T_KWH = 0.75, 190e-6


def estimate_gaps(
    work: Workings, sources: dict[str, Source], book: Allocation, intervals: pd.DataFrame, instrumented: Mask
) -> None:
    log = work.events
    speed_kn = (array_of(intervals, "distance_nm") / array_of(intervals, "hours"))[book.interval]
    is_guessed = array_of(intervals, "distance_estimate")[book.interval]
    drifting = (array_of(log, "Time_Elapsed_Drifting") > 0)[book.event] & ~book.is_unreported
    under_power = ((speed_kn >= _UNDER_POWER_KN) | is_guessed) & ~drifting
    on_shore_power = (array_of(log, "Shore_Side_Electricity_Reception") > 0)[book.event]
    reports_fuel = np.isin(book.event, array_of(work.figures, "event")[array_of(work.figures, "role") == "consumption"])
    reports_fuel &= ~book.is_unreported
    # Events of one minute are set a second apart, and the fuel of that minute is on one of them.
    is_an_instant = (np.diff(work.times, prepend=work.times[:1]) < np.timedelta64(1, "m"))[book.event]
    years = book.start.astype("datetime64[Y]")

    for at, name in enumerate(book.consumers):
        source, burnt_t = sources[name], book.tonnes[:, at]
        if not burnt_t.any() and not (source.kind == "main_engine" and source.power_kw):
            continue
        # Beside other figures, an empty cell means that the consumer was stopped; but not an engine under way.
        silent = ~reports_fuel & ~on_shore_power
        if burnt_t.any() and source.kind == "main_engine":
            usual_fuel_is_blank = ~book.is_logged[burnt_t.sum(axis=1).argmax(), at]
            silent |= under_power & usual_fuel_is_blank & ~book.logged_t[:, at].any(axis=0)
        if instrumented[:, at].any() and not book.is_logged[:, at].any():
            silent[:] = True
        is_open, balanced = ~book.settled[:, at], book.balanced[:, at]
        has_failed = (is_open & instrumented[:, at]).any(axis=0)
        direct_t_h = np.where(balanced, 0.0, burnt_t).sum(axis=0) / book.hours
        missed = silent & (has_failed | (direct_t_h == 0)) & ~is_an_instant
        # Measured time sets the rate even where the log is silent, unless a balance put its fuel on other rows.
        known = ~silent | (~has_failed & (burnt_t.any(axis=0) | (~is_open & ~balanced).any(axis=0)))
        if not missed.any():
            continue
        rates_t_h = np.zeros(burnt_t.shape)
        for mode, year in product((under_power, ~under_power), np.unique(years[missed])):
            if (gap := missed & mode & (years == year)).any():
                # Where it can, a year's estimate rests on that year, so that later records do not move it.
                own = known & (years == year)
                basis = own if burnt_t[:, own & mode].any() else known
                usual_t_h = _rate_t_h(book, source, burnt_t, basis, mode, is_under_power=mode is under_power)[:, None]
                # A balanced fuel's share is in its stock already; what a working meter found comes off the rest.
                due_t_h = np.maximum((usual_t_h * ~balanced[:, gap]).sum(axis=0) - direct_t_h[gap], 0.0)
                open_t_h = usual_t_h * is_open[:, gap]
                rates_t_h[:, gap] = divide(open_t_h, open_t_h.sum(axis=0)) * due_t_h
        fuel, piece = np.nonzero(rates_t_h)
        tonnes = rates_t_h * book.hours
        book.add((fuel, np.full(len(piece), at), piece), "", tonnes[fuel, piece], ESTIMATE, True, -1)
        for first, last in runs((rates_t_h.sum(axis=0) > 0) & ~book.is_unreported):
            message = (
                f"Nothing gives the fuel of {quoted(name)} from {spoken(book.start[first])} to "
                f"{spoken(book.end[last])}. "
                f"A conservative {tonnes[:, first : last + 1].sum():.1f} t is counted. Enter the real figure."
            )
            counted_t = float(tonnes[:, first : last + 1].sum())
            values = {"subject": name, "expected": counted_t, "unit": "t", "at_stake_t": counted_t}
            span = moment(book.start[first]), moment(book.end[last])
            work.remark(book.event[first], catalogue.FUEL_MISSING, "warning", message, span=span, **values)


def remark_on_missing_reports(work: Workings, book: Allocation, intervals: pd.DataFrame) -> None:
    for first, last in runs(book.is_unreported):
        start, end = book.start[first], book.end[last]
        tonnes = float(book.tonnes[..., first : last + 1].sum())
        distance_nm = array_of(intervals, "distance_nm")[book.interval[first] : book.interval[last] + 1].sum()
        message = (
            f"This row's figures begin at {spoken(end)}, so the reports from {spoken(start)} until then are missing. "
            f"For that time {tonnes:.1f} t of fuel and {distance_nm:.0f} nm are counted, from the other records or as "
            "an estimate. Add the reports."
        )
        row, span = array_of(work.events, "reported_on")[book.event[last]], (moment(start), moment(end))
        work.remark(row, catalogue.REPORTS_MISSING, "warning", message, span=span, at_stake_t=tonnes)


def _rate_t_h(
    book: Allocation, source: Source, burnt_t: Array, known: Mask, mode: Mask, *, is_under_power: bool
) -> Array:
    """By fuel: the consumer's mean rate in the same mode plus two standard deviations, up to its highest."""
    like = known & mode
    if source.kind == "main_engine" and not burnt_t[:, like].any():
        stock_t = np.maximum(book.tonnes.sum(axis=(1, 2)), 0.0)
        rate_t_h = (source.power_kw or 0.0) * _SERVICE_LOAD * _SERVICE_SFC_T_KWH * is_under_power
        return rate_t_h * stock_t / (stock_t.sum() or 1.0)
    like = like if like.any() else known
    mix_t, hours = np.maximum(burnt_t[:, like].sum(axis=1), 0.0), book.hours[like]
    if not mix_t.any():
        return mix_t
    rates_t_h = burnt_t[:, like].sum(axis=0) / hours
    mean_t_h = np.average(rates_t_h, weights=hours)
    deviation_t_h = np.sqrt(np.average((rates_t_h - mean_t_h) ** 2, weights=hours))
    return max(min(mean_t_h + _STANDARD_DEVIATIONS * deviation_t_h, rates_t_h.max()), 0.0) * mix_t / mix_t.sum()
