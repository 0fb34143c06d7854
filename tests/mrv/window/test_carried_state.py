"""Each kind of state that the ledger carries from year to year widens the window, and only where it must."""

from datetime import datetime, timedelta
from itertools import pairwise

import pytest
from pytest import approx

from mrv.law import current_law
from mrv.ledger.build import build_ledger
from mrv.regimes.common.batches import entry_batches
from mrv.report import make_report, reporting_period
from tests.support import lng
from tests.support.blends import blend
from tests.support.ships import at, delivery
from tests.support.years import Years, between, first_window, time_of, widened, window_of, written

EVER = between("2000-01-01")
LONG_BEFORE, LONG_AFTER = between("2023-06-01", "2025-04-01"), between("2025-10-01", "2026-05-01")
TWO_YEARS_BACK, TO_JULY = datetime(2023, 1, 1), datetime(2026, 7, 1)


@pytest.mark.parametrize("method", "ABC")
def test_an_ordinary_ship_needs_only_the_first_window(method):
    assert window_of(Years(method)) == first_window()


@pytest.mark.parametrize("method", "ABC")
def test_august_is_not_in_last_years_window_if_the_log_has_no_stocktakes(method):
    years = Years(method)
    years.blank("log", EVER, "HFO_ROB", "MGO_ROB")
    assert window_of(years).end == first_window().end


def test_a_ship_with_meters_needs_no_fuel_in_its_log():
    years = Years("C")
    years.blank("log", EVER, "HFO_ROB", "MGO_ROB", "ME_Consumption_HFO", "AE_Consumption_MGO")
    assert window_of(years) == first_window()


def test_a_lay_up_that_began_before_the_window():
    years = Years(laid_up=between("2023-08-01", "2025-02-01"))
    years.rows("log", between("2025-02-01"), Event="Departure")[0]["Purposes_Of_Call"] = "Repair"
    assert widened(years).start == TWO_YEARS_BACK


def test_a_lay_up_that_ends_after_the_window():
    years = Years(laid_up=between("2025-11-01", "2027-05-01"))
    years.rows("log", between("2027-05-01"), Event="Departure")[0]["Purposes_Of_Call"] = "Repair"
    assert widened(years).end == datetime.max


def without_calls(years, time):
    for row in years.rows("log", time, Event="Departure"):
        row |= {"Purposes_Of_Call": "Refuelling", "Cargo_Mt": ""}


def test_a_cargo_that_was_loaded_before_the_window():
    years = Years()
    without_calls(years, LONG_BEFORE)
    years.blank("log", LONG_BEFORE, "Cargo_Mt")
    assert widened(years).start == TWO_YEARS_BACK


def test_a_voyage_of_2023_counts_whole():
    years = Years()
    without_calls(years, between("2023-12-01", "2024-05-01"))
    assert widened(years, 2023).end == datetime(2024, 6, 30)


def test_an_lng_cargo_is_what_is_discharged_until_the_next_loading():
    years = Years(ship={"type": "lng_carrier", "plan": {"method": "A", "boil_off": "meters"}})
    on_board_m3, in_parcels = 0, between("2025-12-01", "2026-05-01")
    for row in years.log:
        if row["Event"] == "Departure" and in_parcels.start <= time_of(row) < in_parcels.end:
            on_board_m3 = (on_board_m3 or 170_000) - 10_000
        elif row["Event"] == "Departure":
            on_board_m3 = 0 if on_board_m3 else 170_000
        row["Cargo_M3"] = on_board_m3
    assert widened(years).end == TO_JULY


def test_an_empty_ro_pax_ship_shares_its_fuel_as_on_its_next_loaded_voyage():
    years = Years(ship={"type": "ro_pax_ship"})
    for number, row in enumerate(years.log):
        row |= {"Passengers": 100 + number, "Cargo_Mt": 900}
    for row in years.rows("log", LONG_AFTER):
        row |= {"Passengers": 0, "Cargo_Mt": 0}
    assert widened(years).end == TO_JULY


@pytest.mark.parametrize(
    ("time", "start", "end"),
    [
        (LONG_BEFORE, TWO_YEARS_BACK, first_window().end),
        (LONG_AFTER, first_window().start, TO_JULY),
        (between("2023-06-01", "2026-05-01"), datetime.min, TO_JULY),
    ],
)
def test_stocktakes_that_are_far_apart(time, start, end):
    years = Years()
    years.blank("log", time, "HFO_ROB")
    window = widened(years)
    assert (window.start, window.end) == (start, end)


