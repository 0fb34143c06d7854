"""What tanks, meters, analysers and surveys need: a reading on each side."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrv.arrays import Mask, Texts, Times
from mrv.findings import catalogue
from mrv.grouping import rows_of_groups
from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import LOG
from mrv.ledger.accounting.settlement import planned_method
from mrv.ledger.reach import SECOND, between_neighbours, spanning
from mrv.ledger.splicing import INSTRUMENT_FAILURES
from mrv.records.settings.ship import Meter
from mrv.times import Period
from mrv.window.extent import parts_during, with_all_earlier, with_earlier, with_later


def with_failures(ledger: Ledger, time: Period) -> Period:
    """An instrument's failure is judged as a whole, and the reading after it may make up for it."""
    needed = time
    for finding in ledger.findings:
        if finding.check not in INSTRUMENT_FAILURES or finding.span is None:
            continue
        start, end = finding.span
        failure = Period(start - SECOND, end + SECOND)
        if finding.check == catalogue.METER_STUCK:
            # The steps on both sides may be taken to have failed too.
            readings = ledger.records.meters
            read_at = readings["time"].to_numpy()[readings["Meter"].to_numpy() == finding.subject]
            failure = between_neighbours(read_at, failure)
        if failure.overlap(time):
            needed = spanning(needed, failure)
    return needed


def for_tanks(ledger: Ledger, time: Period) -> Iterator[Period]:
    """A tank counts with its last reading for as long as it is not read, and its next reading may disprove that."""
    readings, start, end = ledger.tank_readings, np.datetime64(time.start, "s"), np.datetime64(time.end, "s")
    if ledger.records.tank_tables.keys() - set(readings.tank):
        yield with_all_earlier(time)
    for rows in rows_of_groups(readings.tank):
        times, gauge_cm, tonnes = readings.time[rows], readings.gauge_cm[rows], readings.tonnes[rows]
        # A gauge that stands still may have frozen before the window, while its tank was in use.
        stands_still = tonnes[0] > 0 and np.count_nonzero(times <= start) > 1
        stands_still = stands_still and (gauge_cm[times <= start] == gauge_cm[0]).all()
        if times[0] > start or stands_still:
            yield with_earlier(ledger, time)
        if times[-1] < end and tonnes[-1] != 0:
            yield with_later(ledger, time)


def for_meters(ledger: Ledger, time: Period) -> Iterator[Period]:
    """A step of a counter is judged with the steps next to it, so each meter needs a reading beyond each end."""
    readings = ledger.records.meters
    says_something = readings["Reading"].notna().to_numpy() | (readings["Status"].to_numpy() == "failed")
    read_during = _first_and_last(readings["Meter"].to_numpy(), readings["time"].to_numpy(), says_something)
    for plan in ledger.plans:
        meters = plan.records.ship.meters
        for meter in meters:
            if meter.id not in read_during:
                yield with_all_earlier(time)
                continue
            first, last = read_during[meter.id]
            others = [
                read_during[other.id] for other in meters if other.id in read_during and _share_a_line(meter, other)
            ]
            takes_over = any(other_last <= first for _, other_last in others)
            is_replaced = any(last <= other_first for other_first, _ in others)
            if first >= np.datetime64(time.start, "s") and not takes_over:
                yield with_earlier(ledger, time)
            if last <= np.datetime64(time.end, "s") and not is_replaced:
                yield with_later(ledger, time)
    if _has_unread_fuel(ledger, time):
        yield with_earlier(ledger, with_later(ledger, time))


def _share_a_line(meter: Meter, other: Meter) -> bool:
    return meter.id != other.id and (meter.source, meter.line) == (other.source, other.line)


def _has_unread_fuel(ledger: Ledger, time: Period) -> bool:
    """Say whether a metered source burns a fuel on which its meter is not read. If it ever is, this time is a gap."""
    parts = parts_during(ledger, time)
    parts = parts.take((parts.method == LOG) & ~parts.estimate)
    for number, consumer, stock in set(zip(parts.plan.tolist(), parts.consumer, parts.stock, strict=True)):
        plan = ledger.plans[number]
        has_meter = any(meter.source == consumer for meter in plan.records.ship.meters)
        if has_meter and planned_method(plan.records, ledger.fuels, plan.sources[consumer], stock) == "C":
            return True
    return False


def for_analysers(ledger: Ledger, time: Period) -> Iterator[Period]:
    """A row of exhaust readings may be the mean of all the time since the row before."""
    readings = ledger.records.exhaust
    read_during = _first_and_last(readings["Source"].to_numpy(), readings["time"].to_numpy())
    sources = set(read_during)
    for plan in ledger.plans:
        ship = plan.records.ship
        sources.update(source.id for source in ship.sources if ship.method_of(source) == "D" or source.measured_gases)
    for source in sources:
        yield from _on_both_sides(ledger, time, read_during.get(source))


def for_surveys(ledger: Ledger, time: Period) -> Iterator[Period]:
    times = ledger.records.ctms["time"].to_numpy()
    if len(times):
        yield from _on_both_sides(ledger, time, (times.min(), times.max()))
        return
    for plan in ledger.plans:
        ship = plan.records.ship
        # With a single survey on record, these ships measure their boil-off by surveys.
        may_use_surveys = ship.plan.boil_off or (ship.type == "lng_carrier" and ship.plan.method == "A")
        if may_use_surveys and ship.plan.boil_off != "meters":
            yield from _on_both_sides(ledger, time, None)


def _on_both_sides(ledger: Ledger, time: Period, read: tuple[np.datetime64, np.datetime64] | None) -> Iterator[Period]:
    if read is None or read[0] > np.datetime64(time.start, "s"):
        yield with_earlier(ledger, time)
    if read is None or read[1] < np.datetime64(time.end, "s"):
        yield with_later(ledger, time)


def _first_and_last(
    names: Texts, times: Times, counts: Mask | bool = True
) -> dict[str, tuple[np.datetime64, np.datetime64]]:
    """Return the times of each instrument's first and last reading that counts."""
    numbers, distinct = pd.factorize(names)
    read_during = {}
    for number, name in enumerate(distinct):
        read_at = times[(numbers == number) & counts]
        if len(read_at):
            read_during[name] = read_at.min(), read_at.max()
    return read_during
