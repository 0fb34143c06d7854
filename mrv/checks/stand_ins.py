"""No stand-in goes unmentioned: this names those that no finding of the period accounts for."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import Mask, runs, totals
from mrv.checks.review import Review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.frames import array_of, rows_where
from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE, LOG
from mrv.ledger.accounting.settlement import planned_method
from mrv.times import moment, spoken

_WORDS = {LOG: "the log's figures", ESTIMATE: "a conservative estimate", "CTMS": "the log's cargo figures"}


def _stands_in(ledger: Ledger) -> Mask:
    """The parts that are estimates for another reason than their density, which has its own finding."""
    parts = ledger.parts
    stands_in = array_of(parts, "estimate", bool).copy()
    columns = [array_of(parts, name) for name in ("plan", "consumer", "stock", "method")]
    is_marked = np.append(array_of(ledger.measurements, "stand_in", bool), False)
    measurement = array_of(parts, "measurement")
    for part in np.flatnonzero(stands_in & ~is_marked[measurement]).tolist():
        number, consumer, fuel, method = (column[part] for column in columns)
        plan = ledger.plans[number]
        stands_in[part] = method != planned_method(plan.records, ledger.fuels, plan.sources[consumer], fuel)
    return stands_in


def unmentioned_stand_ins(review: Review) -> Iterator[Finding]:
    ledger, period = review.ledger, review.period
    if not array_of(ledger.parts, "estimate").any():
        return
    start, end = array_of(ledger.intervals, "start"), array_of(ledger.intervals, "end")
    is_unmentioned = period.holds(start)
    for finding in ledger.findings:
        if (
            finding.check.explains_stand_in
            and finding.span
            and finding.time
            and period.start <= finding.time <= period.end
        ):
            is_unmentioned &= (end < np.datetime64(finding.span[0])) | (start > np.datetime64(finding.span[1]))
    # The finding on a contradicted balance says that it has a stand-in.
    for balance in rows_where(ledger.measurements, array_of(ledger.measurements, "contradicted", bool)):
        if period.start <= balance.end <= period.end:
            is_unmentioned &= (end <= np.datetime64(balance.start)) | (start >= np.datetime64(balance.end))
    interval, consumer, method = (array_of(ledger.parts, name) for name in ("interval", "consumer", "method"))
    chosen = _stands_in(ledger) & is_unmentioned[interval]
    for name in sorted(set(consumer[chosen])):
        of_source = chosen & (consumer == name)
        stand_in_t = totals(interval, array_of(ledger.parts, "tonnes") * of_source, len(start))
        is_measured = totals(interval, (consumer == name) & ~of_source, len(start)) > 0
        # A time in which the source stood still does not end a gap.
        active = np.flatnonzero((stand_in_t != 0) | is_measured)
        for opening, closing in runs(stand_in_t[active] != 0):
            first, last = active[opening], active[closing]
            methods = sorted(set(method[of_source & (interval >= first) & (interval <= last)]))
            basis = " and ".join(_WORDS.get(each, f"method {each}") for each in methods)
            tonnes = float(stand_in_t[first : last + 1].sum())
            message = (
                f"The plan's method does not give the fuel of {quoted(name)} from {spoken(start[first])} to "
                f"{spoken(end[last])}. By {basis}, {tonnes:.1f} t is counted. Add the readings, or confirm it."
            )
            span = moment(start[first]), moment(end[last])
            yield Finding(
                catalogue.STAND_IN, "warning", message, moment(end[first]), subject=name, span=span, at_stake_t=tonnes
            )


CHECKS = (unmentioned_stand_ins,)
