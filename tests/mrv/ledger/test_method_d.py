"""Method D: gases measured in the exhaust, and fuel calculated back from them."""

import pytest
from pytest import approx

from tests.support.daily import by_interval, day, tonnes_by, voyage
from tests.support.exhaust import AMMONIA, CH4, CO2, FLOW, GAS_ENGINE, N2O, folder, gases, monitored, stack
from tests.support.ships import arrival, departure, faults_of, findings, report_of


def test_co2_is_as_measured_and_the_fuel_is_calculated_back():
    report, fuel = monitored([stack(day(1))]), CO2 / 3.114
    assert tonnes_by(report, "fuel", "method") == approx({("HFO", "D"): fuel})
    assert gases(report) == approx([CO2, fuel * 0.00005, fuel * 0.00018])
    assert report.mrv["estimates"]["entries"] == 0


def test_a_flow_in_the_stack_is_brought_to_normal_conditions():
    report = monitored([stack(day(1), Flow_Nm3_h="", Flow_m3_h=45000, Temperature_C=280, Pressure_bar=1.03)])
    normal = 45000 * 273.15 / (273.15 + 280) * 1.03 / 1.01325
    assert report.mrv["co2_t"]["total"] == approx(CO2 * normal / FLOW)


def test_a_normal_flow_is_not_corrected_again():
    assert monitored([stack(day(1), Temperature_C=280, Pressure_bar=1.03)]).mrv["co2_t"]["total"] == approx(CO2)


def test_a_flow_in_the_stack_is_refused_without_its_conditions():
    (fault,) = faults_of(**folder([stack(day(1), Flow_Nm3_h="", Flow_m3_h=45000, Temperature_C=280)]))
    assert "Pressure_bar" in fault


@pytest.mark.parametrize(("water", "dry"), [("", 1), (8, 0.92)])
def test_every_measured_gas_stands_as_measured_in_the_dry_flow(water, dry):
    report = monitored([stack(day(1), CH4_ppm=800, N2O_ppm=4, H2O_pct=water)])
    assert gases(report) == approx([CO2 * dry, CH4 * dry, N2O * dry], rel=1e-4)
    assert report.mrv["co2eq_t"]["total"] == approx((CO2 + 28 * CH4 + 265 * N2O) * dry, rel=1e-4)


def test_fuel_calculated_back_includes_the_slip():
    report = monitored([stack(day(1), Fuel_Type="LNG")], {"ME_Consumption_LNG": 20}, engine=GAS_ENGINE)
    fuel = CO2 / (2.75 * (1 - 0.031))
    assert report.mrv["fuel_t"] == approx({"LNG": fuel})
    assert gases(report) == approx([CO2, fuel * 0.031, fuel * (1 - 0.031) * 0.00011])


def test_measured_methane_replaces_the_default_slip():
    report = monitored([stack(day(1), Fuel_Type="LNG", CH4_ppm=800)], {"ME_Consumption_LNG": 20}, engine=GAS_ENGINE)
    assert gases(report)[:2] == approx([CO2, CH4])


def test_a_dual_fuel_engines_co2_is_shared_in_the_logs_mix():
    logged = {"ME_Consumption_LNG": 18, "ME_Consumption_MGO": 2}
    report = monitored([stack(day(1), Fuel_Type="LNG")], logged, engine=GAS_ENGINE)
    scale = CO2 / (18 * 2.75 * (1 - 0.031) + 2 * 3.206)
    assert report.mrv["fuel_t"] == approx({"LNG": 18 * scale, "MGO": 2 * scale})
    assert {row["fuel"]: row["co2_t"] for row in report.mrv["fuels"]} == approx(
        {"LNG": 18 * scale * 2.75 * (1 - 0.031), "MGO": 2 * scale * 3.206}
    )


@pytest.mark.parametrize(
    ("logged", "fuel", "factor"), [({"ME": 20}, "HFO", 3.114), ({"ME": 0}, "MGO", 3.206), ({}, "MGO", 3.206)]
)
def test_the_rows_fuel_is_used_only_where_the_log_names_none(logged, fuel, factor):
    assert monitored([stack(day(1), Fuel_Type="MGO")], logged).mrv["fuel_t"] == approx({fuel: CO2 / factor})


