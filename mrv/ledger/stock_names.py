"""One fuel may go by two names, as when the crew keep as VLSFO what the supplier's note calls LFO."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.findings import Finding
from mrv.frames import array_of, widened
from mrv.ledger.method_a import logged_stocks_t
from mrv.ledger.workings import Workings
from mrv.records.log_fuel import fuel_codes
from mrv.records.named_blends import named_blend

_FAMILIES = {"HFO": "residual", "LFO": "residual", "MGO": "distillate", "MDO": "distillate"}
_ALIKE = 0.25


def family_of(fuel: str) -> str:
    """Fuels of one family may share their tanks. It is empty for a fuel that shares them with no other."""
    blend = named_blend(fuel)
    return _FAMILIES.get(blend.fossil if blend else fuel, "")


def logged_fuels(work: Workings, role: str) -> set[str]:
    figures = work.figures
    return set(array_of(figures, "fuel")[(array_of(figures, "role") == role) & (array_of(figures, "tonnes") != 0)])


def instrument_fuels(work: Workings) -> set[str]:
    tables = filter(len, (work.records.soundings, work.records.meters, work.records.exhaust))
    return {code for table in tables for code in fuel_codes(pd.unique(array_of(table, "Fuel_Type")), work.fuels)}


def stocks_of_burnt_fuels(work: Workings) -> dict[str, str]:
    """Each fuel that is burnt and never stocked, with the stock that falls by as much and is never burnt."""
    burnt, stocked = logged_fuels(work, "consumption"), logged_fuels(work, "stock")
    stocks = {}
    for fuel in sorted(burnt - stocked):
        for stock in sorted(stocked - burnt):
            is_related = family_of(fuel) and family_of(fuel) == family_of(stock)
            if is_related and fuel not in instrument_fuels(work) and _falls_as_burnt(work, stock, fuel):
                stocks[fuel] = stock
    return stocks


def _falls_as_burnt(work: Workings, stock: str, fuel: str) -> bool:
    stock_t = logged_stocks_t(work)[stock]
    first, last = np.flatnonzero(~np.isnan(stock_t))[[0, -1]]
    movements, figures = work.deliveries.movements, work.figures
    is_between = (movements.time > work.times[first]) & (movements.time <= work.times[last])
    used_t = stock_t[first] - stock_t[last] + movements.tonnes[is_between & movements.fuel.isin([stock, fuel])].sum()
    is_burnt = (figures.role == "consumption") & (figures.fuel == fuel) & figures.event.between(first + 1, last)
    burnt_t = figures.tonnes[is_burnt].sum()
    return bool(abs(used_t - burnt_t) < _ALIKE * burnt_t)


def under_stock_names(work: Workings, stocks: dict[str, str]) -> Workings:
    """The log's figures and the deliveries of each of these fuels, as those of its stock."""
    if not stocks:
        return work
    for fuel, stock in stocks.items():
        message = (
            f"The log burns {fuel} and keeps a stock of {stock}, which falls by as much. They count as one fuel: "
            f"what a delivery note says it is, and {stock} where no note covers it. Use one name for both."
        )
        work.findings.append(Finding("fuel-two-names", "warning", message, subject=fuel))

    def renamed(table: pd.DataFrame) -> pd.DataFrame:
        return widened(table, fuel=np.array([stocks.get(fuel, fuel) for fuel in array_of(table, "fuel")], object))

    deliveries = replace(work.deliveries, movements=renamed(work.deliveries.movements))
    return replace(work, figures=renamed(work.figures), deliveries=deliveries)
