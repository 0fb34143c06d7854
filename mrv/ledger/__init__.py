"""The ledger: where each tonne of fuel was burnt, how it was measured, and from which records.

It knows nothing of scope. A regime is a weighting and a sum over its entries.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, totals
from mrv.findings import Finding
from mrv.frames import frame, names_of
from mrv.grouping import first_rows, group_numbers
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
from mrv.times import Period

GASES = ("co2", "ch4", "n2o")


def cargo_measures(intervals: pd.DataFrame) -> list[str]:
    """The measures that these intervals have a `cargo_<measure>` column for, the mandatory ones first."""
    names = (name.removeprefix("cargo_") for name in names_of(intervals) if name.startswith("cargo_"))
    return [name for name in names if name in MEASURES.values()]


@dataclass(frozen=True)
class PlanInForce:
    """One version of the monitoring plan, and the time for which it holds."""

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
    typed_figures: Figures  # the log's fuel figures, one to a row
    typed_deliveries: Deliveries
    itinerary: Itinerary  # `stays` and `voyages` are its tables, unless the ledger is scheduled
    typed_stays: Stays
    typed_voyages: Voyages
    typed_intervals: Intervals
    typed_logged: FuelUse  # the log's own consumption, by interval, consumer and fuel
    typed_measurements: Measurements  # what a method found between two readings
    typed_evidence: Evidence  # the records behind each measurement
    typed_tank_readings: TankReadings  # each sounding's steps from centimetres to tonnes
    typed_parts: Parts  # what each measurement gave to each entry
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
        """Add up a value of each of these entries by interval."""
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
        return (self.typed_parts.method == "C") | (self.typed_parts.method == "D")

    @cached_property
    def typed_entry_of_part(self) -> Indices:
        """The number of the entry that each part goes to."""
        parts = self.typed_parts
        keys = (parts.interval, parts.consumer, parts.fuel, parts.batch, parts.method, parts.estimate, parts.plan)
        # A gas that was measured for only some of an interval needs an entry of its own.
        return group_numbers(*keys, *parts.gases_measured())

    @cached_property
    def typed_entries(self) -> Entries:
        """The parts added up by interval, consumer, fuel batch and method."""
        parts, intervals, entry = self.typed_parts, self.typed_intervals, self.typed_entry_of_part
        first = parts.take(first_rows(entry))
        count = len(first)
        return Entries(
            interval=first.interval,
            consumer=first.consumer,
            fuel=first.fuel,
            batch=first.batch,
            tonnes=totals(entry, parts.tonnes, count),
            method=first.method,
            estimate=first.estimate,
            plan=first.plan,
            measured_co2_t=totals(entry, parts.measured_co2_t, count),
            measured_ch4_t=totals(entry, parts.measured_ch4_t, count),
            measured_n2o_t=totals(entry, parts.measured_n2o_t, count),
            number=np.arange(count),
            start=intervals.start[first.interval],
            end=intervals.end[first.interval],
            voyage=intervals.voyage[first.interval],
            stay=intervals.stay[first.interval],
        )

    @cached_property
    def figures(self) -> pd.DataFrame:
        return frame(self.typed_figures.columns())

    @cached_property
    def deliveries(self) -> pd.DataFrame:
        return frame(self.typed_deliveries.columns())

    @cached_property
    def logged(self) -> pd.DataFrame:
        return frame(self.typed_logged.columns())

    @cached_property
    def measurements(self) -> pd.DataFrame:
        return frame(self.typed_measurements.columns())

    @cached_property
    def parts(self) -> pd.DataFrame:
        return frame(self.typed_parts.columns())

    @cached_property
    def entries(self) -> pd.DataFrame:
        return frame(self.typed_entries.columns())

    @cached_property
    def evidence(self) -> pd.DataFrame:
        return frame(
            self.typed_evidence.columns() | {"table": np.array(CITED_TABLES, object)[self.typed_evidence.table_code]}
        )

    @cached_property
    def tank_readings(self) -> pd.DataFrame:
        return frame(self.typed_tank_readings.columns(), self.typed_tank_readings.record)

    @cached_property
    def entry_of_part(self) -> pd.Series:
        return pd.Series(self.typed_entry_of_part)
