"""However a ship's records are thinned out, a year's window gives the figures of all its records."""

from datetime import timedelta
from random import Random

import pytest

from mrv.report import make_report, reporting_period
from mrv.times import Period
from tests.support.blends import blend
from tests.support.years import FIRST_DAY, TANKS, Years, differing, report_on_all, time_of, written


def some_time(chance):
    start = FIRST_DAY + timedelta(days=chance.randrange(20, 2200))
    return Period(start, start + timedelta(days=chance.choice([20, 100, 400, 600, 1000, 1500])))


def without_stocktakes(years, time, chance):
    years.blank("log", time, *chance.choice([["HFO_ROB"], ["MGO_ROB"], ["HFO_ROB", "MGO_ROB"]]))


def without_consumption(years, time, chance):
    years.blank("log", time, "ME_Consumption_HFO", *chance.choice([[], ["AE_Consumption_MGO"]]))


def without_reports(years, time, _):
    years.drop("log", time)


def without_a_note(years, time, _):
    years.drop("bunkers", Period(time.start, time.start + timedelta(days=50)), Fuel_Type="HFO")


def without_calls(years, time, _):
    for row in years.rows("log", time, Event="Departure"):
        row |= {"Purposes_Of_Call": "Refuelling", "Cargo_Mt": ""}


def without_readings(years, time, chance):
    years.drop("soundings", time, **chance.choice([{}, {"Tank": chance.choice(list(TANKS))}]))
    years.drop("meters", time, **chance.choice([{}, {"Meter": "ME"}]))


def without_samples(years, time, chance):
    column = chance.choice(["Density_At_15dg", "Temperature_C"])
    for table in ("soundings", "meters", *chance.choice([[], ["bunkers"]])):
        if table != "bunkers" or column == "Density_At_15dg":
            years.blank(table, time, column)


def with_a_stuck_meter(years, time, _):
    readings = years.rows("meters", time, Meter="ME")
    for row in readings:
        row["Reading"] = readings[0]["Reading"]


def with_grades(years, time, _):
    for row in years.rows("bunkers", time, Fuel_Type="HFO")[::2]:
        row["Fuel_Type"] = "LFO"


def with_biofuel(years, time, chance):
    years.burn_biofuel(time, stocktakes=chance.random() < 0.7, by_note=chance.random() < 0.3)


def with_blends(years, time, chance):
    """The ship keeps each blend in its stock of heavy oil."""
    for row in years.rows("bunkers", time, Fuel_Type="HFO")[:: chance.randint(1, 4)]:
        number, when, mass_t = row["BDN_Number"], written(time_of(row)), row["Mass"]
        years.tables["bunkers"].remove(row)
        years.tables["bunkers"] += blend(number, when, mass_t * 0.7, mass_t * 0.3)
        years.tables["bunkers"][-1] |= {"Sustainability": f"ISCC-{number}", "EU_GHG_Intensity": 15}


def with_captured_co2(years, time, chance):
    years.capture_co2(time)
    years.blank("log", some_time(chance), "CO2_Handed_Over", "CO2_Storage_Receipt")
    for row in years.rows("log", some_time(chance), Event="Departure")[:1]:
        row |= {"CO2_Handed_Over": 900, "CO2_Storage_Receipt": "R-900"}


CHANGES = (
    *(
        with_biofuel,
        with_grades,
        with_blends,
        with_captured_co2,
        with_a_stuck_meter,
        without_stocktakes,
        without_consumption,
    ),
    *(without_a_note, without_calls, without_readings, without_samples, without_reports),
)


def random_ship(seed):
    chance = Random(seed)
    years = Years(chance.choice("AABC"), seed, some_time(chance) if chance.random() < 0.2 else None)
    for change in sorted(chance.sample(CHANGES, chance.randint(1, 4)), key=CHANGES.index):
        change(years, some_time(chance), chance)
    return years


@pytest.mark.parametrize("seed", range(24))
def test_the_window_gives_the_figures_of_all_the_records(seed):
    records, year = random_ship(seed).records(), 2023 + seed % 4
    report = make_report(records, reporting_period(year), with_checks=False)
    assert differing(report_on_all(records, year), report) == []
