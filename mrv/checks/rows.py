"""What the checks share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from mrv.arrays import Array, Mask, Times, totals
from mrv.checks.review import Review
from mrv.findings import Finding
from mrv.frames import Row, array_of
from mrv.ledger import Ledger
from mrv.ledger.timeline.voyages import holder_of
from mrv.times import spoken

_Result = TypeVar("_Result")


def once(work: Callable[[Review], _Result]) -> Callable[[Review], _Result]:
    """Keeps the result with the review, as a cached property would. Callers must not change it."""
    name = f"{work.__module__}.{work.__name__}"

    @wraps(work)
    def kept(review: Review) -> _Result:
        if name not in vars(review):
            vars(review)[name] = work(review)
        return vars(review)[name]

    return kept


def events_where(ledger: Ledger, where: Any) -> Iterator[tuple[int, Any]]:
    for position in np.flatnonzero(where):
        yield int(position), Row(ledger.events, position)


def before(values: Array) -> Array:
    return np.concatenate(([np.nan], values[:-1]))[: len(values)]


def after(values: Array) -> Array:
    return np.concatenate((values[1:], [np.nan]))[: len(values)]


def at_sea(ledger: Ledger) -> Mask:
    """Events whose interval lies outside every stay: from the one after a Departure to the Arrival."""
    return holder_of(ledger.stays, np.arange(len(ledger.events))) < 0


def of_period(review: Review, times: Times) -> Mask:
    """A row at the period's very end closes its last interval, so it belongs to it too."""
    return (times >= np.datetime64(review.period.start)) & (times <= np.datetime64(review.period.end))


def fuel_t(ledger: Ledger, first: int, last: int | None = None) -> float:
    """The fuel of the interval that ends at event `first`, or of all up to the one that ends at `last`."""
    parts, events = ledger.parts, array_of(ledger.intervals, "event")
    by_interval = totals(array_of(parts, "interval"), array_of(parts, "tonnes"), len(events))
    return max(float(by_interval[(events >= first) & (events <= (first if last is None else last))].sum()), 0.0)


def in_doubt(reported: float, expected: float) -> float:
    """The share, from 0 to 1, by which two figures differ."""
    larger = max(abs(reported), abs(expected))
    return min(abs(reported - expected) / larger, 1.0) if larger > 0 else 0.0


def as_habit(review: Review, findings: Iterable[Finding], chances: int = 0, advice: str = "") -> list[Finding]:
    """Findings of one kind, or the period's first for them all if they are a habit among so many `chances`."""
    found, period, limits = list(findings), review.period, review.limits
    own = [finding for finding in found if finding.time and period.start <= finding.time <= period.end]
    if len(own) < max(limits.habit_count, chances * limits.habit_pct / 100):
        return found
    own.sort(key=lambda finding: finding.time or period.start)
    message = f"{own[0].message} The like is found {len(own)} times, up to {spoken(own[-1].time)}. {advice}".strip()
    return [replace(own[0], message=message, at_stake_t=sum(finding.at_stake_t for finding in own), is_a_habit=True)]
