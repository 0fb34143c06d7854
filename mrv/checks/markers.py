"""What the checks allow for, where one row's figures are shared among marker rows."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Times
from mrv.findings import Finding
from mrv.findings.place import Place
from mrv.frames import Row, array_of
from mrv.ledger import Ledger
from mrv.times import moment, spoken

_MISPLACED_SHARE = 0.5
_SHARED_COLUMNS = ("Distance", "Time_Elapsed", "_Consumption")


def misplaced_t(ledger: Ledger, fuels: np.ndarray, times: Times) -> Array:
    """For stocktakes on marker rows: how much of each fuel the sharing may have put on the wrong side."""
    reported_on, figures = array_of(ledger.events, "reported_on"), ledger.figures
    markers = np.flatnonzero(reported_on != np.arange(len(reported_on)))
    report_at = dict(zip(array_of(ledger.events, "time")[markers].tolist(), reported_on[markers], strict=True))
    tonnes = np.zeros(len(times))
    for row, time in enumerate(times.tolist() if report_at else ()):
        if time in report_at:
            is_shared = reported_on[array_of(figures, "event")] == report_at[time]
            is_burnt = (array_of(figures, "role") == "consumption") & (array_of(figures, "fuel") == fuels[row])
            tonnes[row] = _MISPLACED_SHARE * np.abs(array_of(figures, "tonnes")[is_shared & is_burnt]).sum()
    return tonnes


def on_reported_rows(ledger: Ledger, findings: list[Finding]) -> list[Finding]:
    """A finding on a share of a figure belongs to the row on which the figure was entered."""
    events = ledger.events
    reported_on, times = array_of(events, "reported_on"), array_of(events, "time")
    shared = np.flatnonzero(np.bincount(reported_on)[reported_on] > 1)
    event_at = {(Place.of_row(row := Row(events, event)), moment(row.time)): event for event in shared}
    kept = []
    for finding in findings:
        event = event_at.get((finding.place, finding.time)) if finding.time else None
        if event is not None and finding.check.needs_whole_row:
            continue
        if event is None or not any(word in finding.column for word in _SHARED_COLUMNS):
            kept.append(finding)
            continue
        row = Row(events, reported_on[event])
        message = (
            f"{finding.message} This is the part of the row's figure from {spoken(times[event - 1])} to "
            f"{spoken(times[event])}."
        )
        kept.append(replace(finding, message=message, time=moment(row.time), place=Place.of_row(row)))
    return kept
