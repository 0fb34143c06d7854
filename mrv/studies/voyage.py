"""A planned voyage: its time, fuel, emissions and cost, and what it does to the year's FuelEU balance and CII."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from mrv.errors import quoted
from mrv.studies import steady
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import refusal
from mrv.studies.effects import by_fuel
from mrv.studies.legs import Sailed, between_ports, cheapest
from mrv.studies.scenario import Scenario, Voyage
from mrv.studies.study import Study
from mrv.studies.subject import Subject
from mrv.times import spoken

CHEAPEST = "Cheapest on time"
_MOST_SCENARIOS, _ON_TIME_H = 5, 0.05
_ROWS = {
    "distance_nm": ("Distance (nm)", 0),
    "speed_kn": ("Mean speed (kn)", 2),
    "hours": ("Time (h)", 1),
    "arrival": ("Arrival (UTC)", 0),
    "fuel_t": ("Fuel (t)", 1),
    "co2_t": ("CO₂ (t)", 1),
    "co2eq_t": ("CO₂ equivalent (t)", 1),
    "allowances_t": ("EU allowances (t)", 1),
    "uk_allowances_t": ("UK allowances (t)", 1),
    "fueleu_balance_t": ("FuelEU balance of the voyage (t)", 1),
    "year_fueleu_balance_t": ("FuelEU balance of the year with it (t)", 1),
    "cii": ("CII of the voyage", 3),
    "year_cii": ("CII of the year with it", 3),
    "year_cii_rating": ("CII rating with it", 0),
    "fuel_usd": ("Fuel (USD)", 0),
    "allowances_usd": ("Allowances (USD)", 0),
    "fueleu_usd": ("Change in the FuelEU penalty (USD)", 0),
    "cost_usd": ("Cost (USD)", 0),
}
_HEADLINES = ("hours", "fuel_t", "co2_t", "allowances_t", "cost_usd", "year_cii_rating")


def _usd_mj(planned: Scenario) -> Iterator[float]:
    """For each leg: its fuel, and the law's price on a voyage between its ports."""
    subject, given, of_law = planned.subject, planned.given, {}
    for origin, destination, legs in between_ports(planned.origin, planned.legs):
        heat_mj = [sum(subject.heat_at_sea(own.main_mj, own.hours).values()) for own in legs]
        if (origin, destination) not in of_law:
            values = Scenario(subject, given, [*legs[:-1], legs[-1].without_stay()], origin).values
            of_law[origin, destination] = (values["cost_usd"] - values["fuel_usd"]) / sum(heat_mj)
        for own, own_mj in zip(legs, heat_mj, strict=True):
            # Fuel that costs nothing is still spared.
            yield max(given.fuel_usd(own.at_sea()) / own_mj + of_law[origin, destination], 1e-6)


def _on_time(planned: Scenario, arrival: datetime, warnings: list[str]) -> list[Sailed]:
    given = planned.given
    until_h = (arrival - given.departure) / timedelta(hours=1)
    if until_h <= 0:
        raise refusal("arrival", f"this is not after the departure, which is {spoken(given.departure)}.")
    at_sea_h = until_h - sum(own.leg.port_h for own in planned.legs[:-1])
    legs = cheapest(planned.legs, list(_usd_mj(planned)), at_sea_h, given.slowest_kn)
    if (late_h := sum(own.hours for own in legs) - at_sea_h) > _ON_TIME_H:
        earliest = spoken(arrival + timedelta(hours=late_h))
        warnings.append(f"The ship cannot arrive by {spoken(arrival)}. On full power it arrives {earliest}.")
    elif late_h < -_ON_TIME_H:
        warnings.append(f"Even at {given.slowest_kn:g} kn the ship is {-late_h:.1f} h early. The wait is not counted.")
    return legs


def _scenarios(subject: Subject, given: Voyage, warnings: list[str]) -> dict[str, Scenario]:
    found = {
        name: [Sailed(subject, leg, given.fouling_pct) for leg in legs] for name, legs in given.scenarios().items()
    }
    if len(found) > _MOST_SCENARIOS:
        raise refusal("legs", f"there are {len(found)} scenarios, and {_MOST_SCENARIOS} can stand side by side.")
    for name, legs in found.items():
        for place, own in enumerate(legs, start=1):
            where = f"{quoted(name)}, leg {place}: " if given.legs else ""
            warnings += [where + steady.too_fast(own.leg.speed_kn, own.top_kn)] * own.is_too_fast
            warnings += steady.beyond(subject, own.conditions)
    first = next(iter(found.values()))
    if len(found) == 1 and (step_kn := given.compare_kn):
        found.setdefault(f"{step_kn:g} kn slower", [own.at(own.speed_kn - step_kn) for own in first])
        if all(own.speed_kn + step_kn <= own.top_kn for own in first):
            found.setdefault(f"{step_kn:g} kn faster", [own.at(own.speed_kn + step_kn) for own in first])
    if given.arrival:
        name = CHEAPEST + " (found)" * (CHEAPEST in found)
        found[name] = _on_time(Scenario(subject, given, first, given.origin), given.arrival, warnings)
    return {name: Scenario(subject, given, legs, given.origin) for name, legs in found.items()}


