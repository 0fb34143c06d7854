"""One fuel may go by two names, as when the crew keep as VLSFO what the supplier's note calls LFO."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.findings import Finding, catalogue
from mrv.frames import among, array_of, widened
from mrv.ledger.bunkering.stock_evidence import burnt_between_t
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.measured import Measured
from mrv.ledger.measuring.method_a import stocktake_balances
from mrv.ledger.measuring.method_b import tank_balances, tank_readings
from mrv.ledger.measuring.method_c import meter_flows
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.log.fuel import family_of, fuel_codes

_ALIKE = 0.25


def logged_fuels(work: Workings, role: str) -> set[str]:
    figures = work.figures
    return set(array_of(figures, "fuel")[(array_of(figures, "role") == role) & (array_of(figures, "tonnes") != 0)])


def instrument_fuels(work: Workings) -> set[str]:
    tables = filter(len, (work.records.soundings, work.records.meters, work.records.exhaust))
    return {code for table in tables for code in fuel_codes(pd.unique(array_of(table, "Fuel_Type")), work.fuels)}


def stocks_of_burnt_fuels(work: Workings) -> dict[str, str]:
    """Each fuel that is burnt and never stocked or measured, with the stock that falls by that much more."""
    burnt, stocked = logged_fuels(work, "consumption"), logged_fuels(work, "stock") | instrument_fuels(work)
    stocks = {}
    for fuel in sorted(burnt - stocked):
        for stock in sorted(stocked):
            if family_of(fuel) and family_of(fuel) == family_of(stock) and _falls_as_burnt(work, stock, fuel):
                stocks[fuel] = stock
    return stocks


def _falls_as_burnt(work: Workings, stock: str, fuel: str) -> bool:
    trial = under_stock_names(replace(work, findings=[]), {fuel: stock})
    role, fuels, users = (array_of(work.figures, name) for name in ("role", "fuel", "user"))
    used_t, burnt_t, renamed_t = 0.0, 0.0, 0.0
    for measured, burners in _uses_of(trial, stock):
        is_burnt = (role == "consumption") & among(users, burners)
        used_t += array_of(measured.periods, "tonnes").sum()
        burnt_t += burnt_between_t(work, is_burnt & (fuels == stock), measured.start, measured.end).sum()
        renamed_t += burnt_between_t(work, is_burnt & (fuels == fuel), measured.start, measured.end).sum()
    error_t = abs(used_t - burnt_t - renamed_t)
    return bool(error_t < _ALIKE * (burnt_t + renamed_t) and error_t < abs(used_t - burnt_t) / 2)


def _uses_of(work: Workings, stock: str) -> list[tuple[Measured, list[str]]]:
    """What measures a fuel, and the log's consumers whose figures each measurement answers to."""
    if balance := stocktake_balances(work).get(stock):
        return [(balance, list(CONSUMER_KINDS))]
    if len(work.records.soundings) and (balance := tank_balances(work, tank_readings(work)).get(stock)):
        return [(balance, list(CONSUMER_KINDS))]
    kinds, counted, uses = {source.id: source.kind for source in work.ship.sources}, set(), []
    for flow in meter_flows(work, work.times) if len(work.records.meters) else ():
        kind = kinds[flow.meter.source]
        if stock in flow.fuels:
            # A consumer's figures are set against the first of its meters only, so that they count once.
            users = [user for user in CONSUMER_KINDS if CONSUMER_KINDS[user] == kind and kind not in counted]
            uses.append((flow.measured.where(array_of(flow.measured.periods, "fuel") == stock), users))
            counted.add(kind)
    return uses


def under_stock_names(work: Workings, stocks: dict[str, str]) -> Workings:
    """The log's figures and the deliveries of each of these fuels, as those of its stock."""
    if not stocks:
        return work
    for fuel, stock in stocks.items():
        message = (
            f"The log burns {fuel}, and the stock or the meters show that much {stock}. They count as one fuel: "
            f"what a delivery note says it is, and {stock} where no note covers it. Use one name for both."
        )
        work.findings.append(Finding(catalogue.FUEL_TWO_NAMES, "warning", message, subject=fuel))

    def renamed(table: pd.DataFrame) -> pd.DataFrame:
        return widened(table, fuel=np.array([stocks.get(fuel, fuel) for fuel in array_of(table, "fuel")], object))

    deliveries = replace(work.deliveries, movements=renamed(work.deliveries.movements))
    return replace(work, figures=renamed(work.figures), deliveries=deliveries)
