"""What stood in during each outage. The outage's record confirms it, and explains the findings that it caused."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from mrv.arrays import Mask
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE, LOG
from mrv.ledger.fuel_tables import Parts
from mrv.ledger.inputs.outages import tank_fuels
from mrv.records import schema
from mrv.records.validation.instrument_spans import METER, SOURCE, TANK, InstrumentSpan, instrument_spans
from mrv.times import Period, moment, spoken

_READINGS = {METER: "meters", TANK: "soundings", SOURCE: "exhaust"}
_STAND_INS = {"backup_method": "the back-up method", "log": "the log", "estimate": "a conservative estimate"}


@dataclass(frozen=True)
class _Gap:
    """What one outage does to the ledger."""

    outage: InstrumentSpan
    reach: Period  # from the last sound reading to the next, in whole intervals
    subjects: frozenset[str]  # the instrument, and the source or fuels that it measures
    is_stand_in: Mask  # by part of the ledger


def with_stand_ins_marked(ledger: Ledger) -> Ledger:
    """Mark a balance across a tank's outage as an estimate. The methods have done so for meters and analysers."""
    if ledger.records.outages.empty:
        return ledger
    is_estimate = ledger.parts.estimate.copy()
    for gap in _gaps(ledger):
        is_estimate |= gap.is_stand_in
    return replace(ledger, parts=replace(ledger.parts, estimate=is_estimate))


def with_outages_explained(findings: Iterable[Finding], ledger: Ledger, period: Period) -> list[Finding]:
    """Explain what the outages caused, and add a finding for each outage and calibration in the period."""
    gaps = list(_gaps(ledger))
    remarks = [_on_gap(gap, ledger, period) for gap in gaps if gap.reach.overlap(period)]
    for calibration in instrument_spans(ledger.records, schema.CALIBRATIONS):
        if Period(calibration.start, calibration.end).overlap(period):
            remarks.append(_on_calibration(calibration, period))
    return [*(_explained(finding, gaps) for finding in findings), *remarks]


def _gaps(ledger: Ledger) -> Iterator[_Gap]:
    records, parts, intervals = ledger.records, ledger.parts, ledger.intervals
    for outage in instrument_spans(records, schema.OUTAGES):
        if outage.kind == TANK:
            measured = tank_fuels(records, outage, ledger.fuels)
            on_method_b = [name for name, source in ledger.sources.items() if records.ship.method_of(source) == "B"]
            is_stand_in = (parts.estimate | np.isin(parts.consumer, on_method_b)) & np.isin(parts.stock, list(measured))
        else:
            source = _source_of(outage, ledger)
            measured = {source}
            is_stand_in = parts.estimate & (parts.consumer == source)
        reach = _between_sound_readings(outage, ledger)
        is_stand_in &= _parts_within(ledger, reach)
        if is_stand_in.any():
            affected = parts.interval[is_stand_in]
            start, end = moment(intervals.start[affected].min()), moment(intervals.end[affected].max())
            reach = Period(min(reach.start, start), max(reach.end, end))
        yield _Gap(outage, reach, frozenset({outage.name, *measured, *parts.consumer[is_stand_in]}), is_stand_in)


def _source_of(outage: InstrumentSpan, ledger: Ledger) -> str:
    """Return the source that a meter or an analyser measures. An analyser goes by its source's name."""
    for meter in ledger.records.ship.meters:
        if outage.kind == METER and meter.id == outage.name:
            return meter.source
    return outage.name


def _between_sound_readings(outage: InstrumentSpan, ledger: Ledger) -> Period:
    """Return the time from the instrument's last reading before the outage to its first one after it."""
    readings = ledger.records.table(_READINGS[outage.kind])
    times = readings.time[readings[outage.kind] == outage.name]
    before, after = times[times <= outage.start], times[times >= outage.end]
    start = moment(before.max()) if len(before) else outage.start
    end = moment(after.min()) if len(after) else outage.end
    return Period(start, end)


