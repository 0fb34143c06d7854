"""Step 1.4: CO2 that was captured on board and handed over for permanent storage."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, divide, totals
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import array_of
from mrv.ledger import Ledger
from mrv.ledger.timeline.voyages import holder_of
from mrv.regimes.eu_mrv.account import Account


@dataclass(frozen=True)
class Capture:
    stored_share: Array  # of the CO2 of each of the account's entries
    receipts: list[str]  # of the hand-overs that took the period's CO2
    findings: list[Finding]


def captured(log: Ledger, account: Account) -> Capture:
    """What is stored goes back to the intervals that captured it, and so takes their share under step 1.3."""
    findings: list[Finding] = []
    events, entries = log.events, account.entries
    if np.isnan(array_of(events, "CO2_Captured")).all() and np.isnan(array_of(events, "CO2_Handed_Over")).all():
        return Capture(np.zeros(len(entries)), [], findings)
    of_row_t, receipts = _stored_t(log, findings)
    event, in_period = log.intervals.event.to_numpy(), account.period.holds(log.intervals.start.to_numpy())
    stored_t = of_row_t[event] * log.intervals.share.to_numpy() * in_period
    interval, co2_t = entries.interval.to_numpy(), entries.co2_t.to_numpy()
    named = dict.fromkeys(receipt for row in event[stored_t > 0] for receipt in receipts[row])
    if account.ledger.is_scheduled:  # its routes share all of the period's fuel, and so all that was stored
        event, interval, stored_t = event[[stored_t.argmax()]], np.zeros_like(interval), stored_t.sum(keepdims=True)
    emitted_t = np.maximum(totals(interval, co2_t, len(stored_t)), 0.0)
    for at in np.flatnonzero(stored_t > emitted_t + 1e-6):
        message = (
            f"{stored_t[at]:.1f} t of CO₂ is stored, but the fuel gave only {emitted_t[at]:.1f} t, which is all that "
            "is deducted. Check CO2_Captured."
        )
        findings.append(_finding(log, event[at], "warning", message, "CO2_Captured"))
    return Capture(np.minimum(divide(stored_t, emitted_t), 1.0)[interval], list(named), findings)


def _stored_t(log: Ledger, findings: list[Finding]) -> tuple[Array, list[list[str]]]:
    """For each row, the tonnes stored and their receipts.

    A stay's hand-overs are shared among all that was captured since those before, and only beyond that among what
    earlier ones left on board, the latest first. So CO2 that was lost long ago takes nothing from later years.
    """
    events = log.events
    captured_t, handed_t = (
        np.maximum(np.nan_to_num(events[name].to_numpy()), 0.0) for name in ("CO2_Captured", "CO2_Handed_Over")
    )
    rows, receipt = np.flatnonzero(handed_t > 0), events.CO2_Storage_Receipt.to_numpy(object)
    # The Arrival's own row closes the voyage, but what is landed on it belongs to the stay.
    stay = np.maximum(holder_of(log.stays, rows), holder_of(log.stays, rows + 1))
    landings: dict[int, list[int]] = {}
    for row, at in zip(rows.tolist(), stay.tolist(), strict=True):
        landings.setdefault(at if at >= 0 else -1 - row, []).append(row)
        if not receipt[row]:
            message = f"{handed_t[row]:.1f} t of CO₂ is handed over with no receipt, and is not deducted. Name it."
            findings.append(_finding(log, row, "warning", message, "CO2_Storage_Receipt"))

    stored_t, left_t, first = np.zeros(len(events)), captured_t.copy(), 0
    lots: list[slice] = []
    receipts: list[list[str]] = [[] for _ in range(len(events))]
    for own in landings.values():
        lots.insert(0, slice(first, own[-1] + 1))
        first, proven = own[-1] + 1, [row for row in own if receipt[row]]
        landed_t, held_t = handed_t[proven].sum(), left_t[:first].sum()
        if landed_t > held_t + 1e-6:
            message = (
                f"Receipt {quoted(receipt[proven[-1]])} brings the CO₂ handed over to {landed_t:.1f} t, but "
                f"{held_t:.1f} t was captured and still on board, and only that is deducted. Check CO2_Captured."
            )
            findings.append(_finding(log, proven[-1], "warning", message, "CO2_Handed_Over"))
        taken_t = _take(left_t, lots, landed_t)
        stored_t += taken_t
        for row in np.flatnonzero(taken_t).tolist():
            receipts[row] += list(receipt[proven])
        _take(left_t, lots, handed_t[own].sum() - landed_t)  # what went with no receipt is gone as well
    if captured_t[first:].any():
        message = f"From here on {captured_t[first:].sum():.1f} t of CO₂ is captured. It counts once it is handed over."
        findings.append(_finding(log, first + int(np.argmax(captured_t[first:] > 0)), "note", message, "CO2_Captured"))
    return stored_t, receipts


def _take(left_t: Array, lots: list[slice], tonnes: float) -> Array:
    """Takes from each lot of rows in turn, pro rata within it, and gives each row's part."""
    taken_t = np.zeros(len(left_t))
    for lot in lots:
        if tonnes < 1e-9:
            break
        if there_t := left_t[lot].sum():
            taken_t[lot] = left_t[lot] * min(tonnes / there_t, 1.0)
            tonnes -= there_t
    left_t -= taken_t
    return taken_t


def _finding(log: Ledger, event: int, severity: Severity, message: str, column: str) -> Finding:
    return finding_at(log.events.iloc[event], catalogue.ETS_CAPTURE, severity, message, column)
