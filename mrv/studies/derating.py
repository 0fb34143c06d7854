"""A lower rating within the layout field: its SFOC, the speed lost, the fuel saved, and what that is worth."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from mrv.performance.engine import LIGHT_RUNNING, REFERENCE_MJ_KG, calorific_value_mj_kg, load_factor
from mrv.performance.fitted import IN_SERVICE
from mrv.performance.model import Conditions
from mrv.studies import rating, steady
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import number, refusal, whole
from mrv.studies.prices import price
from mrv.studies.subject import Subject

POWERS_KW, RPMS, SFOCS_G_KWH = (50, 200_000), (20, 20_000), (100, 500)
_THESIS, _USD_PER_KW, _ROUNDING = "A thesis on derating", 40, 1e-3
_USUAL_RPM = {"slow-speed engine": 100, "medium-speed engine": 500}


def known_rpm(ship: Subject) -> float | None:
    """Return the rated rpm of ship.toml, or else the one that the log implies, which is the propeller's."""
    if ship.vessel.rated_rpm:
        return ship.vessel.rated_rpm
    if ship.days and not math.isnan(ship.days.rated_rpm):
        return round(ship.days.rated_rpm, 1)
    return None


def _usual_rpm(ship: Subject, _: Any) -> float:
    return known_rpm(ship) or ship.sources["ME"].rated_rpm or _USUAL_RPM.get(ship.vessel.engine, 1000)


def _usual_sfoc(ship: Subject, inputs: Any) -> float:
    in_service = ship.vessel.base_g_kwh * math.exp(IN_SERVICE) * float(load_factor(inputs.service_pct / 100))
    return ship.sources["ME"].sfoc_g_kwh or round(in_service, 1)


def _usual_mj_kg(ship: Subject, _: Any) -> float:
    shares = ship.mix("ME", at_sea=True)
    return calorific_value_mj_kg(max(shares, key=shares.__getitem__))


def _derated_rpm(_: Subject, inputs: Any) -> float:
    return round(inputs.rated_rpm * (inputs.derated_kw / inputs.mcr_kw) ** (1 / 3), 1)


def _derated_sfoc(_: Subject, inputs: Any) -> float:
    pressure = inputs.derated_kw / inputs.mcr_kw / (inputs.derated_rpm / inputs.rated_rpm)
    return round(inputs.sfoc_g_kwh * (1 - inputs.gain * (1 - pressure)), 2)


@dataclass(frozen=True)
class Rated:
    title: ClassVar = "The engine"
    mcr_kw: float = number(
        "Full power, MCR", "kW", POWERS_KW, lambda ship, _: round(ship.vessel.power_kw), "The ship's"
    )
    rated_rpm: float = number("Rated speed", "rpm", RPMS, _usual_rpm, "The ship's; else from its log, or a usual one")
    service_pct: float = number("Service rating", "% of MCR", (30, 100), 90, "Usually 85 to 90")
    light_running_pct: float = number(
        "Light-running margin", "%", (0, 15), 100 * LIGHT_RUNNING, "A new propeller has 3 to 3.5"
    )
    sea_margin_pct: float = number("Sea margin", "%", (0, 100), 15, "The usual one")
    sfoc_g_kwh: float = number(
        "SFOC at the service rating", "g/kWh", SFOCS_G_KWH, _usual_sfoc, "At 42.7 MJ/kg. The ship's, or the IMO study's"
    )
    calorific_mj_kg: float = number("Calorific value", "MJ/kg", (10, 125), _usual_mj_kg, "Of the ship's main fuel")
    fuel_t_day: float | None = number(
        "A fuel rate", "t a day", (0.1, 2000), None, "Enter one to see the power that it gives"
    )


@dataclass(frozen=True)
class Derated(Rated):
    title: ClassVar = "Derating"
    derated_kw: float = number(
        "Derated power", "kW", POWERS_KW, lambda _, inputs: round(0.8 * inputs.mcr_kw), "80 % of MCR"
    )
    derated_rpm: float = number("Derated speed", "rpm", RPMS, _derated_rpm, "On the same propeller's curve")
    least_rpm_pct: float = number("Layout field: least rpm", "%", (50, 100), 74.6, "MAN B&W S80MC; Sulzer has 80")
    least_mep_pct: float = number("Layout field: least mean pressure", "%", (40, 100), 64, "MAN B&W S80MC")
    gain: float = number("Less SFOC for 1 % less pressure", "%", (0, 0.5), 0.2, "MAN B&W S80MC; up to 0.25")
    derated_sfoc_g_kwh: float = number(
        "Derated SFOC", "g/kWh", SFOCS_G_KWH, _derated_sfoc, "By that rule. Give the maker's if you have it"
    )


@dataclass(frozen=True)
class Investment(Derated):
    title: ClassVar = "The investment"
    hours: float = number("Running time", "h a year", (1, 8784), 6000, _THESIS)
    fuel_usd_t: float = price("Fuel", 500)
    investment_usd: float = number(
        "Cost", "USD", (0, 1e9), lambda _, inputs: _USD_PER_KW * inputs.mcr_kw, f"A round {_USD_PER_KW} USD for each kW"
    )
    interest_pct: float = number("Interest", "% a year", (0, 50), 8, _THESIS)
    inflation_pct: float = number("Inflation", "% a year", (-10, 50), 4, _THESIS)
    years: int = whole("Years", (1, 50), 12, _THESIS)