def _parts_within(ledger: Ledger, period: Period) -> Mask:
    intervals = ledger.intervals
    overlaps = (intervals.start < np.datetime64(period.end)) & (intervals.end > np.datetime64(period.start))
    return overlaps[ledger.parts.interval]


def _explained(finding: Finding, gaps: list[_Gap]) -> Finding:
    """Give a finding the cause of the outage that it follows from, if there is one."""
    if not finding.check.follows_from_outage or finding.time is None or finding.is_a_habit:
        return finding
    # A fault that goes on beyond the outages on record is not confirmed by them.
    start, end = finding.span or (finding.time, finding.time)
    for gap in gaps:
        if finding.subject in gap.subjects and gap.reach.start <= start <= gap.reach.end:
            if end <= gap.reach.end:
                outage = gap.outage.row
                return replace(finding, explanation=f"Outage from {spoken(outage.time)}: {outage.Cause}")
            start = gap.reach.end
    return finding


def _on_gap(gap: _Gap, ledger: Ledger, period: Period) -> Finding:
    """Say what stood in for the outage. It is a warning if the outage's record names another stand-in."""
    outage, parts = gap.outage, ledger.parts.take(gap.is_stand_in & _parts_within(ledger, period))
    stand_ins_t, total_t = _tonnes_by_stand_in(parts), float(parts.tonnes.sum())
    is_bridged = outage.kind == TANK and "B" in parts.method
    message = (
        f"{outage.title} was out from {spoken(outage.start)} to {spoken(outage.end)}: {outage.row.Cause.rstrip('.')}."
    )
    if is_bridged:
        message += f" The stocktakes before and after it give {total_t:.1f} t."
    elif stand_ins_t:
        amounts = ", and ".join(f"{tonnes:.1f} t from {_STAND_INS[kind]}" for kind, tonnes in stand_ins_t.items())
        message += f" In its place we count {amounts}."
    time, place = _shown_at(outage, period), Place.of_row(outage.row)
    finding = Finding(catalogue.OUTAGE, "note", message, time, place, subject=outage.name)
    stated = outage.row.Stand_In
    if not stated or is_bridged or not stand_ins_t or stated == max(stand_ins_t, key=lambda kind: stand_ins_t[kind]):
        return finding
    message += (
        f" The record says that {_STAND_INS[stated]} stands in. A gap takes the plan's back-up method, else the log, "
        "else an estimate. Enter the missing figures, or correct the record."
    )
    return replace(
        finding,
        check=catalogue.OUTAGE_STAND_IN,
        severity="warning",
        message=message,
        at_stake_t=total_t,
        span=(gap.reach.start, gap.reach.end),
    )


def _tonnes_by_stand_in(parts: Parts) -> dict[str, float]:
    """Add up the parts under the keys of _STAND_INS, leaving out a stand-in that has no part."""
    is_logged, is_estimated = parts.method == LOG, parts.method == ESTIMATE
    rows_of_kind = {"backup_method": ~is_logged & ~is_estimated, "estimate": is_estimated, "log": is_logged}
    return {kind: float(parts.tonnes[rows].sum()) for kind, rows in rows_of_kind.items() if rows.any()}


def _on_calibration(calibration: InstrumentSpan, period: Period) -> Finding:
    row = calibration.row
    amount = f"{row.Correction_cm:+g} cm" if calibration.kind == TANK else f"a factor of {row.Correction_Factor:g}"
    message = (
        f"{calibration.title} is corrected by {amount} from {spoken(calibration.start)} to {spoken(calibration.end)}, "
        f"by certificate {row.Certificate}."
    )
    return Finding(
        catalogue.CALIBRATION,
        "note",
        message,
        _shown_at(calibration, period),
        Place.of_row(row),
        subject=calibration.name,
    )


def _shown_at(span: InstrumentSpan, period: Period) -> datetime:
    """Return the span's start, or the nearest time within the period."""
    return min(max(span.start, period.start), period.end)
