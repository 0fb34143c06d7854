"""A planned voyage: its time, fuel, emissions and cost, and what it does to the year's FuelEU balance and CII."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from mrv.errors import quoted
from mrv.regimes import cii, eu_ets, fueleu
from mrv.studies import steady
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import refusal
from mrv.studies.effects import by_fuel
from mrv.studies.legs import SailedLeg, between_ports, cheapest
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
    "year_fueleu_balance_t": ("FuelEU balance of the year, with the voyage (t)", 1),
    "cii": ("CII of the voyage", 3),
    "year_cii": ("CII of the year, with the voyage", 3),
    "year_cii_rating": ("CII rating, with the voyage", 0),
    "fuel_usd": ("Fuel (USD)", 0),
    "allowances_usd": ("Allowances (USD)", 0),
    "fueleu_usd": ("Change in the FuelEU penalty (USD)", 0),
    "cost_usd": ("Cost (USD)", 0),
}
_HEADLINES = ("hours", "fuel_t", "co2_t", "allowances_t", "cost_usd", "year_cii_rating")


def _usd_mj(planned: Scenario) -> Iterator[float]:
    """Yield each leg's cost of one MJ: its fuel, and what the law charges on a voyage between its ports."""
    subject, inputs = planned.subject, planned.inputs
    law_usd_mj = {}
    for origin, destination, legs in between_ports(planned.origin, planned.legs):
        heats_mj = [sum(subject.heat_at_sea(sailed.main_mj, sailed.hours).values()) for sailed in legs]
        if (origin, destination) not in law_usd_mj:
            values = Scenario(subject, inputs, [*legs[:-1], legs[-1].without_stay()], origin).values
            law_usd_mj[origin, destination] = (values["cost_usd"] - values["fuel_usd"]) / sum(heats_mj)
        for sailed, heat_mj in zip(legs, heats_mj, strict=True):
            # A price just above zero makes the optimum save fuel also when the fuel is free.
            yield max(inputs.fuel_usd(sailed.at_sea()) / heat_mj + law_usd_mj[origin, destination], 1e-6)


def _on_time(planned: Scenario, arrival: datetime, warnings: list[str]) -> list[SailedLeg]:
    inputs = planned.inputs
    until_h = (arrival - inputs.departure) / timedelta(hours=1)
    if until_h <= 0:
        raise refusal("arrival", f"this is not after the departure, which is {spoken(inputs.departure)}.")
    at_sea_h = until_h - sum(sailed.leg.port_h for sailed in planned.legs[:-1])
    legs = cheapest(planned.legs, list(_usd_mj(planned)), at_sea_h, inputs.slowest_kn)
    late_h = sum(sailed.hours for sailed in legs) - at_sea_h
    if late_h > _ON_TIME_H:
        earliest = spoken(arrival + timedelta(hours=late_h))
        warnings.append(f"The ship cannot arrive by {spoken(arrival)}. On full power it arrives {earliest}.")
    elif late_h < -_ON_TIME_H:
        warnings.append(f"Even at {inputs.slowest_kn:g} kn the ship is {-late_h:.1f} h early. The wait is not counted.")
    return legs


def _scenarios(subject: Subject, inputs: Voyage, warnings: list[str]) -> dict[str, Scenario]:
    legs_by_name = {}
    for name, planned_legs in inputs.scenarios().items():
        legs_by_name[name] = [SailedLeg(subject, leg, inputs.fouling_pct) for leg in planned_legs]
    if len(legs_by_name) > _MOST_SCENARIOS:
        raise refusal(
            "legs", f"there are {len(legs_by_name)} scenarios, and at most {_MOST_SCENARIOS} can be compared."
        )
    for name, legs in legs_by_name.items():
        for number, sailed in enumerate(legs, start=1):
            if sailed.is_too_fast:
                where = f"{quoted(name)}, leg {number}: " if inputs.legs else ""
                warnings.append(where + steady.too_fast(sailed.leg.speed_kn, sailed.top_kn))
            warnings += steady.beyond(subject, sailed.conditions)
    first = next(iter(legs_by_name.values()))
    step_kn = inputs.compare_kn
    if len(legs_by_name) == 1 and step_kn:
        legs_by_name.setdefault(f"{step_kn:g} kn slower", [sailed.at(sailed.speed_kn - step_kn) for sailed in first])
        if all(sailed.speed_kn + step_kn <= sailed.top_kn for sailed in first):
            legs_by_name.setdefault(
                f"{step_kn:g} kn faster", [sailed.at(sailed.speed_kn + step_kn) for sailed in first]
            )
    if inputs.arrival:
        name = f"{CHEAPEST} (found)" if CHEAPEST in legs_by_name else CHEAPEST
        legs_by_name[name] = _on_time(Scenario(subject, inputs, first, inputs.origin), inputs.arrival, warnings)
    return {name: Scenario(subject, inputs, legs, inputs.origin) for name, legs in legs_by_name.items()}


