"""Step 1.4: CO2 that was captured on board and handed over for permanent storage."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, divide, totals
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.findings.place import Place
from mrv.ledger import Ledger
from mrv.records.log.table import Events
from mrv.regimes.common.account import Account

_ROUNDING_T = 1e-6


@dataclass(frozen=True)
class Capture:
    stored_share: Array  # of the CO2 of each of the account's entries
    receipts: list[str]  # of the hand-overs that took the period's CO2
    findings: list[Finding]


def find_capture(ledger: Ledger, account: Account) -> Capture:
    """Trace the stored CO2 back to the intervals that captured it, so that it takes their share under step 1.3.

    `ledger` is the log's, even where the account follows a schedule.
    """
    findings: list[Finding] = []
    events, intervals, entries = ledger.events, ledger.intervals, account.entries
    if np.isnan(events.co2_captured_t).all() and np.isnan(events.co2_handed_over_t).all():
        return Capture(np.zeros(len(entries)), [], findings)
    stored_by_event_t, receipts_by_event = _stored_by_event(ledger, findings)
    event, interval = intervals.event, entries.interval
    stored_t = stored_by_event_t[event] * intervals.share * account.period.holds(intervals.start)
    receipts = []
    for storing in event[stored_t > 0]:
        receipts += receipts_by_event[storing]
    if account.ledger.is_scheduled:
        # The routes share all of the period's fuel, and so all that was stored. The period counts as one interval.
        event = event[[stored_t.argmax()]]
        interval = np.zeros_like(interval)
        stored_t = stored_t.sum(keepdims=True)
    emitted_t = np.maximum(totals(interval, entries.co2_t, len(stored_t)), 0.0)
    for row in np.flatnonzero(stored_t > emitted_t + _ROUNDING_T):
        message = (
            f"{stored_t[row]:.1f} t of CO₂ is stored, but the fuel gave only {emitted_t[row]:.1f} t, so only that "
            "is deducted. Check the CO₂ captured."
        )
        findings.append(_finding(events, event[row], "warning", message, "CO2_Captured"))
    stored_share = np.minimum(divide(stored_t, emitted_t), 1.0)
    return Capture(stored_share[interval], list(dict.fromkeys(receipts)), findings)


def _stored_by_event(ledger: Ledger, findings: list[Finding]) -> tuple[Array, list[list[str]]]:
    """Return how much of the CO2 that each row of the log captured was stored, and under which receipts.

    A stay's hand-overs are shared among all that was captured since those before, and only beyond that among what
    earlier ones left on board, the latest first. So CO2 that was lost long ago takes nothing from later years.
    """
    events = ledger.events
    receipt = events.co2_storage_receipt
    captured_t = np.maximum(np.nan_to_num(events.co2_captured_t), 0.0)
    handed_over_t = np.maximum(np.nan_to_num(events.co2_handed_over_t), 0.0)
    for row in np.flatnonzero((handed_over_t > 0) & (receipt == "")).tolist():
        message = (
            f"{handed_over_t[row]:.1f} t of CO₂ is handed over with no receipt, so it is not deducted. "
            "Enter the receipt's number."
        )
        findings.append(_finding(events, row, "warning", message, "CO2_Storage_Receipt"))

    stored_t = np.zeros(len(events))
    on_board_t = captured_t.copy()
    receipts: list[list[str]] = [[] for _ in range(len(events))]
    lots: list[slice] = []  # Each lot is the rows between two landings. The latest comes first.
    next_row = 0
    for landing in _landings(ledger, handed_over_t):
        lots.insert(0, slice(next_row, landing[-1] + 1))
        next_row = landing[-1] + 1
        proven = [row for row in landing if receipt[row]]
        proven_t, available_t = handed_over_t[proven].sum(), on_board_t[:next_row].sum()
        if proven_t > available_t + _ROUNDING_T:
            message = (
                f"With receipt {quoted(receipt[proven[-1]])}, {proven_t:.1f} t of CO₂ is handed over. But only "
                f"{available_t:.1f} t was captured and still on board, so only that is deducted. "
                "Check the CO₂ captured."
            )
            findings.append(_finding(events, proven[-1], "warning", message, "CO2_Handed_Over"))
        taken_t = _take(on_board_t, lots, proven_t)
        stored_t += taken_t
        for row in np.flatnonzero(taken_t).tolist():
            receipts[row] += list(receipt[proven])
        _take(on_board_t, lots, handed_over_t[landing].sum() - proven_t)  # What went with no receipt is gone too.

    not_landed_t = captured_t[next_row:]
    if not_landed_t.any():
        message = (
            f"From this report on, {not_landed_t.sum():.1f} t of CO₂ is captured. "
            "It will be deducted when it is handed over."
        )
        findings.append(_finding(events, next_row + int(np.argmax(not_landed_t > 0)), "note", message, "CO2_Captured"))
    return stored_t, receipts


def _landings(ledger: Ledger, handed_over_t: Array) -> list[list[int]]:
    """Group the rows that hand CO2 over by their stay. A hand-over at sea is a group by itself."""
    rows = np.flatnonzero(handed_over_t > 0)
    # The Arrival's row closes the voyage, but what is landed on it belongs to the stay.
    stays = np.maximum(ledger.stays.holding(rows), ledger.stays.holding(rows + 1))
    landings: dict[int, list[int]] = {}
    for row, key in zip(rows.tolist(), np.where(stays >= 0, stays, -1 - rows).tolist(), strict=True):
        landings.setdefault(key, []).append(row)
    return list(landings.values())


def _take(on_board_t: Array, lots: list[slice], tonnes: float) -> Array:
    """Take the tonnes out of `on_board_t`, lot after lot and pro rata within a lot. Return each row's part."""
    taken_t = np.zeros(len(on_board_t))
    for lot in lots:
        if tonnes < 1e-9:
            break
        lot_t = on_board_t[lot].sum()
        if lot_t:
            taken_t[lot] = on_board_t[lot] * min(tonnes / lot_t, 1.0)
            tonnes -= lot_t
    on_board_t -= taken_t
    return taken_t


def _finding(events: Events, event: int, severity: Severity, message: str, column: str) -> Finding:
    return finding_at(Place.of_event(events, event), catalogue.ETS_CAPTURE, severity, message, column)