def with_an_idle_batch(years):
    """The log gives its gas oil by batch. One batch is listed once, in 2022, and then lies idle."""
    years.tables["bunkers"].append(delivery("2021-01-01 00:00", "MGO", 300))
    for note in years.rows("bunkers", EVER, Fuel_Type="MGO"):
        note["BDN_Number"] = "USED"
    for row in years.log:
        row |= {"BDN_ROB": row.pop("MGO_ROB"), "ROB_Fuel_BDN": "USED"}
    years.tables["bunkers"].append(delivery("2022-06-01 12:00", "MGO", 300, "IDLE"))
    years.rows("log", between("2022-06-02"))[0] |= {"BDN_2_ROB": 300, "ROB_Fuel_BDN_2": "IDLE"}


def with_an_idle_fuel(years):
    years.log[0]["LFO_ROB"] = 300


def test_an_idle_batch_matters_to_a_balance_once_it_is_landed():
    years = Years()
    with_an_idle_batch(years)
    assert window_of(years) == first_window()
    years.tables["bunkers"].append(delivery("2025-06-01 12:00", "MGO", -300, "IDLE"))
    assert widened(years).start == datetime(2021, 1, 1)


@pytest.mark.parametrize("with_idle_stock", [with_an_idle_batch, with_an_idle_fuel])
def test_cargo_from_the_displacement_leaves_out_fuel_that_has_lain_idle_for_years(with_idle_stock):
    years = Years(ship={"type": "general_cargo_ship"})
    for row in years.log:
        row["Draft_Displacement_Actual"] = row["Cargo_Mt"] + 16000
    with_idle_stock(years)
    assert widened(years).start == datetime.min


def test_cargo_surveys_that_stop_for_longer_than_the_window():
    years = Years(ship={"type": "lng_carrier", "sources": lng.SOURCES, "plan": {"method": "A", "boil_off": "ctms"}})
    years.tables["ctms"], volume_m3 = [], 3000
    for row in years.log:
        if row["Event"] == "Departure":
            volume_m3 = 170_000 if row["Cargo_Mt"] else 3000
        else:
            volume_m3 -= 500
            row["ME_Consumption_LNG"] = 210
        row["Cargo_M3"] = volume_m3
        if row["Event"] != "Noon":
            kind = "closing" if row["Event"] == "Departure" else "opening"
            density_kg_m3 = years.chance.randrange(430, 470)
            survey = at(written(time_of(row)), Survey=kind, Volume_m3=volume_m3, Density_kg_m3=density_kg_m3)
            years.tables["ctms"].append(survey)
    assert window_of(years) == first_window()
    years.drop("ctms", between("2023-06-01", "2026-05-01"))
    years.blank("log", EVER, "ME_Consumption_LNG")
    assert widened(years).end == TO_JULY


def test_a_fuel_that_was_emptied_and_dropped_or_is_first_bunkered_needs_no_more():
    years = Years()
    for fuel, since in (("LFO", "2021-06-01"), ("MDO", "2025-03-01")):
        rows = years.rows("log", between(since))[:11]
        years.tables["bunkers"].append(delivery(written(time_of(rows[0]) - timedelta(hours=1)), fuel, 100))
        for number, row in enumerate(rows):
            row |= {f"{fuel}_ROB": 100 - 10 * number, f"Boiler_Consumption_{fuel}": 9.5 if number else 0}
    assert window_of(years) == first_window()


@pytest.mark.parametrize(("method", "table"), [("B", "soundings"), ("C", "meters")])
def test_an_instrument_that_is_not_read_for_long(method, table):
    instrument = {"Tank": "T1"} if method == "B" else {"Meter": "ME"}
    earlier, later = Years(method), Years(method)
    earlier.drop(table, LONG_BEFORE, **instrument)
    later.drop(table, LONG_AFTER, **instrument)
    assert widened(earlier).start == TWO_YEARS_BACK
    assert widened(later).end == TO_JULY


def test_a_stuck_meter_that_catches_up_after_the_window():
    years = Years("C")
    readings = years.rows("meters", LONG_AFTER, Meter="ME")
    for row in readings:
        row["Reading"] = readings[0]["Reading"]
    assert widened(years).end == TO_JULY


