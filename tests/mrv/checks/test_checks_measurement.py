"""Densities, temperatures, meters, tanks, and what the plan calls for."""

import pytest

from mrv.checks import counters, grades, measurement, plan, soundings, stocktakes
from tests.support.reviews import found_by, noon, passage, values, when
from tests.support.ships import SOURCES, arrival, at, delivery, departure, event, findings, report_of

FILES = {"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n1000,1000\n"}
TANKS = {"tanks": [{"id": "T", "table": "tanks/T.csv"}]}
METER = {"id": "M", "source": "ME", "unit": "t"}


def findings_on(log=None, **folder):
    return found_by(counters, grades, measurement, plan, soundings, stocktakes, log=log or passage(), **folder)


def daily_soundings(changes=None, days=range(19)):
    fuel = {"Tank": "T", "Fuel_Type": "HFO", "Temperature_C": 40, "Density_At_15dg": 0.98}
    return [at(when(day), Sounding_cm=900 - 24.1 * day, **fuel) | (changes or {}).get(day, {}) for day in days]


def by_tanks(readings, log=None, **tables):
    return findings_on(log, ship={"plan": {"method": "B"}} | TANKS, files=FILES, soundings=readings, **tables)


def by_meter(counter, meter=None, **folder):
    readings = [at(when(day), Meter="M", Fuel_Type="HFO", Reading=counter(day)) for day in range(19)]
    ship = {"plan": {"method": "C"}, "meters": [METER | (meter or {})]} | folder.pop("ship", {})
    return findings_on(ship=ship, meters=readings, **folder)


def steady(day):
    return 23.2 * day


def test_well_kept_readings_raise_nothing():
    assert by_tanks(daily_soundings()) == by_meter(steady, ship=TANKS, files=FILES, soundings=daily_soundings()) == []


def test_a_notes_density_must_fit_its_grade():
    [slip] = findings_on(bunkers=[delivery(when(0), "MGO", 100, Density_At_15dg=0.98)])
    assert values(slip) == ("density", noon(0), "Density_At_15dg", 0.98, 0.89)
    assert "would fit HFO" in slip.message


def test_a_low_sulphur_fuel_oil_may_be_light():
    assert findings_on(bunkers=[delivery(when(0), "VLSFO", 100, Density_At_15dg=0.87)]) == []


@pytest.mark.parametrize(("density", "expected"), [(0.85, 0.9), (0.93, 0.98)])
def test_a_readings_density_must_fit_its_grade_and_its_neighbours(density, expected):
    [slip] = by_tanks(daily_soundings({5: {"Density_At_15dg": density}}))
    assert values(slip) == ("density", noon(5), "Density_At_15dg", density, expected)


def test_temperatures_in_fahrenheit_are_one_finding():
    [slip] = by_tanks(daily_soundings({day: {"Temperature_C": 104} for day in range(5, 19)}))
    assert values(slip) == ("temperature", noon(5), "Temperature_C", 104, pytest.approx(40))


def test_a_tank_may_be_heated():
    assert by_tanks(daily_soundings({day: {"Temperature_C": 80} for day in range(5, 19)})) == []


def test_a_counter_must_move_while_its_source_runs():
    counts = [steady(day - min(max(day - 4, 0), 3)) for day in range(19)]
    readings = [at(when(day), Meter="M", Fuel_Type="HFO", Reading=count) for day, count in enumerate(counts)]
    report = report_of(ship={"plan": {"method": "C"}, "meters": [METER]}, log=passage(), meters=readings)
    [stuck] = findings(report, "meter-stuck")
    assert values(stuck) == ("meter-stuck", noon(5), "Reading", 0, pytest.approx(69.3))


def test_a_counter_may_rest_with_its_source():
    log = passage({5: {"ME_Consumption_HFO": 0, "Distance": 0}})
    assert by_meter(lambda day: steady(day - (day > 4)), log=log) == []


def test_a_counter_that_counts_down_is_one_finding():
    [slip] = by_meter(lambda day: 9000 - steady(day))
    assert (slip.check, slip.time, slip.subject) == ("meter-reversed", noon(1), "M")


def test_a_meter_read_after_its_due_date_is_one_finding():
    [late] = by_meter(steady, {"calibration_due": "2025-03-05"})
    assert (late.check, late.severity, late.time, late.subject) == ("calibration-overdue", "warning", noon(5), "M")


