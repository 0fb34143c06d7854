"""Checks on densities, temperatures, instruments, and what the tanks can hold or lose."""

from collections.abc import Iterator

import numpy as np

from mrv.arrays import runs
from mrv.checks import counters, grades
from mrv.checks.review import Review
from mrv.checks.rows import as_habit
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import Row, array_of, first_of_each
from mrv.ledger.measuring.boil_off import CTMS
from mrv.times import hours_between, moment, spoken

_DENSEST_T_M3 = {"MGO": 0.89, "MDO": 0.9, "BIO_DIESEL": 0.9, "LNG": 0.5}
_DENSEST_OIL_T_M3, _LNG_T_M3 = 1.01, 0.45
_LARGE_CARRIER_M3 = 150_000.0
_SHORTEST_PASSAGE_DAYS = 2.0
_SURVEY_ERROR = 0.001


def _room_m3(review: Review) -> dict[str, float]:
    """By fuel: the tanks that it has been sounded in, and any that are never sounded."""
    records, fuels = review.ledger.records, review.ledger.fuels
    sizes_m3 = {tank: float(np.nanmax(table.volume.values)) for tank, table in records.tank_tables.items()}
    uses = records.soundings[["Tank", "Fuel_Type"]].drop_duplicates()
    tanks: dict[str, set[str]] = {}
    for tank, name in uses.itertuples(index=False):
        tanks.setdefault(fuels.code(name) or "", sizes_m3.keys() - set(uses.Tank)).add(tank)
    if uses.empty:
        tanks = {fuel: set(sizes_m3) for fuel in review.ledger.figures.fuel.unique()}
    return {fuel: sum(sizes_m3.get(tank, 0.0) for tank in names) for fuel, names in tanks.items()}


def more_than_the_tanks_hold(review: Review) -> Iterator[Finding]:
    ledger = review.ledger
    if not ledger.records.tank_tables:
        return
    for fuel, room_m3 in _room_m3(review).items():
        room_t = room_m3 * _DENSEST_T_M3.get(fuel, _DENSEST_OIL_T_M3)
        most_t = room_t * (1 + review.limits.overfill_pct / 100)
        own = ledger.figures[(ledger.figures.role == "stock") & (ledger.figures.fuel == fuel)]
        stock_t = own.groupby("event").tonnes.sum()
        notes = ledger.deliveries[(ledger.deliveries.fuel == fuel) & (ledger.deliveries.tonnes > most_t)]
        cells = [(ledger.records.bunkers.loc[n.record], "Mass", "delivery", n.tonnes) for n in notes.itertuples()]
        for first, _ in runs(stock_t.to_numpy() > most_t):
            event = stock_t.index[first]
            cells.append((Row(ledger.events, event), own.column[own.event == event].iloc[0], "stock", stock_t[event]))
        found = []
        for row, column, what, tonnes in cells:
            message = (
                f"A {what} of {tonnes:.1f} t of {fuel} is more than its tanks hold: {room_m3:.0f} m³, or at most "
                f"{room_t:.0f} t. Check the figure and its unit, and that ship.toml lists every tank."
            )
            values = {"reported": tonnes, "expected": room_t, "unit": "t", "at_stake_t": tonnes - room_t}
            found.append(
                finding_at(row, catalogue.ABOVE_TANK_CAPACITY, "warning", message, column, subject=fuel, **values)
            )
        yield from as_habit(review, found)


def boil_off_rate(review: Review) -> Iterator[Finding]:
    """Too little is only a note, as the ship may liquefy the gas again or let the pressure rise."""
    ledger, limits = review.ledger, review.limits
    if ledger.records.ctms.empty:
        return
    surveyed = array_of(ledger.measurements, "method") == CTMS
    passages = ledger.measurements.take(first_of_each(ledger.measurements, surveyed, "start"))
    full_m3 = review.ship.cargo_capacity_m3 or ledger.records.ctms.Volume_m3.quantile(0.9)
    if not full_m3 > 0:
        return
    # Heat comes in through the surface, so small tanks lose a larger share.
    most_pct = limits.most_boil_off_pct * max(_LARGE_CARRIER_M3 / full_m3, 1.0) ** (1 / 3)
    full_t, days = full_m3 * _LNG_T_M3, hours_between(array_of(passages, "start"), array_of(passages, "end")) / 24
    found: dict[Severity, list[Finding]] = {"warning": [], "note": []}
    for at, length in enumerate(days):
        passage = Row(passages, at)
        percent_t, error_t = full_t * length / 100, passage.opening_t * _SURVEY_ERROR
        too_much = passage.tonnes > most_pct * percent_t + error_t
        too_little = -error_t <= passage.tonnes < limits.least_boil_off_pct * percent_t - error_t
        if too_much or (too_little and passage.opening_t > full_t / 2 and length >= _SHORTEST_PASSAGE_DAYS):
            rate_pct, limit_pct = passage.tonnes / percent_t, most_pct if too_much else limits.least_boil_off_pct
            message = (
                f"By the surveys {passage.tonnes:.1f} t of LNG boiled off since {spoken(passage.start)}, or "
                f"{rate_pct:.3f} % of a full cargo a day, where at {'most' if too_much else 'least'} {limit_pct:.2f} % "
                "is usual. Check the volume and density of both surveys, and that none is missing."
            )
            severity: Severity = "warning" if too_much else "note"
            stake_t = abs(rate_pct - limit_pct) * percent_t
            values = {"reported": rate_pct, "expected": limit_pct, "unit": "% a day", "at_stake_t": stake_t}
            found[severity].append(
                Finding(catalogue.BOIL_OFF_RATE, severity, message, moment(passage.end), subject="LNG", **values)
            )
    for same in found.values():
        yield from as_habit(review, same)


CHECKS = (*grades.CHECKS, *counters.CHECKS, more_than_the_tanks_hold, boil_off_rate)
