"""Fixing and withdrawing a version of the plan. Both change which version the records are read under."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

import tomlkit
from django.db import transaction

from fleet.access import Access
from fleet.clock import aware, naive
from fleet.errors import ConflictError, Problem, RefusedError, require_reason
from fleet.models import PlanVersion
from fleet.plan.plans import add_step, locked_for_management, own_version, require_unlocked_versions, visible_version
from fleet.setup.plan_files import VersionFiles
from mrv.plan.edition import Edition
from mrv.records.parsing.tank_tables import table_path
from mrv.records.settings.versions import VersionEntry
from mrv.times import FIRST_YEAR, LAST_YEAR, spoken
from reports.plans.stored import StoredPlan
from voyages.store.drafts import Draft

_FAULTS_SHOWN = 5


@transaction.atomic
def fix_version(
    access: Access,
    *,
    start: datetime,
    changes: str,
    needs_assessment: bool = True,
    setup_version: int | None = None,
    day: date | None = None,
) -> PlanVersion:
    """Makes the next version from the set-up, in force from `start`.

    `setup_version` is the one that the user saw. `day` is that of its first step, if not today.
    """
    access = locked_for_management(access)
    ship, plan = access.ship, StoredPlan(access)
    if setup_version not in (None, plan.setup.version):
        raise ConflictError(
            f"The set-up was changed by {plan.setup.author} at {plan.setup.at:%Y-%m-%d %H:%M} UTC, after you read it. "
            "Read the draft again before you fix it."
        )
    if plan.gaps:
        raise RefusedError([Problem("The plan has gaps. Close them first."), *(Problem(str(gap)) for gap in plan.gaps)])
    if not changes.strip():
        raise RefusedError("Say which parts changed, and why. It goes into the revision record.", "changes")
    begins = _valid_start(access, start)
    _require_something_new(plan, begins)
    if not needs_assessment:
        _require_small(plan, begins)
    # An undone handover hides the buyer's versions, but their numbers stay taken.
    number = max(ship.plan_versions.values_list("number", flat=True), default=0) + 1
    status = "submitted_to_verifier" if needs_assessment else "modified"
    entry = VersionEntry.model_validate({"number": number, "from": begins, "status": status})
    tables = {table_path(tank) for tank in plan.setup.settings.tanks}
    digests = {name: digest for name, digest in plan.setup.files.items() if name in tables}
    new, draft = VersionFiles(entry, _with_fuels(plan.setup.text, plan.draft), digests), Draft(ship)
    _try(access, draft, [*draft.versions, new], begins, "start")
    version = ship.plan_versions.create(
        responsibility=access.responsibilities[-1],
        number=number,
        start=aware(begins),
        text=new.text,
        files=digests,
        reason=changes.strip(),
        by=access.user,
    )
    add_step(ship, version, status, day=day, who=str(access.user), by=access.user)
    return version


def _valid_start(access: Access, start: datetime) -> datetime:
    if not FIRST_YEAR <= start.year <= LAST_YEAR:
        raise RefusedError(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}.", "start")
    own, begins = access.responsibilities[-1], (naive(start) if start.tzinfo else start).replace(microsecond=0)
    if own.readable_from and own.start and begins < (since := naive(own.start).replace(microsecond=0)):
        cause = f"Until {spoken(since)} UTC another company answered for the ship. Choose that time or a later one."
        raise RefusedError(cause, "start")
    return begins


def _require_something_new(plan: StoredPlan, start: datetime) -> None:
    latest = plan.latest
    if latest and latest.start == start and latest.status != "under_revision" and not plan.unfixed:
        raise RefusedError(f"Version {latest.number} says the same from the same time. Change the draft first.")


def _require_small(plan: StoredPlan, start: datetime) -> None:
    field = "needs_assessment"
    if plan.accepted is None:
        raise RefusedError("No version has been assessed yet, so this one must go to the verifier.", field)
    if found := [Problem(str(ground), field) for ground in plan.grounds(start) if ground.needs_assessment]:
        opening = f"The changes since version {plan.accepted.number} need reassessment, so send this to the verifier."
        raise RefusedError([Problem(opening, field), *found])


def _with_fuels(text: str, draft: Edition) -> str:
    """Fuels that are taken from the records are written in, or a version would change as the records do."""
    document = tomlkit.parse(text)
    for position, source in enumerate(draft.ship.sources):
        if not source.fuels:
            document["sources"][position]["fuels"] = draft.fuels_by_source[source.id]
    return tomlkit.dumps(document)


@transaction.atomic
def withdraw_version(access: Access, number: int, *, reason: str) -> PlanVersion:
    """Its time goes back to the version before. It stays in the revision record."""
    access = locked_for_management(access)
    version, reason = own_version(access, number), require_reason(reason)
    if version.entry.status == "withdrawn":
        raise RefusedError(f"Version {number} is withdrawn already.")
    gone, draft = version.entry.model_copy(update={"status": "withdrawn"}), Draft(access.ship)
    after = [replace(own, entry=gone) if own.entry.number == number else own for own in draft.versions]
    _try(access, draft, after, version.entry.start)
    add_step(access.ship, version, "withdrawn", who=str(access.user), note=reason, by=access.user)
    return visible_version(access, number)


def _try(access: Access, draft: Draft, versions: Sequence[VersionFiles], start: datetime, field: str = "") -> None:
    """Refuses versions that would change a locked period, or under which a stored record cannot be read."""
    require_unlocked_versions(access.ship, draft.versions, versions, start, access.user, field)
    draft.versions = list(versions)
    if faults := draft.trial()[1]:
        advice = "Choose a later start" if field else "Fix a new version instead"
        lines = [
            f"Stored records could not be read under the version then in force. {advice}, or correct them first.",
            *map(str, faults[:_FAULTS_SHOWN]),
            *[f"There are {len(faults) - _FAULTS_SHOWN} more faults."] * (len(faults) > _FAULTS_SHOWN),
        ]
        raise RefusedError(map(Problem, lines))
