"""One fuel may go by two names, as when the crew keep as VLSFO what the supplier's note calls LFO."""

from dataclasses import replace
from itertools import product

import numpy as np

from mrv.arrays import Texts
from mrv.findings import Finding, catalogue
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.measured import Measured
from mrv.ledger.measuring.method_a import stocktake_balances
from mrv.ledger.measuring.method_b import tank_balances
from mrv.ledger.measuring.method_c import meter_flows
from mrv.ledger.measuring.tank_readings import tank_readings
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.log.fuel import family_of

_ALIKE = 0.25  # The stock may differ from the log by this share, and still be of the same fuel.


def burnt_fuels(inputs: LedgerInputs) -> set[str]:
    """Return the fuels of which the log gives any consumption."""
    figures = inputs.figures
    return set(figures.fuel[figures.is_consumption & (figures.tonnes != 0)])


def stocked_fuels(inputs: LedgerInputs) -> set[str]:
    """Return the fuels of which the log gives any stock, or that any reading names."""
    figures = inputs.figures
    return set(figures.fuel[figures.is_stock & (figures.tonnes != 0)]) | inputs.instrument_fuels


def stocks_of_burnt_fuels(inputs: LedgerInputs) -> dict[str, str]:
    """Return each fuel that is burnt and never stocked or measured, with the stock that falls by that much more."""
    stocked = stocked_fuels(inputs)
    stocks = {}
    for fuel, stock in product(sorted(burnt_fuels(inputs) - stocked), sorted(stocked)):
        if family_of(fuel) and family_of(fuel) == family_of(stock) and _falls_as_burnt(inputs, stock, fuel):
            stocks[fuel] = stock
    return stocks


def _falls_as_burnt(inputs: LedgerInputs, stock: str, fuel: str) -> bool:
    """Return whether the stock fits the log much better when the log's `fuel` counts as a part of it."""
    trial, figures = under_stock_names(replace(inputs, findings=[]), {fuel: stock}), inputs.figures
    used_t, burnt_t, renamed_t = 0.0, 0.0, 0.0
    for measured, users in _uses_of(trial, stock):
        is_burnt = figures.is_consumption & np.isin(figures.user, users)
        used_t += measured.periods.tonnes.sum()
        burnt_t += inputs.logged_between_t(is_burnt & (figures.fuel == stock), measured.start, measured.end).sum()
        renamed_t += inputs.logged_between_t(is_burnt & (figures.fuel == fuel), measured.start, measured.end).sum()
    error_t = abs(used_t - burnt_t - renamed_t)
    return bool(error_t < _ALIKE * (burnt_t + renamed_t) and error_t < abs(used_t - burnt_t) / 2)


def _uses_of(inputs: LedgerInputs, stock: str) -> list[tuple[Measured, list[str]]]:
    """Return what measures a fuel, each with the log's consumers whose figures it is to be compared with."""
    balances = stocktake_balances(inputs)
    if stock not in balances and len(inputs.records.soundings):
        balances = tank_balances(inputs, tank_readings(inputs))
    if stock in balances:
        return [(balances[stock], list(CONSUMER_KINDS))]
    if not len(inputs.records.meters):
        return []
    kind_of_source = {source.id: source.kind for source in inputs.ship.sources}
    uncounted_users, uses = list(CONSUMER_KINDS), []
    for flow in meter_flows(inputs, inputs.times):
        if stock in flow.fuels:
            # A consumer's figures are set against the first of its meters only, so that they count once.
            users = [user for user in uncounted_users if CONSUMER_KINDS[user] == kind_of_source[flow.meter.source]]
            uncounted_users = [user for user in uncounted_users if user not in users]
            uses.append((flow.measured.take(flow.measured.periods.fuel == stock), users))
    return uses


def under_stock_names(inputs: LedgerInputs, stocks: dict[str, str]) -> LedgerInputs:
    """Give the log's figures and the deliveries of each of these fuels the name of its stock."""
    if not stocks:
        return inputs
    for fuel, stock in stocks.items():
        message = (
            f"The log burns {fuel}, and the stock or the meters show that much {stock}. They count as one fuel: "
            f"what a delivery note says it is, and {stock} where no note covers it. Use one name for both."
        )
        inputs.findings.append(Finding(catalogue.FUEL_TWO_NAMES, "warning", message, subject=fuel))

    def renamed(fuels: Texts) -> Texts:
        return np.array([stocks.get(fuel, fuel) for fuel in fuels], object)

    return replace(
        inputs,
        figures=replace(inputs.figures, fuel=renamed(inputs.figures.fuel)),
        deliveries=replace(inputs.deliveries, fuel=renamed(inputs.deliveries.fuel)),
    )
