"""A balance that is wrong by about a delivery gives way to a stand-in."""

import pytest
from pytest import approx

from mrv.explanations import naming_cells
from tests.support.sailing import ME, ROUND, report_on, sail, time_of

NOTE, DEPARTURE = 1, 4 * ROUND


@pytest.fixture
def tables():
    return sail(stock=True)


def total_t(report):
    return report.ledger.entries.tonnes.sum()


def lose(tables):
    del tables["bunkers"][NOTE]


def double(tables):
    tables["bunkers"].append(tables["bunkers"][NOTE] | {"BDN_Number": "again"})


def double_at_sea(tables):
    tables["bunkers"].append(tables["bunkers"][NOTE] | {"Bunker_Delivery_Date": f"{time_of(DEPARTURE + 3):%Y-%m-%d}"})


def misdate_by_months(tables):
    tables["bunkers"][0]["Bunker_Delivery_Date"] = f"{time_of(7 * ROUND + 3):%Y-%m-%d}"


def lose_beside_a_wrong_stocktake(tables):
    lose(tables)
    tables["log"][DEPARTURE]["HFO_ROB"] -= 150


def lose_in_a_long_period(tables):
    lose(tables)
    for row in tables["log"][2 * ROUND + 1 : 5 * ROUND]:
        row.pop("HFO_ROB", None)


def mistype_the_last_stocktake(tables):
    tables["log"][-1]["HFO_ROB"] += 2000


@pytest.mark.parametrize(
    "mishap",
    [
        *(lose, double, double_at_sea, misdate_by_months),
        *(lose_beside_a_wrong_stocktake, lose_in_a_long_period, mistype_the_last_stocktake),
    ],
)
def test_the_log_stands_in_and_the_figure_is_in_doubt(tables, mishap):
    true_t = total_t(report_on(tables))
    mishap(tables)
    report = report_on(tables)
    assert total_t(report) == approx(true_t, rel=0.005)
    assert report.ledger.measurements.contradicted.any()
    assert "stock-balance" in [question.topic for question in report.questions]
    assert report.standings["dcs"].level.value != "sound"


@pytest.mark.parametrize("mishap", [lose, double, double_at_sea])
def test_without_consumption_figures_the_estimate_is_not_too_low(tables, mishap):
    true_t = total_t(report_on(tables))
    for row in tables["log"]:
        for column in [column for column in row if "_Consumption" in column]:
            del row[column]
    mishap(tables)
    report = report_on(tables)
    assert report.standings["dcs"].level.value != "sound"
    assert 0.99 * true_t <= total_t(report) <= 1.1 * true_t


def test_a_mistyped_stocktake_keeps_its_two_balances(tables):
    tables["log"][DEPARTURE]["HFO_ROB"] += 1000
    assert not report_on(tables).ledger.entries.estimate.any()


def test_a_mistyped_consumption_does_not_overrule_the_stock(tables):
    true_t = total_t(report_on(tables))
    tables["log"][DEPARTURE + 3][ME] += 900
    assert total_t(report_on(tables)) == approx(true_t)


def test_an_explanation_confirms_the_stand_in(tables):
    double(tables)
    before = report_on(tables)
    (question,) = [question for question in before.questions if question.topic == "stock-balance"]
    tables["explanations"] = [naming_cells(question.finding, 2025) | {"Explanation": "The supplier sent it twice."}]
    after = report_on(tables)
    assert total_t(after) == approx(total_t(before))
    assert not {"stock-balance", "stand-in"} & {question.topic for question in after.questions}
