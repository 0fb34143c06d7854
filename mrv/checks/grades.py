"""Checks densities and temperatures against what is usual for the fuel, and against the readings around them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times, runs
from mrv.checks.causes import sentences
from mrv.checks.habits import merge_habits_by, merge_if_habit
from mrv.checks.review import Review
from mrv.checks.rows import after, before, share_in_doubt
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import TablePlaces
from mrv.grouping import distinct_rows, rows_of_groups
from mrv.ledger.fuel_tables import Measurements
from mrv.measurement.meters import M3_PER_UNIT


class _Range(NamedTuple):
    low: float
    high: float

    def excludes(self, values: Array | float, slack: float = 0.0) -> Mask:
        return np.less(values, self.low - slack) | np.greater(values, self.high + slack)

    def nearest_to(self, value: float) -> float:
        return float(np.clip(value, self.low, self.high))


# These hold at 15 °C, and for the gases as liquids. The oils' upper ends are those of ISO 8217.
_DENSITY_KG_M3 = {
    "HFO": _Range(900, 1010),
    "LFO": _Range(850, 991),
    "MGO": _Range(815, 890),
    "MDO": _Range(830, 900),
    "BIO_DIESEL": _Range(860, 900),
    "HVO": _Range(765, 800),
    "ETHANOL": _Range(785, 810),
    "LPG_PROPANE": _Range(495, 585),
    "LPG_BUTANE": _Range(560, 605),
    **dict.fromkeys(("METHANOL", "BIO_METHANOL", "E_METHANOL"), _Range(785, 800)),
    **dict.fromkeys(("LNG", "BIO_LNG", "E_LNG"), _Range(410, 480)),
    **dict.fromkeys(("NH3", "E_NH3"), _Range(600, 685)),
}
_LOW_SULPHUR_KG_M3 = _Range(840, 1010)  # VLSFO and ULSFO count as HFO, but they may be mostly distillate.
_DISTILLATES = ("MGO", "MDO", "BIO_DIESEL", "HVO")
_TEMPERATURE_C = {
    "Tank": {"HFO": _Range(0, 98), "LFO": _Range(0, 90), **dict.fromkeys(_DISTILLATES, _Range(-15, 60))},
    "Meter": {"HFO": _Range(25, 150), "LFO": _Range(10, 130), **dict.fromkeys(_DISTILLATES, _Range(-5, 70))},
}
_EXPANSION_PER_C = 0.0007


@dataclass(frozen=True)
class _Series:
    """The readings of one column, in order of time, for one tank or volume meter and one fuel."""

    table: pd.DataFrame
    kind: str  # It is "Tank" or "Meter".
    instrument: str
    fuel_name: str
    rows: Indices
    times: Times
    values: Array

    def describe(self, first: int, last: int) -> str:
        """Name the instrument and a run of its readings, to begin a message."""
        if first == last:
            return f"{self.kind} {quoted(self.instrument)}:"
        return f"{self.kind} {quoted(self.instrument)}, in {last - first + 1} readings from this one:"


def _all_series(review: Review, column: str) -> Iterator[_Series]:
    records = review.ledger.records
    mass_meters = {meter.id for meter in review.ship.meters if meter.unit not in M3_PER_UNIT}
    for table, kind in ((records.soundings, "Tank"), (records.meters, "Meter")):
        if not len(table):
            continue
        values, times = table[column].to_numpy(), table["time"].to_numpy()
        has_value = ~np.isnan(values)
        if not has_value.any():
            continue
        instrument_of_row, instruments = pd.factorize(table[kind].to_numpy())
        fuel_of_row, fuel_names = pd.factorize(table["Fuel_Type"].to_numpy())
        for all_rows in rows_of_groups(instrument_of_row, fuel_of_row):
            instrument, fuel_name = instruments[instrument_of_row[all_rows[0]]], fuel_names[fuel_of_row[all_rows[0]]]
            rows = all_rows[has_value[all_rows]]
            if len(rows) and not (kind == "Meter" and instrument in mass_meters):
                rows = rows[np.argsort(times[rows], kind="stable")]
                yield _Series(table, kind, instrument, fuel_name, rows, times[rows], values[rows])


def _is_spike(values: Array, step: float) -> Mask:
    """Mark the single readings that are far from both neighbours, while those agree."""
    previous, following = before(values), after(values)
    return (np.abs(values - (previous + following) / 2) > step) & (np.abs(previous - following) < step / 2)


class _FuelConcerned:
    """The fuel behind the readings of one series. It is prepared once, because thousands of them may be wrong."""

    def __init__(self, review: Review, series: _Series) -> None:
        self._ledger, self._series = review.ledger, series

    @cached_property
    def _levels_t(self) -> Array:
        readings = self._ledger.tank_readings
        by_record = pd.Series(readings.tonnes, readings.record).groupby(level=0).max()
        return by_record.reindex(self._series.table.index[self._series.rows]).to_numpy()

    @cached_property
    def _measurements(self) -> Measurements:
        measurements = self._ledger.measurements
        return measurements.take(measurements.instrument == self._series.instrument)

    def at_t(self, first: int, last: int) -> float:
        """Return the most that a tank held at a run of readings, or what a meter measured up to them."""
        if self._series.kind == "Tank":
            return float(np.nan_to_num(np.fmax.reduce(self._levels_t[first : last + 1], initial=np.nan)))
        measurements, times = self._measurements, self._series.times
        overlaps = (measurements.end >= times[first]) & (measurements.start < times[last])
        return float(np.nansum(np.abs(measurements.tonnes[overlaps])))


def _usual_density_kg_m3(fuel: str | None, fuel_name: str) -> _Range:
    if fuel == "HFO" and "LS" in fuel_name.upper():
        return _LOW_SULPHUR_KG_M3
    return _DENSITY_KG_M3.get(fuel or "", _Range(0, np.inf))


def _density_message(density_kg_m3: float, fuel_name: str, usual: _Range) -> str:
    message = (
        f"A density of {density_kg_m3 / 1000:.4g} t/m³ does not fit {fuel_name}, which has {usual.low / 1000:g} to "
        f"{usual.high / 1000:g} t/m³."
    )
    for other_fuel in ("MGO", "HFO"):
        if not _DENSITY_KG_M3[other_fuel].excludes(density_kg_m3):
            message += f" It would fit {other_fuel}."
    return f"{message} Check the figure and the fuel type."


def check_density_of_notes(review: Review) -> Iterator[Finding]:
    """Find a note's density that does not fit its fuel. The ledger itself reports a density that no fuel has."""
    bunkers, deliveries = review.ledger.records.bunkers, review.ledger.deliveries
    deliveries = deliveries.take(~np.isnan(deliveries.density_15_kg_m3))
    fuel_names = dict(zip(bunkers.index.tolist(), bunkers["Fuel_Type"].tolist(), strict=True))
    findings = []
    for row in distinct_rows(deliveries.record).tolist():
        density_kg_m3, fuel_name = deliveries.density_15_kg_m3[row], fuel_names[deliveries.record[row]]
        usual = _usual_density_kg_m3(deliveries.delivered_as[row], fuel_name)
        if not usual.excludes(density_kg_m3, review.thresholds.density_kg_m3):
            continue
        expected_kg_m3 = usual.nearest_to(density_kg_m3)
        finding = finding_at(
            bunkers.loc[deliveries.record[row]],
            catalogue.DENSITY,
            "warning",
            _density_message(density_kg_m3, fuel_name, usual),
            "Lab_Density_At_15dg" if deliveries.from_laboratory[row] else "Density_At_15dg",
            subject=deliveries.fuel[row],
            reported=density_kg_m3 / 1000,
            expected=expected_kg_m3 / 1000,
            unit="t/m³",
            at_stake_t=abs(deliveries.tonnes[row]) * share_in_doubt(density_kg_m3, expected_kg_m3),
        )
        findings.append(finding)
    yield from merge_habits_by(review, findings, "subject")


