"""What stood in during each outage. The outage's record confirms it, and explains the findings that it caused."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from mrv.arrays import Mask
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.frames import array_of, widened
from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE, LOG
from mrv.ledger.inputs.outages import tank_fuels
from mrv.records import schema
from mrv.records.validation.instrument_spans import METER, SOURCE, TANK, InstrumentSpan, instrument_spans
from mrv.times import Period, moment, spoken

_READINGS = {METER: "meters", TANK: "soundings", SOURCE: "exhaust"}
_STAND_INS = {"backup_method": "the back-up method", "log": "the log", "estimate": "a conservative estimate"}


@dataclass(frozen=True)
class _Gap:
    outage: InstrumentSpan
    reach: Period  # from the last sound reading to the next, in whole intervals
    subjects: frozenset[str]  # the instrument, and the source or fuels that it measures
    parts: Mask  # those of the ledger that stand in


def with_stand_ins_marked(ledger: Ledger) -> Ledger:
    """The methods mark what stands in for a meter or an analyser. A balance across a tank's outage is marked here."""
    if ledger.records.outages.empty:
        return ledger
    estimate = np.any([array_of(ledger.parts, "estimate"), *(gap.parts for gap in _gaps(ledger))], axis=0)
    return replace(ledger, parts=widened(ledger.parts, estimate=estimate))


def with_outages_explained(findings: Iterable[Finding], ledger: Ledger, period: Period) -> list[Finding]:
    """Adds a finding for each outage and calibration that reaches into the period."""
    gaps = list(_gaps(ledger))
    remarks = [_on_gap(gap, ledger, period) for gap in gaps if gap.reach.overlap(period)]
    for calibration in instrument_spans(ledger.records, schema.CALIBRATIONS):
        if Period(calibration.start, calibration.end).overlap(period):
            remarks.append(_on_calibration(calibration, period))
    return [*(_explained(finding, gaps) for finding in findings), *remarks]


def _gaps(ledger: Ledger) -> Iterator[_Gap]:
    records, parts = ledger.records, ledger.parts
    for outage in instrument_spans(records, schema.OUTAGES):
        readings = records.table(_READINGS[outage.kind])
        times = readings.time[readings[outage.kind] == outage.name]
        before, after = times[times <= outage.start], times[times >= outage.end]
        reach = Period(
            moment(before.max()) if len(before) else outage.start, moment(after.min()) if len(after) else outage.end
        )
        is_standing_in = array_of(parts, "estimate").astype(bool)
        if outage.kind == TANK:
            measured = tank_fuels(records, outage, ledger.fuels)
            by_tanks = [name for name, source in ledger.sources.items() if records.ship.method_of(source) == "B"]
            is_standing_in = (is_standing_in | parts.consumer.isin(by_tanks)) & parts.stock.isin(measured)
        else:
            served = {meter.id: meter.source for meter in records.ship.meters if outage.kind == METER}
            measured = {served.get(outage.name, outage.name)}
            is_standing_in &= parts.consumer.isin(measured)
        standing_in = np.asarray(is_standing_in) & _parts_within(ledger, reach)
        if standing_in.any():
            intervals = ledger.intervals.take(array_of(parts, "interval")[standing_in])
            reach = Period(min(reach.start, moment(intervals.start.min())), max(reach.end, moment(intervals.end.max())))
        yield _Gap(outage, reach, frozenset({outage.name, *measured, *parts.consumer[standing_in]}), standing_in)


def _parts_within(ledger: Ledger, period: Period) -> Mask:
    starts, ends = array_of(ledger.intervals, "start"), array_of(ledger.intervals, "end")
    overlaps = (starts < np.datetime64(period.end)) & (ends > np.datetime64(period.start))
    return overlaps[array_of(ledger.parts, "interval")]


def _explained(finding: Finding, gaps: list[_Gap]) -> Finding:
    if not finding.check.follows_from_outage or finding.time is None or finding.is_a_habit:
        return finding
    # A fault that goes on beyond the outages on record is not confirmed by them.
    start, end = finding.span or (finding.time, finding.time)
    for gap in gaps:
        if finding.subject in gap.subjects and gap.reach.start <= start <= gap.reach.end:
            if end <= gap.reach.end:
                return replace(finding, explanation=f"Outage, {Place.of_row(gap.outage.row)}: {gap.outage.row.Cause}")
            start = gap.reach.end
    return finding


def _on_gap(gap: _Gap, ledger: Ledger, period: Period) -> Finding:
    outage, parts = gap.outage, ledger.parts[gap.parts & _parts_within(ledger, period)]
    kinds = parts.method.map(lambda method: {ESTIMATE: "estimate", LOG: "log"}.get(method, "backup_method"))
    tonnes = parts.tonnes.groupby(kinds.to_numpy()).sum()
    is_spanned = outage.kind == TANK and (parts.method == "B").any()
    message = (
        f"{outage.title} was out from {spoken(outage.start)} to {spoken(outage.end)}: {outage.row.Cause.rstrip('.')}."
    )
    if is_spanned:
        message += f" The stocktakes before and after it give {tonnes.sum():.1f} t."
    elif len(tonnes):
        amounts = ", and ".join(f"{amount_t:.1f} t from {_STAND_INS[kind]}" for kind, amount_t in tonnes.items())
        message += f" In its place count {amounts}."
    finding = Finding(
        catalogue.OUTAGE, "note", message, _shown_at(outage, period), Place.of_row(outage.row), subject=outage.name
    )
    stated = outage.row.Stand_In
    if not stated or is_spanned or tonnes.empty or tonnes.idxmax() == stated:
        return finding
    advice = (
        f" The record says that {_STAND_INS[stated]} stands in. A gap takes the plan's back-up method, else the log, "
        "else an estimate. Enter the missing figures, or correct the record."
    )
    warning = replace(finding, check=catalogue.OUTAGE_STAND_IN, severity="warning", message=message + advice)
    return replace(warning, at_stake_t=float(tonnes.sum()), span=(gap.reach.start, gap.reach.end))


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
    return min(max(span.start, period.start), period.end)
