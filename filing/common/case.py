"""One report on its way to verification, for one reader. Every lookup of its papers starts here."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse

from filing.common.independence import require_independence
from filing.models import Revision
from fleet.access import Access, access_to, require_office
from fleet.models import Company, CompanyEngagement, Engagement, Responsibility, Role, User
from mrv.law import current_law
from mrv.times import LAST_YEAR, Period
from reports.submitted import Stage

LOCKED = (Stage.SUBMITTED, Stage.VERIFIED)


@dataclass(frozen=True)
class Case:
    """A ship's report. That of a company is a subclass, with no `access` or `responsibility`."""

    user: User
    company: Company
    year: int
    access: Access | None = None
    responsibility: Responsibility | None = None

    @property
    def where(self) -> dict[str, Any]:
        return {"company": self.company, "responsibility": self.responsibility, "year": self.year}

    @property
    def ship_access(self) -> Access:
        if self.access is None:
            raise Http404
        return self.access

    @property
    def period(self) -> Period:
        return self.responsibility.period(self.year) if self.responsibility else Period.of_year(self.year)

    @property
    def title(self) -> str:
        return f"{'Emissions' if self.period == Period.of_year(self.year) else 'Partial emissions'} report {self.year}"

    @property
    def home(self) -> str:
        """The address below which its pages are."""
        address = {"imo": self.ship_access.ship.imo, "year": self.year}
        if part := self.ship_access.part_query(self.year):
            return reverse("filing-part:overview", kwargs=address | {"part": part["responsibility"]})
        return reverse("filing:overview", kwargs=address)

    @property
    def part_query(self) -> str:
        """What keeps a link to the report's other pages on this part of the year."""
        return urlencode(self.access.part_query(self.year)) if self.access else ""

    @cached_property
    def parts(self) -> list["Case"]:
        """The reader's reports of this ship and year, the earliest first."""
        if self.access is None:
            return []
        return [ship_case(replace(self.access, part=part.pk), self.year) for part in self.access.parts_of(self.year)]

    @cached_property
    def revisions(self) -> list[Revision]:
        return list(Revision.objects.filter(**self.where).select_related("by").prefetch_related("steps__by"))

    @property
    def latest(self) -> Revision | None:
        return self.revisions[-1] if self.revisions else None

    @property
    def stage(self) -> str:
        return self.latest.stage if self.latest else Stage.DRAFT

    @property
    def in_force(self) -> Revision | None:
        """The revision that is the report now. With none, the report follows the records."""
        return self.latest if self.stage in LOCKED else None

    def revision(self, number: int) -> Revision:
        if not 0 < number <= len(self.revisions):
            raise Http404
        return self.revisions[number - 1]

    def verifiers(self) -> QuerySet[User]:
        engaged = Engagement.objects.filter(responsibility=self.responsibility, year=self.year, ended_at=None)
        return User.objects.filter(pk__in=engaged.values("verifier"), is_active=True)

    def locked(self) -> "Case":
        """As it is now. Others who write to it wait until the transaction ends."""
        self.ship_access.ship.locked()
        return self.refreshed()

    def refreshed(self) -> "Case":
        return ship_case(self.ship_access.refreshed(), self.year)

    @property
    def is_verifier(self) -> bool:
        return self.user.role == Role.VERIFIER

    def require_office(self) -> None:
        require_office(self.user)

    def require_verifier(self) -> None:
        if not self.is_verifier:
            raise PermissionDenied("This is the verifier's work. The company reads its outcome, under Filing.")
        require_independence(self.user, self.company)

    def require_party(self) -> None:
        (self.require_verifier if self.is_verifier else self.require_office)()


class CompanyCase(Case):
    """The company report of the EU ETS."""

    @property
    def title(self) -> str:
        return f"Company report {self.year}"

    @property
    def home(self) -> str:
        return reverse("company-report:overview", args=[self.company.pk, self.year])

    def engagements(self) -> QuerySet[CompanyEngagement]:
        return self.company.engagements.filter(year=self.year, ended_at=None).select_related("verifier")

    def verifiers(self) -> QuerySet[User]:
        return User.objects.filter(pk__in=self.engagements().values("verifier"), is_active=True)

    def locked(self) -> "CompanyCase":
        Company.objects.select_for_update().get(pk=self.company.pk)
        return self.refreshed()

    def refreshed(self) -> "CompanyCase":
        return company_case(self.user, self.company.pk, self.year)


def company_case(user: User, company_id: int, year: int) -> CompanyCase:
    """For its office staff, and the verifiers whom it has engaged for this report."""
    company = Company.objects.filter(pk=company_id).first()
    if company and current_law().since("eu_ets.ships").year <= year <= LAST_YEAR:
        case = CompanyCase(user, company, year)
        if (user.is_office and user.company_id == company.pk) or user in case.verifiers():
            return case
    raise Http404


def ship_case(access: Access, year: int) -> Case:
    responsibility = access.require_year(year)
    return Case(access.user, responsibility.company, year, access, responsibility)


def find_case(
    user: User, *, year: int, imo: int | None = None, company: int = 0, part: int | str | None = None
) -> Case:
    """By the parts of an address. Raises Http404 for an outsider."""
    return company_case(user, company, year) if imo is None else ship_case(access_to(user, imo, part), year)