def check_density_of_readings(review: Review) -> Iterator[Finding]:
    """Find the densities at a tank or a meter that do not fit the fuel, or that are unlike both their neighbours."""
    fuels = review.ledger.fuels
    for series in _all_series(review, "Density_At_15dg"):
        fuel = fuels.code(series.fuel_name)
        may_be_vapour = series.kind == "Meter" and fuel and fuels[fuel].is_liquefied_gas
        if not may_be_vapour:
            usual = _usual_density_kg_m3(fuel, series.fuel_name)
            yield from merge_if_habit(review, _wrong_densities(review, series, usual))


def _wrong_densities(review: Review, series: _Series, usual: _Range) -> Iterator[Finding]:
    thresholds, densities_kg_m3 = review.thresholds, series.values * 1000
    is_outside = usual.excludes(densities_kg_m3, thresholds.density_kg_m3)
    is_wrong = is_outside | _is_spike(densities_kg_m3, thresholds.density_step_kg_m3)
    # A figure that was copied from a delivery note is judged on that note.
    notes_kg_m3 = review.ledger.deliveries.density_15_kg_m3
    is_wrong &= ~np.isin(densities_kg_m3, notes_kg_m3[usual.excludes(notes_kg_m3)])
    concerned, places = _FuelConcerned(review, series), TablePlaces(series.table)
    # A run of readings that began in an earlier year is reported again in this one.
    for first, last in runs(is_wrong & review.in_period(series.times)):
        density_kg_m3 = densities_kg_m3[first]
        if is_outside[first]:
            expected_kg_m3 = usual.nearest_to(density_kg_m3)
            message = _density_message(density_kg_m3, series.fuel_name, usual)
        else:
            expected_kg_m3 = densities_kg_m3[first - 1]
            message = (
                f"The density is {series.values[first]:.4g} t/m³, between readings of {series.values[first - 1]:.4g} "
                f"and {series.values[first + 1]:.4g} t/m³. Check the figure."
            )
        yield finding_at(
            places.at(series.rows[first]),
            catalogue.DENSITY,
            "warning",
            f"{series.describe(first, last)} {message}",
            "Density_At_15dg",
            subject=series.instrument,
            reported=density_kg_m3 / 1000,
            expected=expected_kg_m3 / 1000,
            unit="t/m³",
            at_stake_t=concerned.at_t(first, last) * share_in_doubt(density_kg_m3, expected_kg_m3),
        )


