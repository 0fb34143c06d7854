"""Densities and temperatures against what is usual for the fuel, and against the readings around them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, runs
from mrv.checks.review import Review
from mrv.checks.rows import after, as_habit, before, in_doubt, of_period
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import Row, array_of, first_of_each, rows_where
from mrv.measurement.meters import M3_PER_UNIT

Range = tuple[float, float]

# At 15 °C, or as a liquid for the gases. The oils' upper ends are those of ISO 8217.
_DENSITY_KG_M3: dict[str, Range] = {
    "HFO": (900, 1010),
    "LFO": (850, 991),
    "MGO": (815, 890),
    "MDO": (830, 900),
    "BIO_DIESEL": (860, 900),
    "HVO": (765, 800),
    "ETHANOL": (785, 810),
    "LPG_PROPANE": (495, 585),
    "LPG_BUTANE": (560, 605),
    **dict.fromkeys(("METHANOL", "BIO_METHANOL", "E_METHANOL"), (785, 800)),
    **dict.fromkeys(("LNG", "BIO_LNG", "E_LNG"), (410, 480)),
    **dict.fromkeys(("NH3", "E_NH3"), (600, 685)),
}
_LIGHTEST_LOW_SULPHUR_KG_M3 = 840.0  # VLSFO and ULSFO count as HFO, but may be mostly distillate
_DISTILLATES = ("MGO", "MDO", "BIO_DIESEL", "HVO")
_TEMPERATURE_C: dict[str, dict[str, Range]] = {
    "Tank": {"HFO": (0, 98), "LFO": (0, 90), **dict.fromkeys(_DISTILLATES, (-15, 60))},
    "Meter": {"HFO": (25, 150), "LFO": (10, 130), **dict.fromkeys(_DISTILLATES, (-5, 70))},
}
_EXPANSION_PER_C = 0.0007


def _usual_kg_m3(fuel: str | None, name: str) -> Range:
    low, high = _DENSITY_KG_M3.get(fuel or "", (0, np.inf))
    return (min(low, _LIGHTEST_LOW_SULPHUR_KG_M3) if "LS" in name.upper() and fuel == "HFO" else low), high


def _outside(values: Any, usual: Range, slack: float = 0.0) -> Any:
    return (values < usual[0] - slack) | (values > usual[1] + slack)


def _density_words(density_kg_m3: float, name: str, usual: Range) -> str:
    fits = next((fuel for fuel in ("MGO", "HFO") if not _outside(density_kg_m3, _DENSITY_KG_M3[fuel])), "")
    return (
        f"A density of {density_kg_m3 / 1000:.4g} t/m³ does not fit {name}, which has {usual[0] / 1000:g} to "
        f"{usual[1] / 1000:g}.{f' It would fit {fits}.' * bool(fits)} Check the figure and the fuel type."
    )


def density_on_notes(review: Review) -> Iterator[Finding]:
    """A density that no fuel has is a `delivery-density` finding of the ledger's."""
    ledger, slack = review.ledger, review.limits.density_kg_m3
    notes, bunkers = ledger.deliveries, ledger.records.bunkers
    given = ~np.isnan(array_of(notes, "density_15_kg_m3"))
    names = dict(zip(bunkers.index, array_of(bunkers, "Fuel_Type"), strict=True))
    found: dict[str, list[Finding]] = {}
    for note in (Row(notes, at) for at in first_of_each(notes, given, "record")):
        usual = _usual_kg_m3(note.delivered_as, name := names[note.record])
        if _outside(note.density_15_kg_m3, usual, slack):
            expected = float(np.clip(note.density_15_kg_m3, *usual))
            finding = finding_at(
                bunkers.loc[note.record],
                catalogue.DENSITY,
                "warning",
                _density_words(note.density_15_kg_m3, name, usual),
                "Lab_Density_At_15dg" if note.from_laboratory else "Density_At_15dg",
                subject=note.fuel,
                reported=note.density_15_kg_m3 / 1000,
                expected=expected / 1000,
                unit="t/m³",
                at_stake_t=abs(note.tonnes) * in_doubt(note.density_15_kg_m3, expected),
            )
            found.setdefault(note.fuel, []).append(finding)
    for same_fuel in found.values():
        yield from as_habit(review, same_fuel)


def _series(review: Review, column: str) -> Iterator[tuple[pd.DataFrame, str, str, str, Indices]]:
    """The rows, in order of time, that give this figure for one tank or volume meter and one fuel."""
    records = review.ledger.records
    by_mass = {meter.id for meter in review.ship.meters if meter.unit not in M3_PER_UNIT}
    for table, kind in ((records.soundings, "Tank"), (records.meters, "Meter")):
        if len(table) and (given := ~np.isnan(array_of(table, column))).any():
            times = array_of(table, "time")
            for (instrument, name), rows in table.groupby([kind, "Fuel_Type"], sort=False).indices.items():
                if (kind == "Tank" or instrument not in by_mass) and len(rows := rows[given[rows]]):
                    yield table, kind, instrument, name, rows[np.argsort(times[rows], kind="stable")]


def _is_due(review: Review, table: pd.DataFrame, rows: Indices) -> Mask:
    """A run of readings that began in an earlier year is told again in this one."""
    return of_period(review, array_of(table, "time")[rows])


def _spikes(values: Array, step: float) -> Mask:
    """Single readings far from both neighbours, while those agree."""
    around = (before(values) + after(values)) / 2
    return (np.abs(values - around) > step) & (np.abs(before(values) - after(values)) < step / 2)


