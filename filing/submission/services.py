"""Submitting a report, returning it, and opening a new revision."""

import json
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from filing.common.case import LOCKED, Case
from filing.models import Revision
from filing.revisions import files as revision_files
from filing.schemes.company import scheme as of_company
from filing.schemes.ship import scheme as of_ship
from filing.schemes.ship.checklist import BLOCKS, Item
from fleet.clock import aware
from fleet.errors import ConflictError, Problem, RefusedError, require_reason
from fleet.infrastructure import blobs
from fleet.models import Lock
from mrv import __version__
from mrv.errors import InputError
from mrv.evidence.comparing import values_by_path
from mrv.records.schema import BUNKERS, DECISIONS
from reports import frozen
from reports.submitted import Stage
from voyages.store.calculation import NO_REPORT


def kind_of(case: Case) -> Any:
    """Both modules have the same functions."""
    return of_ship if case.responsibility else of_company


def checklist(case: Case) -> list[Item]:
    return kind_of(case).checklist(case)


def draft_digest(case: Case) -> str:
    """Of the draft's figures, so that what is submitted is what was looked at. Empty if there are none."""
    try:
        figures = values_by_path(kind_of(case).draft_figures(case))
    except NO_REPORT:
        return ""
    rounded = {path: f"{value:.8g}" if isinstance(value, float) else value for path, value in figures.items()}
    return blobs.digest_of(json.dumps(rounded).encode())


def draft_changes(case: Case) -> dict[str, Any]:
    if case.latest is None:
        raise ConflictError("Nothing is submitted yet, so there is nothing to compare the draft with.")
    return kind_of(case).draft_changes(case, case.latest)


def drift(case: Case) -> int | None:
    """How many of the standing revision's figures the draft would now change. None if there is no draft."""
    assert case.in_force
    try:
        return len(kind_of(case).draft_differences(case, case.in_force))
    except NO_REPORT:
        return None


def submit(case: Case, *, note: str = "", seen: str = "", open_questions_reason: str = "", **details: str) -> Revision:
    """`seen` is the `draft_digest` that the user looked at. A revision after the first needs a note.

    A report with open questions needs an `open_questions_reason`.
    A company report takes `details`: those of `of_company.DETAILS` that are not as before.
    """
    case.require_office()
    case = case.refreshed()
    # The slow part keeps no other writer waiting, unless one comes between.
    now, before = timezone.now(), (kind_of(case).stamp(case), case.latest, case.stage)
    ready = _prepare(case, note, open_questions_reason, seen, now, details)
    with transaction.atomic():
        case = case.locked()
        if before != (kind_of(case).stamp(case), case.latest, case.stage):
            ready = _prepare(case, note, open_questions_reason, seen, now, details)
        period, files = case.period, ready.files | {frozen.PACK: ready.packed.content}
        ends = {"start": aware(period.start), "end": aware(period.end)}
        revision = Revision.objects.create(
            **case.where | ends,
            number=len(case.revisions) + 1,
            fingerprint=ready.packed.fingerprint,
            files={name: blobs.store(content) for name, content in files.items()},
            program_version=__version__,
            last_change=ready.last_change,
            totals=list(map(asdict, ready.totals)),
            materiality_pct=ready.materiality_pct,
            sheet=ready.sheet,
            changes=ready.changes,
            open_questions=ready.open_questions,
            open_questions_reason=open_questions_reason.strip() if ready.open_questions else "",
            reason=note.strip(),
            by=case.user,
            at=now,
        )
        if case.responsibility:
            readings = case.responsibility.ship.records.filter(pk__in=ready.cited)
            readings = readings.exclude(table__in=(BUNKERS.name, DECISIONS.name))
            times = [*ends.values(), *readings.values_list("time", flat=True)]
            reach = {"reach_start": min(times), "reach_end": max(times)}
            case.responsibility.locks.create(year=case.year, cited=ready.cited, **ends, **reach)
        take_step(case, revision, Stage.SUBMITTED, note.strip())
    return revision


def _prepare(
    case: Case, note: str, open_questions_reason: str, seen: str, now: datetime, details: dict[str, str]
) -> revision_files.Freeze:
    if case.stage in LOCKED:
        raise ConflictError(f"This report is {case.stage} already. To correct it, open a new revision.")
    items = checklist(case)
    if blocking := [Problem(own.text) for own in items if own.state == BLOCKS]:
        raise RefusedError(blocking)
    if case.latest and not note.strip():
        raise RefusedError("Say what this revision corrects.", "note")
    if seen and seen != draft_digest(case):
        raise ConflictError("The figures have changed since you opened this page.")
    if not open_questions_reason.strip() and (doubts := [item for item in items if item.needs_reason]):
        raise RefusedError(Problem(item.text, "open_questions_reason") for item in doubts)
    previous = case.latest.fingerprint if case.latest else None
    try:
        ready = kind_of(case).freeze(
            case, {"revision": len(case.revisions) + 1, "submitted": now, "previous": previous}, **details
        )
    except InputError as error:
        raise RefusedError(Problem(str(fault)) for fault in error.faults) from None
    return replace(ready, open_questions=kind_of(case).open_questions(case))


def take_step(case: Case, revision: Revision, state: str, reason: str) -> None:
    """For a locked case."""
    revision.steps.create(stage=state, reason=reason, by=case.user)
    if case.responsibility:
        if state not in LOCKED:
            standing = Lock.objects.filter(responsibility=case.responsibility, year=case.year, lifted_at=None)
            standing.update(lifted_at=timezone.now())
        case.responsibility.ship.touch()


@transaction.atomic
def reopen(case: Case, *, reason: str) -> None:
    """Unlocks the period. The submitted revision stays as it is, with any document issued on it."""
    case.require_office()
    case = case.locked()
    if case.in_force is None:
        raise ConflictError("No revision stands, so the records can be corrected already.")
    take_step(case, case.in_force, Stage.DRAFT, require_reason(reason))


@transaction.atomic
def send_back(case: Case, *, reason: str) -> None:
    case.require_verifier()
    case = case.locked()
    take_step(case, submitted_revision(case), Stage.RETURNED, require_reason(reason))


def submitted_revision(case: Case) -> Revision:
    if case.latest is None or case.stage != Stage.SUBMITTED:
        wait = (
            "Only the company can open a new revision." if case.stage == Stage.VERIFIED else "Wait for its submission."
        )
        raise ConflictError(f"The report is {'a draft' if case.stage == Stage.DRAFT else case.stage}. {wait}")
    return case.latest