def test_a_calibration_in_time_raises_nothing():
    assert by_meter(steady, {"calibration_due": "2025-03-05", "calibrated": ["2025-03-05"]}) == []
    assert by_meter(steady, {"calibration_due": "2026-01-01", "calibrated": ["2021-01-01"]}) == []


def test_an_old_calibration_with_no_due_date_is_a_note():
    assert [f.severity for f in by_meter(steady, {"calibrated": ["2020-01-01"]})] == ["note"]


def test_meters_that_disagree_with_the_soundings_are_one_finding():
    [drift] = by_meter(lambda day: steady(day) * 0.9, ship=TANKS, files=FILES, soundings=daily_soundings())
    assert values(drift)[:2] == ("meters-against-soundings", noon(18))
    assert drift.at_stake_t == pytest.approx(42, abs=1)


def test_a_stock_must_fit_the_tanks():
    [slip] = by_tanks(daily_soundings(), passage({0: {"HFO_ROB": 870}, 5: {"HFO_ROB": 7500}}))
    assert values(slip) == ("above-tank-capacity", noon(5), "HFO_ROB", 7500, 1010)


@pytest.mark.parametrize(("lost_m3", "severities"), [(3000, []), (12_000, ["warning"]), (100, ["note"])])
def test_boil_off_must_be_of_a_usual_rate(lost_m3, severities):
    surveys = [
        at(when(0), Survey="closing", Volume_m3=170_000, Density_kg_m3=450),
        at(when(18), Survey="opening", Volume_m3=170_000 - lost_m3, Density_kg_m3=450),
    ]
    ship = {"type": "lng_carrier", "cargo_capacity_m3": 174_000, "plan": {"boil_off": "ctms"}}
    assert [f.severity for f in findings_on(ship=ship, ctms=surveys) if f.check == "boil-off-rate"] == severities


def test_a_fuel_must_be_one_that_its_source_lists():
    ship = {"sources": [SOURCES[0] | {"fuels": ["VLSFO"]}, *SOURCES[1:]]}
    assert findings_on(ship=ship) == []
    [slip] = findings_on(passage({day: {"ME_Consumption_MGO": 3} for day in (5, 9)}), ship=ship)
    assert values(slip) == ("fuel-not-in-plan", noon(5), "ME_Consumption_MGO", 6, None)


def test_an_oil_engine_burns_no_gas():
    log = passage({5: {"ME_Consumption_LNG": 9}})
    assert [f.check for f in findings_on(log)] == ["fuel-not-in-plan"]
    assert findings_on(log, ship={"sources": [SOURCES[0] | {"class": "lng_otto_slow"}, *SOURCES[1:]]}) == []


def calls(stock):
    """Six calls, with the stock taken at the first and last, and between them if `stock`."""
    log, ports = [departure(when(0), "NLRTM", "GBFXT", HFO_ROB=500)], ["GBFXT", "NLRTM"] * 4
    for call in range(6):
        taken = {"HFO_ROB": 490 - 10 * call} if stock or call == 5 else {}
        log.append(arrival(when(2 * call + 1), ports[call], nm=120, ME=10, **taken))
        log.append(departure(when(2 * call + 2), ports[call], ports[call + 1], **taken))
    return [*log, event(when(13), nm=100, ME=10)]


def test_calls_without_a_stocktake_are_one_finding():
    [habit] = findings_on(calls(stock=False))
    assert (habit.check, habit.severity, habit.time) == ("stocktake-missing", "warning", noon(1))
    assert habit.is_a_habit
    assert findings_on(calls(stock=True)) == []


def test_method_b_calls_for_a_sounding_every_day_at_sea():
    [gap] = by_tanks(daily_soundings(days=[*range(5), *range(7, 19)]))
    assert values(gap) == ("sounding-missing", noon(5), "", 72, 24)


def test_method_b_calls_for_a_sounding_at_each_delivery():
    notes = [delivery(when(5), "HFO", 50)]
    assert by_tanks(daily_soundings(), bunkers=notes) == []
    missing = by_tanks(daily_soundings(days=[*range(5), *range(6, 19)]), bunkers=notes)
    assert ("sounding-missing", "bunkers.csv row 2") in [(f.check, str(f.place)) for f in missing]
