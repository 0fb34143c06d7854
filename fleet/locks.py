"""What a submitted report forbids until a new revision of it is opened."""

from datetime import datetime

from django.db.models import QuerySet

from fleet.errors import RefusedError
from fleet.models import Lock, Ship, User
from mrv.records.schema import DECISIONS, EXPLANATIONS


def standing_locks(ship: Ship) -> QuerySet[Lock]:
    return Lock.objects.filter(responsibility__ship=ship.pk, lifted_at=None).select_related("responsibility__company")


def locks_on(ship: Ship, user: User | None) -> list[Lock]:
    """A buyer answers for the whole year, so the seller's report does not bind it. That stays frozen all the same."""
    locks = list(standing_locks(ship)) if ship.pk else []
    if not locks or user is None:
        return locks
    own = ship.responsibilities.standing().filter(company=user.company_id).last()
    return [
        lock
        for lock in locks
        if own is None or lock.responsibility_id >= own.pk or lock.responsibility.company_id == user.company_id
    ]


def may_still_explain(ship: Ship, user: User | None, year: int) -> bool:
    """Each part of a year has its own report and findings, so another part's lock must not keep one from filing."""
    if user is None:
        return False
    locked = standing_locks(ship).filter(year=year).values("responsibility")
    open_parts = ship.responsibilities.standing().filter(company=user.company_id).exclude(pk__in=locked)
    return any(part.covers(year) for part in open_parts)


def holds(lock: Lock, table: str, time: datetime | None, record_id: int | None) -> bool:
    if record_id is not None and record_id in lock.cited:
        return True
    if time is None:
        return False
    # Any other change of a decision is tried on the report.
    if table == DECISIONS.name:
        return record_id is not None and lock.start <= time < lock.end
    # A reading at the period's very end closes it, but next year's explanations stand there too.
    if table == EXPLANATIONS.name:
        return lock.start <= time < lock.end
    return (lock.reach_start or lock.start) <= time <= (lock.reach_end or lock.end)


def holds_span(lock: Lock, start: datetime, end: datetime) -> bool:
    """For an outage or a calibration, which acts on all the readings of its time."""
    return start < (lock.reach_end or lock.end) and end > (lock.reach_start or lock.start)


def why(lock: Lock, user: User | None, relation: str = "rests on this") -> str:
    company = lock.responsibility.company
    if user is None or user.company_id == company.pk:
        return f"The report for {lock.year} is submitted, and {relation}. The office can open a new revision of it."
    return f"{company} has submitted its report for {lock.year}, which {relation}. Ask it to open a new revision."


def require_unlocked_from(ship: Ship, time: datetime, user: User | None, field: str = "") -> None:
    """For what changes everything after a time, as a version of the plan or a handover does."""
    for lock in locks_on(ship, user):
        if lock.end > time:
            raise RefusedError(why(lock, user, "covers some of that time"), field)
