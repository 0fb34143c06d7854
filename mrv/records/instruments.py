"""Tanks and meters over time: their names, and the table or unit for which each reading was taken.

A reading at the very time of a change was taken before it, unless it is the first of a new counter.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

import numpy as np
import pandas as pd

from mrv.measurement.tanks import TankTable
from mrv.records import schema
from mrv.records.settings.earlier import ship_before
from mrv.records.settings.ship import Meter, Ship
from mrv.records.ship_records import Records
from mrv.times import TIME, Period


def with_present_names(tables: Mapping[str, pd.DataFrame], ship: Ship) -> dict[str, pd.DataFrame]:
    """Replace the former names of tanks and meters, which any record may use, and so may an explanation."""
    tanks, meters = ship.former_names("tanks"), ship.former_names("meters")
    names_by_column = {"Tank": tanks, "Meter": meters, "Subject": tanks | meters}
    renamed = dict(tables)
    for table in schema.TABLES:
        for column, present_names in names_by_column.items():
            if present_names and column in table.texts:
                rows = renamed[table.name]
                renamed[table.name] = rows.assign(**{column: rows[column].replace(present_names)})
    return renamed


def renamed_as(then: Ship, today: Ship) -> Ship:
    """Give an older set-up today's names for its tanks and meters."""
    sections = {}
    for section in ("tanks", "meters"):
        names = today.former_names(section)
        instruments = getattr(then, section)
        sections[section] = tuple(old.model_copy(update={"id": names.get(old.id, old.id)}) for old in instruments)
    return then.model_copy(update=sections)


def by_tank_table(records: Records, tank: str, readings: pd.DataFrame) -> Iterator[tuple[TankTable, pd.DataFrame]]:
    """Group one tank's readings by the table of their time."""
    earlier = records.earlier_tables.get(tank, ())
    if not earlier:
        yield records.tank_tables[tank], readings
        return
    tables = [*(table for _, table in earlier), records.tank_tables[tank]]
    position = np.searchsorted(np.array([until for until, _ in earlier], TIME), readings["time"].to_numpy())
    for number in np.unique(position):
        yield tables[number], readings[position == number]


def counter_changes(
    setups: Sequence[tuple[Period, Ship]], today: Ship
) -> dict[str, tuple[tuple[datetime, Meter], ...]]:
    """Say how each meter whose unit or roll-over has changed counted until each change, and since the last."""
    entries = [entry for entry in today.earlier if entry.meter and entry.setting in ("unit", "rollover")]
    states: dict[str, list[tuple[datetime, Meter]]] = {}
    for period, ship in setups:
        changes = {entry.until for entry in entries if period.start < entry.until < period.end}
        for until in sorted({*changes, period.end}):
            for meter in ship_before(ship, until, entries).meters:
                history = states.setdefault(meter.id, [])
                if history:
                    _, previous = history[-1]
                    if (previous.unit, previous.rollover) == (meter.unit, meter.rollover):
                        history.pop()
                history.append((until, meter))
    return {name: tuple(history) for name, history in states.items() if len(history) > 1}


def by_counter(records: Records, meter: Meter, readings: pd.DataFrame) -> Iterator[tuple[Meter, pd.DataFrame]]:
    """Group one meter's readings by the unit and roll-over of their time, the earliest first."""
    states = records.counter_changes.get(meter.id)
    if states is None:
        yield meter, readings
        return
    changes, times = np.array([until for until, _ in states[:-1]], TIME), readings["time"].to_numpy()
    is_new = readings["Status"].to_numpy() == "new"
    position = np.where(is_new, np.searchsorted(changes, times, "right"), np.searchsorted(changes, times, "left"))
    for number in np.unique(position):
        counting = states[number][1].model_dump(include={"unit", "rollover"})
        yield meter.model_copy(update=counting), readings[position == number]
