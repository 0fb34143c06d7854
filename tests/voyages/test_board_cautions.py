"""The checks on the day that a report is typed."""

import pytest

from tests.support.board import BOARD, NOON, STEADY, Officer

pytestmark = pytest.mark.django_db
NEXT_NOON = "2025-03-22 12:00"


def cautions(officer, **values):
    return officer.client.post(f"{BOARD}noon/figures/", officer.filled("noon", NEXT_NOON, **values)).json()["cautions"]


def test_a_sound_report_shows_its_band_and_no_caution():
    officer = Officer(log=STEADY)
    low_t, _, high_t, _ = officer.figures("noon", NEXT_NOON, **NOON)[""]["Main engine, expected"].split()
    assert 21 < float(low_t) < 24 < float(high_t) < 27
    assert cautions(officer, **NOON) == []


def test_fuel_that_is_not_typed_yet_is_no_caution():
    assert cautions(Officer(log=STEADY), Distance="288") == []


def test_a_wrong_figure_is_named_before_the_form_is_complete():
    [(severity, message)] = cautions(Officer(log=STEADY), Distance="288", ME_Consumption_HFO="2,4")
    assert (severity, "24 t would fit" in message) == ("warning", True)


def test_an_impossible_figure_gives_one_caution_and_not_its_consequences():
    [(severity, message)] = cautions(Officer(log=STEADY), **NOON | {"Distance": "2880"})
    assert (severity, "can make" in message) == ("error", True)


def test_fuel_a_quarter_too_low_needs_a_remark_beside_its_field():
    officer, low = Officer(log=STEADY), NOON | {"ME_Consumption_HFO": "18"}
    assert "12.0 kn" in officer.refusal("noon", NEXT_NOON, **low)["ME_Consumption_HFO"]
    officer.send("noon", NEXT_NOON, **low, remark="Sails set")


def test_the_ships_thresholds_hold_on_board_too():
    officer = Officer(log=STEADY, ship={"checks": {"main_engine_pct": 40, "top_speed_pct": 200}})
    officer.send("noon", NEXT_NOON, **NOON | {"ME_Consumption_HFO": "18"})
    assert officer.state()["limits"]["top_speed_kn"] == pytest.approx(28.4)


def test_the_limits_for_a_lost_link_hold_the_ships_own_days_and_not_a_slipped_decimal():
    limits = Officer(log=STEADY).state()["limits"]
    [(_, low_t_h, high_t_h)] = [row for row in limits["main_engine"] if row[0] == 12]
    assert 2.4 < 24 * low_t_h < 24 * limits["worth"]["HFO"] < 24 * high_t_h < 72
    assert 2.1 < 24 * limits["generators_t_h"] < 6
