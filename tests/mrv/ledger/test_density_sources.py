"""Which density turns a volume into tonnes, and the source that is kept beside the figure."""

from math import exp

import pytest
from pytest import approx

from tests.support.daily import by_interval, day, voyage
from tests.support.ships import at, delivery, faults_of, findings, report_of

EARLIER = "2025-02-01 12:00"


def meter_folder(*rows, fuel="HFO", plan=None, **tables):
    """20 m³ pass the meter on each day; a row holds the cells of that day's reading."""
    meters = [{"id": "M", "source": "ME", "line": "supply", "unit": "m3"}]
    readings = [
        at(day(number), Meter="M", Reading=20 * number, **{"Fuel_Type": fuel, "Temperature_C": 15} | cells)
        for number, cells in enumerate([{"Temperature_C": ""}, *rows])
    ]
    ship = {"meters": meters, "plan": {"method": "C", **(plan or {})}}
    return {"ship": ship, "log": voyage({}, *[{}] * len(rows)), "meters": readings, **tables}


def metered(*rows, **options):
    return report_of(**meter_folder(*rows, **options))


def sounded(*rows, plan=None, **tables):
    """One reading a day of a tank that holds a cubic metre to the centimetre."""
    ship = {"tanks": [{"id": "T", "table": "tanks/T.csv"}], "plan": {"method": "B", **(plan or {})}}
    soundings = [
        at(day(number), Tank="T", Sounding_cm=cm, **{"Fuel_Type": "HFO", "Temperature_C": 15} | cells)
        for number, (cm, cells) in enumerate(rows)
    ]
    files = {"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n1000,1000\n"}
    return report_of(ship=ship, files=files, log=voyage(*[{}] * len(rows)), soundings=soundings, **tables)


def stated(t_m3, **cells):
    return {"Density_At_15dg": t_m3, **cells}


def sources(report):
    return report.ledger.measurements.density_source.tolist()


def tank_densities(report):
    return report.ledger.tank_readings.density_15_kg_m3.tolist()


def table_54b(density_kg_m3, temperature_c):
    x = (186.9696 / density_kg_m3**2 + 0.4862 / density_kg_m3) * (temperature_c - 15)
    return exp(-x * (1 + 0.8 * x))


@pytest.mark.parametrize(
    ("plan", "named", "shown"),
    [
        ({}, "", "supplier"),
        ({"density": "laboratory"}, "", "laboratory"),
        ({"density": "on_board"}, "", "on board"),
        ({"density": "laboratory"}, "on_board", "on board"),
    ],
)
def test_a_rows_density_has_the_rows_source_or_else_the_plans(plan, named, shown):
    report = metered(stated(0.95, Density_Source=named), plan=plan)
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * 0.95})
    assert sources(report) == [shown]


@pytest.mark.parametrize(("instrument", "glass"), [("", 1), ("hydrometer", 1 - 0.000023 * 35 - 0.00000002 * 35**2)])
def test_a_sample_goes_back_to_15_degrees_through_table_53b(instrument, glass):
    observed = 0.98 * table_54b(980, 50) / glass
    sample = {"Density_Observed": observed, "Density_Temperature_C": 50, "Density_Instrument": instrument}
    report = metered(sample | {"Temperature_C": 90})
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * table_54b(980, 90) * 0.98}, rel=1e-5)
    assert sources(report) == ["on board"]


def test_a_sample_at_the_fuels_own_temperature_is_the_density_of_the_observed_volume():
    report = metered({"Density_Observed": 0.93, "Temperature_C": 80})
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * 0.93}, rel=1e-5)


def test_a_stated_density_goes_before_a_sample_and_a_note():
    report = metered(stated(0.95, Density_Observed=0.9), bunkers=[delivery(EARLIER, "HFO", 500, **stated(0.99))])
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * 0.95})


@pytest.mark.parametrize(("fuel", "t_m3"), [("HFO", 0.96), ("MGO", 0.88), ("MDO", 0.88)])
def test_the_plans_standard_density_holds_at_any_temperature_and_is_no_estimate(fuel, t_m3):
    report = metered(stated(0.9, Temperature_C=60), fuel=fuel, plan={"density": "standard"})
    assert report.mrv["fuel_t"] == approx({fuel: 20 * t_m3})
    assert sources(report) == ["standard"]
    assert report.mrv["estimates"]["entries"] == 0


@pytest.mark.parametrize("fuel", ["HFO", "LFO"])
def test_a_company_may_have_its_own_standard_density(fuel):
    report = metered({}, fuel=fuel, plan={"density": "standard", "standard_density_t_m3": {fuel: 0.93}})
    assert report.mrv["fuel_t"] == approx({fuel: 20 * 0.93})


def test_with_no_density_at_all_the_standard_value_is_an_estimate():
    report = metered({"Temperature_C": 90})
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * 0.96})
    assert report.mrv["estimates"]["fuel_t"] == approx(20 * 0.96)
    assert sources(report) == ["standard"]
    assert findings(report, "density-missing")


def test_a_fuel_with_no_density_and_no_standard_value_is_refused():
    (fault,) = faults_of(**meter_folder({}, fuel="LFO"))
    assert "Density_At_15dg" in fault


def test_a_density_in_the_wrong_unit_is_refused():
    (fault,) = faults_of(**meter_folder(stated(950)))
    assert "Density_At_15dg" in fault


