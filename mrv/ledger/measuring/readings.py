"""The rows of the Records' meters, soundings and exhaust, as the typed tables that the methods compute on."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Texts, Times
from mrv.records.fuels import Fuels
from mrv.records.log.fuel import fuel_codes
from mrv.tables import Table


@dataclass(frozen=True, eq=False)
class Readings(Table):
    """Every kind of reading has these columns. A number that was not entered is NaN."""

    table_name: ClassVar[str]  # the table of the Records that the rows come from

    record: Indices  # the row's index in that table
    time: Times
    instrument: Texts  # the id of the meter, of the tank, or of the source whose exhaust is measured
    fuel: Texts
    temperature_c: Array


@dataclass(frozen=True, eq=False)
class VolumeReadings(Readings):
    """These readings may need a density to become tonnes."""

    density_15_t_m3: Array
    observed_density_t_m3: Array  # of a sample, at the sample's temperature
    density_source: Texts  # "on_board", "supplier", "laboratory" or empty


@dataclass(frozen=True, eq=False)
class Soundings(VolumeReadings):
    """The levels are not here, because only the tank's table can turn them into volumes."""

    table_name = "soundings"

    @classmethod
    def from_records(cls, soundings: pd.DataFrame, fuels: Fuels) -> Self:
        return cls(**_shared_columns(soundings, "Tank", fuels), **_density_columns(soundings))


@dataclass(frozen=True, eq=False)
class MeterReadings(VolumeReadings):
    table_name = "meters"

    counter: Array  # in the meter's unit
    is_failed: Mask
    is_new: Mask  # the first reading of a new counter
    pressure_bar: Array
    molar_mass_kg_kmol: Array
    nitrogen_mol_pct: Array

    @classmethod
    def from_records(cls, meters: pd.DataFrame, fuels: Fuels) -> Self:
        status = meters["Status"].to_numpy()
        return cls(
            **_shared_columns(meters, "Meter", fuels),
            **_density_columns(meters),
            counter=meters["Reading"].to_numpy(),
            is_failed=status == "failed",
            is_new=status == "new",
            pressure_bar=meters["Pressure_bar"].to_numpy(),
            molar_mass_kg_kmol=meters["Molar_Mass_kg_kmol"].to_numpy(),
            nitrogen_mol_pct=meters["N2_mol_pct"].to_numpy(),
        )


@dataclass(frozen=True, eq=False)
class ExhaustReadings(Readings):
    """Each row is the mean over the time that ends at it."""

    table_name = "exhaust"

    duration_h: Array
    flow_nm3_h: Array  # at 0 °C and 1.01325 bar
    flow_m3_h: Array  # as it is in the stack
    pressure_bar: Array
    water_pct: Array
    co2_pct: Array
    ch4_ppm: Array
    n2o_ppm: Array

    @classmethod
    def from_records(cls, exhaust: pd.DataFrame, fuels: Fuels) -> Self:
        return cls(
            **_shared_columns(exhaust, "Source", fuels),
            duration_h=exhaust["Duration_h"].to_numpy(),
            flow_nm3_h=exhaust["Flow_Nm3_h"].to_numpy(),
            flow_m3_h=exhaust["Flow_m3_h"].to_numpy(),
            pressure_bar=exhaust["Pressure_bar"].to_numpy(),
            water_pct=exhaust["H2O_pct"].to_numpy(),
            co2_pct=exhaust["CO2_pct"].to_numpy(),
            ch4_ppm=exhaust["CH4_ppm"].to_numpy(),
            n2o_ppm=exhaust["N2O_ppm"].to_numpy(),
        )


def _shared_columns(rows: pd.DataFrame, instrument_column: str, fuels: Fuels) -> dict[str, Any]:
    return {
        "record": np.asarray(rows.index),
        "time": rows["time"].to_numpy(),
        "instrument": rows[instrument_column].to_numpy(),
        "fuel": fuel_codes(rows["Fuel_Type"].to_numpy(), fuels),
        "temperature_c": rows["Temperature_C"].to_numpy(),
    }


def _density_columns(rows: pd.DataFrame) -> dict[str, Any]:
    return {
        "density_15_t_m3": rows["Density_At_15dg"].to_numpy(),
        "observed_density_t_m3": rows["Density_Observed"].to_numpy(),
        "density_source": rows["Density_Source"].to_numpy(),
    }
