"""The ledger's tables about fuel. Tables refer to one another by row number, and -1 refers to nothing."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mrv.arrays import Array, Indices, Mask, Texts, Times
from mrv.records import schema
from mrv.tables import Table
from mrv.times import TIME

CITED_TABLES = tuple(sorted(schema.BY_NAME))


@dataclass(frozen=True, eq=False)
class Deliveries(Table):
    """Each row adds fuel to a stock or takes fuel from it. The rows are in order of time."""

    time: Times
    fuel: Texts  # the stock that it moves
    delivered_as: Texts  # the fuel that the delivery note names
    batch: Texts  # the delivery note's number
    tonnes: Array  # negative for fuel that leaves the stock
    density_15_kg_m3: Array
    from_laboratory: Mask  # the density is the laboratory's, and not the supplier's
    record: Indices  # the index of its row in `Records.bunkers`
    note: Indices  # the same for the whole delivery, which differs for a blend's component

    def of(self, fuel: str) -> "Deliveries":
        """Return the rows that move this stock."""
        return self.take(self.fuel == fuel)

    def in_order_of_time(self) -> "Deliveries":
        return self.take(np.argsort(self.time, kind="stable"))

    def delivered_until_t(self, times: Times) -> Array:
        """Return the running sum of the tonnes at each time. A delivery at that very time counts."""
        running_t = np.append(0.0, self.tonnes.cumsum())
        return running_t[np.searchsorted(self.time, times, "right")]


@dataclass(frozen=True, eq=False)
class FuelUse(Table):
    """Each row is fuel that one consumer used in one interval. Several rows may be alike in all but their tonnes."""

    interval: Indices
    consumer: Texts  # the id of an emission source
    fuel: Texts
    batch: Texts  # the delivery note's number; empty if the records name none
    tonnes: Array


@dataclass(frozen=True, eq=False)
class AccountedFuel(FuelUse):
    """These are the columns that parts and entries share."""

    method: Texts  # "A", "B", "C", "D", "CTMS", "log" or "estimate"
    estimate: Mask
    plan: Indices  # the position in `Ledger.plans`
    # A gas is NaN unless it was measured in the exhaust.
    measured_co2_t: Array
    measured_ch4_t: Array
    measured_n2o_t: Array

    def measured_t(self, gas: str) -> Array:
        """Return the column of "co2", "ch4" or "n2o"."""
        return {"co2": self.measured_co2_t, "ch4": self.measured_ch4_t, "n2o": self.measured_n2o_t}[gas]

    def scaled(self, share: Array) -> Self:
        """Return this share of each row's tonnes and measured gases."""
        return replace(
            self,
            tonnes=self.tonnes * share,
            measured_co2_t=self.measured_co2_t * share,
            measured_ch4_t=self.measured_ch4_t * share,
            measured_n2o_t=self.measured_n2o_t * share,
        )

    def gases_measured(self) -> list[Mask]:
        """Mark for each gas the rows in which it was measured."""
        return [~np.isnan(gas_t) for gas_t in (self.measured_co2_t, self.measured_ch4_t, self.measured_n2o_t)]


@dataclass(frozen=True, eq=False)
class Parts(AccountedFuel):
    """Each row is what one measurement, or the log, or an estimate gave to one entry."""

    measurement: Indices  # -1 for the log's own figure and for an estimate
    stock: Texts  # the name under which the fuel was measured, while `fuel` says what it was


@dataclass(frozen=True, eq=False)
class Entries(AccountedFuel):
    """There is one row for each interval, consumer and fuel batch, and for each method that had a share in it."""

    number: Indices  # the row's position in `Ledger.entries`, which a subset keeps
    # These four are the interval's.
    start: Times
    end: Times
    voyage: Indices
    stay: Indices


@dataclass(frozen=True, eq=False)
class Measurements(Table):
    """Each row is what a method measured between two readings. An amount that the method does not give is NaN."""

    start: Times
    end: Times
    method: Texts
    fuel: Texts
    consumer: Texts  # empty for a balance of the whole ship's stock
    instrument: Texts  # the meter's id, for method C
    tonnes: Array
    opening_t: Array
    delivered_t: Array
    closing_t: Array
    nitrogen_t: Array  # what was deducted from `tonnes`
    co2_t: Array
    ch4_t: Array
    n2o_t: Array
    density_source: Texts  # such as "on board, supplier"
    estimate: Mask
    stand_in: Mask  # an estimate because a reading is missing, and not because of its density
    contradicted: Mask  # a balance that is wrong by about a delivery, and gives no figure
    logged_t: Array  # for a balance, what the log says that all consumers burnt of the stock


@dataclass(frozen=True, eq=False)
class Evidence(Table):
    """Each row names one record behind one measurement."""

    measurement: Indices
    table_code: NDArray[np.int8]  # the position in CITED_TABLES; a name would be too large for a million readings
    record: Indices  # the index in that table of the Records

    def cites(self, table: str) -> Mask:
        """Return which rows name a record of this table, such as "soundings"."""
        return self.table_code == CITED_TABLES.index(table)

    def by_table(self) -> dict[str, "Evidence"]:
        """Return the rows for each table that is cited, in the order of the tables' names."""
        codes = np.unique(self.table_code).tolist()
        return {CITED_TABLES[code]: self.take(self.table_code == code) for code in codes}


@dataclass(frozen=True, eq=False)
class TankReadings(Table):
    """Each row holds one sounding's steps from centimetres to tonnes. The rows are in order of tank and time."""

    record: Indices  # the index in `Records.soundings`
    time: Times
    tank: Texts
    fuel: Texts
    gauge_cm: Array
    trim_m: Array
    list_deg: Array
    observed_m3: Array
    water_m3: Array
    temperature_c: Array
    density_15_kg_m3: Array
    volume_correction: Array
    tonnes: Array
    source: Indices  # where the density came from, as bits that `source_names` puts into words
    estimate: Mask

    @classmethod
    def empty(cls) -> Self:
        texts, numbers, indices = np.zeros(0, object), np.zeros(0), np.zeros(0, np.intp)
        return cls(
            record=indices,
            time=np.zeros(0, TIME),
            tank=texts,
            fuel=texts,
            gauge_cm=numbers,
            trim_m=numbers,
            list_deg=numbers,
            observed_m3=numbers,
            water_m3=numbers,
            temperature_c=numbers,
            density_15_kg_m3=numbers,
            volume_correction=numbers,
            tonnes=numbers,
            source=indices,
            estimate=np.zeros(0, bool),
        )
