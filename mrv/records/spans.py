"""The records as each version of the plan reads them."""

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeVar

from mrv.errors import Fault, quoted
from mrv.findings import Finding, finding_at
from mrv.law import Law
from mrv.records import Records
from mrv.records.fuels import Fuels
from mrv.records.ship import Meter, Ship, Source, Tank
from mrv.records.ship_file import SHIP_FILE
from mrv.records.validation import cross_faults
from mrv.records.versions import ALWAYS, PlanVersion, Span, in_force, version_folder
from mrv.times import Period

_Item = TypeVar("_Item", bound=Source | Tank | Meter)
_READINGS = ("soundings", "meters", "exhaust", "cargo")
# What the calculation reads of a piece of equipment. The rest only describes it.
_COUNTS = {
    "sources": {"id", "kind", "source_class", "power_kw", "method", "measured_gases"},
    "tanks": {"id"},
    "meters": {"id", "source", "line", "unit", "rollover"},
}


def _with_others(own: Sequence[_Item], others: Sequence[_Item]) -> tuple[_Item, ...]:
    listed = {item.id for item in own}
    return (*own, *(item for item in others if item.id not in listed))


def _ship_under(version: PlanVersion, today: Ship, law: Law) -> Ship:
    """A tank that the version leaves out still holds fuel, and a fuel that it does not know still needs a factor."""
    then, known = version.ship, Fuels(law, version.ship.plan)
    unknown = (own for own in today.plan.factors if own.source is None and known.code(own.fuel) is None)
    plan = then.plan.model_copy(update={"factors": (*then.plan.factors, *unknown)})
    tanks = _with_others(then.tanks, today.tanks)
    return today.model_copy(update={"plan": plan, "sources": then.sources, "tanks": tanks, "meters": then.meters})


def _settings(span: Span) -> Any:
    equipment = [
        [item.model_dump(include=names) for item in getattr(span.ship, kind)] for kind, names in _COUNTS.items()
    ]
    return span.ship.plan, equipment, {tank: pickle.dumps(table) for tank, table in span.tank_tables.items()}


def find_spans(records: Records, law: Law, faults: list[Fault]) -> tuple[Span, ...]:
    """Adds a fault for each record that the version in force at its time cannot read."""
    versions = {version.entry.number: version for version in records.versions}
    spans: list[tuple[int, Span]] = []
    for entry, period in in_force([version.entry for version in records.versions]):
        version = versions[entry.number]
        span = Span(period, _ship_under(version, records.ship, law), {**records.tank_tables, **version.tank_tables})
        if spans and _settings(spans[-1][1]) == _settings(span):
            span = replace(span, period=Period(spans.pop()[1].period.start, period.end))
        spans.append((entry.number, span))
    today = _settings(Span(ALWAYS, records.ship, records.tank_tables))
    return tuple(
        span if _settings(span) == today else _checked(span, number, records, law, faults) for number, span in spans
    )


def _checked(span: Span, number: int, records: Records, law: Law, faults: list[Fault]) -> Span:
    # An outage or a calibration may reach over several versions, so only today's set-up judges it.
    readings = replace(under(records, span), outages=records.outages[:0], calibrations=records.calibrations[:0])
    found = list(cross_faults(readings, law))
    unusable, elsewhere = {}, set()
    for name in _READINGS if found else ():
        table = records.table(name)
        table = table[~span.period.holds(table.time.to_numpy())]
        places = list(zip(table.file, table.row, strict=True))
        named = {(fault.file, fault.row) for fault in found}
        unusable[name] = [index for index, place in zip(table.index, places, strict=True) if place in named]
        elsewhere |= named.intersection(places)
    faults += _of_version(number, (fault for fault in found if (fault.file, fault.row) not in elsewhere))
    return replace(span, unusable=unusable)


def _of_version(number: int, faults: Iterator[Fault]) -> Iterator[Fault]:
    for fault in faults:
        if fault.file == SHIP_FILE:
            yield replace(fault, file=version_folder(number) + SHIP_FILE)
        else:
            yield replace(fault, cause=f"{fault.cause} This is so under version {number} of the plan, then in force.")


def under(records: Records, span: Span) -> Records:
    """With the span's settings, and without the readings that it has no instrument for or cannot read."""
    tables = {name: records.table(name).drop(span.unusable.get(name, []), errors="ignore") for name in _READINGS}
    return _of_listed(replace(records, ship=span.ship, tank_tables=span.tank_tables, spans=(), **tables))


def _of_listed(records: Records) -> Records:
    ship, meters, exhaust = records.ship, records.meters, records.exhaust
    return replace(
        records,
        meters=meters[meters.Meter.isin([meter.id for meter in ship.meters])],
        exhaust=exhaust[exhaust.Source.isin([source.id for source in ship.sources])],
    )


def for_period(records: Records, period: Period) -> Records:
    """Only the period's own versions count. `ship` has the last one's choices, and the equipment of them all."""
    spans = [span for span in records.spans if span.period.overlap(period)]
    if not spans:
        return records
    unlisted = [finding for span in spans for finding in _unlisted_meters(records, span, period)]
    spans[0] = replace(spans[0], period=Period(datetime.min, spans[0].period.end))
    spans[-1] = replace(spans[-1], period=Period(spans[-1].period.start, datetime.max))
    meters, sources = spans[-1].ship.meters, spans[-1].ship.sources
    for span in reversed(spans):
        meters, sources = _with_others(meters, span.ship.meters), _with_others(sources, span.ship.sources)
    # A calibration is an event, not a choice of the plan.
    dates = {meter.id: meter.model_dump(include={"calibrated", "calibration_due"}) for meter in records.ship.meters}
    meters = tuple(meter.model_copy(update=dates.get(meter.id)) for meter in meters)
    return _of_listed(
        replace(
            records,
            ship=spans[-1].ship.model_copy(update={"meters": meters, "sources": sources}),
            tank_tables=spans[-1].tank_tables,
            spans=tuple(spans),
            findings=(*records.findings, *unlisted),
        )
    )


def _unlisted_meters(records: Records, span: Span, period: Period) -> Iterator[Finding]:
    readings, within = records.meters, span.period.overlap(period) or period
    unused = within.holds(readings.time.to_numpy()) & ~readings.Meter.isin([own.id for own in span.ship.meters])
    for name, rows in readings[unused].sort_values("time").groupby("Meter"):
        # One reading is only the opening figure for the plan that follows.
        if len(rows) > 1:
            message = f"The plan in force does not list {quoted(name)}, so {len(rows)} of its readings are not used."
            yield finding_at(rows.iloc[0], "plan-version", "note", message, subject=str(name))
