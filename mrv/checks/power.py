"""The check on fuel figures that are more than an engine or a boiler can burn."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrv.arrays import totals
from mrv.checks.review import Position, Review
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.grouping import first_rows, group_numbers
from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import FuelUse
from mrv.performance.engine import REFERENCE_MJ_KG, base_g_kwh, calorific_value_mj_kg, engine_kind
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.settings.ship import Source

# An engine that is overloaded and in poor repair burns the higher of these: a fixed rate, or a multiple of its own.
_MOST_G_KWH = 285.0
_WORST_FACTOR = 1.35


def check_fuel_against_power(review: Review) -> Iterator[Finding]:
    """Check the log's figures, and also the instruments', because a misread counter shows nowhere else."""
    ledger = review.ledger
    yield from _above_power(review, ledger.logged, is_from_log=True)
    if ledger.is_direct.any():
        yield from _above_power(review, ledger.parts.take(ledger.is_direct), is_from_log=False)


def _above_power(review: Review, used: FuelUse, *, is_from_log: bool) -> Iterator[Finding]:
    if not len(used):
        return
    ledger = review.ledger
    event_of_row = ledger.intervals.event[used.interval]
    fuel_of_row, fuels = pd.factorize(used.fuel)
    source_of_row, source_ids = pd.factorize(used.consumer, sort=True)
    # The limit is in tonnes of gas oil. An engine can burn more tonnes of a poorer fuel.
    gas_oil_shares = np.array([min(calorific_value_mj_kg(fuel) / REFERENCE_MJ_KG, 1) for fuel in fuels])
    most_t_h = np.array([_most_t_h(review, ledger.sources[source_id]) for source_id in source_ids])

    group = group_numbers(event_of_row, source_of_row)
    rows = first_rows(group)
    events, consumers = event_of_row[rows], used.consumer[rows]
    tonnes = totals(group, used.tonnes, len(rows))
    gas_oil_t = totals(group, used.tonnes * gas_oil_shares[fuel_of_row], len(rows))
    most_gas_oil_t = most_t_h[source_of_row[rows]] * review.hours[events]

    witness = "the log" if is_from_log else "its instruments"
    for index in np.flatnonzero((gas_oil_t > most_gas_oil_t) & (tonnes > review.thresholds.least_fuel_t)):
        event, source = events[index], ledger.sources[consumers[index]]
        most_t = most_gas_oil_t[index] * tonnes[index] / gas_oil_t[index]
        message = (
            f"According to {witness}, {quoted(consumers[index])} burnt {tonnes[index]:.1f} t in "
            f"{review.hours[event]:.1f} h. That is more than {source.power_kw:.10g} kW can burn. "
            "Check the figure and the time."
        )
        yield finding_at(
            review.place(event),
            catalogue.FUEL_ABOVE_POWER,
            "warning",
            message,
            _column_of_largest_figure(ledger, event, source) if is_from_log else "",
            subject=consumers[index],
            reported=tonnes[index],
            expected=most_t,
            unit="t",
            at_stake_t=tonnes[index] - most_t,
        )


def _most_t_h(review: Review, source: Source) -> float:
    """Return the most gas oil that a source can burn in an hour, or NaN if its power is not known."""
    if source.kind == "main_engine" and review.model.vessel.engine == "steam plant":
        kind = review.model.vessel.engine
    else:
        kind = engine_kind(source, is_usually_slow=False)
    return (source.power_kw or np.nan) * max(_MOST_G_KWH, _WORST_FACTOR * base_g_kwh(kind, None)) / 1e6


def _column_of_largest_figure(ledger: Ledger, event: Position, source: Source) -> str:
    figures = ledger.figures
    users = [user for user, kind in CONSUMER_KINDS.items() if kind == source.kind]
    figures = figures.take((figures.event == event) & np.isin(figures.user, users))
    if not len(figures):
        return ""
    return figures.column[figures.tonnes.argmax()]


CHECKS = (check_fuel_against_power,)
