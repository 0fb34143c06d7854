"""What to tell the person who is entering a record: which values are impossible, and which are unusual."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from mrv.checks import run_checks
from mrv.checks.cascade import without_consequences
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import OnBoard
from mrv.findings.place import Place
from mrv.frames import Row
from mrv.law import current_law
from mrv.ledger import Ledger
from mrv.ledger.accounting.outage_remarks import with_outages_explained
from mrv.ledger.stock import stock_on_board_t
from mrv.records.cargo_kinds import cargo_methods
from mrv.records.log.values import logged
from mrv.times import Period, hours_between, moment

_STOCK_SLACK_T = 5.0
_LONG_BEFORE_H = 48.0


@dataclass(frozen=True)
class Entered:
    table: str
    place: Place
    time: datetime


def is_impossible(finding: Finding) -> bool:
    if finding.check == catalogue.NEGATIVE:
        return "_consumption" in finding.column.lower()  # the limits hold any other column
    return finding.check.on_board is OnBoard.REFUSE and bool(finding.column)


def findings_on(ledger: Ledger, entered: Collection[Entered]) -> dict[Entered, list[Finding]]:
    """The errors and warnings that belong to these rows. One on a moment goes to the first row of that moment."""
    times = [row.time for row in entered]
    period = Period(min(times), max(times) + timedelta(seconds=1))
    events = np.flatnonzero(period.holds(ledger.events.time.to_numpy()))
    findings = [f for f in (*ledger.findings, *run_checks(ledger, period)) if f.check.on_board is not OnBoard.WAIT]
    findings = [finding for finding in with_outages_explained(findings, ledger, period) if not finding.explanation]
    queried = {(finding.place, finding.column) for finding in findings if finding.column}
    findings += [finding for finding in _unusual(ledger, events) if (finding.place, finding.column) not in queried]
    impossible = list(filter(is_impossible, findings))
    refused = {(finding.place, finding.column) for finding in impossible}
    findings = [*impossible, *(f for f in without_consequences(findings) if (f.place, f.column) not in refused)]
    spared = [finding.check for finding in findings if finding.check.on_board is OnBoard.LEAVE_TO_OFFICE]
    if ledger.records.ship.plan.per_voyage_exemption:
        spared += [finding.check for finding in findings if finding.check.is_per_voyage]
    if "volume_discharged" in cargo_methods(ledger.records.ship, current_law()):
        spared += (catalogue.CARGO_MISSING,)  # known only at the voyage's end
    by_place = {row.place: row for row in entered}
    by_time = {row.time: row for row in reversed(list(entered))}
    readings = {row.time: row for row in reversed(list(entered)) if row.table in ("meters", "exhaust")}
    times_logged = [moment(time) for time in ledger.events.time.iloc[-2:]]
    last_report = next((row for row in entered if row.table == "log" and row.time == times_logged[-1]), None)
    found: dict[Entered, list[Finding]] = {}
    for finding in findings:
        if finding.severity == "note" or finding.check in spared or finding.time is None:
            continue
        if finding.check == catalogue.NEGATIVE and not is_impossible(finding):
            continue
        if _awaits_another_record(finding, finding.time, times_logged[-1]):
            continue
        row = by_place.get(finding.place) if finding.place else by_time.get(finding.time)
        if row is None and finding.check.may_blame_reading and not finding.column:
            row = readings.get(finding.time)
        if row is None and finding.column:
            row = _sharing_its_minute(ledger, entered, finding)
        if row is None and _compares_stock_with_log(finding) and finding.time > times_logged[0]:
            row = last_report  # which the stocktake has waited for
        if row:
            found.setdefault(row, []).append(_with_advice(finding))
    return found


def _sharing_its_minute(ledger: Ledger, entered: Collection[Entered], finding: Finding) -> Entered | None:
    """The first event of a minute has the figures of them all, so a finding on one may stand at another row."""
    log = ledger.records.log
    for row in entered:
        if row.table == "log" and row.time == finding.time:
            typed = log[(log.file == row.place.file) & (log.row == row.place.row)]
            if (logged(typed, finding.column) > 0).any():
                return row
    return None


def _compares_stock_with_log(finding: Finding) -> bool:
    return finding.check == catalogue.STOCK_BALANCE and finding.severity == "warning"


def _awaits_another_record(finding: Finding, time: datetime, end: datetime) -> bool:
    """A sounding or a delivery note may be entered before the report that covers its time."""
    if finding.check == catalogue.NO_FUEL_UNDER_WAY:
        return not finding.column  # the instruments may not be read yet
    return (_compares_stock_with_log(finding) and time > end) or (
        finding.check == catalogue.DELIVERY_UNUSED and time >= end
    )


def _with_advice(finding: Finding) -> Finding:
    if finding.check == catalogue.STOCK_BALANCE and finding.severity == "error":
        return replace(finding, message=f"{finding.message} After bunkering, enter the delivery note first.")
    return finding


def _unusual(ledger: Ledger, events: np.ndarray) -> Iterator[Finding]:
    """Worth a second look on the day, though too weak to put in a report."""
    if len(events):
        yield from _long_before_the_first(ledger, events)
        yield from _stock_below_zero(ledger, events)


def _long_before_the_first(ledger: Ledger, events: np.ndarray) -> Iterator[Finding]:
    """A mistyped date. The report's own finding on the gap stands at the row after it."""
    if (
        events[0] == 0
        and len(ledger.events) > 1
        and (hours := hours_between(*ledger.events.time.to_numpy()[:2])) > _LONG_BEFORE_H
    ):
        message = f"This is {hours / 24:.0f} days before the ship's first report. Check the date."
        yield finding_at(Row(ledger.events, 0), catalogue.RECORD_GAP, "warning", message, "Date_UTC")


def _stock_below_zero(ledger: Ledger, events: np.ndarray) -> Iterator[Finding]:
    for fuel, stock_t in stock_on_board_t(ledger).items():
        if fuel == "LNG" and ledger.records.ship.type == "lng_carrier":
            continue  # cargo comes on board without a delivery note
        falls = (stock_t < -_STOCK_SLACK_T) & ~np.append(False, stock_t[:-1] < -_STOCK_SLACK_T)
        for event in events[falls[events]]:
            message = f"This leaves {stock_t[event]:.1f} t of {fuel} on board. Check the fuel, and the delivery notes."
            yield finding_at(Row(ledger.events, event), catalogue.STOCK_BELOW_ZERO, "warning", message)
