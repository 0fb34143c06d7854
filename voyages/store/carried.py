"""The state that is carried into a write's window: the stored fit, the outlines of blocks, and where the stock begins.

Each part has a stamp. A part that is missing or outdated makes a write slower, and never makes it wrong.
"""

import json
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.db.models import Q

from fleet.clock import aware, naive
from fleet.infrastructure import blobs
from fleet.infrastructure.program import program_digest
from fleet.models import Responsibility, Ship
from mrv.checks.review import Review
from mrv.ledger import Ledger
from mrv.ledger.stock import stock_on_board_t
from mrv.performance.expectation import StoredFit
from mrv.performance.storing import fit_as_bytes, fit_from_bytes
from mrv.records import schema
from mrv.records.settings.versions import ALWAYS
from mrv.times import Period, moment
from voyages.models import CarriedState, ChangeSet, RecordVersion
from voyages.store.drafts import Draft
from voyages.store.entry_drafts import EntryDraft
from voyages.store.entry_windows import latest_window, times_changed
from voyages.store.outlines import renew_outlines
from voyages.store.selection import EVERYTHING
from voyages.store.visibility import company_selection

# A fit serves the changes that lie this near to the last report that it has read.
_FIT_REACH = timedelta(days=60)
# A fit is outdated once more reports have changed than this share of those that it has read.
_MOST_CHANGED_SHARE = 0.1
_YEAR = timedelta(days=365)
_STOCK_RENEWED_AFTER = timedelta(days=30)


def renew_carried_state(ship: Ship) -> None:
    """Bring the ship's carried state up to date. This takes no lock, and may run twice or beside a write."""
    ship = Ship.objects.get(pk=ship.pk)
    # This is read first, so a write that comes meanwhile counts as later than the state.
    last_change_set = ship.change_sets.values_list("pk", flat=True).last()
    if last_change_set is None:
        return
    renew_outlines(ship)
    draft = company_draft(ship, latest_window(ship))
    if draft is None:
        return
    stamp = {"setup": _setup_digest(draft), "change_set": last_change_set}
    stored = _state(draft, CarriedState.FIT)
    if stored and stamp.items() <= stored.stamp.items():
        return
    ledger, _ = draft.ledger_or_faults()
    if ledger is None or not is_present_companys(ship, draft.window):
        return
    if lists_batches(ledger):
        _renew_stock_start(draft, ledger, stamp)
    expectation = Review(ledger, ALWAYS).main_engine
    if len(expectation.events):
        stamp |= {"last_report": moment(ledger.events.time[-1]).isoformat()}
        content = fit_as_bytes(expectation.fit_to_store())
        CarriedState(ship=ship, key=CarriedState.FIT, stamp=stamp, content=content).put()


def present_responsibility(ship: Ship) -> Responsibility:
    return ship.responsibilities.not_cancelled().latest("id")


def is_present_companys(ship: Ship, window: Period) -> bool:
    """Say whether the ship's present company may read all of this time."""
    start, end = present_responsibility(ship).window
    return end is None and (start is None or naive(start) < window.start)


def company_draft(ship: Ship, window: Period) -> EntryDraft | None:
    """Return the window as the present company has it, or None if another company had the ship for a part of it."""
    if not is_present_companys(ship, window):
        return None
    responsibility = present_responsibility(ship)
    only = company_selection(responsibility) if responsibility.has_changed_hands else EVERYTHING
    return EntryDraft(ship, window, only)


def _setup_digest(draft: Draft) -> str:
    """Return a digest of all but the records that a state rests on."""
    company_time = present_responsibility(draft.ship).pk
    parts = program_digest(), company_time, draft.text, sorted(draft.digests.items()), draft.versions
    return blobs.digest_of(repr(parts).encode())


def _state(draft: Draft, key: str) -> CarriedState | None:
    state = draft.ship.carried_states.filter(key=key).first()
    return state if state and state.stamp["setup"] == _setup_digest(draft) else None


def stored_fit_for(draft: Draft) -> StoredFit | None:
    """Return the stored fit, if it may judge the draft's changes. With no change, it is asked about the latest rows."""
    state = _state(draft, CarriedState.FIT)
    if state is None:
        return None
    last_report = datetime.fromisoformat(state.stamp["last_report"])
    for time in times_changed(draft.changes):
        if abs(time.start - last_report) > _FIT_REACH:
            return None
    since = draft.ship.change_sets.filter(pk__gt=state.stamp["change_set"])
    if since.filter(kind__in=(ChangeSet.Kind.IMPORT, ChangeSet.Kind.UNDO)).exists():
        return None
    versions = RecordVersion.objects.filter(change_set__in=list(since.filter(kind=ChangeSet.Kind.ENTRY)))
    tables = [*versions.values_list("record__table", flat=True), *(change.record.table for change in draft.changes)]
    # One outage or calibration changes the fuel of many reports.
    if any(schema.BY_NAME[table].span for table in tables):
        return None
    # So do readings that the feed brings late.
    if since.filter(_touches_before(last_report - _FIT_REACH), kind=ChangeSet.Kind.FEED).exists():
        return None
    stored_fit = fit_from_bytes(bytes(state.content))
    if tables.count(schema.LOG.name) > _MOST_CHANGED_SHARE * stored_fit["speed"].rows:
        return None
    return stored_fit


def _touches_before(time: datetime) -> Q:
    return Q(start__isnull=True) | Q(start__lt=aware(time))


def lists_batches(ledger: Ledger) -> bool:
    """Say whether the log gives stock by delivery note. An idle batch is then on board, and is not listed."""
    return bool((ledger.figures.is_stock & (ledger.figures.batch != "")).any())


def stock_start(draft: Draft) -> datetime:
    """Return a time from which the records give the same stock by batch as all of them do."""
    state = _state(draft, CarriedState.STOCK)
    if state is None:
        return datetime.min
    worked_out_for = datetime.fromisoformat(state.stamp["window_start"])
    if draft.ship.change_sets.filter(_touches_before(worked_out_for), pk__gt=state.stamp["change_set"]).exists():
        return datetime.min
    return datetime.fromisoformat(json.loads(bytes(state.content)))


def _renew_stock_start(draft: EntryDraft, ledger: Ledger, stamp: dict[str, Any]) -> None:
    window = draft.window
    if window.start == datetime.min or window.start - stock_start(draft) < _STOCK_RENEWED_AFTER:
        return
    whole, _ = draft.of_all_times().ledger_or_faults()
    if whole is None:
        return
    start, log_start = window.start, moment(whole.events.time[0])
    part: Ledger | None = ledger
    while start > log_start and not (part and _has_same_stock(part, whole)):
        start -= _YEAR
        part, _ = EntryDraft(draft.ship, Period(start, window.end)).ledger_or_faults()
    stamp = stamp | {"window_start": window.start.isoformat()}
    content = json.dumps(start.isoformat()).encode()
    CarriedState(ship=draft.ship, key=CarriedState.STOCK, stamp=stamp, content=content).put()


def _has_same_stock(part: Ledger, whole: Ledger) -> bool:
    stocks_t = stock_on_board_t(whole)
    for fuel, stock_t in stock_on_board_t(part).items():
        if fuel not in stocks_t or not np.isclose(stock_t[-1], stocks_t[fuel][-1], 0, 0.005, equal_nan=True):
            return False
    return True
