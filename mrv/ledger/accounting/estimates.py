"""A conservative estimate, where neither a method nor the log knows the fuel (Annex I C 2)."""

from itertools import product

import numpy as np

from mrv.arrays import Array, Mask, divide, runs
from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.ledger.accounting.allocation import ESTIMATE, Allocation, Cells
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.tables import Intervals
from mrv.records.settings.ship import Source
from mrv.times import moment, spoken

UNDER_POWER_KN = 3.0
_STANDARD_DEVIATIONS = 2.0
# The EIV assumes this load and this consumption, for an engine of which nothing else is known.
_SERVICE_LOAD, _SERVICE_SFC_T_KWH = 0.75, 190e-6


class _Conditions:
    """What the log says of each piece of time, whatever the consumer."""

    def __init__(self, inputs: LedgerInputs, grid: Allocation, intervals: Intervals) -> None:
        events, figures = inputs.events, inputs.figures
        is_sailing = (intervals.distance_nm / intervals.hours >= UNDER_POWER_KN) | intervals.is_distance_estimate
        is_drifting = (events.drifting_h > 0)[grid.event] & ~grid.is_unreported
        self.is_under_power = is_sailing[grid.interval] & ~is_drifting
        reports_fuel = np.isin(grid.event, figures.event[figures.is_consumption]) & ~grid.is_unreported
        self.lacks_all_fuel = ~reports_fuel & ~(events.shore_power_kwh > 0)[grid.event]
        # Events of one minute are set a second apart, and the fuel of that minute is on one of them.
        self.is_an_instant = (np.diff(events.time, prepend=events.time[:1]) < np.timedelta64(1, "m"))[grid.event]
        self.year = grid.start.astype("datetime64[Y]")


def estimate_gaps(
    inputs: LedgerInputs, sources: dict[str, Source], grid: Allocation, intervals: Intervals, is_instrumented: Mask
) -> None:
    """Enter an estimate, and add a finding, wherever a consumer must have run and nothing gives its fuel."""
    conditions = _Conditions(inputs, grid, intervals)
    for consumer, name in enumerate(grid.consumers):
        source = sources[name]
        if not grid.tonnes[:, consumer].any() and not (source.kind == "main_engine" and source.power_kw):
            continue
        rates_t_h = _missing_rates_t_h(grid, conditions, consumer, source, is_instrumented[:, consumer])
        fuel, piece = np.nonzero(rates_t_h)
        if not len(piece):
            continue
        tonnes = rates_t_h * grid.hours
        cells = Cells(fuel, np.full(len(piece), consumer), piece)
        grid.add(cells, tonnes[fuel, piece], ESTIMATE, is_estimate=np.ones(len(piece), bool))
        _remark_on_estimates(inputs, grid, name, tonnes)


def _silent_pieces(
    grid: Allocation, conditions: _Conditions, consumer: int, source: Source, is_instrumented: Mask
) -> Mask:
    """Mark the pieces in which the log says nothing of this consumer."""
    if is_instrumented.any() and not grid.is_logged[:, consumer].any():
        return np.ones(len(grid.hours), bool)
    burnt_t = grid.tonnes[:, consumer]
    # Beside other figures, an empty cell means that the consumer was stopped. An engine under way was not.
    if source.kind == "main_engine" and burnt_t.any():
        usual_fuel = burnt_t.sum(axis=1).argmax()
        is_blank = ~grid.is_logged[usual_fuel, consumer] & ~grid.logged_t[:, consumer].any(axis=0)
        return conditions.lacks_all_fuel | (conditions.is_under_power & is_blank)
    return conditions.lacks_all_fuel


