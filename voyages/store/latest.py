"""A ship's latest records as its present company has them, for the forms on board."""

from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from fleet.models import Ship
from mrv.ledger import Ledger
from mrv.performance.expectation import StoredFit
from mrv.records.settings.versions import ALWAYS
from mrv.records.ship_records import Records
from mrv.times import Period
from voyages.store.calculation import present_draft
from voyages.store.carried import company_draft, is_present_companys, lists_batches, stock_start, stored_fit_for
from voyages.store.drafts import Draft
from voyages.store.entry_windows import latest_window

RECENT = timedelta(days=400)


class Latest(NamedTuple):
    records: Records
    ledger: Ledger | None  # None until there are events and fuel
    stored_fit: StoredFit | None


def latest_records(ship: Ship) -> Latest:
    """Return at least the records of the RECENT time. Raise InputError if they cannot be read."""
    draft, ledger = _latest(ship.pk, ship.revision)
    if ledger is None:
        return Latest(draft.records(), None, None)
    return Latest(ledger.records, ledger, stored_fit_for(draft))


@lru_cache(maxsize=8)
def _latest(ship_id: int, revision: UUID) -> tuple[Draft, Ledger | None]:
    ship = Ship.objects.get(pk=ship_id)
    draft, ledger = _read(ship, latest_window(ship, RECENT))
    if ledger and draft.window.start != datetime.min and lists_batches(ledger):
        start = stock_start(draft)
        if start < draft.window.start:
            return _read(ship, Period(start, draft.window.end))
    return draft, ledger


def _read(ship: Ship, window: Period) -> tuple[Draft, Ledger | None]:
    draft = company_draft(ship, window)
    if draft:
        ledger, faults = draft.ledger_or_faults()
        # The draft may have widened into an earlier company's time, or it may need a delivery note of that time.
        if is_present_companys(ship, draft.window) and (not faults or is_present_companys(ship, ALWAYS)):
            return draft, ledger
    extract = present_draft(ship)
    return extract, extract.ledger_or_faults()[0]