def _require_layout_field(inputs: Derated) -> None:
    speed, power = inputs.derated_rpm / inputs.rated_rpm, inputs.derated_kw / inputs.mcr_kw
    if power > 1:
        raise refusal("derated_kw", f"{inputs.derated_kw:g} kW is more than the engine's {inputs.mcr_kw:g} kW.")
    if not inputs.least_rpm_pct / 100 - _ROUNDING <= speed <= 1:
        allowed = f"{inputs.least_rpm_pct / 100 * inputs.rated_rpm:.1f} to {inputs.rated_rpm:g} rpm"
        raise refusal("derated_rpm", f"{inputs.derated_rpm:g} rpm is outside the layout field, which has {allowed}.")
    if not inputs.least_mep_pct / 100 - _ROUNDING <= power / speed <= 1 + _ROUNDING:
        most_kw = speed * inputs.mcr_kw
        allowed = f"{inputs.least_mep_pct / 100 * most_kw:.0f} to {most_kw:.0f} kW at {inputs.derated_rpm:g} rpm"
        raise refusal("derated_kw", f"{inputs.derated_kw:g} kW is outside the layout field, which has {allowed}.")


def _layout_chart(inputs: Derated) -> Chart:
    speed = np.array([1, 1, inputs.least_rpm_pct / 100, inputs.least_rpm_pct / 100, 1])
    pressure = np.array([1, inputs.least_mep_pct / 100, inputs.least_mep_pct / 100, 1, 1])
    law = np.array([np.cbrt(speed[2] * pressure[2]), 1])
    series = [
        Series("Layout field", speed * inputs.rated_rpm, speed * pressure * inputs.mcr_kw),
        Series("Propeller law", law * inputs.rated_rpm, law**3 * inputs.mcr_kw, "dashed", 4),
        Series("As built", [inputs.rated_rpm], [inputs.mcr_kw], "dots", 1),
        Series("Derated", [inputs.derated_rpm], [inputs.derated_kw], "dots", 2),
    ]
    return Chart("Layout field (kW)", "Engine speed (rpm)", series, "log")


def derating(subject: Subject, inputs: Investment) -> Answer:
    _require_layout_field(inputs)
    powers_kw = np.array([inputs.mcr_kw, inputs.derated_kw]) * inputs.service_pct / 100
    sfocs_g_kwh = np.array([inputs.sfoc_g_kwh, inputs.derated_sfoc_g_kwh])
    fuels_t = powers_kw * sfocs_g_kwh * inputs.hours / 1e6 * REFERENCE_MJ_KG / inputs.calorific_mj_kg
    usual = Conditions.of(1.0, subject.vessel.draught_m, subject.habits["beaufort"])
    speeds_kn = np.array([steady.speed_on_kn(subject, usual, power_kw) or np.nan for power_kw in powers_kw])
    ways = {
        "In the same hours": fuels_t[0] - fuels_t[1],
        "Over the same distance": fuels_t[0] - fuels_t[1] * speeds_kn[0] / speeds_kn[1],
        "Compared with only slowing down": fuels_t[1] * (sfocs_g_kwh[0] / sfocs_g_kwh[1] - 1),
    }
    saved_t, years = np.array(list(ways.values())), np.arange(inputs.years + 1)
    saved_usd = saved_t * inputs.fuel_usd_t
    worth = rating.present_worth(years, inputs.interest_pct / 100, inputs.inflation_pct / 100)
    values_usd = saved_usd[:, None] * worth - inputs.investment_usd
    paybacks = [inputs.investment_usd / usd if usd > 0 else None for usd in saved_usd]
    ratings = [
        Column("rating", "", ("As built", "Derated")),
        Column("mcr_kw", "Full power (kW)", (inputs.mcr_kw, inputs.derated_kw), 0),
        Column("rpm", "Rated speed (rpm)", (inputs.rated_rpm, inputs.derated_rpm)),
        Column("service_kw", "Service power (kW)", powers_kw, 0),
        Column("sfoc_g_kwh", "SFOC (g/kWh)", sfocs_g_kwh),
        Column("speed_kn", "Speed, laden in the usual wind (kn)", speeds_kn, 2),
        Column("fuel_t", "Fuel (t a year)", fuels_t, 0),
    ]
    savings = [
        Column("comparison", "", list(ways)),
        Column("saved_t", "Fuel saved (t a year)", saved_t, 0),
        Column("npv_usd", "Net present value (USD)", values_usd[:, -1], 0),
        Column("payback_years", "Payback (years)", paybacks, 2, "never"),
    ]
    figures = [
        Figure("saved_t", "Derating saves (t a year)", saved_t[0], 0),
        Figure("speed_lost_kn", "Speed lost (kn)", speeds_kn[0] - speeds_kn[1], 2),
        Figure("npv_usd", "Net present value (USD)", values_usd[0, -1], 0),
        Figure("payback_years", "Payback (years)", paybacks[0], 2, if_missing="never"),
    ]
    note = "The last line is what the better SFOC alone gives. Payback is not discounted, and time lost is not priced."
    by_year = [Series(name, years, value_usd / 1000) for name, value_usd in zip(ways, values_usd, strict=True)]
    validity = (
        "Derating compares the same hours at the service rating, which a ship that steams slowly does not use. "
        "The limits and the layout field are those of a two-stroke engine with a fixed propeller."
    )
    return Answer(
        figures,
        [Table("ratings", "Derating", ratings, is_turned=True), Table("savings", "What it saves", savings, note)],
        [_layout_chart(inputs), Chart("Net present value of derating (thousand USD)", "Years", by_year)],
        [validity],
    )
