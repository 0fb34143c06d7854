"""Running a study on a stored ship. The pages and the API do the same."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied

from fleet.access import Access
from fleet.errors import Problem, RefusedError, sentence
from fleet.infrastructure.clock import naive
from fleet.models import Responsibility, Role
from mrv.errors import Fault, InputError
from mrv.law import LawError
from mrv.studies.assumptions import Assumed
from mrv.studies.study import Result, Study
from mrv.studies.subject import Subject
from voyages.calculation import draft_of_all_years


def require_studies(access: Access) -> None:
    """The model rests on all of a ship's records, up to the latest."""
    if access.user.role == Role.VERIFIER:
        raise PermissionDenied("Studies are the company's own, and rest on more years than a verifier reads.")
    if not access.is_current:
        raise PermissionDenied("Your company has handed this ship over, and studies rest on its latest records.")


def subject_for(access: Access) -> Subject:
    return _subject(access.responsibilities[-1].pk, access.ship.revision)


@lru_cache(maxsize=8)
def _subject(responsibility_id: int, revision: UUID) -> Subject:
    responsibility = Responsibility.objects.get(pk=responsibility_id)
    since = responsibility.readable_from
    records = draft_of_all_years(responsibility).records()
    return Subject(records, since=since and naive(since))


def defaults(access: Access, study: Study[Any], given: Mapping[str, Any]) -> list[Assumed]:
    """Empty if the records give no model."""
    try:
        return study.settle(subject_for(access), given)
    except (InputError, LawError):
        return []


def run(access: Access, study: Study[Any], given: Mapping[str, Any]) -> Result:
    """Raises RefusedError."""
    try:
        return study(subject_for(access), **given)
    except InputError as error:
        keys = {own.key for own in study.assumptions}
        raise RefusedError(_problem(f) if f.file in keys else Problem(str(f)) for f in error.faults) from None
    except LawError as error:
        raise RefusedError(str(error)) from None


def _problem(fault: Fault) -> Problem:
    place = ", ".join(filter(None, (f"Row {fault.row}" if fault.row else "", fault.column)))
    return Problem(f"{place}: {fault.cause}" if place else sentence(fault.cause), fault.file)


def file_name(access: Access, study: Study[Any]) -> str:
    return f"{access.ship.imo}-{study.key}.xlsx"
