"""Deliveries with no time, and those that the ship keeps under another name than the note's."""

import pytest

from mrv.law import current_law
from mrv.ledger.stock import stock_on_board_t
from mrv.records.fuels import Fuels
from mrv.records.settings.plan import Plan
from tests.support.ships import arrival, delivery, departure, event, findings, report_of

PROOF = {"Sustainability": "PoS 12", "EU_GHG_Intensity": 15}


def two_legs(name="VLSFO", received_t=300, *, call=("04:00", "09:00"), stocked_as=None, burnt=True):
    """100 t are on board. The first leg burns 60 t. After a call on 4 April, the second burns 50 t twice."""

    def fuel(burnt_t, stock_t=""):
        return {f"ME_Consumption_{name}": burnt_t if burnt else "", f"{stocked_as or name}_ROB": stock_t}

    return [
        departure("2025-04-01 04:00", "USHOU", "NLRTM", cargo=50000, **fuel("", 100)),
        arrival(f"2025-04-04 {call[0]}", "NLRTM", nm=800, **fuel(60, 40)),
        departure(f"2025-04-04 {call[1]}", "NLRTM", "ESVLC", cargo=0, **fuel(0, 40 + received_t)),
        event("2025-04-06 12:00", nm=600, **fuel(50)),
        arrival("2025-04-08 12:00", "ESVLC", nm=600, **fuel(50, received_t - 60)),
    ]


def note(fuel="VLSFO", tonnes=300, time="06:00", **cells):
    return delivery("2025-04-04 00:00", fuel, tonnes, **cells) | {"Bunker_Delivery_Time": time}


def severities(report, check):
    return [finding.severity for finding in findings(report, check)]


@pytest.mark.parametrize("time", ["", "00:00"])
@pytest.mark.parametrize("call", [("04:00", "09:00"), ("13:00", "20:00"), ("08:00", "16:00"), ("12:00", "23:00")])
@pytest.mark.parametrize("burnt", [True, False], ids=["with consumption", "stocktakes alone"])
def test_a_note_without_a_time_goes_where_the_stock_rose(call, time, burnt):
    report = report_of(log=two_legs(call=call, burnt=burnt), bunkers=[note(time=time)])
    assert report.ledger.measurements.tonnes.tolist() == pytest.approx([60, 0, 100])
    assert severities(report, "delivery-time") == ["note"]


def test_two_notes_without_a_time_may_lie_on_different_sides():
    log = two_legs()
    log[-1]["VLSFO_ROB"] += 80
    report = report_of(log=log, bunkers=[note(time="", number="A"), note(tonnes=80, time="", number="B")])
    assert report.ledger.measurements.tonnes.tolist() == pytest.approx([60, 0, 100])


def test_fuel_landed_without_a_time_goes_where_the_stock_fell():
    log = two_legs(received_t=-30)
    for row in log:
        row["VLSFO_ROB"] = row["VLSFO_ROB"] and row["VLSFO_ROB"] + 200
    report = report_of(log=log, bunkers=[note(tonnes=-30, time="")])
    assert report.ledger.measurements.tonnes.tolist() == pytest.approx([60, 0, 100])


def test_a_side_that_the_stocktakes_do_not_show_is_a_question():
    log = two_legs(received_t=0, burnt=False)
    log[-1]["VLSFO_ROB"], log[2]["VLSFO_ROB"] = 10, ""
    assert severities(report_of(log=log, bunkers=[note(tonnes=20, time="")]), "delivery-side") == ["warning"]


@pytest.mark.parametrize("time", ["06:00", ""])
@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("VLSFO", {"Grade": "RMD 80"}, {"HFO": 100, "LFO": 60}),
        ("HFO", {"fuel": "LFO"}, {"HFO": 100, "LFO": 60}),
        ("ULSFO", {"fuel": "ULSFO", "Grade": "DMA"}, {"HFO": 100, "MGO": 60}),
        ("LFO", {"Grade": "RMG 380"}, {"LFO": 100, "HFO": 60}),
        ("MGO", {"fuel": "MDO"}, {"MGO": 100, "MDO": 60}),
        ("VLSFO", {"fuel": "B30"}, {"HFO": 142, "BIO_DIESEL": 18}),
    ],
)
def test_one_stock_is_burnt_first_in_first_out_and_each_note_names_its_fuel(name, cells, expected, time):
    report = report_of(log=two_legs(name), bunkers=[note(time=time, **cells)])
    assert report.mrv["fuel_t"] == pytest.approx(expected)
    assert [stock_t[3] for stock_t in stock_on_board_t(report.ledger).values()] == pytest.approx([290])
    assert not findings(report, "stock-balance") + findings(report, "delivery-unused")


def test_the_opening_stock_is_the_last_note_before_the_log():
    earlier = [delivery("2025-02-01 10:00", "VLSFO", 500), delivery("2025-03-20 10:00", "VLSFO", 70, Grade="RMB 30")]
    report = report_of(log=two_legs(), bunkers=[*earlier, note()])
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 90, "LFO": 70})
    assert report.mrv["co2_t"]["arriving"] == pytest.approx(30 * 3.114 + 30 * 3.151)


