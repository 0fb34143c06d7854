"""What is on board at each event."""

from math import nan

from pytest import approx

from mrv.ledger.stock import stock_on_board_t
from tests.support import blends, exhaust, lng, tanks
from tests.support.daily import day, voyage
from tests.support.ships import at, delivery, report_of


def stock(fuel="HFO", **folder):
    return approx(stock_on_board_t(report_of(**folder).ledger)[fuel].tolist(), nan_ok=True)


def test_after_the_last_stocktake_the_log_and_the_notes_carry_the_stock_on():
    log = voyage({"HFO_ROB": 500}, {"ME": 20}, {"ME": 25}, {"ME": 30})
    assert stock(log=log, bunkers=[delivery(day(1, "12:00"), "HFO", 100)]) == [500, 480, 555, 525]


def test_between_stocktakes_the_stock_follows_the_balance_and_not_the_log():
    assert stock(log=voyage({"HFO_ROB": 500}, {"ME": 20}, {"ME": 20, "HFO_ROB": 456})) == [500, 478, 456]


def test_nothing_is_known_before_the_first_stocktake():
    assert stock(log=voyage({}, {"ME": 20}, {"ME": 20, "HFO_ROB": 300}, {"ME": 20})) == [nan, nan, 300, 280]


def test_a_stock_of_no_named_fuel_is_left_out():
    ledger = report_of(log=voyage({"HFO_ROB": 500, "O_ROB": 0}, {"ME": 20})).ledger
    assert list(stock_on_board_t(ledger)) == ["HFO"]


def test_soundings_give_the_stock_under_method_b():
    rounds = [tanks.sounding(day(0), 400), tanks.sounding(day(0), 200, "T2"), tanks.sounding(day(2), 360)]
    assert stock(**tanks.folder(rounds, days=3)) == [570, 551, 532, 512]


def test_a_first_round_of_soundings_counts_all_its_tanks():
    first_round = [tanks.sounding("2025-02-28 23:40", 400), tanks.sounding("2025-02-28 23:50", 200, "T2")]
    assert stock(**tanks.folder(first_round)) == [570, 550]


def test_meters_draw_the_stock_down_under_method_c():
    ship = {"meters": [{"id": "M", "source": "ME", "line": "supply", "unit": "t"}], "plan": {"method": "C"}}
    meters = [at(day(number), Meter="M", Fuel_Type="HFO", Reading=value) for number, value in enumerate((0, 21, 44))]
    assert stock(ship=ship, log=voyage({"HFO_ROB": 500}, {"ME": 20}, {"ME": 20}), meters=meters) == [500, 479, 456]


def test_the_exhaust_draws_the_stock_down_under_method_d():
    folder = exhaust.folder([exhaust.stack(day(1))]) | {"log": voyage({"HFO_ROB": 500}, {"ME": 20})}
    assert stock(**folder) == [500, 500 - exhaust.CO2 / 3.114]


def test_a_closing_survey_gives_the_stock_before_the_next_opening_one_is_made():
    folder = lng.folder({"boil_off": "ctms"}, lng.round_trip(), ctms=lng.surveys()[:3])
    assert stock("LNG", **folder) == [76500, 75600, 1350, 750]


def test_a_blend_is_a_stock_of_its_own_and_takes_nothing_from_its_components():
    log = voyage({"HFO_ROB": 500, **blends.on_board(200)}, blends.burnt(20))
    folder = {"log": log, "bunkers": blends.blend()}
    assert stock("BLEND B30", **folder) == [200, 180]
    assert stock("HFO", **folder) == [500, 500]
