"""Allows for marker rows, which have only a time and an event, and take a share of the next row's figures."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Texts, Times
from mrv.findings import Finding
from mrv.findings.place import Place
from mrv.ledger import Ledger
from mrv.records.log.table import Events
from mrv.times import spoken

_MISPLACED_SHARE = 0.5
_SHARED_COLUMNS = ("Distance", "Time_Elapsed", "_Consumption")


def misplaced_t(ledger: Ledger, fuels: Texts, times: Times) -> Array:
    """Return for each stocktake the fuel that sharing may have put on its wrong side. It is 0 off marker rows."""
    events, figures = ledger.events, ledger.figures
    tonnes = np.zeros(len(times))
    markers = np.flatnonzero(events.reported_on != np.arange(len(events)))
    if not len(markers):
        return tonnes
    report_at = dict(zip(events.time[markers].tolist(), events.reported_on[markers], strict=True))
    report_of_figure = events.reported_on[figures.event]
    for stocktake, time in enumerate(times.tolist()):
        if time in report_at:
            is_shared = (
                figures.is_consumption & (report_of_figure == report_at[time]) & (figures.fuel == fuels[stocktake])
            )
            tonnes[stocktake] = _MISPLACED_SHARE * np.abs(figures.tonnes[is_shared]).sum()
    return tonnes


def on_reported_rows(events: Events, findings: list[Finding]) -> list[Finding]:
    """Move each finding on a share of a figure to the row on which the figure was entered."""
    sharing_events = {}
    for position in np.flatnonzero(np.bincount(events.reported_on)[events.reported_on] > 1).tolist():
        sharing_events[events.file[position], events.row[position], events.time[position].item()] = position
    kept = []
    for finding in findings:
        event = sharing_events.get((finding.place.file, finding.place.row, finding.time))
        if event is None:
            kept.append(finding)
        elif finding.check.needs_whole_row:
            continue
        elif any(word in finding.column for word in _SHARED_COLUMNS):
            kept.append(_on_reported_row(events, event, finding))
        else:
            kept.append(finding)
    return kept


def _on_reported_row(events: Events, event: int, finding: Finding) -> Finding:
    place = Place.of_event(events, events.reported_on[event])
    start, end = spoken(events.time[event - 1]), spoken(events.time[event])
    message = f"{finding.message} This is the part of the report's figure from {start} to {end}."
    return replace(finding, message=message, time=place.time, place=place)