def _leg_table(scenarios: dict[str, Scenario]) -> Table:
    names, legs = zip(*((name, leg) for name, own in scenarios.items() for leg in own.legs), strict=True)
    columns = [
        Column("scenario", "Scenario", names),
        Column("to", "To", [own.leg.to for own in legs]),
        Column("distance_nm", "Distance (nm)", [own.leg.distance_nm for own in legs], 0),
        Column("speed_kn", "Speed (kn)", [own.speed_kn for own in legs], 2),
        Column("top_speed_kn", "Highest (kn)", [own.top_kn for own in legs]),
        Column("load_pct", "Load (%)", [own.load_pct for own in legs], 0),
        Column("hours", "At sea (h)", [own.hours for own in legs]),
        Column("fuel_t", "Fuel at sea (t)", [sum(own.at_sea().values()) for own in legs]),
        Column("port_fuel_t", "In port (t)", [sum(own.in_port().values()) for own in legs]),
    ]
    return Table("legs", "Legs", columns)


def _charts(scenarios: dict[str, Scenario]) -> list[Chart]:
    used = []
    for name, own in scenarios.items():
        hours = [part for leg in own.legs for part in (leg.hours, leg.leg.port_h)]
        tonnes = [sum(part.values()) for leg in own.legs for part in (leg.at_sea(), leg.in_port())]
        used.append(Series(name, np.cumsum([0, *hours]), np.cumsum([0, *tonnes])))
    costs = [
        Series(name, list(scenarios), [own.values[key] / 1000 for own in scenarios.values()], "bars")
        for key, name in (("fuel_usd", "Fuel"), ("allowances_usd", "Allowances"), ("fueleu_usd", "FuelEU"))
    ]
    return [Chart("Fuel used (t)", "Hours from departure", used), Chart("Cost (thousand USD)", "", costs)]


def _answer(subject: Subject, given: Voyage) -> Answer:
    warnings: list[str] = []
    scenarios = _scenarios(subject, given, warnings)
    first, year = next(iter(scenarios.values())), given.departure.year
    warnings += [steady.no_distance(year)] * (subject.cii_so_far(year) is None)
    ends = [Scenario(subject, given, first.legs, given.origin, which).values for which in ("low", "high")]
    figures = [
        Figure(key, name, first.values[key], decimals, [end[key] for end in ends] if has_band else (), "not covered")
        for key in _HEADLINES
        for name, decimals in [_ROWS[key]]
        for has_band in [key != "hours" and first.values[key] is not None]
    ]
    figures.append(Figure("speed_kn", "Mean speed (kn)", first.values["speed_kn"]))
    columns = [Column(key, name, [s.values[key] for s in scenarios.values()], d) for key, (name, d) in _ROWS.items()]
    fuels = [by_fuel(own.effects.burnt) for own in scenarios.values()]
    codes = sorted({code for own in fuels for code, tonnes in own.items() if tonnes})
    columns[5:5] = [Column(f"{c.lower()}_t", f"of which {c}", [own.get(c, 0.0) for own in fuels]) for c in codes]
    so_far = [
        Column("year", "Year", [str(year)]),
        Column("fueleu_balance_t", "FuelEU balance (t)", [first.so_far("fueleu", "balance_t")]),
        Column("cii", "CII", [first.so_far("cii", "attained")], 3),
        Column("cii_rating", "Rating", [first.so_far("cii", "rating")]),
    ]
    tables = [
        Table("scenarios", "Scenarios", [Column("scenario", "", list(scenarios)), *columns], is_turned=True),
        _leg_table(scenarios),
        Table("year_so_far", "The year's records, without the voyage", so_far),
    ]
    validity = [
        *steady.validity(subject),
        "Fuel is that of the main engine, generators and boilers, in the mix of the log's last year. "
        "Manoeuvring, and boil-off beyond what they burn, are not counted.",
        f"The law of {year} applies to the whole voyage. FuelEU is before banking, borrowing and pooling.",
        *first.effects.not_covered("eu_ets", "fueleu", "cii"),
    ]
    return Answer(figures, tables, _charts(scenarios), validity, warnings)


simulate = Study(
    "simulate",
    "A planned voyage",
    "Time, fuel, emissions, allowances and cost, scenarios side by side, and the cheapest speeds for an arrival time.",
    Voyage,
    _answer,
)
