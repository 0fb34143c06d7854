"""Which set-up holds when: the versions of the plan, divided where ship.toml has an earlier value."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise, starmap
from typing import TypeVar

from mrv.records.instruments import renamed_as
from mrv.records.settings.earlier import ship_before
from mrv.records.settings.ship import Earlier, Meter, Ship, Source, Tank
from mrv.records.settings.versions import ALWAYS, PlanVersion, Span, in_force
from mrv.records.ship_records import Records
from mrv.times import Period

_Equipment = TypeVar("_Equipment", bound=Source | Tank | Meter)
# The calculation reads these settings of a piece of equipment. The rest only describe it.
CALCULATED_SETTINGS = {
    "sources": {"id", "kind", "source_class", "power_kw", "method", "measured_gases"},
    "tanks": {"id"},
    "meters": {"id", "source", "line", "unit", "rollover"},
}


def with_others(listed: Sequence[_Equipment], others: Sequence[_Equipment]) -> tuple[_Equipment, ...]:
    """Add to a list of equipment those of the others whose ids it does not have."""
    ids = {equipment.id for equipment in listed}
    return (*listed, *(equipment for equipment in others if equipment.id not in ids))


def begins_a_span(entry: Earlier) -> bool:
    """Say whether the ledger depends on this earlier value. A counter's unit goes by each reading's time instead."""
    if entry.source:
        return not entry.setting or entry.setting in ("class", *CALCULATED_SETTINGS["sources"])
    if entry.meter:
        return entry.setting in ("", "source", "line")
    return bool(entry.tank) or entry.setting.startswith("plan.")


def setups_in_time(records: Records) -> Iterator[tuple[int | None, Span]]:
    """Yield the set-ups in order of time, each with the number of the plan's version, if one is in force."""
    today, versions = records.ship, {version.entry.number: version for version in records.versions}
    entries = [entry for entry in today.earlier if begins_a_span(entry)]
    periods = in_force([version.entry for version in records.versions])
    if entries and not periods:
        for span in _divided(Span(ALWAYS, today, records.tank_tables), entries, records):
            yield None, span
    for listed, period in periods:
        whole = _with_later_instruments(versions[listed.number], period, records)
        for span in _divided(whole, _giving_way(entries, listed.start), records):
            yield listed.number, span


def _with_present_names(version: PlanVersion, period: Period, records: Records) -> Span:
    names = records.ship.former_names("tanks")
    tables = {names.get(tank, tank): table for tank, table in version.tank_tables.items()}
    return Span(period, renamed_as(version.ship, records.ship), {**records.tank_tables, **tables})


def _with_later_instruments(version: PlanVersion, period: Period, records: Records) -> Span:
    """Take a tank or meter that changed after the version was written from the first set-up with the change."""
    span, today = _with_present_names(version, period, records), records.ship
    for entry in today.earlier:
        is_instrument = entry.tank or (entry.meter and entry.setting)
        if not is_instrument or not period.start < entry.until < period.end or _has_change(version.ship, entry, today):
            continue
        later = Span(period, today, records.tank_tables)
        for other in reversed(records.versions):
            if _has_change(other.ship, entry, today):
                later = _with_present_names(other, period, records)
        name = entry.name_in(today)
        if entry.tank and name in later.tank_tables:
            span = replace(span, tank_tables={**span.tank_tables, name: later.tank_tables[name]})
        elif entry.meter:
            changed = {meter.id: meter for meter in later.ship.meters if meter.id == name}
            meters = tuple(changed.get(meter.id, meter) for meter in span.ship.meters)
            span = replace(span, ship=span.ship.model_copy(update={"meters": meters}))
    return span


def _has_change(ship: Ship, entry: Earlier, today: Ship) -> bool:
    """Compare only the setting and the old value, because the time of the change may have been corrected since."""
    return any((other.label_in(today), other.value) == (entry.label_in(today), entry.value) for other in ship.earlier)


def _giving_way(entries: Sequence[Earlier], start: datetime) -> list[Earlier]:
    """End the plan's earlier choices at a version's start. What was on board when is a fact, and stays."""
    kept, ended = [], set()
    for entry in sorted(entries, key=lambda entry: entry.until):
        is_choice = entry.setting.startswith("plan.") or entry.setting in ("method", "measured_gases")
        if not is_choice:
            kept.append(entry)
        elif (entry.source, entry.setting) not in ended:
            kept.append(entry.model_copy(update={"until": min(entry.until, start)}))
            if entry.until >= start:
                ended.add((entry.source, entry.setting))
    return kept


def _divided(whole: Span, entries: Sequence[Earlier], records: Records) -> Iterator[Span]:
    """Divide a span at each time until which an earlier value held."""
    start, end = whole.period.start, whole.period.end
    changes = sorted({entry.until for entry in entries if start < entry.until < end})
    for period in starmap(Period, pairwise([start, *changes, end])):
        then = ship_before(whole.ship, period.end, entries)
        if then is not whole.ship:
            # A meter that was read in that time was on board, whenever it was added to the set-up.
            counts = records.meters.Meter[period.holds(records.meters.time.to_numpy())].value_counts()
            sources = {source.id for source in then.sources}
            read = [meter for meter in whole.ship.meters if counts.get(meter.id, 0) > 1 and meter.source in sources]
            then = then.model_copy(update={"meters": with_others(then.meters, read)})
        tables = dict(whole.tank_tables)
        for tank, earlier in records.earlier_tables.items():
            for until, table in earlier:
                if until >= period.end:
                    tables[tank] = table
                    break
        yield Span(period, then, tables)