@pytest.mark.parametrize("named", ["MGO", "NH3"])
def test_a_fuel_without_carbon_stands_as_logged_and_its_pilot_fuel_is_calculated_back(named):
    report = monitored([stack(day(1), Fuel_Type=named, CO2_pct=0.5)], AMMONIA | {"ME_Consumption_MGO": 2})
    assert report.mrv["fuel_t"] == approx({"NH3": 40, "MGO": CO2 / 10 / 3.206})


def test_nitrous_oxide_measured_on_a_fuel_without_carbon_stands_as_measured():
    report = monitored([stack(day(1), Fuel_Type="NH3", CO2_pct=0, N2O_ppm=40)], AMMONIA)
    assert report.mrv["n2o_t"]["total"] == approx(10 * N2O, rel=1e-4)


def test_the_logged_figure_of_a_fuel_without_carbon_is_no_estimate():
    report = monitored([stack(day(1), Fuel_Type="MGO", CO2_pct=0.5)], AMMONIA | {"ME_Consumption_MGO": 2})
    assert report.mrv["estimates"]["fuel_t"] == 0


def test_one_gas_may_be_measured_beside_another_method():
    engine = GAS_ENGINE | {"measured_gases": ["ch4"]}
    exhaust = [stack(day(1), Fuel_Type="LNG", CH4_ppm=800, N2O_ppm=4)]
    report = monitored(exhaust, {"ME_Consumption_LNG": 20}, engine=engine, method="A")
    assert report.mrv["fuel_t"] == approx({"LNG": 20})
    assert gases(report) == approx([20 * 0.969 * 2.75, CH4, 20 * 0.969 * 0.00011])


def test_a_single_gas_takes_the_default_for_the_hours_it_was_not_measured():
    engine = GAS_ENGINE | {"measured_gases": ["ch4"]}
    exhaust = [stack(day(1), Fuel_Type="LNG", CO2_pct="", CH4_ppm=800, Duration_h=6)]
    report = monitored(exhaust, {"ME_Consumption_LNG": 20}, engine=engine, method="A")
    assert report.mrv["ch4_t"]["total"] == approx(CH4 / 4 + 15 * 0.031)


def test_a_single_gas_counts_while_no_fuel_is_on_record():
    exhaust = [stack(day(1), CO2_pct="", CH4_ppm=800)]
    report = monitored(exhaust, {"ME": 0}, engine={"measured_gases": ["ch4"]}, method="A")
    assert report.mrv["ch4_t"]["total"] == approx(CH4)


def test_methane_stands_as_measured_while_the_co2_analyser_is_out():
    exhaust = [stack(day(1), CH4_ppm=800), stack(day(2), CO2_pct="", CH4_ppm=800)]
    report = monitored(exhaust, {"ME": 20}, {"ME": 20})
    assert gases(report)[:2] == approx([CO2 + 20 * 3.114, 2 * CH4])


def test_a_row_with_no_duration_covers_the_time_since_the_row_before():
    rows = [(day(0), 9), (day(0, "06:00"), 4), (day(0, "18:00"), 5), (day(1), 7)]
    report = monitored([stack(time, CO2_pct=percent, Duration_h="") for time, percent in rows])
    assert report.mrv["co2_t"]["total"] == approx(CO2 / 5 * (4 * 6 + 5 * 12 + 7 * 6) / 24)


def test_durations_that_overlap_count_no_hour_twice():
    report = monitored([stack(day(0, "12:00"), Duration_h=12), stack(day(1), Duration_h=24)])
    assert report.mrv["co2_t"]["total"] == approx(CO2)


def test_a_row_after_an_outage_covers_only_one_step():
    times = [day(0, f"{hour:02}:00") for hour in (0, 1, 2, 3, 4, 23)] + [day(1)]
    report = monitored([stack(time, Duration_h="") for time in times])
    assert tonnes_by(report, "method") == approx({"D": CO2 * 6 / 24 / 3.114, "log": 20 * 18 / 24})
    assert report.mrv["estimates"]["fuel_t"] == approx(15)
    assert len(findings(report, "exhaust-gap")) == 1


