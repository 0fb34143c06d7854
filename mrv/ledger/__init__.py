"""The ledger: where each tonne of fuel was burnt, how it was measured, and from which records.

It knows nothing of scope. A regime is a weighting and a sum over its entries.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Texts, Times, totals
from mrv.findings import Finding
from mrv.frames import among, array_of, firsts, frame, groups, names_of
from mrv.itinerary.tables import Itinerary
from mrv.ledger import typed_timeline
from mrv.ledger.events.preparing import PreparedLog
from mrv.ledger.fuel_tables import (
    CITED_TABLES,
    Deliveries,
    Entries,
    Evidence,
    FuelUse,
    Measurements,
    Parts,
    TankReadings,
)
from mrv.ledger.tables import Intervals, Stays, Voyages
from mrv.ledger.timeline.voyages import voyage_table
from mrv.records.cargo_kinds import MEASURES
from mrv.records.fuels import Fuels
from mrv.records.log.events import DEPARTURE, TRANSFERS
from mrv.records.log.figures import Figures
from mrv.records.log.table import Events
from mrv.records.settings.ship import Source
from mrv.records.ship_records import Records
from mrv.times import TIME, Period

GASES = ("co2", "ch4", "n2o")
MEASURED_GASES = tuple(f"measured_{gas}_t" for gas in GASES)
ENTRY_KEYS = ("interval", "consumer", "fuel", "batch", "method", "estimate", "plan")


def cargo_measures(intervals: pd.DataFrame) -> list[str]:
    """The measures that these intervals have a `cargo_<measure>` column for, the mandatory ones first."""
    names = (name.removeprefix("cargo_") for name in names_of(intervals) if name.startswith("cargo_"))
    return [name for name in names if name in MEASURES.values()]


@dataclass(frozen=True)
class PlanInForce:
    period: Period
    records: Records  # with that time's plan and equipment
    sources: dict[str, Source]


@dataclass(frozen=True)
class Ledger:
    """Tables refer to one another by index, and -1 refers to nothing."""

    records: Records
    plans: tuple[PlanInForce, ...]  # an entry's `plan` is its position here
    fuels: Fuels
    sources: dict[str, Source]  # the plan's, and any that only the log knows
    prepared_log: PreparedLog  # the events before they were cut at the stays
    typed_events: Events  # the log in order of time, without replaced rows
    figures: pd.DataFrame  # its fuel figures, one to a row
    deliveries: pd.DataFrame
    itinerary: Itinerary  # `stays` and `voyages` are its tables, unless the ledger is scheduled
    typed_stays: Stays
    typed_voyages: Voyages
    typed_intervals: Intervals
    logged: pd.DataFrame  # the log's own consumption, by interval, consumer and fuel
    measurements: pd.DataFrame  # what a method found between two readings
    evidence: pd.DataFrame  # the records behind each measurement
    tank_readings: pd.DataFrame  # each sounding's steps from centimetres to tonnes
    parts: pd.DataFrame  # what each measurement gave to each entry
    surplus_notes: frozenset[int]  # copies of other delivery notes, whose fuel never came on board
    findings: tuple[Finding, ...]
    is_scheduled: bool = False  # voyages and stays are a schedule's routes, not the log's

    @cached_property
    def events(self) -> pd.DataFrame:
        return typed_timeline.events_frame(self.typed_events, self.records.log)

    @cached_property
    def stays(self) -> pd.DataFrame:
        return typed_timeline.old_frame(self.typed_stays)

    @cached_property
    def voyages(self) -> pd.DataFrame:
        return typed_timeline.old_frame(self.typed_voyages)

    @cached_property
    def intervals(self) -> pd.DataFrame:
        return typed_timeline.old_frame(self.typed_intervals)

    def voyages_between(self, is_call: Mask) -> Voyages:
        """Return the voyages between these stays, for a regime whose ports of call are not those of EU MRV."""
        return voyage_table(self.itinerary, self.typed_events, self.typed_stays, is_call)

    def by_interval(self, entries: FuelUse | pd.DataFrame, values: Array) -> Array:
        """The sum of the values of these entries, for each interval."""
        return totals(np.asarray(entries.interval), values, len(self.typed_intervals))

    @cached_property
    def declares(self) -> Mask:
        """The events that say what cargo is on board from then on."""
        stays = self.typed_stays
        declares = np.isin(self.typed_events.kind, (DEPARTURE, *TRANSFERS))
        declares[stays.declaring_event[~np.isnat(stays.departure)]] = True
        return declares

    @cached_property
    def is_direct(self) -> Mask:
        """The parts that were measured at their consumer."""
        return among(array_of(self.parts, "method"), ("C", "D"))

    @cached_property
    def entry_of_part(self) -> pd.Series:
        # A gas measured for only part of an interval needs an entry of its own.
        measured = [~np.isnan(array_of(self.parts, column)) for column in MEASURED_GASES]
        return pd.Series(groups(*(array_of(self.parts, key) for key in ENTRY_KEYS), *measured), self.parts.index)

    @cached_property
    def entries(self) -> pd.DataFrame:
        """One row for each interval, consumer and fuel batch, and for each method that had a share in it."""
        parts, entry = self.parts, self.entry_of_part.to_numpy()
        first = firsts(entry)
        columns = {key: array_of(parts, key)[first] for key in ENTRY_KEYS}
        columns |= {name: totals(entry, array_of(parts, name), len(first)) for name in ("tonnes", *MEASURED_GASES)}
        at = self.intervals.index.get_indexer(columns["interval"])
        return frame(
            columns | {name: array_of(self.intervals, name)[at] for name in ("start", "end", "voyage", "stay")}
        )

    @cached_property
    def typed_figures(self) -> Figures:
        return _typed(Figures, self.figures)

    @cached_property
    def typed_deliveries(self) -> Deliveries:
        return _typed(Deliveries, self.deliveries)

    @cached_property
    def typed_logged(self) -> FuelUse:
        return _typed(FuelUse, self.logged)

    @cached_property
    def typed_measurements(self) -> Measurements:
        return _typed(Measurements, self.measurements)

    @cached_property
    def typed_evidence(self) -> Evidence:
        codes = self.evidence.table.cat.set_categories(CITED_TABLES).cat.codes.to_numpy()
        return _typed(Evidence, self.evidence, table_code=codes)

    @cached_property
    def typed_tank_readings(self) -> TankReadings:
        return _typed(TankReadings, self.tank_readings, record=self.tank_readings.index.to_numpy())

    @cached_property
    def typed_parts(self) -> Parts:
        return _typed(Parts, self.parts, stock=array_of(self.parts, "fuel" if self.is_scheduled else "stock", object))

    @cached_property
    def typed_entry_of_part(self) -> Indices:
        return self.entry_of_part.to_numpy()

    @cached_property
    def typed_entries(self) -> Entries:
        return _typed(Entries, self.entries, number=np.arange(len(self.entries)))


def _typed(table_class: Any, table: pd.DataFrame, **columns: Any) -> Any:
    for field in fields(table_class):
        if field.name not in columns:
            dtype = {Array: float, Indices: np.intp, Mask: bool, Times: TIME, Texts: object}[field.type]
            columns[field.name] = array_of(table, field.name, dtype)
    return table_class(**columns)
