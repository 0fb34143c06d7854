"""A stored ship's report and ledger. The last few are kept in memory, under the ship's revision."""

from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from uuid import UUID

from fleet.clock import naive
from fleet.models import Responsibility, Ship
from mrv.errors import InputError
from mrv.evidence.boundary import Reading
from mrv.law import LawError
from mrv.ledger import Ledger
from mrv.records import schema
from mrv.records.settings.versions import ALWAYS
from mrv.records.ship_records import Records
from mrv.records.windows import CARRIED, is_read
from mrv.report import Report, report_from
from mrv.times import Period
from mrv.window.widening import Read
from voyages.store.blocks import blocks_during, during
from voyages.store.drafts import Draft
from voyages.store.extracts import Extract, boundary_readings
from voyages.store.selection import EVERYTHING, Selection
from voyages.store.visibility import company_records

NO_REPORT = (InputError, LawError)


def report_for(responsibility: Responsibility, year: int) -> Report:
    """Return the report of a year. Raises one of NO_REPORT if the records or the law's data give none."""
    ship = responsibility.ship
    return _report(responsibility.pk, ship.revision, responsibility.period(year))


@lru_cache(maxsize=8)
def _report(responsibility_id: int, revision: UUID, period: Period) -> Report:
    return report_from(
        window_reader(Responsibility.objects.select_related("ship").get(pk=responsibility_id), period.start.year),
        period,
    )


def window_with_boundary(responsibility: Responsibility, report: Report) -> Period:
    """Return the report's window, opened on each side on which it reaches into another company's time.

    The boundary readings are chosen among all of that company's records.
    """
    start, end = responsibility.window
    window = report.window
    if start and window.start < naive(start):
        window = replace(window, start=datetime.min)
    if end and window.end > naive(end):
        window = replace(window, end=datetime.max)
    return window


def window_reader(responsibility: Responsibility, *years: int) -> Read:
    """Return what reads the ship's records, as `draft_for` has them, one window at a time.

    A wider window that holds no further record is not read again.
    """
    last_read: tuple[Period, Records] | None = None

    def read(window: Period) -> Records:
        nonlocal last_read
        if last_read is None or _windows_differ(responsibility.ship, last_read[0], window):
            last_read = window, draft_for(responsibility, *years, window=window).records()
        return last_read[1]

    return read


def _windows_differ(ship: Ship, first: Period, second: Period) -> bool:
    """Say whether one of two windows may hold a record that the other lacks."""
    between_starts = Period(*sorted([first.start, second.start]))
    between_ends = Period(*sorted([first.end, second.end]))
    for time in (between_starts, between_ends):
        if time.start == time.end:
            continue
        records = ship.records.filter(during(time), is_withdrawn=False)
        if time is between_starts:
            records = records.exclude(table__in=[table.name for table in CARRIED])
        if records.exists() or blocks_during(ship, [time]).exists():
            return True
    return False


def draft_for(
    responsibility: Responsibility, *years: int, only: Selection = EVERYTHING, window: Period = ALWAYS
) -> Draft:
    """Return the ship as the company has it, with the boundary readings of those years.

    `only` chooses among its records.
    """
    if not responsibility.has_changed_hands:
        return Draft(responsibility.ship, only=only, window=window)
    readings: dict[tuple[str, int], Reading] = {}
    for year in years:
        for reading in boundary_readings(responsibility, year):
            known = readings.get(reading.place, reading)
            readings[reading.place] = replace(reading, cells=known.cells | reading.cells)
    of_window = [
        reading for reading in readings.values() if is_read(schema.BY_NAME[reading.table], reading.time, window)
    ]
    return Extract(responsibility, only, window).with_readings(of_window)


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