def test_a_meter_that_was_stuck_already_when_the_plan_began_to_use_it():
    years = Years("C", ship={"earlier": [{"until": "2025-11-01", "setting": "plan.method", "value": "A"}]})
    readings = years.rows("meters", LONG_AFTER, Meter="ME")
    for row in readings:
        row["Reading"] = readings[0]["Reading"]
    assert widened(years).end == TO_JULY
    findings = make_report(years.records(), reporting_period(2025)).findings
    assert [finding.subject for finding in findings if finding.check == "meter-stuck"] == ["ME"]


def test_an_exhaust_reading_that_is_the_mean_of_months():
    years = Years(ship={"plan": {"method": "D"}})
    times = [time_of(row) for row in years.log if not LONG_AFTER.start <= time_of(row) < LONG_AFTER.end]
    years.tables["exhaust"] = []
    for number, (start, end) in enumerate(pairwise(times)):
        cells = {"Flow_Nm3_h": 22000 + number, "CO2_pct": 5, "Duration_h": (end - start) / timedelta(hours=1)}
        for source in ("ME", "AE", "Boiler"):
            years.tables["exhaust"].append(at(written(end), Source=source, Fuel_Type="MGO", **cells))
    assert widened(years).end == TO_JULY


@pytest.mark.parametrize(("method", "table"), [("B", "soundings"), ("C", "meters")])
def test_a_borrowed_temperature(method, table):
    years = Years(method)
    years.blank(table, LONG_BEFORE, "Temperature_C")
    assert widened(years).start == TWO_YEARS_BACK


def test_a_density_that_is_mixed_in_a_tank():
    years = Years("B")
    years.blank("soundings", LONG_BEFORE, "Density_At_15dg")
    assert widened(years).start == TWO_YEARS_BACK


def test_a_meter_borrows_an_old_density_only_if_no_note_is_newer():
    years = Years("C")
    years.blank("meters", LONG_BEFORE, "Density_At_15dg")
    assert window_of(years) == first_window()
    years.blank("bunkers", LONG_BEFORE, "Density_At_15dg")
    assert widened(years).start == TWO_YEARS_BACK


def test_captured_co2_that_stays_on_board():
    years = Years()
    years.capture_co2(EVER)
    assert window_of(years) == first_window()
    years.blank("log", LONG_AFTER, "CO2_Handed_Over", "CO2_Storage_Receipt")
    landing = years.rows("log", between("2026-05-01"), Event="Departure")[0]
    landing["CO2_Handed_Over"] = 1000
    assert widened(years).end == TO_JULY


def test_an_estimate_in_a_year_that_has_no_rate():
    years = Years()
    years.blank("log", EVER, "HFO_ROB", "MGO_ROB")
    years.blank("log", between("2025-01-01", "2026-01-01"), "ME_Consumption_HFO")
    assert widened(years).end == datetime.max


def test_an_estimate_takes_no_rate_from_a_boiler_that_first_runs_years_later():
    years = Years()
    years.burn_biofuel(between("2027-01-01"))
    years.blank("log", between("2025-05-01", "2025-06-01"), "ME_Consumption_HFO", "AE_Consumption_MGO")
    assert window_of(years) == first_window()


def test_a_few_idle_days_do_not_make_the_estimate_for_a_long_outage_zero():
    years = Years("C")
    years.ship["meters"][1]["source"] = "Boiler"
    years.drop("meters", between("2023-12-01", "2025-12-10"), Meter="AE")
    years.blank("log", EVER, "AE_Consumption_MGO", "MGO_ROB")
    restarted, *idle = years.rows("meters", between("2025-12-10", "2026-01-10"), Meter="AE")
    restarted["Status"] = "new"
    for row in idle:
        row["Reading"] = restarted["Reading"]
    report = make_report(years.records(), reporting_period(2025), with_checks=False)
    assert report.mrv["fuel_t"]["MGO"] > 3 * 340


def test_an_electricity_note_that_is_the_bill_for_years():
    years = Years()
    stays = years.rows("log", between("2023-06-01", "2025-06-01"), Event="Departure")
    for row in stays[:-1]:
        row["Shore_Side_Electricity_Reception"] = 1000
    day, time = written(time_of(stays[-1])).split()
    when = {"Electricity_Delivery_Date": day, "Electricity_Delivery_Time": time}
    years.tables["electricity"] = [{"EDN_Id": "1", **when, "Electrical_Work": 1000 * (len(stays) - 1)}]
    assert widened(years).start == datetime.min


