"""A company's thresholds for the checks. Each ship has its own copy, in its set-up, so that its folder is complete."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Subquery
from pydantic import ValidationError

from fleet.access import require_office
from fleet.errors import ConflictError, Problem, RefusedError, require_reason
from fleet.models import Company, Setup, Ship, User
from fleet.people.services import current_ships
from fleet.setup.services import change_settings
from mrv.records.settings.thresholds import Thresholds
from mrv.thresholds import Threshold, listed, not_default

_TAKEN_OVER = "The company's thresholds"


def company_thresholds(company: Company) -> Thresholds:
    return Thresholds.model_validate(company.thresholds)


@transaction.atomic
def change_company_thresholds(
    changes: Mapping[str, Any], *, replace_own: bool = False, version: int, reason: str, by: User
) -> list[Ship]:
    """Gives the ships that changed. None stands for a default. A ship keeps its other values unless `replace_own`."""
    require_office(by)
    company = Company.objects.select_for_update().get(pk=by.company_id or 0)
    if version != company.thresholds_version:
        raise ConflictError("Someone else changed the company's thresholds after you opened them.")
    before, after = company_thresholds(company), _valid(company.thresholds | dict(changes))
    reason = require_reason(reason)
    history = [
        (old.name, f"{old.value:.15g}", f"{new.value:.15g}")
        for old, new in zip(listed(before), listed(after), strict=True)
        if old != new
    ]
    if history:
        company.thresholds = {own.name: own.value for own in not_default(after)}
        company.thresholds_version += 1
        company.save(update_fields=["thresholds", "thresholds_version"])
        company.activities.create(subject="Changed the company's thresholds", changes=history, reason=reason, by=by)
    wanted = [own for own in listed(after) if replace_own or own.name in changes]
    ships = (ship.locked() for ship in current_ships(company).order_by("pk"))
    return [ship for ship in ships if _set(ship, wanted, reason, by)]


def _valid(values: Mapping[str, Any]) -> Thresholds:
    if unknown := [name for name in values if name not in Thresholds.model_fields]:
        raise RefusedError(Problem("There is no such threshold.", name) for name in unknown)
    try:
        return Thresholds.model_validate({name: value for name, value in values.items() if value is not None})
    except ValidationError as error:
        faults = ((fault["msg"].removeprefix("Value error, "), fault["loc"]) for fault in error.errors())
        raise RefusedError(Problem(f"{cause}.", str(path[0]) if path else "") for cause, path in faults) from None


def _set(ship: Ship, wanted: list[Threshold], reason: str, by: User | None) -> bool:
    now = ship.setup.settings.checks
    changes = {own.name: None if own.is_default else own.value for own in wanted if getattr(now, own.name) != own.value}
    if changes:
        change_settings(ship, {"checks": changes}, version=ship.setup.version, reason=reason, by=by)
    return bool(changes)


def give_company_thresholds(ship: Ship, company: Company, *, by: User | None) -> None:
    """To a new ship, wherever its own set-up names none."""
    company.refresh_from_db(fields=["thresholds"])
    given = ship.setup.settings.checks.model_fields_set
    _set(ship, [own for own in not_default(company_thresholds(company)) if own.name not in given], _TAKEN_OVER, by)


def ships_with_their_own(company: Company) -> list[tuple[Ship, list[Threshold]]]:
    """Each current ship that differs from the company, with its values that do."""
    latest = Setup.objects.filter(ship=OuterRef("ship")).order_by("-version").values("version")[:1]
    setups = Setup.objects.filter(ship__in=current_ships(company), version=Subquery(latest)).select_related("ship")
    usual = listed(company_thresholds(company))
    return [
        (setup.ship, differing)
        for setup in setups.order_by("ship__name")
        if (differing := [own for own in listed(setup.settings.checks) if own not in usual])
    ]
