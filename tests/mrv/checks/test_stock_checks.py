"""The stock against the log and the notes. Each mistake is to give one finding in the whole report."""

import pytest
from pytest import approx

from tests.support.sailing import AE, ME, ROUND, SEA_DAYS, alarms, report_on, sail, scale, time_of
from tests.support.ships import at

ARRIVAL = 3 * ROUND + SEA_DAYS  # the second delivery comes in the stay that follows
DEPARTURE, NOTE = 4 * ROUND, 1
PASSAGE = range(2 * ROUND + 1, 2 * ROUND + SEA_DAYS + 1)


@pytest.fixture
def tables():
    return sail(stock=True)


def only(tables, check, row, **options):
    raised = alarms(tables, **options)
    assert [(finding.check, finding.time) for finding in raised] == [(check, time_of(row))]
    return raised[0]


def logged_t(tables, rows=None):
    return sum(tables["log"][row].get(ME, 0) for row in rows or range(len(tables["log"])))


@pytest.mark.parametrize(
    ("row", "error_t"), [(ARRIVAL, -30), (ARRIVAL, 1000), (DEPARTURE, 30), (2 * ROUND, -30), (8 * ROUND - 3, 30)]
)
def test_a_wrong_stocktake_is_one_finding_at_its_own_time(tables, row, error_t):
    sound_t = tables["log"][row]["HFO_ROB"]
    tables["log"][row]["HFO_ROB"] += error_t
    finding = only(tables, "stock-balance", row)
    assert (finding.reported, finding.expected) == approx((sound_t + error_t, sound_t), abs=2)
    assert (finding.subject, finding.at_stake_t) == ("HFO", approx(abs(error_t), abs=2))


def test_a_delivery_on_the_wrong_side_of_a_stocktake_is_one_finding(tables):
    tables["bunkers"][NOTE]["Bunker_Delivery_Date"] = f"{time_of(DEPARTURE + 1):%Y-%m-%d}"
    finding = only(tables, "stock-balance", DEPARTURE)
    assert ("wrong side" in finding.message, finding.at_stake_t) == (True, approx(600, abs=2))


def test_a_note_under_the_wrong_fuel_is_one_finding(tables):
    tables["bunkers"][NOTE]["Fuel_Type"] = "MGO"
    finding = only(tables, "stock-balance", DEPARTURE)
    assert ("wrong name" in finding.message, finding.at_stake_t) == (True, approx(600, abs=2))


def test_days_logged_under_the_wrong_fuel_are_one_finding(tables):
    moved_t = logged_t(tables, PASSAGE[:3])
    for row in PASSAGE[:3]:
        tables["log"][row]["ME_Consumption_MGO"] = tables["log"][row].pop(ME)
    finding = only(tables, "stock-balance", PASSAGE[-1])
    assert (finding.subject, finding.at_stake_t) == ("MGO", approx(moved_t, abs=2))


def test_stock_that_rises_with_no_note_is_an_error(tables):
    del tables["bunkers"][NOTE]
    finding = only(tables, "stock-balance", DEPARTURE)
    assert finding.severity == "error"
    assert finding.reported - finding.expected == approx(600, abs=2)


def test_a_note_entered_twice_is_one_finding(tables):
    tables["bunkers"].append(tables["bunkers"][NOTE] | {"BDN_Number": "again", "Bunker_Delivery_Time": "09:00"})
    (finding,) = alarms(tables)
    assert (finding.check, finding.at_stake_t) == ("stock-balance", approx(600, abs=2))


def test_a_note_five_per_cent_too_high_is_one_finding(tables):
    tables["bunkers"][NOTE]["Mass"] = 630
    finding = only(tables, "stock-balance", DEPARTURE)
    assert (finding.expected - finding.reported, finding.at_stake_t) == approx((30, 30), abs=2)


def test_a_note_that_the_ship_measured_otherwise_is_one_finding(tables):
    tables["bunkers"][NOTE] |= {"Mass": 630, "Ship_Mass": 600}
    (finding,) = alarms(tables)
    assert (finding.check, finding.reported, finding.expected) == ("delivery-difference", 630, 600)


