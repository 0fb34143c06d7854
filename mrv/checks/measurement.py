"""Checks on how much fuel the tanks can hold, and on how much LNG they can lose."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrv.arrays import runs, totals
from mrv.checks.habits import merge_habits_by, merge_if_habit
from mrv.checks.review import Review
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.findings.place import Place
from mrv.grouping import distinct_rows
from mrv.ledger import Ledger
from mrv.ledger.measuring.boil_off import CTMS
from mrv.times import hours_between, moment, spoken

_DENSEST_T_M3 = {"MGO": 0.89, "MDO": 0.9, "BIO_DIESEL": 0.9, "LNG": 0.5}
_DENSEST_OIL_T_M3 = 1.01
_LNG_T_M3 = 0.45
_LARGE_CARRIER_M3 = 150_000.0
_SHORTEST_PASSAGE_DAYS = 2.0
_SURVEY_ERROR_SHARE = 0.001


class _Quantity(NamedTuple):
    """A delivery or a stock, with the cell that gives it."""

    kind: str
    tonnes: float
    place: Place
    column: str


def check_tank_capacity(review: Review) -> Iterator[Finding]:
    """Find a stock or a delivery that the fuel's tanks cannot hold."""
    if not review.ledger.records.tank_tables:
        return
    for fuel, capacity_m3 in _capacities_m3(review.ledger).items():
        capacity_t = capacity_m3 * _DENSEST_T_M3.get(fuel, _DENSEST_OIL_T_M3)
        findings = []
        for quantity in _quantities_above(review, fuel, capacity_t * (1 + review.thresholds.overfill_pct / 100)):
            message = (
                f"A {quantity.kind} of {quantity.tonnes:.1f} t of {fuel} is more than its tanks hold: "
                f"{capacity_m3:.0f} m³, or at most {capacity_t:.0f} t. Check the figure and its unit, and that the "
                "set-up lists every tank."
            )
            finding = finding_at(
                quantity.place,
                catalogue.ABOVE_TANK_CAPACITY,
                "warning",
                message,
                quantity.column,
                subject=fuel,
                reported=quantity.tonnes,
                expected=capacity_t,
                unit="t",
                at_stake_t=quantity.tonnes - capacity_t,
            )
            findings.append(finding)
        yield from merge_if_habit(review, findings)


def _capacities_m3(ledger: Ledger) -> dict[str, float]:
    """Return for each fuel the volume of the tanks that it was sounded in, and of any that are never sounded."""
    records = ledger.records
    sizes_m3 = {tank: float(np.nanmax(table.volume.values)) for tank, table in records.tank_tables.items()}
    if not len(records.soundings):
        return dict.fromkeys(ledger.figures.fuel.tolist(), sum(sizes_m3.values()))
    sounded_tanks, fuel_names = records.soundings["Tank"].tolist(), records.soundings["Fuel_Type"].tolist()
    never_sounded = sizes_m3.keys() - set(sounded_tanks)
    tanks_by_fuel: dict[str, set[str]] = {}
    for tank, fuel_name in dict.fromkeys(zip(sounded_tanks, fuel_names, strict=True)):
        tanks_by_fuel.setdefault(ledger.fuels.code(fuel_name) or "", set(never_sounded)).add(tank)
    capacities_m3 = {}
    for fuel, tanks in tanks_by_fuel.items():
        capacities_m3[fuel] = sum(sizes_m3.get(tank, 0.0) for tank in tanks)
    return capacities_m3


def _quantities_above(review: Review, fuel: str, most_t: float) -> Iterator[_Quantity]:
    """Yield each delivery above a limit, and the first stocktake of each run of them above it."""
    ledger = review.ledger
    deliveries, figures = ledger.deliveries, ledger.figures
    for row in np.flatnonzero((deliveries.fuel == fuel) & (deliveries.tonnes > most_t)):
        place = Place.of_row(ledger.records.bunkers.loc[deliveries.record[row]])
        yield _Quantity("delivery", deliveries.tonnes[row], place, "Mass")
    stocks = figures.take((figures.role == "stock") & (figures.fuel == fuel))
    events, first_figures, stocktake = np.unique(stocks.event, return_index=True, return_inverse=True)
    stock_t = totals(stocktake, stocks.tonnes, len(events))
    for first, _ in runs(stock_t > most_t):
        yield _Quantity("stock", stock_t[first], review.place(events[first]), stocks.column[first_figures[first]])


def check_boil_off_rate(review: Review) -> Iterator[Finding]:
    """Find an unusual loss of LNG between two surveys.

    Too little is only a note, because the ship may liquefy the gas again or let the pressure rise.
    """
    surveys, thresholds = review.ledger.records.ctms, review.thresholds
    if not len(surveys):
        return
    full_m3 = review.ship.cargo_capacity_m3 or surveys["Volume_m3"].quantile(0.9)
    if not full_m3 > 0:
        return
    full_t = full_m3 * _LNG_T_M3
    # Heat comes in through the surface, so small tanks lose a larger share.
    most_pct = thresholds.most_boil_off_pct * max(_LARGE_CARRIER_M3 / full_m3, 1.0) ** (1 / 3)
    passages = review.ledger.measurements.take(review.ledger.measurements.method == CTMS)
    passages = passages.take(distinct_rows(passages.start))
    findings = []
    for row, days in enumerate(hours_between(passages.start, passages.end) / 24):
        lost_t, opening_t = passages.tonnes[row], passages.opening_t[row]
        one_pct_a_day_t = full_t * days / 100
        error_t = opening_t * _SURVEY_ERROR_SHARE
        is_laden_passage = opening_t > full_t / 2 and days >= _SHORTEST_PASSAGE_DAYS
        severity: Severity
        if lost_t > most_pct * one_pct_a_day_t + error_t:
            severity, bound, limit_pct = "warning", "At most", most_pct
        elif is_laden_passage and -error_t <= lost_t < thresholds.least_boil_off_pct * one_pct_a_day_t - error_t:
            severity, bound, limit_pct = "note", "At least", thresholds.least_boil_off_pct
        else:
            continue
        rate_pct = lost_t / one_pct_a_day_t
        message = (
            f"By the surveys, {lost_t:.1f} t of LNG boiled off since {spoken(passages.start[row])}. That is "
            f"{rate_pct:.3f} % of a full cargo a day. {bound} {limit_pct:.2f} % is usual. "
            "Check the volume and the density of both surveys, and that no survey is missing."
        )
        finding = Finding(
            catalogue.BOIL_OFF_RATE,
            severity,
            message,
            moment(passages.end[row]),
            subject="LNG",
            reported=rate_pct,
            expected=limit_pct,
            unit="% a day",
            at_stake_t=abs(rate_pct - limit_pct) * one_pct_a_day_t,
        )
        findings.append(finding)
    yield from merge_habits_by(review, findings, "severity")


CHECKS = (check_tank_capacity, check_boil_off_rate)
