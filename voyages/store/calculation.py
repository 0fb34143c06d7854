"""A stored ship's report and ledger. The last few are kept in memory, under the ship's revision."""

from dataclasses import replace
from functools import lru_cache
from uuid import UUID

from django.db.models import Q

from fleet.models import Responsibility, Ship
from mrv.errors import InputError
from mrv.evidence.boundary import Reading
from mrv.law import LawError
from mrv.ledger import Ledger
from mrv.records import schema
from mrv.report import Report, make_report
from mrv.times import Period
from voyages.store.drafts import Draft
from voyages.store.extracts import Extract, boundary_readings
from voyages.store.visibility import company_records

NO_REPORT = (InputError, LawError)


def report_for(responsibility: Responsibility, year: int) -> Report:
    """Return the report of a year. Raises one of NO_REPORT if the records or the law's data give none."""
    ship = responsibility.ship
    return _report(responsibility.pk, ship.revision, responsibility.period(year))


@lru_cache(maxsize=8)
def _report(responsibility_id: int, revision: UUID, period: Period) -> Report:
    return make_report(draft_for(Responsibility.objects.get(pk=responsibility_id), period.start.year).records(), period)


def draft_for(responsibility: Responsibility, *years: int, only: Q | None = None) -> Draft:
    """Return the ship as the company has it, with the boundary readings of those years.

    `only` chooses among its records.
    """
    if not responsibility.has_changed_hands:
        return Draft(responsibility.ship, only=only)
    readings: dict[tuple[str, int], Reading] = {}
    for year in years:
        for reading in boundary_readings(responsibility, year):
            known = readings.get(reading.place, reading)
            readings[reading.place] = replace(reading, cells=known.cells | reading.cells)
    records = company_records(responsibility) & (only or Q())
    return Extract(responsibility, records).with_readings(list(readings.values()))


def draft_of_all_years(responsibility: Responsibility) -> Draft:
    if not responsibility.has_changed_hands:
        return Draft(responsibility.ship)
    log = responsibility.ship.records.filter(company_records(responsibility), table=schema.LOG.name)
    years = {day.year for day in log.datetimes("time", "year")}
    years |= {time.year for time in responsibility.window if time}
    return draft_for(responsibility, *filter(responsibility.covers, sorted(years)))


def present_draft(ship: Ship) -> Draft:
    """Return the ship as its present company has it."""
    return draft_of_all_years(ship.responsibilities.not_cancelled().latest("id"))


def ledger_for(ship: Ship) -> Ledger | None:
    """Return the ship's ledger, or None while its records give none."""
    return _ledger(ship.pk, ship.revision)


@lru_cache(maxsize=8)
def _ledger(ship_id: int, revision: UUID) -> Ledger | None:
    return present_draft(Ship.objects.get(pk=ship_id)).ledger_or_faults()[0]
