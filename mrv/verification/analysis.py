"""Comparing a period's fuel and totals with what else is known about them. All fuel counts, in scope or not."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.checks.review import Review
from mrv.ledger.stock import book_stock_t, stocktakes
from mrv.performance.ship import expect
from mrv.regimes.eu_mrv.section import MrvSection
from mrv.report import Report
from mrv.verification.materiality import Total, reported_totals


@dataclass(frozen=True)
class Balance:
    """One fuel's balance. Each stock is carried from the nearest stocktake, and is None with fewer than two."""

    fuel: str
    opening_t: float | None
    bought_t: float
    closing_t: float | None
    burnt_t: float
    logged_t: float | None  # The consumption in the log's own columns.

    @property
    def unexplained_t(self) -> float | None:
        """The fuel that left the tanks and was not reported as burnt."""
        if self.opening_t is None or self.closing_t is None:
            return None
        return self.opening_t + self.bought_t - self.closing_t - self.burnt_t


@dataclass(frozen=True)
class Compared:
    """A figure of the report, beside another figure for the same thing."""

    name: str
    value: float
    other: float | None
    unit: str = "t"

    @property
    def difference_pct(self) -> float | None:
        return 100 * (self.value / self.other - 1) if self.other else None


def bought_against_burnt(report: Report) -> list[Balance]:
    ledger, period = report.ledger, report.period
    is_in_period = period.holds(ledger.intervals.start)
    parts = ledger.parts.take(is_in_period[ledger.parts.interval])
    logged = ledger.logged.take(is_in_period[ledger.logged.interval])
    event_times = ledger.events.time
    ends = np.clip(np.array([period.start, period.end], "datetime64[s]"), event_times[0], event_times[-1])
    deliveries = ledger.deliveries
    deliveries = deliveries.take((deliveries.time > ends[0]) & (deliveries.time <= ends[1]))
    all_stocktakes = stocktakes(ledger)

    balances = []
    # A blend, or a stock of several grades, is bought and stocked under one name.
    for fuel in sorted({*parts.stock, *deliveries.fuel}):
        opening_t = closing_t = None
        fuel_stocktakes = all_stocktakes.of(fuel)
        # The cargo of an LNG carrier is its fuel, and no delivery note says what was loaded.
        is_cargo = fuel == "LNG" and (report.ship.type == "lng_carrier" or report.ship.plan.boil_off)
        if len(fuel_stocktakes) >= 2 and not is_cargo:
            opening_t, closing_t = book_stock_t(ledger, fuel_stocktakes, ends).tolist()
        bought_t = float(np.nansum(deliveries.of(fuel).tonnes))
        burnt_t = float(np.nansum(parts.tonnes[parts.stock == fuel]))
        is_logged = logged.fuel == fuel
        logged_t = float(np.nansum(logged.tonnes[is_logged])) if is_logged.any() else None
        balances.append(Balance(fuel, opening_t, bought_t, closing_t, burnt_t, logged_t))
    return balances


def reported_against_modelled(report: Report) -> tuple[list[Compared], list[Compared]]:
    """Compare the main engine's fuel at sea, by month, with the fitted model and with the unfitted one.

    If a ship understates its fuel all the time, the fitted model follows it. Only the unfitted one can show that.
    """
    review = Review(report.ledger, report.period)
    fitted, event_times = review.main_engine, report.ledger.events.time
    nothing_to_fit = np.zeros(len(event_times), bool)
    unfitted = expect(review.model, review.observed, review.burnt("ME"), report.ledger.fuels, nothing_to_fit)
    # A report at midnight belongs to the day that it ends.
    times = event_times[fitted.events] - np.timedelta64(1, "s")
    fuel_t = pd.DataFrame(
        {
            "month": times.astype("datetime64[M]"),
            "reported": fitted.reported_t,
            "fitted": fitted.best.expected,
            "unfitted": unfitted.best.expected,
        }
    )
    sums_t = fuel_t[report.period.holds(times)].dropna().groupby("month").sum()
    sums_t.index = [f"{month:%b}" for month in sums_t.index]
    if len(sums_t):
        sums_t.loc["Total"] = sums_t.sum()
    against_fitted, against_unfitted = [], []
    for month in sums_t.itertuples():
        against_fitted.append(Compared(month.Index, float(month.reported), float(month.fitted)))
        against_unfitted.append(Compared(month.Index, float(month.reported), float(month.unfitted)))
    return against_fitted, against_unfitted


def this_year_against_last(this_year: MrvSection, last_year: MrvSection | None) -> list[Compared]:
    """Compare the main figures in the `mrv` sections of two reports."""
    last_values = {}
    if last_year:
        last_values = {figure.key: figure.reported for figure in _main_figures(last_year)}
    return [
        Compared(figure.name, figure.reported, last_values.get(figure.key), figure.unit)
        for figure in _main_figures(this_year)
    ]


def _main_figures(section: MrvSection) -> list[Total]:
    figures = reported_totals(section)
    if not section["co2eq_t"]:
        # In such a year the emissions are the CO₂, which follows below.
        figures = [figure for figure in figures if figure.key != "emissions_t"]
    co2_t = section["co2_t"]
    figures.append(Total("co2_t", "CO₂", "t", co2_t["total"]))
    figures.append(Total("co2_between_t", "CO₂ between", "t", co2_t["between"]))
    figures.append(Total("co2_in_port_t", "CO₂ in port", "t", co2_t["in_port"]))
    co2_kg_nm = section["indicators"]["per_nm"]["co2_kg"]
    if co2_kg_nm is not None:
        figures.append(Total("co2_kg_nm", "CO₂ per distance", "kg/nm", co2_kg_nm))
    sea_h = section["time_at_sea_h"]
    figures.append(Total("speed_kn", "Mean speed", "kn", section["distance_nm"] / sea_h if sea_h else 0.0))
    return figures
