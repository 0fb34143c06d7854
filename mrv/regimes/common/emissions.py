"""From the ledger's fuel to gases."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from mrv.frames import array_of, firsts, groups, where, widened
from mrv.law import Law
from mrv.ledger import GASES, Ledger
from mrv.ledger.factors import FactorTable
from mrv.records.settings.ship import Source


def with_gases_by_plan(
    entries: pd.DataFrame, ledger: Ledger, law: Law, day: date, warming: Mapping[str, float]
) -> pd.DataFrame:
    """Each entry takes the law's factors for `day`, and the engine class and certificates of its own plan."""
    tables = [
        with_gases(
            where(entries, array_of(entries, "plan") == number),
            own.sources,
            FactorTable(law, own.records.ship.plan, day),
            warming,
        )
        for number, own in enumerate(ledger.plans)
    ]
    return pd.concat(tables).sort_index() if len(tables) > 1 else tables[0]


def with_gases(
    entries: pd.DataFrame, sources: Mapping[str, Source], table: FactorTable, warming: Mapping[str, float]
) -> pd.DataFrame:
    """Adds the factors, `<gas>_t` for each gas in `warming`, and `co2eq_t`. A measured gas stands as measured."""
    fuel, consumer = array_of(entries, "fuel"), array_of(entries, "consumer")
    pair = groups(fuel, consumer)
    factors = [table.of(fuel[at], sources[consumer[at]]) for at in firsts(pair)]

    def by_entry(values: list[float] | list[str], dtype: type = float) -> np.ndarray:
        return np.array(values, dtype=dtype)[pair]

    columns = {
        "slip_pct": by_entry([each.slip_pct for each in factors]),
        "factor_source": by_entry([each.source for each in factors], object),
    }
    for gas in (gas for gas in GASES if gas in warming):
        columns[f"{gas}_factor"] = by_entry([getattr(each, gas) for each in factors])
        calculated_t = array_of(entries, "tonnes") * by_entry([each.emitted(gas) for each in factors])
        measured_t = array_of(entries, f"measured_{gas}_t")
        columns[f"{gas}_t"] = np.where(np.isnan(measured_t), calculated_t, measured_t)
    return widened(entries, **columns, co2eq_t=sum(columns[f"{gas}_t"] * weight for gas, weight in warming.items()))
