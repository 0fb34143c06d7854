"""Cargo against capacity and draught, and figures that were not observed."""

import pytest

from mrv.checks import capacity, cargo, copies, draught, placeholders
from tests.support.reviews import HULL, found_by, noon, passage, values, when
from tests.support.ships import event

LADEN = {"Draft_Actual_Fore": 14.1, "Draft_Actual_Aft": 14.1}
BALLAST = {"Draft_Actual_Fore": 6.0, "Draft_Actual_Aft": 7.8}


def findings_on(log, **ship):
    return found_by(capacity, cargo, copies, draught, placeholders, log=log, ship={"hull": HULL} | ship)


def test_a_laden_ship_and_one_in_ballast_raise_nothing():
    assert findings_on(passage(**LADEN)) == findings_on(passage(Cargo_Mt=0, **BALLAST)) == []


@pytest.mark.parametrize("tonnes", [0, 760_000])
def test_a_slip_on_one_row_at_sea_is_one_finding(tonnes):
    [slip] = findings_on(passage({5: {"Cargo_Mt": tonnes}}, **LADEN))
    assert values(slip) == ("cargo-change-at-sea", noon(5), "Cargo_Mt", tonnes, 76_000)


def test_a_departure_that_all_later_rows_contradict_is_to_blame():
    [slip] = findings_on(passage({0: {"Cargo_Mt": 7600}}, **LADEN))
    assert values(slip) == ("cargo-change-at-sea", noon(0), "Cargo_Mt", 7600, 76_000)
    assert slip.at_stake_t > 400


def test_a_few_tonnes_of_change_are_a_note():
    assert [f.severity for f in findings_on(passage({5: {"Cargo_Mt": 75_950}}))] == ["note"]


@pytest.mark.parametrize("log", [passage({0: {"Cargo_Mt": 760_000}}, **LADEN), passage(Cargo_Mt=760_000, **LADEN)])
def test_cargo_above_the_deadweight_is_one_finding(log):
    [slip] = findings_on(log)
    assert values(slip) == ("cargo-above-capacity", noon(0), "Cargo_Mt", 760_000, 82_000)


def test_a_volume_must_fit_the_holds():
    [slip] = findings_on(passage(Cargo_M3=120_000), cargo_capacity_m3=97_000)
    assert values(slip) == ("cargo-above-capacity", noon(0), "Cargo_M3", 120_000, 97_000)
    assert findings_on(passage(Cargo_M3=97_000), cargo_capacity_m3=97_000) == []


@pytest.mark.parametrize(
    ("tonnes", "draughts", "carried_t"), [(0, LADEN, 80_000), (46_000, LADEN, 80_000), (76_000, BALLAST, 31_000)]
)
def test_a_voyages_cargo_must_fit_its_draught(tonnes, draughts, carried_t):
    [slip] = findings_on(passage(Cargo_Mt=tonnes, **draughts))
    assert values(slip) == ("cargo-draught", noon(0), "Cargo_Mt", tonnes, pytest.approx(carried_t, rel=0.03))


def test_no_cargo_at_a_laden_draught_is_queried_in_port_too():
    in_port = [event(when(day), cargo=tonnes, **LADEN) for day, tonnes in ((19, 0), (20, 76_000))]
    assert [(f.check, f.time) for f in findings_on([*passage(**LADEN), *in_port])] == [("cargo-draught", noon(19))]


def test_a_draught_that_lags_behind_the_loading_is_a_note():
    [lag] = findings_on(passage({0: BALLAST}, **LADEN))
    assert (lag.severity, lag.column, lag.at_stake_t) == ("note", "Draft_Actual_Aft", 0)


def test_a_ferry_may_lie_deep_with_no_cargo():
    assert findings_on(passage(Cargo_Mt=0, **LADEN), type="ro_ro_ship") == []


@pytest.mark.parametrize(
    ("column", "figure"),
    [("ME_Consumption_HFO", -9999), ("ME_Consumption_HFO", 999.9), ("Distance", 99999), ("Wind_Force_Bft", 999)],
)
def test_a_row_of_nines_is_a_placeholder(column, figure):
    [slip] = findings_on(passage({5: {column: figure}}))
    assert values(slip) == ("placeholder", noon(5), column, figure, None)


def test_a_stock_may_truly_be_999_9_t():
    assert findings_on(passage({0: {"HFO_ROB": 1100}, 4: {"HFO_ROB": 999.9}})) == []


def test_a_placeholder_on_every_row_is_one_finding():
    assert len(findings_on(passage(Average_Propeller_Speed=-9999))) == 1


@pytest.mark.parametrize(("text", "severity"), [("78 rpm", "warning"), ("n/a", "note")])
def test_text_in_a_column_that_the_model_reads_is_named(text, severity):
    [slip] = findings_on(passage({5: {"Average_Propeller_Speed": text}}, Average_Propeller_Speed=78))
    assert (slip.check, slip.severity, slip.time) == ("not-a-number", severity, noon(5))


def copied(**cells):
    log = passage(Average_Propeller_Speed=78)
    log[6] = log[5] | {"Date_UTC": log[6]["Date_UTC"]} | cells
    return log


def test_a_day_equal_to_the_one_before_is_a_copy():
    [copy] = findings_on(copied())
    assert (copy.check, copy.severity, copy.time) == ("copied-row", "warning", noon(6))
    assert copy.at_stake_t == pytest.approx(25.2)


def test_a_day_with_an_rpm_of_its_own_is_no_copy():
    assert findings_on(copied(Average_Propeller_Speed=78.2)) == []


def test_standard_figures_on_every_day_are_one_note():
    log = passage(Distance=300, ME_Consumption_HFO=24, AE_Consumption_MGO=2)
    assert [f.severity for f in findings_on(log)] == ["note"]
