"""The main engine: its load diagram with the logged days, torque-rich running, power from fuel, and derating."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.performance.engine import load_factor, propeller_law_kw
from mrv.performance.fitted import IN_SERVICE, Fitted
from mrv.performance.model import Model
from mrv.studies import rating
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import refusal
from mrv.studies.derating import Investment, Rated, derating
from mrv.studies.logged_load import drift, logged_days, months
from mrv.studies.study import Study
from mrv.studies.subject import Subject

_SPEEDS_PCT = np.arange(50, 101, 10)


def _as_rated(subject: Subject, inputs: Rated) -> Fitted:
    """Return the model with the assumed SFOC at the service rating, and its own curve at other loads."""
    base_g_kwh = inputs.sfoc_g_kwh / math.exp(IN_SERVICE) / float(load_factor(inputs.service_pct / 100))
    return Fitted(Model(replace(subject.vessel, power_kw=inputs.mcr_kw, base_g_kwh=base_g_kwh)))


def _day_series(days: pd.DataFrame) -> list[Series]:
    series = []
    for name, chosen, colour in (("Days", days[days.light_pct >= 0], 4), ("Torque-rich", days[days.light_pct < 0], 2)):
        if len(chosen):
            series.append(Series(name, 100 * chosen.speed, 100 * chosen.power, "dots", colour))
    return series


def _load_diagram(inputs: Rated, days: pd.DataFrame) -> Chart:
    light, service = inputs.light_running_pct / 100, inputs.service_pct / 100
    lowest = min(0.3, days.power.min()) if len(days) else 0.3
    law, calm = np.array([lowest, 1.0]), rating.calm_water_power(service, inputs.sea_margin_pct / 100)
    slowest = np.sqrt(lowest * rating.FULL_TORQUE_FROM)
    limit = np.array([slowest, rating.FULL_TORQUE_FROM, 1.0, rating.MOST_SPEED])
    lightly = np.array([lowest, min((rating.MOST_SPEED / (1 + light)) ** 3, 1.0)])
    series = [
        Series(
            "Continuous limit",
            [*100 * limit, 100 * limit[-1]],
            [*100 * rating.continuous_limit(limit), 100 * lowest],
            colour=3,
        ),
        Series("Overload, 1 h in 12", 100 * limit[2:], [100 * rating.OVERLOAD] * 2, "dashed", 3),
        Series("Propeller law", 100 * np.cbrt(law), 100 * law, colour=0),
        Series("Light running", 100 * np.cbrt(lightly) * (1 + light), 100 * lightly, "dashed", 1),
    ]
    if len(days):
        # The days come first, so that the lines are drawn over them.
        series = [*_day_series(days), *series]
    series += [
        Series("Calm water", [100 * np.cbrt(calm) * (1 + light)], [100 * calm], "dots", 1),
        Series("With the sea margin", [100 * np.cbrt(service)], [100 * service], "dots", 0),
    ]
    return Chart("Load diagram (% of full power)", "Engine speed (% of rated)", series, "log")


def _law_table(inputs: Rated) -> Table:
    rpm = _SPEEDS_PCT / 100 * inputs.rated_rpm
    on_law = propeller_law_kw(inputs.mcr_kw, inputs.rated_rpm, rpm, 0)
    light = propeller_law_kw(inputs.mcr_kw, inputs.rated_rpm, rpm, inputs.light_running_pct / 100)
    columns = [
        Column("rpm", "rpm", rpm),
        Column("law_kw", "On the law (kW)", on_law, 0),
        Column("light_kw", "Running light (kW)", light, 0),
        Column("limit_kw", "Limit (kW)", inputs.mcr_kw * rating.continuous_limit(_SPEEDS_PCT / 100), 0),
    ]
    service_kw = inputs.mcr_kw * inputs.service_pct / 100
    calm_kw = rating.calm_water_power(service_kw, inputs.sea_margin_pct / 100)
    note = f"The service rating of {service_kw:.0f} kW is {calm_kw:.0f} kW in calm water and the sea margin."
    return Table("propeller_law", "Propeller law", columns, note)


def _logged_figures(days: pd.DataFrame) -> list[Figure]:
    torque_rich = Figure("torque_rich_pct", "Torque-rich days (%)", None, 0)
    yearly_drift = Figure("drift_pct_year", "Drift of light running (% a year)", None)
    if len(days):
        torque_rich = replace(torque_rich, value=100 * (days.light_pct < 0).mean())
        fitted = drift(days)
        if fitted:
            yearly_drift = replace(yearly_drift, value=fitted.usual, band=(fitted.low, fitted.high))
    return [torque_rich, yearly_drift]


def _logged(subject: Subject, days: pd.DataFrame) -> Answer:
    figures = _logged_figures(days)
    if days.empty:
        reason = "No steady day of 12 hours has both propeller speed and fuel, so the diagram shows none."
        return Answer(figures, [], [], [reason])
    by_month = days.assign(is_rich=days.light_pct < 0).groupby(months(days))
    monthly = [
        Column("month", "Month", list(by_month.groups)),
        Column("days", "Days", by_month.size().tolist(), 0),
        Column("load_pct", "Load (%)", 100 * by_month.power.median(), 0),
        Column("light_running_pct", "Light running (%)", by_month.light_pct.median()),
        Column("torque_rich_days", "Torque-rich", by_month.is_rich.sum().tolist(), 0),
        Column("days_over_limit", "Over a limit", by_month.is_over.sum().tolist(), 0),
    ]
    daily = [
        Column("time", "Time (UTC)", days.time.dt.to_pydatetime()),
        Column("rpm", "rpm", days.rpm),
        Column("power_kw", "Power (kW)", days.power_kw, 0),
        Column("light_running_pct", "Light running (%)", days.light_pct),
    ]
    series = [
        Series("Days", days.time.to_numpy(), days.light_pct, "dots", 4),
        Series("Each month's median", by_month.time.mean().to_numpy(), by_month.light_pct.median(), colour=0),
    ]
    validity = [
        f"Power on the {len(days)} logged days is the logged shaft power, or else is calculated from the fuel. "
        "An error of 3 % in the SFOC moves the light running by one point, but does not change its drift. "
        "Light running that falls over time is a sign of fouling."
    ]
    if not subject.vessel.rated_rpm:
        validity.append("ship.toml has no rpm for a direct drive, so the level of the light running means little.")
    tables = [Table("months", "Logged days by month", monthly), Table("days", "Logged days", daily, is_long=True)]
    warnings = []
    if days.is_over.any():
        warnings.append(f"{days.is_over.sum()} logged days lie beyond the limits for continuous running.")
    chart = Chart("Light running (%): below 0 is torque-rich", "", series)
    return Answer(figures, tables, [chart], validity, warnings)


def _from_fuel(engine: Fitted, inputs: Rated) -> list[Figure]:
    if inputs.fuel_t_day is None:
        return []
    fuel_kg_h = inputs.fuel_t_day * 1000 / 24
    power_kw = engine.brake_kw(np.array([fuel_kg_h * inputs.calorific_mj_kg]))[0]
    if power_kw > rating.OVERLOAD * inputs.mcr_kw:
        cause = f"{inputs.fuel_t_day:g} t a day would give {power_kw:.0f} kW, and the engine has {inputs.mcr_kw:g} kW."
        raise refusal("fuel_t_day", cause)
    band = (power_kw * math.exp(-IN_SERVICE), power_kw * math.exp(IN_SERVICE))
    return [Figure("power_kw", f"Power on {inputs.fuel_t_day:g} t a day (kW)", power_kw, 0, band)]


def _already_slow(inputs: Investment, days: pd.DataFrame) -> list[str]:
    if days.empty or days.power_kw.median() >= inputs.derated_kw * inputs.service_pct / 100:
        return []
    return [
        f"The ship usually runs at {100 * days.power.median():.0f} % load, below even the derated service rating. "
        "Most of the saving shown comes from less power, so the ship already has that saving."
    ]


def _answer(subject: Subject, inputs: Investment) -> Answer:
    if not subject.vessel.engine.endswith("engine"):
        raise refusal(
            "ship.toml", f"a load diagram needs a piston engine, and this ship has a {subject.vessel.engine}."
        )
    rated = _as_rated(subject, inputs)
    days = logged_days(subject, rated, inputs.rated_rpm)
    logged, derated = _logged(subject, days), derating(subject, inputs)
    return Answer(
        [*_from_fuel(rated, inputs), *logged.figures, *derated.figures],
        [_law_table(inputs), *derated.tables, *logged.tables],
        [_load_diagram(inputs, days), *logged.charts, *derated.charts],
        [*logged.validity, *derated.validity],
        [*logged.warnings, *_already_slow(inputs, days)],
    )


engine = Study(
    "engine",
    "The engine",
    "The load diagram with the logged days, torque-rich running, power from fuel, and what derating is worth.",
    Investment,
    _answer,
)