def _rests_on_t(review: Review, table: pd.DataFrame, kind: str, rows: Indices) -> float:
    """The most that a tank held at these readings, or what a meter measured up to them."""
    ledger = review.ledger
    if kind == "Tank":
        return float(np.nan_to_num(ledger.tank_readings.tonnes.reindex(table.index[rows]).astype(float).max()))
    own, times = ledger.measurements[ledger.measurements.instrument == table.Meter.iloc[rows[0]]], table.time.iloc[rows]
    return float(own.tonnes[(own.end >= times.min()) & (own.start < times.max())].abs().sum())


def density_of_readings(review: Review) -> Iterator[Finding]:
    limits, notes_kg_m3 = review.limits, array_of(review.ledger.deliveries, "density_15_kg_m3")
    for table, kind, instrument, name, rows in _series(review, "Density_At_15dg"):
        fuel, values = review.ledger.fuels.code(name), array_of(table, "Density_At_15dg")[rows] * 1000
        if fuel and review.ledger.fuels[fuel].is_liquefied_gas and kind == "Meter":
            continue  # it may be vapour
        usual, found = _usual_kg_m3(fuel, name), []
        outside = _outside(values, usual, limits.density_kg_m3)
        wrong = outside | _spikes(values, limits.density_step_kg_m3)
        # A figure taken from a delivery note is judged there.
        for first, last in runs(
            wrong & _is_due(review, table, rows) & ~np.isin(values, notes_kg_m3[_outside(notes_kg_m3, usual)])
        ):
            value = values[first]
            if outside[first]:
                expected, words = float(np.clip(value, *usual)), _density_words(value, name, usual)
            else:
                expected = values[first - 1]
                words = (
                    f"The density is {value / 1000:.4g} t/m³, between readings of {expected / 1000:.4g} and "
                    f"{values[first + 1] / 1000:.4g}. Check the figure."
                )
            stake_t = _rests_on_t(review, table, kind, rows[first : last + 1]) * in_doubt(value, expected)
            details = {"reported": value / 1000, "expected": expected / 1000, "unit": "t/m³", "at_stake_t": stake_t}
            message = f"{_where(kind, instrument, last - first)}: {words}"
            row = table.iloc[rows[first]]
            found.append(
                finding_at(row, catalogue.DENSITY, "warning", message, "Density_At_15dg", subject=instrument, **details)
            )
        yield from as_habit(review, found)


def temperature_of_readings(review: Review) -> Iterator[Finding]:
    for table, kind, instrument, name, rows in _series(review, "Temperature_C"):
        usual = _TEMPERATURE_C[kind].get(review.ledger.fuels.code(name) or "")
        if usual is None:
            continue
        values, found = array_of(table, "Temperature_C")[rows], []
        spikes, outside = _spikes(values, review.limits.temperature_step_c), _outside(values, usual)
        if kind == "Meter":  # a line with no flow cools down
            flowed = np.diff(array_of(table, "Reading")[rows], prepend=np.nan) != 0
            spikes &= flowed & (values > before(values))
            outside &= flowed
        for first, last in runs((spikes | outside) & _is_due(review, table, rows)):
            value, celsius = values[first], (values[first] - 32) / 1.8
            expected = values[first - 1] if spikes[first] else float(np.clip(value, *usual))
            is_fahrenheit = value > expected and not _outside(celsius, usual)
            is_fahrenheit &= not spikes[first] or abs(celsius - expected) < review.limits.temperature_step_c / 2
            against = f"the reading before has {expected:g}" if spikes[first] else f"{usual[0]} to {usual[1]} is usual"
            message = (
                f"{_where(kind, instrument, last - first)}: {name} is at {value:g} °C, where {against}."
                f"{f' It may be in °F, which would be {celsius:.0f} °C.' * bool(is_fahrenheit)} Check the figure."
            )
            expected = celsius if is_fahrenheit else expected
            share = abs(value - expected) * _EXPANSION_PER_C
            stake_t = _rests_on_t(review, table, kind, rows[first : last + 1]) * share
            details = {"subject": instrument, "reported": value, "expected": expected, "at_stake_t": stake_t}
            row = table.iloc[rows[first]]
            found.append(
                finding_at(row, catalogue.TEMPERATURE, "warning", message, "Temperature_C", unit="°C", **details)
            )
        yield from as_habit(review, found)


def _where(kind: str, instrument: str, more: int) -> str:
    return f"{kind} {quoted(instrument)}{f', on {more + 1} readings from here' * (more > 0)}"


def density_of_surveys(review: Review) -> Iterator[Finding]:
    surveys, usual = review.ledger.records.ctms, _DENSITY_KG_M3["LNG"]
    found = []
    for row in rows_where(surveys, _outside(array_of(surveys, "Density_kg_m3"), usual, review.limits.density_kg_m3)):
        expected = float(np.clip(row.Density_kg_m3, *usual))
        message = (
            f"A density of {row.Density_kg_m3:g} kg/m³ does not fit LNG, which has {usual[0]} to {usual[1]}. "
            "Check it against the survey report."
        )
        stake_t = row.Volume_m3 * abs(row.Density_kg_m3 - expected) / 1000
        values = {"reported": row.Density_kg_m3, "expected": expected, "unit": "kg/m³", "at_stake_t": stake_t}
        found.append(finding_at(row, catalogue.DENSITY, "warning", message, "Density_kg_m3", subject="LNG", **values))
    yield from as_habit(review, found)


CHECKS = (density_on_notes, density_of_readings, temperature_of_readings, density_of_surveys)
