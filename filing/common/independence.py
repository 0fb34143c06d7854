"""Nobody verifies their own company. A verifier's account belongs to none, but a person may have two accounts."""

import re
from collections.abc import Iterable

from django.core.exceptions import PermissionDenied

from fleet.errors import RefusedError
from fleet.models import Company, User


def _plain(name: str) -> str:
    return re.sub(r"\W+", "", name.casefold())


def is_same_name(one: str, other: str) -> bool:
    return _plain(one) == _plain(other)


def is_same_person(one: User, other: User) -> bool:
    same_email = one.email and one.email.casefold() == other.email.casefold()
    return one.pk == other.pk or bool(same_email or (_plain(one.name) and _plain(one.name) == _plain(other.name)))


def require_independence(verifier: User, company: Company) -> None:
    if any(is_same_person(verifier, person) for person in company.people.all()):
        raise PermissionDenied(
            f"One of the people of {company} has your name or e-mail address, and nobody verifies their own company. "
            "If that is a namesake, its administrator can give that account a fuller name."
        )


def require_other_body(name: str, own_names: Iterable[str]) -> None:
    if _plain(name) in map(_plain, own_names):
        raise RefusedError("This is the company or the owner. Nobody verifies their own company.", "name")
