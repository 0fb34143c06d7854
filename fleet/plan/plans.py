"""The steps of a plan's version after it is fixed. Fixing and withdrawing are in reports.plan_versions."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction
from django.http import Http404
from django.utils import timezone

from fleet.access import Access
from fleet.clock import aware, year_start
from fleet.errors import RefusedError
from fleet.locks import require_unlocked_from
from fleet.models import PlanStep, PlanVersion, Ship, User
from fleet.setup.plan_files import VersionFiles, stored_versions
from mrv.records.settings.versions import ACCEPTED, STATUS_NAMES, in_force
from mrv.times import FIRST_YEAR


def visible_versions(access: Access) -> list[PlanVersion]:
    """By number. A former company and its verifiers have none of a later company's."""
    return list(stored_versions(access.ship, access.responsibilities[-1]).select_related("ship"))


def visible_version(access: Access, number: int) -> PlanVersion:
    if version := next((own for own in visible_versions(access) if own.number == number), None):
        return version
    raise Http404


def is_own(access: Access, version: PlanVersion) -> bool:
    return version.responsibility_id == access.responsibilities[-1].pk


def locked_for_management(access: Access) -> Access:
    """The access as it stands once the ship is locked, since a handover may have come between."""
    access.require_management()
    access.ship.locked()
    fresh = access.refreshed()
    fresh.require_management()
    return fresh


def own_version(access: Access, number: int) -> PlanVersion:
    version = visible_version(access, number)
    if not is_own(access, version):
        raise RefusedError(f"Version {number} is an earlier company's. Fix a version of your own.")
    return version


def require_unlocked_versions(
    ship: Ship,
    before: Sequence[VersionFiles],
    after: Sequence[VersionFiles],
    start: datetime,
    user: User | None,
    field: str = "",
) -> None:
    """For adding or withdrawing the version that begins at `start`."""
    old, new = ([own.number for own, _ in in_force([v.entry for v in each])][:1] for each in (before, after))
    # The first version stands for all earlier time too, so its going reaches back as far.
    require_unlocked_from(ship, year_start(FIRST_YEAR) if old and old != new else aware(start), user, field)


def add_step(
    ship: Ship, version: PlanVersion, status: str, *, day: date | None = None, who: str, note: str = "", by: User | None
) -> PlanStep:
    """For a locked ship. `version.entry` is stale afterwards."""
    step = version.steps.create(status=status, day=day or timezone.now().date(), who=who, reason=note, by=by)
    ship.touch()
    return step


def record_submission(access: Access, number: int, *, authority: str, day: date, reference: str = "") -> PlanVersion:
    return _record(access, number, "submitted_to_authority", authority, day, reference)


def record_approval(access: Access, number: int, *, authority: str, day: date, reference: str = "") -> PlanVersion:
    return _record(access, number, "approved", authority, day, reference)


def may_become(version: PlanVersion, status: str) -> bool:
    """For the authority's two statuses."""
    return version.entry.status in ACCEPTED and version.entry.status not in (status, "approved")


@transaction.atomic
def _record(access: Access, number: int, status: str, authority: str, day: date, reference: str) -> PlanVersion:
    access = locked_for_management(access)
    version = own_version(access, number)
    now, last = version.entry.status, version.entry.steps[-1]
    if now in ACCEPTED and not may_become(version, status):
        raise RefusedError(f"Version {number} is {STATUS_NAMES[now].lower()} already.")
    if now not in ACCEPTED:
        advice = "Wait for the verifier's assessment." if now == "submitted_to_verifier" else "Fix a new version."
        raise RefusedError(
            f'The authority takes only an assessed plan, and version {number} is "{STATUS_NAMES[now]}". {advice}'
        )
    if not authority.strip():
        raise RefusedError("Name the authority.", "authority")
    if day > timezone.now().date():
        raise RefusedError("Record this once it has happened, with its real day.", "day")
    if day < last.day:
        raise RefusedError(f'This cannot be before the step "{STATUS_NAMES[last.status]}", on {last.day}.', "day")
    add_step(access.ship, version, status, day=day, who=authority.strip(), note=reference.strip(), by=access.user)
    return visible_version(access, number)
