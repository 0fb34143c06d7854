"""The ships of a company report, each with the report that its result comes from."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, Q

from filing.common.case import LOCKED
from filing.engagements.services import filing_home
from filing.models import Revision
from fleet.clock import naive, year_start
from fleet.infrastructure import blobs
from fleet.models import Company, Responsibility, Setup
from mrv.errors import Fault, InputError
from mrv.evidence.company import ShipResult
from mrv.evidence.replay import ets_section
from mrv.evidence.unpacking import open_pack
from mrv.law import current_law
from mrv.records.settings.earlier import particulars_at
from mrv.records.settings.ship import Ship
from mrv.regimes import NotCoveredError
from mrv.regimes.eu_ets.steps import require_coverage
from mrv.times import Period
from reports.frozen import PACK, ship_of
from reports.models import Result
from voyages.models import Record
from voyages.store.calculation import NO_REPORT, report_for


@dataclass(frozen=True)
class Member:
    responsibility: Responsibility
    days: Period
    settings: Ship  # as the company has them for that year
    in_force: Revision | None
    has_records: bool
    had_fuel_in_scope: bool  # when its result was last stored, which spares calculating it here

    @property
    def home(self) -> str:
        return filing_home(self.responsibility, self.days.start.year)

    @property
    def is_covered(self) -> bool:
        try:
            require_coverage(self.settings, current_law(), self.days.start.date().replace(month=1, day=1))
        except NotCoveredError:
            return False
        return True

    @cached_property
    def is_outside(self) -> bool:
        """It has records, and none is in scope, so it owes no report."""
        if self.in_force or self.had_fuel_in_scope or not (self.has_records and self.is_covered):
            return False
        try:
            account = report_for(self.responsibility, self.days.start.year).account
        except NO_REPORT:
            return False
        return account is not None and len(account.intervals) > 0 and not len(account.reported_intervals)

    @property
    def is_awaited(self) -> bool:
        return self.in_force is None and self.has_records and self.is_covered and not self.is_outside

    def result(self) -> ShipResult:
        revision = self.in_force
        ship = ship_of(revision) if revision else self.settings
        section = _section(revision.files[PACK], self.days) if revision else None
        if revision and section is None and self.is_covered:
            cause = f"revision {revision.number} has no result under the EU ETS. Open a new revision, and submit it."
            raise InputError([Fault(ship.name, cause)])
        source = {"revision": revision.number, "fingerprint": revision.fingerprint} if revision and section else {}
        names = {"name": ship.name, "owner_imo_number": ship.owner.imo_number, "verifier": ship.verifier.name}
        return ShipResult.model_validate(
            names | source | {"imo": ship.imo, "start": self.days.start, "end": self.days.end, "section": section}
        )


@lru_cache(maxsize=2000)
def _section(digest: str, days: Period) -> dict[str, Any] | None:
    return ets_section(open_pack(blobs.path_of(digest), PACK), days)


def members_of(company: Company, year: int) -> list[Member]:
    whole, (start, end) = Period.of_year(year), (year_start(year), year_start(year + 1))
    own = Responsibility.objects.standing().filter(Q(start=None) | Q(start__lt=end), Q(end=None) | Q(end__gt=start))
    logged = Record.objects.filter(ship=OuterRef("ship"), is_withdrawn=False, time__gt=start, time__lt=end)
    newer = Setup.objects.filter(ship=OuterRef("ship"), version__gt=OuterRef("version"))
    rows: Any = own.filter(company=company).select_related("ship", "last_setup").annotate(has_records=Exists(logged))
    rows = rows.prefetch_related(Prefetch("ship__setups", Setup.objects.filter(~Exists(newer)), to_attr="newest"))
    revisions = Revision.objects.filter(company=company, year=year).prefetch_related("steps")
    latest = {revision.responsibility_id: revision for revision in revisions}
    results = Result.objects.filter(responsibility__company=company, year=year, fuel_t__gt=0)
    with_fuel = set(results.values_list("responsibility", flat=True))
    rows, members = list(rows.order_by("ship__name", "ship__imo", "id")), []
    last = {row.ship_id: row for row in rows}
    for row in rows:
        days = Period(naive(max(row.start or start, start)), naive(min(row.end, end)) if row.end else whole.end)
        # A ship that was sold and bought back has one report for the whole year.
        filer = last[row.ship_id] if last[row.ship_id].period(year) == whole else row
        revision, setup = latest.get(filer.pk), row.last_setup or row.ship.newest[0]
        standing = revision if revision and revision.stage in LOCKED else None
        settings = particulars_at(setup.settings, filer.period(year).end)
        members.append(Member(filer, days, settings, standing, row.has_records, filer.pk in with_fuel))
    return members
