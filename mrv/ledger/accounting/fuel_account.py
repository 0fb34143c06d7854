"""The fuel side of the ledger: run the methods, and finish their parts."""

from dataclasses import dataclass, replace

import numpy as np

from mrv.arrays import Array, Times, divide, totals
from mrv.errors import Fault, InputError
from mrv.ledger import GASES
from mrv.ledger.accounting.allocation import Allocation, Cells, PartsByPiece
from mrv.ledger.accounting.blends import by_component
from mrv.ledger.accounting.estimates import estimate_gaps, remark_on_missing_reports
from mrv.ledger.accounting.grades import by_grade
from mrv.ledger.accounting.settlement import MethodResults, Settlement
from mrv.ledger.fuel_tables import Evidence, FuelUse, Measurements, Parts, TankReadings
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.inputs.sources import consumption_by_source
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import Measured, nothing_measured
from mrv.ledger.measuring.surveys import Surveys
from mrv.ledger.tables import Intervals
from mrv.records.settings.ship import Source


@dataclass(frozen=True)
class FuelAccount:
    """The ledger's tables about fuel, under one plan."""

    parts: Parts
    logged: FuelUse
    measurements: Measurements
    evidence: Evidence
    tank_readings: TankReadings
    surplus_notes: frozenset[int]


def account_for_fuel(
    inputs: LedgerInputs, sources: dict[str, Source], surveys: Surveys, intervals: Intervals, edges: Times
) -> FuelAccount:
    """Find what each consumer burnt in each interval. Raises InputError if no record gives any fuel."""
    consumption = consumption_by_source(inputs, sources)
    results = MethodResults(LogWitness(inputs, sources, consumption), surveys, edges)
    grid = Allocation(intervals, edges, results.all(), consumption, sources, inputs.fuels)
    settlement = Settlement(inputs, sources, results, grid)
    settlement.settle()
    if len(intervals) and not grid.settled.any() and not inputs.figures.is_consumption.any():
        cause = f"there are no consumption figures, and no readings for method {inputs.ship.plan.method}."
        raise InputError([Fault(inputs.events.file[0], cause, 1, "ME_Consumption_HFO or the like")])
    estimate_gaps(inputs, sources, grid, intervals, settlement.is_instrumented)
    remark_on_missing_reports(inputs, grid, intervals)

    _add_parts_for_gases(settlement)
    parts = _without_empty_parts(_with_measured_gases(settlement, grid.parts()))
    measurements, evidence = _measurement_tables(grid)
    parts = by_component(inputs, by_grade(inputs, parts, grid, measurements), grid, sources)
    final_parts = Parts.concatenate([parts])  # This leaves the pieces out.
    return FuelAccount(final_parts, grid.logged(), measurements, evidence, results.tank_readings, grid.surplus_notes)


def _gases_to_measure(settlement: Settlement, name: str) -> tuple[str, ...]:
    """Return the gases that the plan measures in this source's exhaust."""
    source = settlement.sources[name]
    if settlement.inputs.ship.method_of(source) == "D":
        return GASES
    return source.measured_gases


def _add_parts_for_gases(settlement: Settlement) -> None:
    """Add parts without fuel, to cite the readings and to carry a gas that was measured while no fuel is on record."""
    grid = settlement.grid
    for name, gases in settlement.results.exhaust.items():
        period_of_piece = grid.period_of_pieces(gases)
        piece = np.flatnonzero(period_of_piece >= 0)
        if _gases_to_measure(settlement, name) and len(piece):
            period, count = period_of_piece[piece], len(piece)
            cells = Cells(
                grid.fuel_index(gases.periods.fuel)[period], np.full(count, grid.consumers.index(name)), piece
            )
            grid.add(cells, np.zeros(count), "D", np.zeros(count, bool), measurement=grid.enter(gases) + period)


def _with_measured_gases(settlement: Settlement, parts: PartsByPiece) -> PartsByPiece:
    """Share each gas that was measured in the exhaust among the parts. It is reported in place of fuel times factor."""
    if not settlement.results.exhaust:
        return parts
    gases_t = {gas: np.full(len(parts), np.nan) for gas in GASES}
    for name, gases in settlement.results.exhaust.items():
        is_of_source = parts.consumer == name
        for gas, tonnes in _gases_of_source_t(settlement, name, gases, parts.take(is_of_source)).items():
            gases_t[gas][is_of_source] = tonnes
    return replace(parts, measured_co2_t=gases_t["co2"], measured_ch4_t=gases_t["ch4"], measured_n2o_t=gases_t["n2o"])


def _gases_of_source_t(settlement: Settlement, name: str, gases: Measured, parts: PartsByPiece) -> dict[str, Array]:
    """Return each gas for each part of one source. CO2 goes by the parts' carbon, and the others by their mass."""
    grid, periods = settlement.grid, gases.periods
    period, share_within = grid.period_of_pieces(gases)[parts.piece], grid.share_within_log(gases)
    is_by_method_d = np.isin(parts.piece, parts.piece[(parts.method == "D") & (parts.tonnes != 0)])
    fuel_t = np.maximum(parts.tonnes, 0.0)
    co2_t = fuel_t * settlement.co2_per_tonne[grid.fuel_index(parts.fuel), grid.consumers.index(name), parts.piece]
    amounts_and_weights = {
        "co2": (periods.co2_t, co2_t),
        "ch4": (periods.ch4_t, fuel_t),
        "n2o": (periods.n2o_t, fuel_t),
    }
    gases_t = {}
    for gas, (amount_t, weight) in amounts_and_weights.items():
        # In a period with no fuel, the gas goes by time.
        has_fuel = np.append(totals(period, weight, len(periods)) > 0, True)[period]
        weight = np.where(has_fuel, weight, grid.hours[parts.piece])
        per_weight_t = divide(amount_t * share_within, totals(period, weight, len(periods)))
        counts = is_by_method_d | (gas in _gases_to_measure(settlement, name))
        gases_t[gas] = np.where(counts, weight * np.append(per_weight_t, np.nan)[period], np.nan)
    return gases_t


def _without_empty_parts(parts: PartsByPiece) -> PartsByPiece:
    has_gas = np.any([np.abs(parts.measured_t(gas)) > 0 for gas in GASES], axis=0)
    return parts.take((parts.tonnes != 0) | has_gas)


def _measurement_tables(grid: Allocation) -> tuple[Measurements, Evidence]:
    """Join all the measurements that were entered, and number their evidence to match."""
    periods, evidence, first_number = [], [], 0
    for measured in grid.measurements or [nothing_measured()]:
        periods.append(_with_logged_fuel(grid, measured))
        evidence.append(replace(measured.evidence, measurement=measured.evidence.measurement + first_number))
        first_number += len(measured.periods)
    return Measurements.concatenate(periods), Evidence.concatenate(evidence)


def _with_logged_fuel(grid: Allocation, measured: Measured) -> Measurements:
    """Add to a balance of the whole stock what the log says that all consumers burnt of it."""
    periods = measured.periods
    if not len(periods) or periods.consumer[0]:
        return periods
    period = grid.period_of_pieces(measured)
    is_logged = totals(period, grid.is_logged.sum(axis=(0, 1)), len(periods)) > 0
    logged_t = totals(period, grid.logged_t[grid.fuels.index(periods.fuel[0])].sum(axis=0), len(periods))
    return replace(periods, logged_t=np.where(is_logged, logged_t, np.nan))
