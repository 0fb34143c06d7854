"""Accounts and invitations. No administrator ever knows a password: each person sets their own."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery

from fleet.access import require_admin
from fleet.credentials.password_links import password_path
from fleet.errors import ConflictError, Problem, RefusedError
from fleet.models import Company, Role, Setup, Ship, User

UNNAMED_COMPANY = "Unnamed company"
PERSON_FIELDS = ("name", "email", "role", "is_active")
COMPANY_FIELDS = ("name", "imo_number", "address", "place_of_business")


@contextmanager
def _refusing_invalid() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        problems = []
        for field, messages in error.message_dict.items():
            for message in messages:
                problems.append(Problem(message, "" if field == NON_FIELD_ERRORS else field))
        raise RefusedError(problems) from None


def company_named(name: str) -> Company:
    """Find or create the company of this name.

    An empty name means the only company there is. Where there are several, it means one for ships and people that name
    none.
    """
    if not name.strip() and Company.objects.count() == 1:
        return Company.objects.get()
    name = name.strip()[:200] or UNNAMED_COMPANY
    return Company.named(name) or Company.objects.create(name=name)


def people_of(admin: User) -> QuerySet[User]:
    """Return the company's own people, and the verifiers that it invited."""
    require_admin(admin)
    return User.objects.filter(Q(company=admin.company) | Q(invited_by=admin.company))


def current_ships(company: Company | None) -> QuerySet[Ship]:
    return Ship.objects.filter(
        responsibilities__company=company, responsibilities__end=None, responsibilities__is_cancelled=False
    )


def latest_setups(company: Company) -> QuerySet[Setup]:
    """Return the present set-up of each of the company's ships, in the order of their names."""
    latest = Setup.objects.filter(ship=OuterRef("ship")).order_by("-version").values("version")[:1]
    setups = Setup.objects.filter(ship__in=current_ships(company), version=Subquery(latest))
    return setups.select_related("ship").order_by("ship__name")


@transaction.atomic
def add_person(username: str, values: Mapping[str, Any], *, company: Company | None, by: User | None) -> User:
    """Add an account. `values` has PERSON_FIELDS, and `ships` for an officer.

    A verifier does not join `company`, but is only invited by it.
    """
    person = User(username=username, **{name: values[name] for name in PERSON_FIELDS if name in values})
    if person.role == Role.VERIFIER:
        person.invited_by = company
    else:
        person.company = company
    person.set_unusable_password()
    with _refusing_invalid():
        person.username = User.normalize_username(username)
        person.full_clean()
    person.save()
    _assign_ships(person, values.get("ships", ()))
    if company:
        company.activities.create(
            subject=f"Added {person.username}", changes=_changes({}, _shown_values(person)), by=by
        )
    return person


@transaction.atomic
def change_person(person: User, values: Mapping[str, Any], *, version: int, reason: str = "", by: User) -> User:
    require_admin(by)
    # The company's row is the lock, so that two administrators cannot remove each other at once.
    company = Company.objects.select_for_update().get(pk=by.company_id or 0)
    person = people_of(by).get(pk=person.pk)
    if person.role == Role.VERIFIER:
        raise RefusedError("A verifier's account is their own. To take away their access, end their engagements.")
    before = _shown_values(person)
    if version != person.version:
        current_values = "; ".join(f"{name}: {value or 'none'}" for name, value in before.items())
        raise ConflictError(f"Someone changed this account after you opened it. It now has {current_values}.")
    if values.get("role") == Role.VERIFIER:
        raise RefusedError("A company's own people cannot verify it. Invite the verifier separately.", "role")
    for name in set(PERSON_FIELDS) & values.keys():
        setattr(person, name, values[name])
    other_admins = company.people.filter(role=Role.ADMIN, is_active=True).exclude(pk=person.pk)
    if not (person.is_admin and person.is_active) and not other_admins.exists():
        raise RefusedError("This is the company's last administrator. Make someone else one first.")
    with _refusing_invalid():
        person.full_clean()
    _assign_ships(person, values.get("ships", current_ships(company).filter(officers=person)))
    if changes := _changes(before, _shown_values(person)):
        person.version += 1
        person.save(update_fields=[*PERSON_FIELDS, "version"])
        company.activities.create(subject=f"Changed {person.username}", changes=changes, reason=reason, by=by)
    return person


def _assign_ships(person: User, ships: Any) -> None:
    ships = list(ships) if person.role == Role.OFFICER else []
    if ships and not set(ships) <= set(current_ships(person.company)):
        raise RefusedError("An officer can only be on the company's own ships.", "ships")
    person.ships.set(ships)


def _shown_values(person: User) -> dict[str, str]:
    return {
        "name": person.name,
        "e-mail": person.email,
        "role": person.get_role_display(),
        "may sign in": "yes" if person.is_active else "no",
        "ships": ", ".join(f"{ship} ({ship.imo})" for ship in person.ships.all()),
    }


def _changes(before: Mapping[str, str], after: Mapping[str, str]) -> list[tuple[str, str, str]]:
    return [(name, before.get(name, ""), value) for name, value in after.items() if before.get(name, "") != value]


def invite(person: User, *, by: User) -> str:
    require_admin(by)
    assert by.company
    if person.role == Role.VERIFIER and person.has_usable_password():
        raise RefusedError(
            "This verifier has a password, and may have other clients. The server's operator can reset it."
        )
    if not person.is_active:
        raise RefusedError("This account may not sign in. Allow that first.")
    by.company.activities.create(subject=f"Made a password link for {person.username}", by=by)
    return password_path(person)


@transaction.atomic
def change_company(values: Mapping[str, str], *, by: User) -> Company:
    require_admin(by)
    company = Company.objects.select_for_update().get(pk=by.company_id or 0)
    before = {name: getattr(company, name) for name in COMPANY_FIELDS}
    for name in before.keys() & values.keys():
        setattr(company, name, values[name])
    with _refusing_invalid():
        company.full_clean()
    if changes := _changes(before, {name: getattr(company, name) for name in COMPANY_FIELDS}):
        company.save()
        company.activities.create(subject="Changed the company's details", changes=changes, by=by)
    return company