def _missing_rates_t_h(
    grid: Allocation, conditions: _Conditions, consumer: int, source: Source, is_instrumented: Mask
) -> Array:
    """Return by fuel and piece the rate that is to be estimated for one consumer."""
    burnt_t, is_open, is_balanced = grid.tonnes[:, consumer], ~grid.settled[:, consumer], grid.balanced[:, consumer]
    is_silent = _silent_pieces(grid, conditions, consumer, source, is_instrumented)
    instrument_failed = (is_open & is_instrumented).any(axis=0)
    direct_t_h = np.where(is_balanced, 0.0, burnt_t).sum(axis=0) / grid.hours
    is_missing = is_silent & (instrument_failed | (direct_t_h == 0)) & ~conditions.is_an_instant
    if not is_missing.any():
        return np.zeros(burnt_t.shape)
    # Measured time sets the rate even where the log is silent, unless a balance put its fuel on other rows.
    is_measured = ~instrument_failed & (burnt_t.any(axis=0) | (~is_open & ~is_balanced).any(axis=0))
    is_known = ~is_silent | is_measured

    rates_t_h = np.zeros(burnt_t.shape)
    for is_under_power, year in product((True, False), np.unique(conditions.year[is_missing])):
        is_same_mode, is_in_year = conditions.is_under_power == is_under_power, conditions.year == year
        is_gap = is_missing & is_same_mode & is_in_year
        if not is_gap.any():
            continue
        # Where it can, a year's estimate rests on that year, so that later records do not move it.
        is_basis = is_known & is_in_year
        if not burnt_t[:, is_basis & is_same_mode].any():
            # A consumer that stood still in this mode takes last year's rate. Other years say nothing of this one.
            # A few idle days beside a longer gap do not show that it stood still.
            stood_still = grid.hours[is_basis & is_same_mode].sum() >= grid.hours[is_gap].sum()
            is_basis = is_known & (is_in_year | (conditions.year == year - 1)) if stood_still else is_known
        usual_t_h = _usual_rate_t_h(grid, source, burnt_t, is_basis, is_same_mode, is_under_power)[:, None]
        # A balanced fuel's share is in its stock already. What a working meter found comes off the rest.
        due_t_h = np.maximum((usual_t_h * ~is_balanced[:, is_gap]).sum(axis=0) - direct_t_h[is_gap], 0.0)
        open_t_h = usual_t_h * is_open[:, is_gap]
        rates_t_h[:, is_gap] = divide(open_t_h, open_t_h.sum(axis=0)) * due_t_h
    return rates_t_h


def _usual_rate_t_h(
    grid: Allocation, source: Source, burnt_t: Array, is_known: Mask, is_same_mode: Mask, is_under_power: bool
) -> Array:
    """Return by fuel the consumer's mean rate in the same mode plus two standard deviations, up to its highest."""
    is_alike = is_known & is_same_mode
    if source.kind == "main_engine" and not burnt_t[:, is_alike].any():
        return _service_rate_t_h(grid, source, is_under_power)
    if not is_alike.any():
        is_alike = is_known
    mix_t, hours = np.maximum(burnt_t[:, is_alike].sum(axis=1), 0.0), grid.hours[is_alike]
    if not mix_t.any():
        return mix_t
    rates_t_h = burnt_t[:, is_alike].sum(axis=0) / hours
    mean_t_h = np.average(rates_t_h, weights=hours)
    deviation_t_h = np.sqrt(np.average((rates_t_h - mean_t_h) ** 2, weights=hours))
    rate_t_h = min(mean_t_h + _STANDARD_DEVIATIONS * deviation_t_h, rates_t_h.max())
    return max(rate_t_h, 0.0) * mix_t / mix_t.sum()


def _service_rate_t_h(grid: Allocation, engine: Source, is_under_power: bool) -> Array:
    """Return by fuel the rate that a main engine's power gives, in the mix of fuels that the whole ship burns."""
    if not is_under_power:
        return np.zeros(len(grid.fuels))
    mix_t = np.maximum(grid.tonnes.sum(axis=(1, 2)), 0.0)
    rate_t_h = (engine.power_kw or 0.0) * _SERVICE_LOAD * _SERVICE_SFC_T_KWH
    return rate_t_h * mix_t / (mix_t.sum() or 1.0)


def _remark_on_estimates(inputs: LedgerInputs, grid: Allocation, consumer: str, tonnes: Array) -> None:
    """Add a finding for each run of estimates. The time of a missing report gets a finding of its own."""
    for first, last in runs((tonnes.sum(axis=0) > 0) & ~grid.is_unreported):
        start, end, counted_t = grid.start[first], grid.end[last], float(tonnes[:, first : last + 1].sum())
        message = (
            f"Nothing gives the fuel of {quoted(consumer)} from {spoken(start)} to {spoken(end)}. "
            f"A conservative {counted_t:.1f} t is counted. Enter the real figure."
        )
        values = {"subject": consumer, "expected": counted_t, "unit": "t", "at_stake_t": counted_t}
        span = moment(start), moment(end)
        inputs.remark(grid.event[first], catalogue.FUEL_MISSING, "warning", message, span=span, **values)


def remark_on_missing_reports(inputs: LedgerInputs, grid: Allocation, intervals: Intervals) -> None:
    """Add a finding for each time that no row of the log covers, with what is counted for it."""
    for first, last in runs(grid.is_unreported):
        start, end = grid.start[first], grid.end[last]
        tonnes = float(grid.tonnes[..., first : last + 1].sum())
        distance_nm = intervals.distance_nm[grid.interval[first] : grid.interval[last] + 1].sum()
        message = (
            f"This row's figures begin at {spoken(end)}, so the reports from {spoken(start)} until then are missing. "
            f"For that time {tonnes:.1f} t of fuel and {distance_nm:.0f} nm are counted, from the other records or as "
            "an estimate. Add the reports."
        )
        event, span = inputs.events.reported_on[grid.event[last]], (moment(start), moment(end))
        inputs.remark(event, catalogue.REPORTS_MISSING, "warning", message, span=span, at_stake_t=tonnes)
