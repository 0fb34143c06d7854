"""A period's fuel and totals, set against what else is known of them. All of it counts, in scope or not."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mrv.checks.review import Review
from mrv.ledger.stock import book_stock_t, stocktakes
from mrv.performance.ship import expect
from mrv.report import Report
from mrv.verification.materiality import reported_totals


@dataclass(frozen=True)
class Balance:
    """The stocks are carried from the stocktakes nearest to the period's ends; None with fewer than two."""

    fuel: str
    opening_t: float | None
    bought_t: float
    closing_t: float | None
    burnt_t: float
    logged_t: float | None  # by the log's own columns

    @property
    def unexplained_t(self) -> float | None:
        """What left the tanks and was not reported as burnt."""
        if self.opening_t is None or self.closing_t is None:
            return None
        return self.opening_t + self.bought_t - self.closing_t - self.burnt_t


@dataclass(frozen=True)
class Compared:
    name: str
    value: float
    other: float | None
    unit: str = "t"

    @property
    def difference_pct(self) -> float | None:
        return 100 * (self.value / self.other - 1) if self.other else None


def bought_against_burnt(report: Report) -> list[Balance]:
    ledger, period = report.ledger, report.period
    within = period.holds(ledger.intervals.start.to_numpy())
    # A blend, or a stock of several grades, is bought and stocked under one name.
    burnt_t = ledger.parts[within[ledger.parts.interval]].groupby("stock").tonnes.sum()
    logged_t = ledger.logged[within[ledger.logged.interval]].groupby("fuel").tonnes.sum()
    ends = np.clip(np.array([period.start, period.end], "datetime64[s]"), *ledger.events.time.to_numpy()[[0, -1]])
    deliveries = ledger.deliveries[(ledger.deliveries.time > ends[0]) & (ledger.deliveries.time <= ends[1])]
    bought_t, taken = deliveries.groupby("fuel").tonnes.sum(), stocktakes(ledger)
    balances = []
    for fuel in sorted({*burnt_t.index, *bought_t.index}):
        own = taken.of(fuel)
        # The cargo of an LNG carrier is its fuel, and no note says what was loaded.
        is_cargo = fuel == "LNG" and (report.ship.type == "lng_carrier" or report.ship.plan.boil_off)
        stock_t = [None, None] if len(own) < 2 or is_cargo else book_stock_t(ledger, own, ends).tolist()
        bought, burnt = float(bought_t.get(fuel, 0.0)), float(burnt_t.get(fuel, 0.0))
        logged = float(logged_t[fuel]) if fuel in logged_t else None
        balances.append(Balance(fuel, stock_t[0], bought, stock_t[1], burnt, logged))
    return balances


def reported_against_modelled(report: Report) -> dict[str, list[Compared]]:
    """The main engine's fuel at sea by month, against the `fitted` model and the `unfitted` one.

    A fit follows a ship that understates throughout, and only the physics alone can show that.
    """
    review = Review(report.ledger, report.period)
    found, none_known = review.main_engine, np.zeros(len(report.ledger.events), bool)
    unfitted = expect(review.model, review.observed, review.burnt("ME"), report.ledger.fuels, none_known)
    times = report.ledger.events.time.to_numpy()[found.events] - np.timedelta64(1, "s")
    rows = pd.DataFrame({"value": found.reported_t, "fitted": found.best.expected, "unfitted": unfitted.best.expected})
    rows = rows.assign(month=times.astype("datetime64[M]"))[report.period.holds(times)].dropna()
    sums = rows.groupby("month").sum()
    sums.index = [f"{month:%b}" for month in sums.index]
    if len(sums):
        sums.loc["Total"] = sums.sum()
    return {
        model: [Compared(str(name), float(row.value), float(row[model])) for name, row in sums.iterrows()]
        for model in ("fitted", "unfitted")
    }


def this_year_against_last(figures: Mapping[str, Any], last: Mapping[str, Any] | None) -> list[Compared]:
    """Both are the `mrv` section of a report."""
    before = _annual(last) if last else {}
    return [Compared(name, value, before.get((name, unit)), unit) for (name, unit), value in _annual(figures).items()]


def _annual(figures: Mapping[str, Any]) -> dict[tuple[str, str], float]:
    values = {(total.name, total.unit): total.reported for total in reported_totals(figures)}
    values["CO₂", "t"] = figures["co2_t"]["total"]
    values |= {(f"CO₂ {name.replace('_', ' ')}", "t"): figures["co2_t"][name] for name in ("between", "in_port")}
    values["CO₂ per distance", "kg/nm"] = figures["indicators"]["per_nm"]["co2_kg"]
    values["Mean speed", "kn"] = figures["time_at_sea_h"] and figures["distance_nm"] / figures["time_at_sea_h"]
    return {key: value for key, value in values.items() if value is not None and key != ("Emissions", "t CO₂")}
