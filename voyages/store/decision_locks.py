"""A decision reaches beyond its own time, so whether a submitted report forbids it is found by trial."""

from datetime import datetime

from fleet.clock import naive
from fleet.models import Lock
from mrv.doubt.guesses import decisions_on
from mrv.errors import InputError
from mrv.evidence.comparing import differences
from mrv.law import LawError
from mrv.report import Report, report_from
from mrv.times import Period
from mrv.window.widening import Read
from voyages.models import Record


def forbidden_by(lock: Lock, changed: list[Record], before: Read, after: Read) -> list[Record]:
    """Return those of the new or changed decisions that the lock forbids.

    A decision that the next year needs is allowed, as long as it moves no submitted figure.
    """
    period = Period(naive(lock.start), naive(lock.end))
    old, new = _report(before, period), _report(after, period)
    within = [record for record in changed if lock.start <= record.time < lock.end]
    if old is None:
        return within
    if new is None:
        return changed
    itinerary = new.ledger.itinerary
    if differences(old.figures(), new.figures(), is_same_program=True):
        bearing = {decision.place for decision in (*old.decisions, *new.decisions)}
        return [record for record in changed if record.place in bearing] or changed
    earlier, later = Period(datetime.min, period.start), Period(period.end, datetime.max)
    shared = {decision.place for decision in (*decisions_on(itinerary, earlier), *decisions_on(itinerary, later))}
    return [record for record in within if record.place not in shared]


def moves_a_figure(lock: Lock, before: Read, after: Read) -> bool:
    """Say whether the locked report would be another one. This serves any change that has no time of its own."""
    period = Period(naive(lock.start), naive(lock.end))
    old, new = _report(before, period), _report(after, period)
    if old is None or new is None:
        return old is not new
    return bool(differences(old.figures(), new.figures(), is_same_program=True))


def _report(read: Read, period: Period) -> Report | None:
    try:
        return report_from(read, period, with_checks=False)
    except (InputError, LawError):
        return None