def test_a_row_over_two_intervals_is_spread_in_the_logs_proportions():
    report = monitored([stack(day(2), Duration_h=48)], {"ME": 10}, {"ME": 30})
    assert by_interval(report) == approx([2 * CO2 / 3.114 * share for share in (0.25, 0.75)])
    assert report.mrv["co2_t"]["total"] == approx(2 * CO2)


def test_a_row_that_reaches_beyond_the_log_is_cut_back_by_time():
    assert gases(monitored([stack(day(2), Duration_h=72, CH4_ppm=800)]))[:2] == approx([CO2, CH4])


def test_a_source_with_no_monitor_keeps_the_logs_figure():
    report = monitored([stack(day(1))], {"ME": 20, "AE": 2})
    assert report.mrv["co2_t"]["total"] == approx(CO2 + 2 * 3.206)


@pytest.mark.parametrize("percent", [0, ""])
def test_a_stopped_engine_emits_nothing(percent):
    report = monitored([stack(day(1)), stack(day(2), Flow_Nm3_h=0, CO2_pct=percent)], {"ME": 20}, {"nm": 0})
    assert by_interval(report) == approx([CO2 / 3.114, 0])


def test_readings_that_are_all_zero_give_a_report_of_zero():
    assert gases(monitored([stack(day(1), Flow_Nm3_h=0, CO2_pct=0, CH4_ppm=0)], {"ME": 0})) == [0, 0, 0]


@pytest.mark.parametrize(
    "row",
    [
        stack(day(1), Duration_h=""),
        stack(day(9)),
        stack(day(0)),
        stack(day(1), CO2_pct=""),
        stack(day(1), Flow_Nm3_h=""),
    ],
    ids=["one row and no duration", "after the log", "before the log", "no concentration", "no flow"],
)
@pytest.mark.parametrize("engine", [{}, {"measured_gases": ["co2"]}], ids=["method", "single gas"])
def test_the_log_stands_where_the_monitor_measures_nothing(row, engine):
    report = monitored([row], engine=engine, method="A" if engine else "D")
    assert report.mrv["co2_t"]["total"] == approx(20 * 3.114)


def test_a_table_of_exhaust_readings_may_be_empty():
    files = {"exhaust.csv": "Date_UTC,Time_UTC,Source,Fuel_Type,Flow_Nm3_h,CO2_pct\n"}
    report = report_of(ship={"plan": {"method": "D"}}, files=files, log=voyage({}, {"ME": 20}))
    assert report.mrv["fuel_t"] == approx({"HFO": 20})


def test_before_2024_there_is_no_slip_and_only_co2_is_reported():
    tables = folder([stack("2023-03-02 00:00", Fuel_Type="LNG", CH4_ppm=800)], engine=GAS_ENGINE)
    tables["log"] = [
        departure("2023-03-01 00:00", "NLRTM", "ESALG"),
        arrival("2023-03-02 00:00", "ESALG", nm=300, ME_Consumption_LNG=20),
    ]
    figures = report_of(2023, **tables).mrv
    assert figures["fuel_t"] == approx({"LNG": CO2 / 2.75})
    assert figures["co2_t"]["total"] == approx(CO2)
    assert figures["ch4_t"] is None


@pytest.mark.parametrize(("year", "burnt"), [(2023, 1), (2024, 1 - 0.031)])
def test_a_row_across_the_start_of_2024_gives_each_year_its_own_slip(year, burnt):
    tables = folder([stack("2024-01-01 12:00", Fuel_Type="LNG")], engine=GAS_ENGINE)
    tables["log"] = [
        arrival("2023-12-31 12:00", "NLRTM"),
        departure("2024-01-01 12:00", "NLRTM", "ESALG", ME_Consumption_LNG=20),
    ]
    figures = report_of(year, **tables).mrv
    assert figures["co2_t"]["total"] == approx(figures["fuel_t"]["LNG"] * 2.75 * burnt)
    assert figures["co2_t"]["total"] == approx(CO2 / 2, rel=0.02)
