"""What a window of the records lacks for the checks: a last reading, stocktake or density from before its start."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Q

from fleet.clock import aware, naive
from fleet.models import Ship
from mrv.law import current_law
from mrv.measurement.meters import M3_PER_UNIT
from mrv.records import schema
from mrv.records.fuels import Fuels
from mrv.records.log.fuel import log_fuel, note_fuels
from mrv.records.ship_records import Records
from mrv.times import Period, moment
from voyages.store.blocks import readings_in
from voyages.store.changes import Change
from voyages.store.entry_windows import EARLIEST
from voyages.store.thinning import DENSITY_COLUMNS, INSTRUMENT_COLUMNS, texts_of


def earlier_times_needed(ship: Ship, records: Records, window: Period, changes: Sequence[Change]) -> Iterator[datetime]:
    """Yield times before the window that it must take in. `records` are those of the window, with the changes."""
    entered = [change for change in changes if change.record.time and not change.record.is_withdrawn]
    for table, names in _unread_instruments(records, entered):
        former_names = records.ship.former_names("tanks" if table == schema.SOUNDINGS.name else "meters")
        for name in sorted(names):
            spellings = [name, *(former for former, present in former_names.items() if present == name)]
            if time := _last_before(ship, table, window.start, INSTRUMENT_COLUMNS[table], spellings):
                yield time
    fuels = Fuels(current_law(), records.ship.plan)
    for table in _tables_without_density(records, fuels):
        for column in DENSITY_COLUMNS:
            if time := _last_before(ship, table, window.start, column):
                yield time
    if _has_a_first_stocktake(records, fuels, entered):
        yield EARLIEST


def _unread_instruments(records: Records, entered: Sequence[Change]) -> Iterator[tuple[str, set[str]]]:
    """Yield the instruments with no earlier reading in the window: any tank, and the meters that are being entered.

    A tank that is not read keeps its fuel, and so is a part of every stocktake.
    """
    first = min((naive(change.record.time) for change in entered), default=datetime.max)
    soundings, meters = records.soundings, records.meters
    if len(soundings):
        read_tanks = soundings.Tank[soundings.time.to_numpy() < np.datetime64(first)].unique()
        yield schema.SOUNDINGS.name, set(records.tank_tables).difference(read_tanks)
    places = {change.place for change in entered if change.record.table == schema.METERS.name}
    if places:
        first_readings = meters.sort_values("time", kind="stable").drop_duplicates("Meter")
        names = {reading.Meter for reading in first_readings.itertuples() if (reading.file, reading.row) in places}
        yield schema.METERS.name, names


def _tables_without_density(records: Records, fuels: Fuels) -> Iterator[str]:
    """Yield the tables with a volume of a fuel whose density is on none of these readings, and on no delivery note."""
    volume_meters = [meter.id for meter in records.ship.meters if meter.unit in M3_PER_UNIT]
    volumes = {schema.SOUNDINGS.name: records.soundings}
    if volume_meters:
        volumes[schema.METERS.name] = records.meters[records.meters.Meter.isin(volume_meters)]
    for table, readings in volumes.items():
        if readings.empty or records.ship.plan.density == "standard":
            continue
        notes = records.bunkers
        known = set(note_fuels(notes, fuels)[notes[["Density_At_15dg", "Lab_Density_At_15dg"]].notna().any(axis=1)])
        has_density = readings[list(DENSITY_COLUMNS)].notna().any(axis=1)
        known.update(map(fuels.code, readings.Fuel_Type[has_density].unique()))
        if not known.issuperset(map(fuels.code, readings.Fuel_Type.unique())):
            yield table


def _has_a_first_stocktake(records: Records, fuels: Fuels, entered: Sequence[Change]) -> bool:
    """Say whether an entered report gives a stock of a fuel that has no earlier stocktake in the window."""
    reports = [change.record for change in entered if change.record.table == schema.LOG.name]
    reports = [record for record in reports if any("rob" in column.lower() for column in record.cells)]
    if not reports:
        return False
    figures = log_fuel(records.log, records.bunkers, fuels)
    stocks = figures.take(figures.is_stock)
    times = records.log["time"].to_numpy()[stocks.event]
    first_times = {moment(times[stocks.fuel == fuel].min()) for fuel in set(stocks.fuel)}
    return any(naive(record.time) in first_times for record in reports)


def _last_before(ship: Ship, table: str, time: datetime, column: str, names: Collection[str] = ()) -> datetime | None:
    """Return the time of the last earlier reading with one of the names in this column, or else with any text there."""
    has_text = Q(**{f"cells__{column}__in": list(names)}) if names else Q(cells__has_key=column)
    rows = ship.records.filter(has_text, table=table, time__lt=aware(time), is_withdrawn=False)
    times = [naive(record.time) for record in rows.order_by("-time")[:1]]
    times += _last_in_blocks(ship, table, time, column, names)
    return max(times, default=None)


def _last_in_blocks(ship: Ship, table: str, time: datetime, column: str, names: Collection[str]) -> Iterator[datetime]:
    latest = None
    for block in ship.blocks.filter(table=table, start__lt=aware(time)).order_by("-end").iterator(5):
        if latest and naive(block.end) <= latest:
            return
        readings = readings_in(block)
        texts = texts_of(readings, column)
        has_text = pc.is_in(texts, pa.array(list(names), pa.string())) if names else pc.is_valid(texts)
        times = readings.times[has_text.to_numpy(zero_copy_only=False) & (readings.times < np.datetime64(time))]
        if len(times):
            latest = max(moment(times.max()), latest or datetime.min)
            yield latest