def test_a_log_four_per_cent_under_the_stock_all_year_is_one_finding():
    tables = sail(20, stock=True)
    sound_t = logged_t(tables)
    finding = only(scale(tables, ME, 0.96), "stock-drift", len(tables["log"]) - 1)
    assert (finding.reported, finding.expected) == approx((sound_t, 0.96 * sound_t), abs=3)
    assert finding.at_stake_t == approx(0.04 * sound_t, abs=3)


@pytest.mark.parametrize(("column", "factor"), [(ME, 0.92), (ME, 1.1), (AE, 0.7)])
def test_a_log_far_from_the_stock_on_every_voyage_is_still_one_finding(tables, column, factor):
    assert [finding.check for finding in alarms(scale(tables, column, factor))] == ["stock-drift"]


def test_a_log_one_per_cent_off_is_within_its_error(tables):
    assert alarms(scale(tables, ME, 0.99)) == []


def test_the_logs_stock_is_checked_even_where_the_plan_does_not_use_it(tables):
    assert alarms(tables, plan={"method": "C"}) == []
    tables["bunkers"][NOTE]["Mass"] = 700
    finding = only(tables, "stock-balance", DEPARTURE, plan={"method": "C"})
    assert finding.at_stake_t == approx(100, abs=2)


def _sounded_daily(tables):
    """Method B, with one tank in which a centimetre is a tonne."""
    stock_t, soundings = 1200.0, []
    for row in tables["log"]:
        stock_t -= row.get(ME, 0)
        reading = {"Tank": "T", "Fuel_Type": "HFO", "Temperature_C": 15, "Density_At_15dg": 0.98}
        soundings.append(at(f"{row['Date_UTC']} {row['Time_UTC']}", Sounding_cm=round(stock_t), **reading))
    return tables | {"soundings": soundings, "files": {"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n1960,2000\n"}}


def test_under_method_b_a_log_four_per_cent_under_for_one_voyage_is_one_finding():
    tables, ship = _sounded_daily(sail(3)), {"plan": {"method": "B"}, "tanks": [{"id": "T", "table": "tanks/T.csv"}]}
    assert alarms(tables, **ship) == []
    sound_t = logged_t(tables, PASSAGE)
    (finding,) = alarms(scale(tables, ME, 0.96, *PASSAGE), **ship)
    assert (finding.check, finding.at_stake_t) == ("stock-drift", approx(0.04 * sound_t, abs=3))
    assert abs(finding.time - time_of(PASSAGE[-1])).days <= 3


@pytest.mark.parametrize(
    ("rows", "factor", "checks"),
    [
        (PASSAGE, 0.93, {"log_error_pct": 30, "drift_pct": 10}),
        (PASSAGE, 0.93, {"stock_error_pct": 5}),
        ((), 0.96, {"drift_pct": 5}),
    ],
)
def test_a_company_can_move_each_threshold(tables, rows, factor, checks):
    scale(tables, ME, factor, *rows)
    assert (len(alarms(tables)), alarms(tables, checks)) == (1, [])


def test_the_stocks_figure_counts_whatever_is_found(tables):
    tables["bunkers"][NOTE]["Mass"] = 700
    used_t = (
        tables["log"][0]["HFO_ROB"] + sum(note["Mass"] for note in tables["bunkers"]) - tables["log"][-1]["HFO_ROB"]
    )
    assert report_on(tables).ledger.entries.as_frame().groupby("fuel").tonnes.sum()["HFO"] == approx(used_t)


def test_stocks_far_below_zero_beside_no_consumption_are_named_and_divide_by_nothing(tables):
    for row in tables["log"]:
        row |= {name: value for name, value in ((ME, 0), ("HFO_ROB", -9000)) if name in row}
    assert any((finding.check, finding.column) == ("negative", "HFO_ROB") for finding in alarms(tables))
