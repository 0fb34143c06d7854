"""Fuel, distance and rpm against the model. Each mistake is to give one finding in the whole report."""

import pytest
from pytest import approx

from mrv.checks.causes import likely_cause, likely_distance_cause
from tests.support.sailing import AE, BOILER, ME, ROUND, RPM, SEA_DAYS, alarms, report_on, sail, scale, time_of

DAY, IN_PORT = 2 * ROUND + 7, 2 * ROUND + SEA_DAYS + 1
with_and_without_rpm = pytest.mark.parametrize("rpm", [True, False], ids=["rpm", "no rpm"])


def true(column, row=DAY):
    return sail()["log"][row][column]


def only(tables, check, row=DAY, **options):
    raised = alarms(tables, **options)
    assert [(finding.check, finding.time) for finding in raised] == [(check, None if row is None else time_of(row))]
    return raised[0]


@with_and_without_rpm
def test_a_sound_year_raises_no_alarm_even_as_the_hull_fouls(rpm):
    assert alarms(sail(20, rpm=rpm, stock=True, seed=2, fouling=0.25)) == []


@with_and_without_rpm
@pytest.mark.parametrize("factor", [0.75, 1.3, 10, 1040])
def test_a_wrong_days_fuel_is_one_finding(rpm, factor):
    finding = only(scale(sail(rpm=rpm, stock=True), ME, factor, DAY), "fuel-unexpected")
    sound_t = sail(stock=True)["log"][DAY][ME]
    assert (finding.column, finding.subject, finding.unit) == (ME, "ME", "t")
    assert (finding.reported, finding.expected) == (approx(factor * sound_t, abs=0.001), approx(sound_t, rel=0.08))
    assert finding.at_stake_t == approx(min(abs(finding.reported - finding.expected), 20 * finding.expected))


@with_and_without_rpm
def test_main_engine_and_generators_swapped_are_one_finding(rpm):
    tables = sail(rpm=rpm)
    tables["log"][DAY] |= {ME: true(AE), AE: true(ME)}
    assert "swapped" in only(tables, "fuel-unexpected").message


def test_a_blank_days_fuel_is_one_finding_with_the_estimate_at_stake():
    tables = sail()
    tables["log"][DAY][ME] = ""
    assert only(tables, "fuel-missing").at_stake_t >= true(ME)


def test_a_day_under_way_needs_fuel():
    tables = sail()
    tables["log"][DAY][ME] = 0
    finding = only(tables, "no-fuel-under-way")
    assert (finding.reported, finding.expected, finding.at_stake_t) == approx((0, true(ME), true(ME)), rel=0.08)


def test_a_days_fuel_in_port_needs_a_distance():
    tables = sail()
    tables["log"][IN_PORT][ME] = 20
    assert only(tables, "fuel-without-distance", IN_PORT).at_stake_t == 20
    tables["log"][IN_PORT][ME] = 2
    assert alarms(tables) == []


@pytest.mark.parametrize("factor", [0.6, 0.85, 1.15])
def test_with_rpm_a_wrong_distance_is_blamed_on_the_distance(factor):
    finding = only(scale(sail(), "Distance", factor, DAY), "distance-propeller")
    assert (finding.reported, finding.expected) == approx((factor * true("Distance"), true("Distance")), rel=0.02)
    assert finding.at_stake_t == approx(abs(factor - 1) * true(ME), rel=0.2)


@pytest.mark.parametrize("factor", [0.3, 0.85, 1.17])
def test_without_rpm_a_wrong_distance_is_still_one_finding(factor):
    (finding,) = alarms(scale(sail(rpm=False), "Distance", factor, DAY))
    if factor > 0.5:
        assert (finding.column, finding.expected) == ("Distance", approx(true("Distance"), rel=0.07))
    assert finding.time == time_of(DAY)


@pytest.mark.parametrize("factor", [0.8, 1.12])
def test_a_wrong_rpm_is_blamed_on_the_rpm(factor):
    finding = only(scale(sail(), RPM, factor, DAY), "rpm")
    assert (finding.reported, finding.expected) == approx((factor * true(RPM), true(RPM)), rel=0.02)
    assert (finding.column, finding.at_stake_t) == (RPM, 0)


@pytest.mark.parametrize("factor", [0.7, 1.4])
def test_a_wrong_shaft_power_is_blamed_on_the_shaft_power(factor):
    tables = sail()
    for row in tables["log"]:
        if RPM in row:
            row["ME_1_Average_load"] = round(9930 * (row[RPM] / 92) ** 3)
    sound_kw = tables["log"][DAY]["ME_1_Average_load"]
    finding = only(scale(tables, "ME_1_Average_load", factor, DAY), "rpm")
    assert (finding.reported, finding.expected) == approx((factor * sound_kw, sound_kw), rel=0.08)
    assert finding.unit == "kW"


@pytest.mark.parametrize("days", [-1, 1, -366, 365])
def test_a_mistyped_date_is_one_finding(days):
    tables = sail(stock=True)
    tables["log"][DAY] |= {"Date_UTC": f"{time_of(DAY + days):%Y-%m-%d}", "Time_Since_Previous_Report": 24}
    only(tables, "date-mistyped")