def test_grades_in_one_stock_need_all_the_history_until_they_are_long_gone():
    years = Years("C")
    for row in years.rows("bunkers", between("2021-06-01", "2022-06-01"), Fuel_Type="HFO"):
        row["Fuel_Type"] = "LFO"
    assert window_of(years) == first_window()
    years.rows("bunkers", between("2024-12-01"), Fuel_Type="HFO")[0]["Fuel_Type"] = "LFO"
    assert widened(years).start == datetime.min


def certified_t(records, year):
    report = make_report(records, reporting_period(year), with_checks=False)
    batches = entry_batches(report.ledger, ["BIO_DIESEL"])
    in_year = report.period.holds(report.ledger.entries.start[batches.entry])
    return batches.tonnes[in_year & batches.certified].sum()


@pytest.mark.parametrize("keeping", [{}, {"stocktakes": False}, {"by_note": True}])
def test_each_certified_tonne_counts_in_one_year(keeping):
    years = Years("C")
    years.burn_biofuel(between("2021-06-01", "2026-06-01"), **keeping)
    records = years.records()
    whole = entry_batches(build_ledger(records, current_law()), ["BIO_DIESEL"])
    by_year_t = [certified_t(records, year) for year in range(2021, 2027)]
    assert min(by_year_t) > 0
    assert sum(by_year_t) == approx(whole.tonnes[whole.certified].sum(), rel=1e-9)


def test_a_note_that_the_log_first_names_after_the_window_counts_in_one_year():
    years, stock_t = Years(), 200
    years.tables["bunkers"] += [
        delivery("2025-06-01 12:00", "FAME", 100, "A", Sustainability="ISCC-1", EU_GHG_Intensity=15),
        delivery("2025-06-20 12:00", "FAME", 100, "B"),
    ]
    for row in years.rows("log", between("2025-07-01", "2026-05-01")):
        burnt_t = 10 if stock_t > 100 else 0
        stock_t -= burnt_t
        row |= {"Boiler_Consumption_O": burnt_t, "Boiler_Consumption_O_type": "FAME"}
        row |= {"O_ROB": stock_t, "O_ROB_type": "FAME"}
    for row in years.rows("log", between("2026-05-01"))[:10]:
        stock_t -= 10
        row |= {"Boiler_Consumption": 10, "AE_Fuel_BDN": "A", "O_ROB": stock_t, "O_ROB_type": "FAME"}
    records = years.records()
    assert [certified_t(records, year) for year in (2025, 2026)] == approx([0, 100])


def test_a_certified_blend_in_another_stock_that_the_log_names_after_the_window():
    years = Years()
    note = years.rows("bunkers", between("2025-06-01"), Fuel_Type="HFO")[0]
    years.tables["bunkers"].remove(note)
    years.tables["bunkers"] += blend("B70", written(time_of(note)), note["Mass"] * 0.3, note["Mass"] * 0.7)
    years.tables["bunkers"][-1] |= {"Sustainability": "ISCC-1", "EU_GHG_Intensity": 15}
    for row in years.rows("log", between("2026-05-01"), Event="Noon")[:3]:
        row |= {"ME_Consumption": row.pop("ME_Consumption_HFO"), "ME_Fuel_BDN": "B70"}
    records = years.records()
    assert 0 < sum(certified_t(records, year) for year in (2025, 2026)) <= note["Mass"] * 0.7
    assert widened(years).end == datetime.max


def test_certified_fuel_needs_the_years_since_its_first_note():
    years = Years()
    years.burn_biofuel(between("2023-06-01"), stocktakes=True)
    assert window_of(years).start == TWO_YEARS_BACK
    years = Years()
    years.burn_biofuel(between("2022-06-01"), stocktakes=False)
    assert widened(years).start == datetime.min


def test_a_named_batch_gives_no_more_than_its_note_in_all_its_years():
    years = Years()
    years.tables["bunkers"].append(delivery("2023-06-01 12:00", "FAME", 100, "F", Sustainability="ISCC-1"))
    for since in ("2023-07-01", "2025-07-01"):
        for row in years.rows("log", between(since))[:7]:
            row |= {"Boiler_Consumption": 10, "AE_Fuel_BDN": "F"}
    assert widened(years).start < first_window().start


def test_a_blend_that_lies_idle_until_after_the_window():
    years = Years()
    years.tables["bunkers"] += blend(time="2025-12-01 12:00")
    for row in years.rows("log", between("2026-05-01"))[:10]:
        row |= {"Boiler_Consumption": 20, "AE_Fuel_BDN": "B30"}
    assert widened(years).end == TO_JULY
