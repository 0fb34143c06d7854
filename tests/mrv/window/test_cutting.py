"""A report is a function of its window's records alone, and the cut itself raises no finding."""

from datetime import datetime
from functools import partial

import pytest

from mrv.errors import InputError
from mrv.findings import catalogue
from mrv.law import current_law
from mrv.records.folder import read_folder
from mrv.records.windows import within
from mrv.regimes.eu_ets.statement import period_statement
from mrv.report import make_report, report_from, reporting_period
from mrv.sample.single import write_sample
from mrv.times import Period
from mrv.window import widening
from tests.support.ships import findings
from tests.support.years import Years, between, first_window, report_on_all

YEAR = reporting_period(2025)


@pytest.mark.parametrize("method", "ABC")
def test_a_change_outside_the_window_leaves_the_report_as_it_is(method):
    years = Years(method)
    # Beside 400 t, a figure of 999 t could be true.
    years.rows("log", between("2025-05-01"))[0]["ME_Consumption_HFO"] = 999
    before = make_report(years.records(), YEAR)
    assert before.window == first_window()
    for time in (between("2021-01-01", "2024-01-01"), between("2026-03-01")):
        for row in years.rows("log", time)[::3]:
            row |= {"ME_Consumption_HFO": 400, "Distance": -9999, "Event": "Arival", "Boiler_Consumption_LFO": 1}
        years.blank("soundings", time, "Temperature_C")
        years.blank("meters", time, "Reading")
    years.drop("bunkers", between("2026-03-01"))
    assert make_report(years.records(), YEAR).as_json() == before.as_json()


@pytest.mark.parametrize("method", "ABC")
def test_the_cut_raises_no_finding_or_question(method, tmp_path):
    write_sample(tmp_path, 2026, method, years=4)
    records = read_folder(tmp_path)
    report, whole = make_report(records, YEAR), report_on_all(records, with_checks=True)
    assert report.window == first_window()
    assert (report.findings, report.questions) == (whole.findings, whole.questions)


def test_the_window_does_not_depend_on_the_checks():
    years = Years()
    years.blank("log", between("2025-10-01", "2026-05-01"), "HFO_ROB")
    records = years.records()
    assert make_report(records, YEAR).window == make_report(records, YEAR, with_checks=False).window != first_window()


def test_a_wider_window_with_no_further_row_is_not_built_again(monkeypatch):
    years = Years()
    years.drop("log", between("2021-01-01", "2025-02-01"))
    years.drop("log", between("2025-11-01"))
    years.drop("bunkers", between("2025-11-01"))
    built = []
    monkeypatch.setattr(widening, "period_ledger", partial(_counted, built, widening.period_ledger))
    assert make_report(years.records(), YEAR).window == Period(datetime.min, datetime.max)
    assert len(built) == 1


def _counted(calls, function, *arguments):
    calls.append(arguments)
    return function(*arguments)


def test_a_window_that_cannot_be_read_is_widened():
    records = Years().records()

    def read(window):
        if window.start != datetime.min:
            raise InputError([])
        return within(records, window)

    assert report_from(read, YEAR, with_checks=False).window == Period(datetime.min, datetime.max)


def test_a_fault_in_another_year_is_still_noted():
    years = Years()
    years.rows("log", between("2022-05-01"))[0]["Distance"] = "far"
    assert len(findings(make_report(years.records(), YEAR), catalogue.FAULT_ELSEWHERE)) == 1


def test_a_statement_agrees_with_the_reports_of_its_years():
    years = Years("C")
    years.burn_biofuel(between("2022-06-01"))
    records = years.records()
    statement = period_statement(records, between("2025-01-01", "2027-01-01"), 80, current_law())
    reports = [make_report(records, reporting_period(year), with_checks=False) for year in (2025, 2026)]
    reported_t = [report.figures()["eu_ets"]["surrender_t"] for report in reports]
    assert [year["surrender_t"] for year in statement.figures["years"]] == pytest.approx(reported_t, rel=1e-9)


@pytest.mark.parametrize("distillate", ["MGO", "MDO"])
def test_older_stock_columns_are_added_up_as_if_only_the_window_had_been_read(distillate):
    """The ship gave up fuel with much sulphur, and perhaps gas oil, before the window."""
    years = Years()
    for row in years.log:
        row |= {"HFO_LS_ROB": row.pop("HFO_ROB"), "MDO_MGO_LS_ROB": row.pop("MGO_ROB")}
    for row in years.rows("log", between("2021-01-01", "2022-01-01")):
        row["HFO_HS_ROB"] = 50
    for row in years.rows("log", between("2022-01-01")):
        row[f"AE_Consumption_{distillate}"] = row.pop("AE_Consumption_MGO")
    for note in years.rows("bunkers", between("2022-01-01"), Fuel_Type="MGO"):
        note["Fuel_Type"] = distillate
    report = make_report(years.records(), YEAR)
    years.drop("log", between("2021-01-01", "2024-01-01"))
    assert report.as_dict()["mrv"] == make_report(years.records(), YEAR).as_dict()["mrv"]
    assert set(report.ledger.measurements.fuel) == {"HFO", distillate}