@with_and_without_rpm
def test_a_missing_report_is_one_finding(rpm):
    tables = sail(rpm=rpm, stock=True)
    del tables["log"][DAY - 1]
    only(tables, "reports-missing")


@pytest.mark.parametrize(
    ("column", "row", "factor"),
    [(AE, DAY, 2), (AE, DAY, 0.1), (AE, IN_PORT, 2), (BOILER, IN_PORT, 10)],
)
def test_generators_and_boilers_are_held_to_what_is_usual_in_that_mode(column, row, factor):
    finding = only(scale(sail(), column, factor, row), "fuel-unexpected", row)
    assert (finding.reported, finding.expected) == approx((factor * true(column, row), true(column, row)), rel=0.08)
    assert finding.column == column


def test_generators_may_rest_on_shore_power_and_a_boiler_may_be_lit_or_not():
    tables = scale(scale(sail(), AE, 0, IN_PORT), BOILER, 0, IN_PORT + 1)
    tables["log"][IN_PORT]["Shore_Side_Electricity_Reception"] = 12000
    tables["log"][DAY][BOILER] = 1.2
    assert alarms(tables) == []


@with_and_without_rpm
@pytest.mark.parametrize(("factor", "first", "passages"), [(1.2, 4, 1), (1.12, 6, 5), (0.88, 6, 5), (1.2, 10, 6)])
def test_a_deviation_that_lasts_is_one_finding(rpm, factor, first, passages):
    rows = range(first * ROUND + 1, (first + passages - 1) * ROUND + SEA_DAYS + 1)
    sound_t = sum(row.get(ME, 0) for row in sail(16)["log"][rows[0] : rows[-1] + 1])
    (finding,) = alarms(scale(sail(16, rpm=rpm), ME, factor, *rows))
    assert abs(finding.time - time_of(rows[0])).days <= 6
    assert abs(finding.span[1] - time_of(rows[-1])).days <= 6
    assert finding.at_stake_t == approx(abs(factor - 1) * sound_t, rel=0.3)


def test_litres_all_year_are_one_finding_of_the_model():
    (finding,) = alarms(scale(sail(), ME, 1040))
    assert (finding.check, finding.reported / finding.expected) == ("fuel-level", approx(1040, rel=0.3))


def test_a_third_of_what_the_particulars_give_all_year_is_one_finding():
    finding = only(scale(sail(), ME, 1 / 3), "fuel-level", None)
    total_t = sum(row.get(ME, 0) for row in sail()["log"])
    assert (finding.reported, finding.expected) == approx((total_t / 3, total_t), rel=0.15)


@pytest.mark.parametrize(
    ("column", "rows", "factor", "checks"),
    [
        (ME, [DAY], 1.3, {"main_engine_pct": 50}),
        (ME, [DAY], 1.3, {"band_widths": 10}),
        (ME, [DAY], 1.3, {"least_fuel_t": 15}),
        (AE, [DAY], 2, {"generators_pct": 150}),
        (BOILER, [IN_PORT], 4, {"boilers_pct": 500}),
        ("Distance", [DAY], 0.8, {"distance_pct": 30}),
        (ME, range(4 * ROUND, 8 * ROUND - 2), 1.14, {"systematic_pct": 30, "main_engine_pct": 30}),
    ],
)
def test_a_company_can_move_each_threshold(column, rows, factor, checks):
    tables = scale(sail(), column, factor, *rows)
    assert (len(alarms(tables)), alarms(tables, checks)) == (1, [])


def test_a_finding_changes_no_figure():
    tables = scale(sail(3), ME, 10, DAY)
    strict, lax = report_on(tables), report_on(tables, {"main_engine_pct": 5000})
    assert strict.findings != lax.findings
    assert strict.mrv == lax.mrv
    assert strict.mrv["fuel_t"]["HFO"] == approx(sum(row.get(ME, 0) for row in tables["log"]))


@pytest.mark.parametrize(
    ("reported", "unit", "words"),
    [(205, "t", "20.5 t would fit"), (0.2, "t", "20 t would fit"), (21000, "t", "litres"), (37, "nm", "kilometres"),
     (40, "t", "two days")],
)  # fmt: skip
def test_the_likely_cause_is_told_from_the_ratio(reported, unit, words):
    assert words in likely_cause(reported, 20, unit)


@pytest.mark.parametrize(("reported", "expected"), [(26, 20), (100, 20), (0, 20), (20, 0), (-200, 20)])
def test_no_cause_is_named_where_none_fits(reported, expected):
    assert likely_cause(reported, expected, "t") == ""


@pytest.mark.parametrize(("reported_nm", "words"), [(3000, "digit"), (556, "kilometres")])
def test_the_likely_cause_of_a_wrong_distance_is_told_from_the_ratio(reported_nm, words):
    assert words in likely_distance_cause(reported_nm, 300)


def test_the_message_on_a_days_fuel_names_the_likely_cause():
    assert "decimal point" in only(scale(sail(), ME, 10, DAY), "fuel-unexpected").message
