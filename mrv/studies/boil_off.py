"""An LNG carrier's gas balance when laden, and whether a re-liquefaction plant pays against the combustion unit."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array
from mrv.performance.model import Conditions
from mrv.studies import steady
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import refusal
from mrv.studies.laden_day import RATES_PCT, BoilOff, Day
from mrv.studies.study import Study
from mrv.studies.subject import Subject

_SPEEDS, _CYCLES_SHOWN = 9, 3


def _balance_table(day: Day) -> Table:
    cases = day.with_gcu, day.with_plant
    without_plant = day.balance()
    with_plant = day.balance(day.inputs.plant_kw)
    left_t_day = without_plant.held_t(np.array(without_plant.days)) / without_plant.days
    columns = [
        Column("case", "t a day", ("Combustion unit", "Re-liquefaction")),
        Column("natural_t", "Natural boil-off", (without_plant.natural, with_plant.natural)),
        Column("forced_t", "Forced boil-off", (without_plant.forced, with_plant.forced)),
        Column("engines_t", "Main engines", [burnt["ME", "LNG"] for burnt in cases]),
        Column("generators_t", "Generators", [burnt["AE", "LNG"] for burnt in cases]),
        Column("gcu_t", "Combustion unit", (without_plant.gcu, 0.0)),
        Column("reliquefied_t", "Re-liquefied", (0.0, with_plant.excess)),
        Column("held_t", "Left in the vapour space", (left_t_day, 0.0)),
        Column("pilot_t", "Pilot oil", [burnt["ME", "MGO"] + burnt["AE", "HFO"] for burnt in cases]),
        Column("co2eq_t", "CO₂ equivalent", [day.co2eq_t(burnt) for burnt in cases]),
        Column("cost_usd", "Cost (USD a day)", [day.cost_usd(burnt) for burnt in cases], 0),
    ]
    return Table("balance", f"Gas balance at {day.speed_kn:.1f} kn and {day.rate_pct:g} %", columns, is_turned=True)


def _pressure_chart(day: Day) -> Chart:
    inputs, balance = day.inputs, day.balance()
    end_days = min(_CYCLES_SHOWN * balance.cycle_days, balance.days)
    turns = [0.0]
    if balance.excess:
        for cycle in range(_CYCLES_SHOWN):
            turns += [cycle * balance.cycle_days + balance.rising_days, (cycle + 1) * balance.cycle_days]
    days = np.array([*(turn for turn in turns if turn < end_days), end_days])
    mbar = inputs.lowest_mbar + balance.held_t(days) / balance.buffer_t * (inputs.highest_mbar - inputs.lowest_mbar)
    series = [
        Series("Pressure", 24 * days, mbar),
        Series("The combustion unit starts", 24 * days[[0, -1]], [inputs.highest_mbar] * 2, "dashed", 2),
    ]
    return Chart("Tank pressure without a plant (mbarg)", "Hours from departure", series)


def _days_at(assumed_day: Day, weather: Conditions, speeds_kn: Array, rate_pct: float) -> list[Day]:
    """Return the same day at each of these speeds, with another boil-off rate."""
    heats_mj_h = steady.main_mj_h(assumed_day.subject, steady.at_speed(weather, speeds_kn))
    days = []
    for speed_kn, heat_mj_h in zip(speeds_kn, heats_mj_h, strict=True):
        days.append(replace(assumed_day, speed_kn=speed_kn, rate_pct=rate_pct, main_mj_h=heat_mj_h))
    return days


def _by_speed(assumed_day: Day, weather: Conditions, top_kn: float) -> tuple[Table, list[Chart]]:
    fastest_kn = int(assumed_day.subject.vessel.reference_speed_kn) + 1
    table_kn = np.arange(fastest_kn, max(fastest_kn - _SPEEDS, 0), -1.0)
    chart_kn = np.linspace(min(table_kn[-1], top_kn / 2), top_kn, 40)
    columns = [Column("speed_kn", "Speed (kn)", table_kn, 0)]
    costs, boil_offs = [], []
    for colour, rate_pct in enumerate(RATES_PCT, start=1):
        days = _days_at(assumed_day, weather, table_kn, rate_pct)
        years = [day.payback_years if day.speed_kn <= top_kn else "too fast" for day in days]
        columns.append(Column(f"rate_{rate_pct:.3f}", f"{rate_pct:.3f} %", years, 2, "never"))
        days = _days_at(assumed_day, weather, chart_kn, rate_pct)
        thousands_usd = [day.cost_usd(day.with_gcu) * day.balance().days / 1000 for day in days]
        costs.append(Series(f"{rate_pct:.3f} % a day", chart_kn, thousands_usd, colour=colour))
        natural_t = days[0].balance().natural
        boil_offs.append(Series(f"Boil-off at {rate_pct:.3f} %", chart_kn[[0, -1]], [natural_t] * 2, "dashed", colour))
    # The gas used and the cost with the plant are the same at every boil-off rate, so the last rate's days serve.
    thousands_usd = [day.cost_usd(day.with_plant) * day.balance().days / 1000 for day in days]
    costs.append(Series("With the plant", chart_kn, thousands_usd, "dashed", 0))
    used = Series("Engines and generators", chart_kn, [day.balance().used for day in days], colour=0)
    charts = [
        Chart("Gas used against boil-off (t a day)", "Speed (kn)", [used, *boil_offs]),
        Chart("Cost of the laden voyage (thousand USD)", "Speed (kn)", costs),
    ]
    return Table("payback", "The plant's payback (years), by daily boil-off", columns), charts


def _figures(day: Day) -> list[Figure]:
    low = replace(day, main_mj_h=day.main_mj_h / day.subject.band)
    high = replace(day, main_mj_h=day.main_mj_h * day.subject.band)
    balance = day.balance()
    return [
        Figure("natural_t_per_day", "Natural boil-off (t a day)", balance.natural),
        Figure(
            "forced_t_per_day", "Forced (t a day)", balance.forced, 1, [low.balance().forced, high.balance().forced]
        ),
        Figure("gcu_t_per_day", "Combustion unit (t a day)", balance.gcu, 1, [high.balance().gcu, low.balance().gcu]),
        Figure(
            "saved_usd_year",
            "A plant saves (USD a year)",
            day.saved_usd_year,
            0,
            [high.saved_usd_year, low.saved_usd_year],
        ),
        Figure(
            "payback_years", "Payback (years)", day.payback_years, 2, [low.payback_years, high.payback_years], "never"
        ),
        Figure("speed_kn", "Speed (kn)", day.speed_kn),
    ]


def _answer(subject: Subject, inputs: BoilOff) -> Answer:
    if inputs.highest_mbar <= inputs.lowest_mbar:
        raise refusal("highest_mbar", f"the unit must start above the {inputs.lowest_mbar:g} mbarg at which it stops.")
    weather = Conditions.of(inputs.speed_kn, inputs.draught_m, inputs.beaufort)
    top_kn = steady.top_speed_kn(subject, weather, "beaufort")
    speed_kn = min(inputs.speed_kn, top_kn)
    conditions = steady.at_speed(weather, speed_kn)
    day = Day(subject, inputs, speed_kn, inputs.rate_pct, float(steady.main_mj_h(subject, conditions)[0]))
    payback, charts = _by_speed(day, weather, top_kn)
    validity = [
        *steady.validity(subject),
        "As in the paper, the plant takes any excess at one load, and has no upkeep; the ship shuttles all year, and "
        "payback is not discounted. A plant for the whole boil-off needs several times that load.",
        "Only the vapour holds pressure here. A real cargo warms too, so pressure rises more slowly.",
    ]
    warnings = []
    if inputs.speed_kn > top_kn:
        warnings.append(steady.too_fast(inputs.speed_kn, top_kn))
    warnings += steady.beyond(subject, conditions)
    return Answer(_figures(day), [_balance_table(day), payback], [*charts, _pressure_chart(day)], validity, warnings)


boil_off = Study(
    "boil-off",
    "Boil-off",
    "An LNG carrier's gas balance when laden, and the payback of a re-liquefaction plant.",
    BoilOff,
    _answer,
    only_for="lng_carrier",
)