def check_temperature_of_readings(review: Review) -> Iterator[Finding]:
    """Find the temperatures at a tank or a meter that do not fit the fuel, or that are unlike both their neighbours."""
    for series in _all_series(review, "Temperature_C"):
        usual = _TEMPERATURE_C[series.kind].get(review.ledger.fuels.code(series.fuel_name) or "")
        if usual is not None:
            yield from merge_if_habit(review, _wrong_temperatures(review, series, usual))


def _wrong_temperatures(review: Review, series: _Series, usual: _Range) -> Iterator[Finding]:
    step_c = review.thresholds.temperature_step_c
    is_spike, is_outside = _is_spike(series.values, step_c), usual.excludes(series.values)
    if series.kind == "Meter":
        # A line with no flow cools down.
        has_flowed = np.diff(series.table["Reading"].to_numpy()[series.rows], prepend=np.nan) != 0
        is_spike &= has_flowed & (series.values > before(series.values))
        is_outside &= has_flowed
    concerned, places = _FuelConcerned(review, series), TablePlaces(series.table)
    for first, last in runs((is_spike | is_outside) & review.in_period(series.times)):
        reported_c = series.values[first]
        converted_c = (reported_c - 32) / 1.8
        may_be_fahrenheit = not usual.excludes(converted_c)
        if is_spike[first]:
            expected_c = series.values[first - 1]
            objection = f"the reading before has {expected_c:g} °C"
            may_be_fahrenheit = may_be_fahrenheit and abs(converted_c - expected_c) < step_c / 2
        else:
            expected_c = usual.nearest_to(reported_c)
            objection = f"{usual.low} to {usual.high} °C is usual"
        cause = ""
        if may_be_fahrenheit and reported_c > expected_c:
            expected_c, cause = converted_c, f"It may be in °F, which would be {converted_c:.0f} °C."
        message = f"{series.describe(first, last)} {series.fuel_name} is at {reported_c:g} °C, but {objection}."
        yield finding_at(
            places.at(series.rows[first]),
            catalogue.TEMPERATURE,
            "warning",
            sentences(message, cause, "Check the figure."),
            "Temperature_C",
            subject=series.instrument,
            reported=reported_c,
            expected=expected_c,
            unit="°C",
            at_stake_t=concerned.at_t(first, last) * abs(reported_c - expected_c) * _EXPANSION_PER_C,
        )


def check_density_of_surveys(review: Review) -> Iterator[Finding]:
    """Find a custody transfer survey whose density does not fit LNG."""
    surveys, usual = review.ledger.records.ctms, _DENSITY_KG_M3["LNG"]
    if not len(surveys):
        return
    is_outside = usual.excludes(surveys["Density_kg_m3"].to_numpy(), review.thresholds.density_kg_m3)
    findings = []
    for position in np.flatnonzero(is_outside):
        survey = surveys.iloc[position]
        expected_kg_m3 = usual.nearest_to(survey.Density_kg_m3)
        message = (
            f"A density of {survey.Density_kg_m3:g} kg/m³ does not fit LNG, which has {usual.low} to {usual.high} "
            "kg/m³. Check it against the survey report."
        )
        finding = finding_at(
            survey,
            catalogue.DENSITY,
            "warning",
            message,
            "Density_kg_m3",
            subject="LNG",
            reported=survey.Density_kg_m3,
            expected=expected_kg_m3,
            unit="kg/m³",
            at_stake_t=survey.Volume_m3 * abs(survey.Density_kg_m3 - expected_kg_m3) / 1000,
        )
        findings.append(finding)
    yield from merge_if_habit(review, findings)


CHECKS = (check_density_of_notes, check_density_of_readings, check_temperature_of_readings, check_density_of_surveys)
