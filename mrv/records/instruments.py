"""Tanks and meters over time: their names, and the table or unit for which each reading was taken.

A reading at the very time of a change was taken before it, unless it is the first of a new counter.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

import numpy as np
import pandas as pd

from mrv.frames import array_of
from mrv.measurement.tanks import TankTable
from mrv.records import schema
from mrv.records.settings.earlier import ship_before
from mrv.records.settings.ship import Meter, Ship
from mrv.records.ship_records import Records
from mrv.times import TIME, Period


def with_present_names(tables: Mapping[str, pd.DataFrame], ship: Ship) -> dict[str, pd.DataFrame]:
    """Any record may name a tank or meter by a former name, and so may the explanation of a finding."""
    tanks, meters = ship.former_names("tanks"), ship.former_names("meters")
    places = [(table.name, column) for table in schema.TABLES for column in ("Tank", "Meter") if column in table.texts]
    names = {"Tank": tanks, "Meter": meters, "Subject": tanks | meters}
    renamed = dict(tables)
    for name, column in (*places, (schema.EXPLANATIONS.name, "Subject")):
        if names[column]:
            renamed[name] = renamed[name].assign(**{column: renamed[name][column].replace(names[column])})
    return renamed


def renamed_as(then: Ship, today: Ship) -> Ship:
    """An older set-up, with today's names for its tanks and meters."""
    sections = {}
    for section in ("tanks", "meters"):
        names = today.former_names(section)
        items = getattr(then, section)
        sections[section] = tuple(item.model_copy(update={"id": names.get(item.id, item.id)}) for item in items)
    return then.model_copy(update=sections)


def by_tank_table(records: Records, tank: str, readings: pd.DataFrame) -> Iterator[tuple[TankTable, pd.DataFrame]]:
    """One tank's readings, grouped by the table of their time."""
    earlier = records.earlier_tables.get(tank, ())
    if not earlier:
        yield records.tank_tables[tank], readings
        return
    tables = [*(table for _, table in earlier), records.tank_tables[tank]]
    position = np.searchsorted(np.array([until for until, _ in earlier], TIME), array_of(readings, "time"))
    for number in np.unique(position):
        yield tables[number], readings[position == number]


def counter_changes(
    setups: Sequence[tuple[Period, Ship]], today: Ship
) -> dict[str, tuple[tuple[datetime, Meter], ...]]:
    """For each meter whose unit or roll-over has changed: how it counted until each change, and since the last."""
    entries = [entry for entry in today.earlier if entry.meter and entry.setting in ("unit", "rollover")]
    states: dict[str, list[tuple[datetime, Meter]]] = {}
    for period, ship in setups:
        changes = {entry.until for entry in entries if period.start < entry.until < period.end}
        for until in sorted({*changes, period.end}):
            for meter in ship_before(ship, until, entries).meters:
                known = states.setdefault(meter.id, [])
                if known and (known[-1][1].unit, known[-1][1].rollover) == (meter.unit, meter.rollover):
                    known.pop()
                known.append((until, meter))
    return {name: tuple(known) for name, known in states.items() if len(known) > 1}


def by_counter(records: Records, meter: Meter, readings: pd.DataFrame) -> Iterator[tuple[Meter, pd.DataFrame]]:
    """One meter's readings, grouped by the unit and roll-over of their time, the earliest first."""
    states = records.counter_changes.get(meter.id)
    if states is None:
        yield meter, readings
        return
    changes, times = np.array([until for until, _ in states[:-1]], TIME), array_of(readings, "time")
    is_new = array_of(readings, "Status") == "new"
    position = np.where(is_new, np.searchsorted(changes, times, "right"), np.searchsorted(changes, times, "left"))
    for number in np.unique(position):
        counting = states[number][1].model_dump(include={"unit", "rollover"})
        yield meter.model_copy(update=counting), readings[position == number]
