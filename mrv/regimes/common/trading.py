"""The sums that both emissions trading systems report."""

from collections.abc import Mapping

import numpy as np

from mrv.arrays import Array, Indices, totals
from mrv.grouping import first_rows
from mrv.ledger import GASES, Ledger
from mrv.regimes.common.emissions import EntriesWithGases, fuel_line_numbers
from mrv.regimes.common.sections import GasTotals, TradedFuel

GasesT = dict[str, Array]  # each entry's tonnes, by gas and as "co2eq"


def with_co2eq(gases_t: Mapping[str, Array], warming: Mapping[str, float]) -> GasesT:
    weighted_t = [gases_t[gas] * potential for gas, potential in warming.items()]
    return {**gases_t, "co2eq": np.sum(weighted_t, axis=0)}


def gas_totals(gases_t: GasesT) -> GasTotals:
    totals_t = {gas: float(tonnes.sum()) for gas, tonnes in gases_t.items()}
    return named_gas_totals(totals_t)


def named_gas_totals(totals_t: Mapping[str, float]) -> GasTotals:
    return {
        "co2_t": totals_t["co2"],
        "ch4_t": totals_t.get("ch4"),
        "n2o_t": totals_t.get("n2o"),
        "co2eq_t": totals_t["co2eq"],
    }


def counted_gases_t(named: GasTotals) -> dict[str, float]:
    """Return the tonnes of the gases that count in the year, by gas and as "co2eq"."""
    by_gas = {"co2": named["co2_t"], "ch4": named["ch4_t"], "n2o": named["n2o_t"], "co2eq": named["co2eq_t"]}
    return {gas: tonnes for gas, tonnes in by_gas.items() if tonnes is not None}


def traded_fuels(
    ledger: Ledger, entries: EntriesWithGases, zero_share: Array, warming: Mapping[str, float]
) -> tuple[Indices, list[TradedFuel]]:
    """Return each entry's line, and a line for each fuel and set of factors."""
    is_measured = entries.is_measured(warming)
    line = fuel_line_numbers(entries, GASES, is_measured)
    first = first_rows(line)
    tonnes = totals(line, entries.tonnes, len(first))
    zero_rated_t = totals(line, entries.tonnes * zero_share, len(first))
    fuels: list[TradedFuel] = []
    for number, row in enumerate(first):
        fuels.append(
            {
                "name": ledger.fuels[entries.fuel[row]].name,
                "fuel": entries.fuel[row],
                "slip_pct": float(entries.slip_pct[row]),
                "co2_factor": float(entries.co2_factor[row]),
                "ch4_factor": float(entries.ch4_factor[row]),
                "n2o_factor": float(entries.n2o_factor[row]),
                "factor_source": entries.factor_source[row],
                "measured": bool(is_measured[row]),
                "tonnes": float(tonnes[number]),
                "zero_rated_t": float(zero_rated_t[number]),
            }
        )
    return line, fuels