def test_a_meter_takes_the_newest_earlier_reading_or_note_of_its_fuel():
    notes = [
        delivery(EARLIER, "HFO", 500, **stated(0.99)),
        delivery(day(3, "06:00"), "HFO", 500, **stated(0.97)),
        delivery(day(3, "09:00"), "MGO", 50, **stated(0.85)),
        delivery(day(9), "HFO", 500, **stated(0.91)),
    ]
    report = metered({}, stated(0.95, Density_Source="on_board"), {}, {}, bunkers=notes)
    assert by_interval(report) == approx([20 * t_m3 for t_m3 in (0.99, 0.95, 0.95, 0.97)])
    assert sources(report) == ["supplier", "on board", "on board", "supplier"]
    assert report.mrv["estimates"]["entries"] == 0


def test_a_meter_does_not_carry_a_density_over_to_another_fuel():
    report = metered(stated(0.95), stated(0.85, Fuel_Type="MGO"), {})
    assert by_interval(report) == approx([20 * 0.95, 20 * 0.85, 20 * 0.95])


@pytest.mark.parametrize(
    ("plan", "note", "t_m3", "shown"),
    [
        ("supplier", stated(0.99, Lab_Density_At_15dg=0.98), 0.99, "supplier"),
        ("laboratory", stated(0.99, Lab_Density_At_15dg=0.98), 0.98, "laboratory"),
        ("laboratory", stated(0.99), 0.99, "supplier"),
        ("supplier", {"Lab_Density_At_15dg": 0.98}, 0.98, "laboratory"),
    ],
)
def test_a_notes_laboratory_density_goes_first_only_if_the_plan_says_so(plan, note, t_m3, shown):
    report = metered({}, plan={"density": plan}, bunkers=[delivery(EARLIER, "HFO", 500, **note)])
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * t_m3})
    assert sources(report) == [shown]


def test_an_impossible_density_on_a_note_is_not_used():
    report = metered({}, bunkers=[delivery(EARLIER, "HFO", 500, **stated(991))])
    assert report.mrv["fuel_t"] == approx({"HFO": 20 * 0.96})
    assert findings(report, "delivery-density")


def test_a_missing_temperature_takes_the_last_one_as_an_estimate():
    report = metered(stated(0.98, Temperature_C=90), stated(0.98, Temperature_C=""), stated(0.98, Temperature_C=50))
    hot, warm = (20 * table_54b(980, celsius) * 0.98 for celsius in (90, 50))
    assert by_interval(report) == approx([hot, hot, warm])
    assert report.mrv["estimates"]["fuel_t"] == approx(hot)


def test_weight_in_air_applies_to_a_volume_meter():
    assert metered(stated(0.95), plan={"mass_basis": "air"}).mrv["fuel_t"] == approx({"HFO": 20 * (0.95 - 0.0011)})


def test_a_tank_keeps_its_density_while_fuel_is_delivered_to_others():
    report = sounded((500, stated(0.95)), (480, {}), bunkers=[delivery(day(1), "HFO", 200, **stated(0.99))])
    assert tank_densities(report) == approx([950, 950])


def test_a_tank_first_read_without_a_density_takes_the_last_notes():
    notes = [delivery("2025-01-01 12:00", "HFO", 500, **stated(0.93)), delivery(EARLIER, "HFO", 500, **stated(0.99))]
    assert sounded((500, {}), (480, {}), bunkers=notes).mrv["fuel_t"] == approx({"HFO": 20 * 0.99})


def test_parcels_of_one_fuel_take_the_mean_by_volume():
    note = delivery(day(1), "HFO", 300 * 0.99, **stated(0.99))
    report = sounded((100, stated(0.91, Density_Source="on_board")), (400, {}), (380, {}), bunkers=[note])
    mixed = (100 * 0.91 + 300 * 0.99) / 400
    assert by_interval(report) == approx([0, 20 * mixed], abs=1e-9)
    assert set(sources(report)[-1].split(", ")) == {"on board", "supplier", "mixture"}


def test_parcels_are_commingled_by_their_volumes_at_15_degrees():
    mixed = (100 * 910 + 300 * 990) / 400
    before = (100 / table_54b(910, 30), stated(0.91, Temperature_C=30))
    after = (400 / table_54b(mixed, 60), {"Temperature_C": 60})
    report = sounded(before, after, bunkers=[delivery(day(1), "HFO", 297, **stated(0.99))])
    assert tank_densities(report) == approx([910, mixed])


def test_two_notes_into_an_empty_tank_are_commingled():
    notes = [
        delivery(day(0, "06:00"), "HFO", 100 * 0.91, "N1", **stated(0.91)),
        delivery(day(0, "09:00"), "HFO", 300 * 0.99, "N2", **stated(0.99)),
    ]
    assert tank_densities(sounded((0, stated(0.95)), (400, {}), bunkers=notes))[1] == approx((91000 + 297000) / 400)


def test_different_fuels_take_the_mean_by_mass():
    note = delivery(day(1), "HFO", 297, **stated(0.99))
    report = sounded((100, stated(0.85, Fuel_Type="MGO")), (400, {}), bunkers=[note])
    assert tank_densities(report)[1] == approx((85 * 850 + 297 * 990) / (85 + 297))


def test_a_tanks_own_density_goes_before_the_mixture():
    report = sounded((100, stated(0.91)), (400, stated(0.96)), bunkers=[delivery(day(1), "HFO", 297, **stated(0.99))])
    assert tank_densities(report) == approx([910, 960])


def test_a_balance_names_the_sources_of_both_its_stocktakes():
    report = sounded((500, stated(0.95)), (480, stated(0.95, Density_Source="laboratory")))
    assert set(sources(report)[0].split(", ")) == {"supplier", "laboratory"}


def test_a_tank_with_no_density_gives_an_estimate():
    assert sounded((500, {}), (480, {})).mrv["estimates"]["fuel_t"] == approx(20 * 0.96)