def _leg_table(scenarios: dict[str, Scenario]) -> Table:
    names, legs = [], []
    for name, scenario in scenarios.items():
        for sailed in scenario.legs:
            names.append(name)
            legs.append(sailed)
    columns = [
        Column("scenario", "Scenario", names),
        Column("to", "To", [sailed.leg.to for sailed in legs]),
        Column("distance_nm", "Distance (nm)", [sailed.leg.distance_nm for sailed in legs], 0),
        Column("speed_kn", "Speed (kn)", [sailed.speed_kn for sailed in legs], 2),
        Column("top_speed_kn", "Highest (kn)", [sailed.top_kn for sailed in legs]),
        Column("load_pct", "Load (%)", [sailed.load_pct for sailed in legs], 0),
        Column("hours", "At sea (h)", [sailed.hours for sailed in legs]),
        Column("fuel_t", "Fuel at sea (t)", [sum(sailed.at_sea().values()) for sailed in legs]),
        Column("port_fuel_t", "In port (t)", [sum(sailed.in_port().values()) for sailed in legs]),
    ]
    return Table("legs", "Legs", columns)


def _charts(scenarios: dict[str, Scenario]) -> list[Chart]:
    fuel_used = []
    for name, scenario in scenarios.items():
        hours, tonnes = [0.0], [0.0]
        for sailed in scenario.legs:
            hours += [sailed.hours, sailed.leg.port_h]
            tonnes += [sum(sailed.at_sea().values()), sum(sailed.in_port().values())]
        fuel_used.append(Series(name, np.cumsum(hours), np.cumsum(tonnes)))
    costs = []
    for key, name in (("fuel_usd", "Fuel"), ("allowances_usd", "Allowances"), ("fueleu_usd", "FuelEU")):
        thousands_usd = [scenario.values[key] / 1000 for scenario in scenarios.values()]
        costs.append(Series(name, list(scenarios), thousands_usd, "bars"))
    return [Chart("Fuel used (t)", "Hours from departure", fuel_used), Chart("Cost (thousand USD)", "", costs)]


def _headlines(scenario: Scenario) -> list[Figure]:
    low, high = replace(scenario, band_end="low"), replace(scenario, band_end="high")
    figures = []
    for key in _HEADLINES:
        name, decimals = _ROWS[key]
        band = []
        if key != "hours" and scenario.values[key] is not None:
            band = [low.values[key], high.values[key]]
        figures.append(Figure(key, name, scenario.values[key], decimals, band, "not covered"))
    figures.append(Figure("speed_kn", "Mean speed (kn)", scenario.values["speed_kn"]))
    return figures


def _fuel_columns(scenarios: dict[str, Scenario]) -> Iterator[Column]:
    totals = [by_fuel(scenario.effects.burnt) for scenario in scenarios.values()]
    for fuel in sorted(set().union(*totals)):
        tonnes = [tonnes_by_fuel.get(fuel, 0.0) for tonnes_by_fuel in totals]
        if any(tonnes):
            yield Column(f"{fuel.lower()}_t", f"of which {fuel}", tonnes)


def _scenario_table(scenarios: dict[str, Scenario]) -> Table:
    columns = [Column("scenario", "", list(scenarios))]
    for key, (name, decimals) in _ROWS.items():
        columns.append(Column(key, name, [scenario.values[key] for scenario in scenarios.values()], decimals))
        if key == "fuel_t":
            columns.extend(_fuel_columns(scenarios))
    return Table("scenarios", "Scenarios", columns, is_turned=True)


def _answer(subject: Subject, inputs: Voyage) -> Answer:
    warnings: list[str] = []
    scenarios = _scenarios(subject, inputs, warnings)
    first = next(iter(scenarios.values()))
    year = inputs.departure.year
    if subject.cii_so_far(year) is None:
        warnings.append(steady.no_distance(year))
    fueleu_so_far = subject.so_far(year, fueleu.REGIME)
    cii_so_far = subject.so_far(year, cii.REGIME)
    so_far = [
        Column("year", "Year", [str(year)]),
        Column("fueleu_balance_t", "FuelEU balance (t)", [fueleu_so_far["balance_t"] if fueleu_so_far else None]),
        Column("cii", "CII", [cii_so_far["attained"] if cii_so_far else None], 3),
        Column("cii_rating", "Rating", [cii_so_far["rating"] if cii_so_far else None]),
    ]
    tables = [
        _scenario_table(scenarios),
        _leg_table(scenarios),
        Table("year_so_far", "The year's records, without the voyage", so_far),
    ]
    validity = [
        *steady.validity(subject),
        "Fuel is that of the main engine, generators and boilers, in the mix of the log's last year. "
        "Manoeuvring is not counted, nor is boil-off gas that they do not burn.",
        f"The law of {year} applies to the whole voyage. FuelEU is before banking, borrowing and pooling.",
        *first.effects.not_covered(eu_ets.REGIME, fueleu.REGIME, cii.REGIME),
    ]
    return Answer(_headlines(first), tables, _charts(scenarios), validity, warnings)


simulate = Study(
    "simulate",
    "A planned voyage",
    "Time, fuel, emissions, allowances and cost, scenarios side by side, and the cheapest speeds for an arrival time.",
    Voyage,
    _answer,
)
