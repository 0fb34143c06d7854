"""Makes sure that every stand-in is mentioned, by reporting those that no other finding of the period accounts for."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Mask, runs, totals
from mrv.checks.review import Review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE, LOG
from mrv.ledger.accounting.settlement import planned_method
from mrv.times import moment, spoken

_METHOD_NAMES = {LOG: "the log's figures", ESTIMATE: "a conservative estimate", "CTMS": "the log's cargo figures"}


def check_stand_ins(review: Review) -> Iterator[Finding]:
    """Find the times for which something stands in for the plan's method, where no other finding says why."""
    parts = review.ledger.parts
    if not parts.estimate.any():
        return
    is_unmentioned = _is_stand_in(review.ledger) & ~_is_accounted_for(review)[parts.interval]
    is_unmentioned &= review.period.holds(review.ledger.intervals.start)[parts.interval]
    for source_id in sorted(set(parts.consumer[is_unmentioned])):
        yield from _stand_ins_of_source(review.ledger, source_id, is_unmentioned)


def _is_stand_in(ledger: Ledger) -> Mask:
    """Mark the parts that are estimates for another reason than their density, which has a finding of its own."""
    parts = ledger.parts
    is_stand_in = parts.estimate.copy()
    is_marked = np.append(ledger.measurements.stand_in, False)[parts.measurement]
    for part in np.flatnonzero(parts.estimate & ~is_marked).tolist():
        plan = ledger.plans[parts.plan[part]]
        source = plan.sources[parts.consumer[part]]
        is_stand_in[part] = parts.method[part] != planned_method(plan.records, ledger.fuels, source, parts.stock[part])
    return is_stand_in


def _is_accounted_for(review: Review) -> Mask:
    """Mark the intervals for which a finding of the period already says that a stand-in counts."""
    period, intervals, measurements = review.period, review.ledger.intervals, review.ledger.measurements
    is_accounted_for = np.zeros(len(intervals), bool)
    for finding in review.ledger.findings:
        is_in_period = finding.time is not None and period.start <= finding.time <= period.end
        if finding.check.explains_stand_in and finding.span and is_in_period:
            start, end = np.datetime64(finding.span[0]), np.datetime64(finding.span[1])
            is_accounted_for |= (intervals.end >= start) & (intervals.start <= end)
    # The finding on a contradicted balance says so too.
    for row in np.flatnonzero(measurements.contradicted & review.in_period(measurements.end)):
        is_accounted_for |= (intervals.end > measurements.start[row]) & (intervals.start < measurements.end[row])
    return is_accounted_for


def _stand_ins_of_source(ledger: Ledger, source_id: str, is_unmentioned: Mask) -> Iterator[Finding]:
    parts, intervals = ledger.parts, ledger.intervals
    is_of_source = parts.consumer == source_id
    stand_ins = parts.take(is_of_source & is_unmentioned)
    stand_in_t = ledger.by_interval(stand_ins, stand_ins.tonnes)
    has_other_parts = totals(parts.interval, is_of_source & ~is_unmentioned, len(intervals)) > 0
    # A time in which the source stood still does not end a gap.
    active = np.flatnonzero((stand_in_t != 0) | has_other_parts)
    for opening, closing in runs(stand_in_t[active] != 0):
        first, last = active[opening], active[closing]
        methods = sorted(set(stand_ins.method[(stand_ins.interval >= first) & (stand_ins.interval <= last)]))
        basis = " and ".join(_METHOD_NAMES.get(method, f"method {method}") for method in methods)
        tonnes = float(stand_in_t[first : last + 1].sum())
        start, end = moment(intervals.start[first]), moment(intervals.end[last])
        message = (
            f"The plan's method does not give the fuel of {quoted(source_id)} from {spoken(start)} to {spoken(end)}. "
            f"Instead, {tonnes:.1f} t is counted from {basis}. Add the readings, or confirm this figure."
        )
        time = moment(intervals.end[first])
        yield Finding(
            catalogue.STAND_IN, "warning", message, time, subject=source_id, span=(start, end), at_stake_t=tonnes
        )


CHECKS = (check_stand_ins,)
