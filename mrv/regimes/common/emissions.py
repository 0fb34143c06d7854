"""From the ledger's fuel to gases."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from mrv.arrays import Array, Indices, Mask, Texts
from mrv.grouping import first_rows, group_numbers
from mrv.law import Law
from mrv.ledger import GASES, Ledger
from mrv.ledger.factors import Factors, FactorTable
from mrv.ledger.fuel_tables import Entries
from mrv.tables import Table


@dataclass(frozen=True, eq=False)
class GasColumns(Table):
    """The tonnes emitted. A gas that does not count in the year is NaN."""

    co2_t: Array
    ch4_t: Array
    n2o_t: Array
    co2eq_t: Array

    def gas_t(self, gas: str) -> Array:
        """Return the column of "co2", "ch4", "n2o" or "co2eq"."""
        return {"co2": self.co2_t, "ch4": self.ch4_t, "n2o": self.n2o_t, "co2eq": self.co2eq_t}[gas]


@dataclass(frozen=True, eq=False)
class EntriesWithGases(GasColumns, Entries):
    # The factors are in tonnes of gas for a tonne of fuel.
    co2_factor: Array
    ch4_factor: Array
    n2o_factor: Array
    slip_pct: Array
    factor_source: Texts

    def factor(self, gas: str) -> Array:
        """Return the factors of "co2", "ch4" or "n2o"."""
        return {"co2": self.co2_factor, "ch4": self.ch4_factor, "n2o": self.n2o_factor}[gas]

    def is_measured(self, gases: Iterable[str]) -> Mask:
        """Return which entries had one of these gases measured in the exhaust."""
        return np.any([~np.isnan(self.measured_t(gas)) for gas in gases], axis=0)


def with_gases_by_plan(
    entries: Entries, ledger: Ledger, law: Law, day: date, warming: Mapping[str, float]
) -> EntriesWithGases:
    """Add the gases by the law's factors for `day`, and by the engine class and certificates of each entry's plan."""
    tables = [FactorTable(law, plan.records.ship.plan, day) for plan in ledger.plans]
    group = group_numbers(entries.plan, entries.fuel, entries.consumer)
    factors = []
    for row in first_rows(group):
        plan = entries.plan[row]
        source = ledger.plans[plan].sources[entries.consumer[row]]
        factors.append(tables[plan].of(entries.fuel[row], source))
    return with_gases(entries, factors, group, warming)


def with_gases(
    entries: Entries, factors: Sequence[Factors], group: Indices, warming: Mapping[str, float]
) -> EntriesWithGases:
    """Add the gases in `warming`. `group` is each entry's position in `factors`. A measured gas counts as measured."""
    gases_t = dict.fromkeys(GASES, np.full(len(entries), np.nan))
    co2eq_t = np.zeros(len(entries))
    for gas, potential in warming.items():
        per_tonne = np.array([fuel.emitted(gas) for fuel in factors], float)[group]
        measured_t = entries.measured_t(gas)
        gases_t[gas] = np.where(np.isnan(measured_t), entries.tonnes * per_tonne, measured_t)
        co2eq_t += gases_t[gas] * potential
    return EntriesWithGases(
        **entries.field_values(),
        co2_t=gases_t["co2"],
        ch4_t=gases_t["ch4"],
        n2o_t=gases_t["n2o"],
        co2eq_t=co2eq_t,
        co2_factor=np.array([fuel.co2 for fuel in factors], float)[group],
        ch4_factor=np.array([fuel.ch4 for fuel in factors], float)[group],
        n2o_factor=np.array([fuel.n2o for fuel in factors], float)[group],
        slip_pct=np.array([fuel.slip_pct for fuel in factors], float)[group],
        factor_source=np.array([fuel.source for fuel in factors], object)[group],
    )


def fuel_line_numbers(entries: EntriesWithGases, gases: Iterable[str], is_measured: Mask) -> Indices:
    """Number the entries by their fuel and their factors for these gases, so that a reader can multiply a line out."""
    factors = [entries.factor(gas) for gas in gases]
    return group_numbers(entries.fuel, entries.slip_pct, *factors, entries.factor_source, is_measured)
