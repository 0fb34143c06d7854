"""The fuel side of the ledger: run the methods, and finish their parts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Times, divide, totals
from mrv.errors import Fault, InputError
from mrv.frames import array_of, arrays_of, frame, joined, names_of, where, widened
from mrv.ledger import GASES, MEASURED_GASES
from mrv.ledger.accounting.allocation import Allocation
from mrv.ledger.accounting.blends import by_component
from mrv.ledger.accounting.estimates import estimate_gaps, remark_on_missing_reports
from mrv.ledger.accounting.grades import by_grade
from mrv.ledger.accounting.settlement import Measurements, Settlement
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.inputs.sources import consumption_by_source
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import cited_tables, nothing_measured
from mrv.records.settings.ship import Source


@dataclass(frozen=True)
class FuelAccount:
    parts: pd.DataFrame
    logged: pd.DataFrame
    measurements: pd.DataFrame
    evidence: pd.DataFrame
    tank_readings: pd.DataFrame
    surplus_notes: frozenset[int]


def account_for_fuel(
    work: Workings, sources: dict[str, Source], surveys: pd.DataFrame, intervals: pd.DataFrame, edges: Times
) -> FuelAccount:
    consumption = consumption_by_source(work, sources)
    found = Measurements(LogWitness(work, sources, consumption), surveys, edges)
    book = Allocation(intervals, edges, found.all(), consumption, sources, work.fuels)
    settlement = Settlement(work, sources, found, book)
    settlement.settle()
    if len(intervals) and not book.settled.any() and not (work.figures.role == "consumption").any():
        cause = f"there are no consumption figures, and no readings for method {work.ship.plan.method}."
        raise InputError([Fault(work.events.file[0], cause, 1, "ME_Consumption_HFO or the like")])
    estimate_gaps(work, sources, book, intervals, settlement.instrumented)
    remark_on_missing_reports(work, book, intervals)
    parts = _with_measured_gases(settlement)
    has_gas = np.any([np.abs(array_of(parts, name)) > 0 for name in MEASURED_GASES], axis=0)
    parts = where(parts, (array_of(parts, "tonnes") != 0) | has_gas)
    measurements, evidence = _measurement_tables(book)
    # `stock` keeps the name under which the fuel was measured, while `fuel` becomes what it was.
    parts = by_grade(work, widened(parts, stock=array_of(parts, "fuel")), book, measurements)
    pure = arrays_of(by_component(work, parts, book, sources))
    return FuelAccount(
        frame({name: own for name, own in pure.items() if name != "piece"}),
        book.logged(),
        measurements,
        evidence,
        found.tank_readings,
        book.surplus_notes,
    )


def _measured_gases(settlement: Settlement, name: str) -> tuple[str, ...]:
    source = settlement.sources[name]
    return GASES if settlement.work.ship.method_of(source) == "D" else source.measured_gases


def _with_measured_gases(settlement: Settlement) -> pd.DataFrame:
    """A gas measured in the exhaust is reported as measured, in place of fuel times factor."""
    book, exhaust = settlement.book, settlement.found.exhaust
    for name, gases in exhaust.items():
        # These empty parts cite the readings, and carry a gas that was measured while no fuel is on record.
        period = book.period_of_pieces(gases)
        piece = np.flatnonzero(period >= 0)
        if _measured_gases(settlement, name) and len(piece):
            cell = (
                book.fuel_index(gases.periods.fuel)[period[piece]],
                np.full(len(piece), book.consumers.index(name)),
                piece,
            )
            book.add(cell, "", np.zeros(len(piece)), "D", False, book.enter(gases) + period[piece])
    parts = book.parts()
    columns = {gas: np.full(len(parts), np.nan) for gas in GASES}
    for name, gases in exhaust.items():
        rows = np.flatnonzero(parts.consumer == name)
        own = parts.iloc[rows]
        piece, count = own.piece.to_numpy(), len(gases.periods)
        period, inside = book.period_of_pieces(gases)[piece], book.share_within_log(gases)
        by_method_d = np.isin(piece, piece[(own.method == "D") & (own.tonnes != 0)])
        co2_per_tonne = settlement.co2_per_tonne[book.fuel_index(own.fuel), book.consumers.index(name), piece]
        for gas in GASES:
            weight = np.maximum(own.tonnes.to_numpy(), 0.0) * (co2_per_tonne if gas == "co2" else 1.0)
            weights = np.append(totals(period, weight, count), 1.0)[period]
            weight = np.where(weights > 0, weight, book.hours[piece])
            per_weight = divide(gases.periods[f"{gas}_t"].to_numpy() * inside, totals(period, weight, count))
            applies = by_method_d | (gas in _measured_gases(settlement, name))
            columns[gas][rows] = np.where(applies, weight * np.append(per_weight, np.nan)[period], np.nan)
    return widened(parts, **dict(zip(MEASURED_GASES, columns.values(), strict=True)))


def _measurement_tables(book: Allocation) -> tuple[pd.DataFrame, pd.DataFrame]:
    periods, logged, evidence, numbers, first = [], [], [], [], 0
    for measured in book.measurements or [nothing_measured()]:
        # For a balance of the whole stock, what the log says that all consumers burnt of it.
        period, count = book.period_of_pieces(measured), len(measured.periods)
        logged_t = np.full(count, np.nan)
        if count and not array_of(measured.periods, "consumer")[0]:
            fuel = book.fuels.index(array_of(measured.periods, "fuel")[0])
            is_logged = totals(period, book.is_logged.sum(axis=(0, 1)), count) > 0
            logged_t = np.where(is_logged, totals(period, book.logged_t[fuel].sum(axis=0), count), np.nan)
        periods.append(measured.periods)
        logged.append(logged_t)
        evidence.append(measured.evidence)
        numbers.append(array_of(measured.evidence, "period") + first)
        first += count
    return (
        frame(joined(periods, names_of(periods[0])) | {"logged_t": np.concatenate(logged)}),
        frame(
            {"measurement": np.concatenate(numbers), "table": cited_tables(evidence), **joined(evidence, ["record"])}
        ),
    )