def test_a_batch_that_the_log_names_is_burnt_before_older_stock():
    log = two_legs()
    log[3] |= {"ME_Consumption_VLSFO": "", "ME_Consumption": 50, "ME_Fuel_BDN": "L"}
    log[4] |= {"ME_Consumption_VLSFO": 20, "VLSFO_ROB": 270}
    report = report_of(log=log, bunkers=[note(number="L", Grade="RMD 80")])
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 80, "LFO": 50})


def test_a_delivery_that_the_stock_did_not_receive_is_not_burnt():
    log = two_legs(received_t=0)
    for row in log:
        row["VLSFO_ROB"] = row["VLSFO_ROB"] and row["VLSFO_ROB"] + 200
    report = report_of(log=log, bunkers=[note("LFO")])
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 160})
    assert findings(report, "delivery-unused")


def test_a_fuel_burnt_under_one_name_and_stocked_under_another_counts_once():
    report = report_of(log=two_legs("LFO", stocked_as="VLSFO"), bunkers=[note("LFO")])
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 100, "LFO": 60})
    assert findings(report, "fuel-two-names")


@pytest.mark.parametrize(
    ("name", "grade", "code"),
    [
        *(("B30LFO", "", "B30_LFO"), ("B50MGO", "", "B50_MGO"), ("B100LFO", "", "BIO_DIESEL")),
        *(("B100", "", "BIO_DIESEL"), ("BioMGO", "", "BX_MGO"), ("B24", "", "B24_HFO"), ("B7", "", "B7_MGO")),
        *(("VLSFO B-24", "", "B24_HFO"), ("B24 Biofuel", "RMD 80", "B24_LFO"), ("B30 VLSFO 0.5%", "", "B30_HFO")),
        *(("Blend", "B24", "B24_HFO"), ("MGO", "B20", "B20_MGO"), ("B24_HFO", "", "B24_HFO"), ("BX_MGO", "", "BX_MGO")),
        *(("B240", "", None), ("Biofuel", "", None), ("B30 LNG", "", None), ("VLSFO", "RMB 30", "LFO")),
    ],
)
def test_a_blend_is_known_by_its_name(name, grade, code):
    assert Fuels(current_law(), Plan(method="A")).code(name, grade) == code


def test_a_named_blend_is_split_by_its_name_and_earns_nothing_without_a_proof():
    report = report_of(log=two_legs("B24"), bunkers=[note("B24")])
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 121.6, "BIO_DIESEL": 38.4})
    assert report.as_dict()["eu_ets"]["surrender_t"] == pytest.approx(0.7 * 130 * (0.76 * 3.114 + 0.24 * 2.834))
    assert severities(report, "blend-assumed") == ["warning"]


@pytest.mark.parametrize("name", ["B24", "VLSFO"])
def test_a_named_blend_s_proof_covers_only_its_own_biodiesel(name):
    report = report_of(log=two_legs(name), bunkers=[note("B24", **PROOF)])
    assert [line["tonnes"] for line in report.as_dict()["eu_ets"]["zero_rated"]] == pytest.approx([60 * 0.24])


@pytest.mark.parametrize(("name", "kind"), [("B24", "B24"), ("B24", "Blend"), ("VLSFO", "Blend")])
def test_components_on_record_go_before_a_blend_s_name(name, kind):
    parts = [note("LFO", 240, Used_By_BDN="M"), note("HVO", 60, Used_By_BDN="M", **PROOF)]
    report = report_of(log=two_legs(name), bunkers=[note(kind, number="M"), *parts])
    assert (report.mrv["fuel_t"]["LFO"], report.mrv["fuel_t"]["HVO"]) == pytest.approx((48, 12))
    assert [line["tonnes"] for line in report.as_dict()["eu_ets"]["zero_rated"]] == pytest.approx([12])


def test_a_name_with_no_share_counts_as_fossil():
    report = report_of(log=two_legs("BioLFO"), bunkers=[note("BioLFO", **PROOF)])
    assert report.mrv["fuel_t"] == pytest.approx({"LFO": 160})


def test_a_named_blend_fills_its_components_stocks_where_the_log_keeps_those():
    log = two_legs("LFO", 210)
    log[0]["FAME_ROB"], log[-1]["FAME_ROB"], log[-1]["ME_Consumption_FAME"] = 0, 70, 20
    assert report_of(log=log, bunkers=[note("B30LFO")]).mrv["fuel_t"] == pytest.approx({"LFO": 160, "BIO_DIESEL": 20})


def test_the_plan_s_own_factors_go_before_a_blend_s_name():
    plan = {"method": "A", "factors": [{"fuel": "B24", "co2": 3.0, "certificate": "C-1"}]}
    report = report_of(2025, ship={"plan": plan}, log=two_legs("B24"), bunkers=[note("B24")])
    assert report.mrv["co2_t"]["total"] == pytest.approx(160 * 3.0)
