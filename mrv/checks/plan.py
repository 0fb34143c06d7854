"""Checks of the records against the monitoring plan: its fuels, and the readings that its method calls for."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times, totals
from mrv.checks.review import Review
from mrv.checks.rows import as_habit, at_sea, fuel_t, of_period, once
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import Row, array_of, where
from mrv.ledger import Ledger
from mrv.ledger.inputs.sources import sources_of_user
from mrv.records.fuels import is_blend
from mrv.records.settings.ship import Source
from mrv.times import hours_between, spoken

_LEAST_T = 1.0
_RARE = 0.05  # of a source's fuel


def _uses(ledger: Ledger) -> Iterator[tuple[list[Source], str, Callable[[], pd.DataFrame]]]:
    """Sources that share a figure, a fuel that they burn, and a way to all their rows: the log's, then instruments'."""
    figures, parts = ledger.figures, ledger.parts
    logged = (array_of(figures, "role") == "consumption") & (array_of(figures, "tonnes") > 0)
    measured = ledger.is_direct & (array_of(parts, "tonnes") > 0)

    def logged_for(user: str) -> pd.DataFrame:
        return figures[logged & (figures.user == user)]

    def measured_for(name: str) -> pd.DataFrame:
        rows = parts[measured & (parts.consumer == name)]
        return rows.assign(event=ledger.intervals.event.to_numpy()[rows.interval], column="")

    for user, fuel in sorted(
        set(zip(array_of(figures, "user")[logged], array_of(figures, "fuel")[logged], strict=True))
    ):
        yield sources_of_user(ledger.sources, user), fuel, partial(logged_for, user)
    pairs = zip(array_of(parts, "consumer")[measured], array_of(parts, "fuel")[measured], strict=True)
    for name, fuel in sorted(set(pairs)):
        # A metered blend is in the ledger as its components.
        if not any(array_of(ledger.records.bunkers, "Used_By_BDN")):
            yield [ledger.sources[name]], fuel, partial(measured_for, name)


def fuels_not_in_the_plan(review: Review) -> Iterator[Finding]:
    """Without a list of fuels, only a little gas in an oil engine tells: much of it means that the class is wrong."""
    ledger, fuels = review.ledger, review.ledger.fuels
    times, told = array_of(ledger.events, "time"), set()
    for group, fuel, rows_of_user in _uses(ledger):
        listed = {fuels.code(name) or name for source in group for name in source.fuels}
        if not group or not fuel or is_blend(fuel) or fuel in listed or (group[0].id, fuel) in told:
            continue
        has_list = all(source.fuels for source in group)
        if not has_list and not (fuels[fuel].form == "methane" and all(s.source_class == "ice" for s in group)):
            continue
        burnt = rows_of_user()
        rows = burnt[(burnt.fuel == fuel) & of_period(review, times[burnt.event])].sort_values("event")
        if rows.empty or (not has_list and burnt.tonnes[burnt.fuel == fuel].sum() > _RARE * burnt.tonnes.sum()):
            continue
        told |= {(source.id, fuel) for source in group}
        reason = f"the plan lists only {', '.join(sorted(listed))} for it" if has_list else "it is no gas engine"
        tonnes, first = float(rows.tonnes.sum()), rows.iloc[0]
        message = (
            f"{quoted(group[0].id)} burns {tonnes:.1f} t of {fuel} on {rows.event.nunique()} row(s) from here, but "
            f"{reason}. If the figure is under the wrong fuel, move it; otherwise amend the plan."
        )
        values = {"subject": f"{group[0].id} {fuel}", "reported": tonnes, "unit": "t", "at_stake_t": tonnes}
        yield finding_at(
            Row(ledger.events, first.event), catalogue.FUEL_NOT_IN_PLAN, "warning", message, first.column, **values
        )


@once
def _stocktakes(review: Review) -> dict[str, dict[str, Times]]:
    """By method and fuel, when the stock was taken. A back-up method owes no readings."""
    parts, measurements = review.ledger.parts, review.ledger.measurements
    methods, fuels, start, end = (array_of(measurements, name) for name in ("method", "fuel", "start", "end"))
    used = np.isin(np.arange(len(methods)), array_of(parts, "measurement")[~array_of(parts, "estimate", bool)])
    found: dict[str, dict[str, Times]] = {"A": {}, "B": {}}
    for method, by_fuel in found.items():
        for fuel in sorted(set(fuels[used & (methods == method)])):
            own = (methods == method) & (fuels == fuel)
            by_fuel[fuel] = np.union1d(start[own], end[own])
    return found


def _burnt_t(ledger: Ledger, fuel: str, start: Times, end: Times) -> Array:
    """By the log, or where it has no figures, by the ledger."""
    burnt = ledger.logged if len(ledger.logged) else ledger.parts
    burnt, ends = where(burnt, array_of(burnt, "fuel") == fuel), ledger.intervals.end.to_numpy()
    so_far_t = np.append(0.0, totals(burnt.interval.to_numpy(), burnt.tonnes.to_numpy(), len(ends)).cumsum())
    return so_far_t[np.searchsorted(ends, end, "right")] - so_far_t[np.searchsorted(ends, start, "right")]


def _unread(review: Review, fuel: str, taken: Times, times: Times) -> tuple[Mask, Array]:
    """Which times lack a reading, and the fuel that is shared pro rata across each for want of it."""
    following = np.searchsorted(taken, times).clip(1, len(taken) - 1)
    spans = (taken[following - 1], times), (times, taken[following])
    unread = np.minimum(*(hours_between(*span) for span in spans)) > review.limits.reading_within_h
    if not unread.any():
        return unread, np.zeros(len(times))
    shared_t = np.minimum(*(_burnt_t(review.ledger, fuel, *span) for span in spans))
    return unread & (shared_t > _LEAST_T), shared_t


def stocktakes_at_calls(review: Review) -> Iterator[Finding]:
    """Methods A and B measure a voyage only if the stock is taken at its ends (Annex I B)."""
    ledger = review.ledger
    stays = {name: array_of(ledger.stays, name) for name in ("call", "arrival", "departure", "first", "last", "port")}
    calls = np.flatnonzero(stays["call"].astype(bool) & pd.notna(stays["arrival"]) & pd.notna(stays["departure"]))
    events = np.column_stack([stays["first"][calls], stays["last"][calls]])
    times = array_of(ledger.events, "time")[events]
    if review.ship.plan.per_voyage_exemption or not of_period(review, times).any():
        return
    for method, reading in (("A", "stocktake"), ("B", "sounding")):
        check = catalogue.STOCKTAKE_MISSING if method == "A" else catalogue.SOUNDING_MISSING
        missing: dict[tuple[int, int], dict[str, float]] = {}
        for fuel, taken in _stocktakes(review)[method].items():
            unread, shared_t = _unread(review, fuel, taken, times.ravel())
            for at in np.flatnonzero(unread).tolist():
                missing.setdefault(divmod(at, 2), {})[fuel] = float(shared_t[at])
        found: dict[Severity, list[Finding]] = {"warning": [], "note": []}
        for (call, end), fuels_t in sorted(missing.items()):
            both = (call, 1 - end) in missing
            if both and end:
                continue
            # Soundings at a stay's ends are asked for by the guidance only.
            severity: Severity = "warning" if both and method == "A" else "note"
            port = stays["port"][calls[call]]
            message = (
                f"There is no {reading} of {' or '.join(fuels_t)} on "
                f"{'arrival or departure' if both else ('arrival', 'departure')[end]} at {port}, so "
                f"the fuel before and after is shared pro rata. Method {method} calls for one at both ends of a stay."
            )
            stake_t = sum(fuels_t.values()) * review.limits.log_error_pct / 100
            row = Row(ledger.events, events[call, end])
            found[severity].append(finding_at(row, check, severity, message, at_stake_t=stake_t))
        for same in found.values():
            yield from as_habit(review, same)


def readings_at_bunkering(review: Review) -> Iterator[Finding]:
    """A stocktake on leaving the port where the fuel was taken will do."""
    ledger, deliveries = review.ledger, review.ledger.deliveries
    if review.ship.plan.per_voyage_exemption or not of_period(review, array_of(deliveries, "time")).any():
        return
    times, events = array_of(deliveries, "time"), array_of(ledger.events, "time")
    in_port = ~at_sea(ledger)[np.searchsorted(events, times).clip(max=len(events) - 1)]
    for method, reading in (("A", "stocktake"), ("B", "sounding")):
        check = catalogue.STOCKTAKE_MISSING if method == "A" else catalogue.SOUNDING_MISSING
        found = []
        for fuel, taken in _stocktakes(review)[method].items():
            due = np.flatnonzero((array_of(deliveries, "fuel") == fuel) & ~(in_port & (method == "A")))
            for note in (deliveries.iloc[at] for at in due[_unread(review, fuel, taken, times[due])[0]]):
                message = (
                    f"There is no {reading} of {fuel} within {review.limits.reading_within_h:g} h of this "
                    f"delivery, so nothing on board confirms its {note.tonnes:.1f} t. Method {method} calls for one."
                )
                row = ledger.records.bunkers.loc[note.record]
                severity: Severity = "warning" if method == "B" else "note"
                stake_t = abs(note.tonnes) * review.limits.delivery_pct / 100
                found.append(finding_at(row, check, severity, message, subject=fuel, at_stake_t=stake_t))
        yield from as_habit(review, found)


def daily_soundings(review: Review) -> Iterator[Finding]:
    """Method B calls for them every day at sea. A tank that is not in use need not be sounded."""
    ledger = review.ledger
    if not len(ledger.tank_readings) or not _stocktakes(review)["B"]:
        return
    taken, events = np.unique(array_of(ledger.tank_readings, "time")), array_of(ledger.events, "time")
    sea_h = np.nancumsum(np.where(at_sea(ledger), review.hours, 0.0))
    between_h = np.diff(np.interp(taken.astype(events.dtype).astype(np.int64), events.astype(np.int64), sea_h))
    found = []
    for gap in np.flatnonzero(between_h > review.limits.sounding_interval_h):
        first, last = np.searchsorted(events, taken[gap : gap + 2], "right")
        message = (
            f"No tank is sounded from {spoken(taken[gap])} to {spoken(taken[gap + 1])}, with {between_h[gap]:.0f} h "
            "at sea. Method B calls for soundings every day at sea: add them if they were taken."
        )
        stake_t = fuel_t(ledger, first, last - 1) * review.limits.log_error_pct / 100
        values = {"reported": between_h[gap], "expected": 24.0, "unit": "h", "at_stake_t": stake_t}
        row = Row(ledger.events, min(first, len(events) - 1))
        found.append(finding_at(row, catalogue.SOUNDING_MISSING, "warning", message, subject="daily", **values))
    yield from as_habit(review, found)


CHECKS = (fuels_not_in_the_plan, stocktakes_at_calls, readings_at_bunkering, daily_soundings)
