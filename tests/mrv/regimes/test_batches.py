import random

import pytest

from mrv.regimes.common.batches import UNKNOWN, entry_batches
from tests.support.ships import arrival, delivery, departure, event, report_of


def by_day(burnt, bunkers, first=None, **more):
    """The tonnes of each note, and of unknown origin (None), on each day. `burnt` has each day's cells."""
    days = [event(f"2025-03-{day:02} 00:00", **cells) for day, cells in enumerate(burnt, start=2)]
    last = arrival(f"2025-03-{len(burnt) + 1:02} 01:00", "DEHAM", ME=1)
    log = [departure("2025-03-01 00:00", "NLRTM", "DEHAM", **(first or {})), *days, last]
    ledger = report_of(log=log, bunkers=bunkers, **more).ledger
    table = entry_batches(ledger).as_frame().join(ledger.entries.as_frame()[["fuel", "start"]], on="entry")
    assert table.groupby("entry").share.sum().to_dict() == pytest.approx(
        dict.fromkeys(ledger.entries.number.tolist(), 1)
    )
    by_day = [{} for _ in burnt]
    for row in table[table.fuel == "HVO"].itertuples():
        number = None if row.note == UNKNOWN else ledger.records.bunkers.BDN_Number[row.note]
        assert row.certified == (number or "").startswith("P")
        if row.start.day <= len(burnt):
            day = by_day[row.start.day - 1]
            day[number] = round(day.get(number, 0) + row.tonnes, 6)
    return by_day


def hvo(tonnes, **cells):
    return {"ME_Consumption_O": tonnes, "ME_Consumption_O_type": "HVO", **cells}


def stock(tonnes):
    return {"O_ROB": tonnes, "O_ROB_type": "HVO"}


def named(tonnes, number):
    return {"ME_Consumption": tonnes, "ME_Fuel_BDN": number}


def note(number, time, tonnes, fuel="HVO", **cells):
    """Those whose number begins with P have a proof."""
    return delivery(f"2025-{time}", fuel, tonnes, number, Sustainability="PoS" * number.startswith("P"), **cells)


def test_a_named_batch_is_its_own_note_whatever_came_first():
    notes = [note("A", "02-01 00:00", 50), note("P", "02-02 00:00", 50)]
    assert by_day([named(10, "P"), named(5, "A")], notes) == [{"P": 10}, {"A": 5}]


def test_a_certified_note_gives_no_more_than_it_delivered():
    assert by_day([named(10, "P"), named(10, "P")], [note("P", "02-02 00:00", 15)]) == [{"P": 10}, {"P": 5, None: 5}]


def test_overuse_of_a_note_without_proof_takes_nothing_from_a_certified_one():
    notes = [note("A", "02-01 00:00", 5), note("P", "02-02 00:00", 50)]
    assert by_day([named(10, "A")], notes) == [{"A": 10}]


def test_unnamed_fuel_goes_first_in_first_out_from_an_opening_stock_of_unknown_origin():
    notes = [note("P", "03-01 06:00", 10), note("B", "03-01 07:00", 30)]
    assert by_day([hvo(10), hvo(10), hvo(10)], notes, stock(12)) == [{None: 10}, {None: 2, "P": 8}, {"P": 2, "B": 8}]


def test_fuel_is_not_burnt_before_its_delivery():
    assert by_day([hvo(10), hvo(10)], [note("P", "03-02 06:00", 100)]) == [{None: 10}, {"P": 10}]


def test_the_opening_stock_is_what_was_delivered_last_before_it():
    notes = [note("P1", "01-01 00:00", 100), note("P2", "02-01 00:00", 8)]
    assert by_day([hvo(20)], notes, stock(10)) == [{"P1": 2, "P2": 8, None: 10}]


def test_the_opening_stock_is_worked_back_from_a_later_stocktake():
    assert by_day([hvo(4, **stock(16)), hvo(10)], [note("P", "03-01 06:00", 10)]) == [{None: 4}, {None: 6, "P": 4}]


def test_unnamed_fuel_leaves_a_batch_what_the_log_later_takes_from_it():
    assert by_day([hvo(10), named(6, "P")], [note("P", "02-01 00:00", 10)]) == [{"P": 4, None: 6}, {"P": 6}]


@pytest.mark.parametrize("number", ["P", "X"])
def test_fuel_that_is_landed_is_not_burnt(number):
    notes = [note("P", "03-01 01:00", 10), note(number, "03-01 02:00", -4)]
    assert by_day([hvo(10)], notes) == [{"P": 6, None: 4}]


def test_a_corrected_note_counts_once():
    assert by_day([hvo(20)], [note("P", "02-01 00:00", 15), note("P", "02-01 00:00", 10)]) == [{"P": 10, None: 10}]


def test_a_blend_s_component_has_its_own_row_as_the_note():
    parts = [note("P", "02-01 00:00", 30, Used_By_BDN="B"), note("F", "02-01 00:00", 70, "MGO", Used_By_BDN="B")]
    assert by_day([named(10, "B")], [note("B", "02-01 00:00", 100, "Blend"), *parts]) == [{"P": 3}]


def test_a_component_drawn_from_stock_keeps_the_proof_of_its_first_note():
    notes = [
        note("P", "01-01 00:00", 30),
        note("B", "02-01 00:00", "", "Blend"),
        note("B1", "02-01 00:00", 30, Used_By_BDN="B", Coming_From_BDN="P"),
        note("B2", "02-01 00:00", 70, "MGO", Used_By_BDN="B"),
    ]
    assert by_day([named(50, "B"), named(60, "B")], notes) == [{"P": 15}, {"P": 15, None: 3}]


def test_a_negative_balance_gives_fuel_back_to_its_note():
    burnt = [hvo(10, **stock(90)), hvo(1, **stock(92))]
    assert by_day(burnt, [note("P", "02-01 00:00", 100)], stock(100)) == [{"P": 10}, {"P": -2}]


@pytest.mark.parametrize("seed", range(4))
def test_no_certified_note_ever_gives_more_than_it_delivered(seed):
    draw = random.Random(seed)
    masses = {f"P{n}": draw.randint(5, 40) for n in range(5)}
    notes = [note(number, f"03-{draw.randint(1, 15):02} 06:00", tonnes) for number, tonnes in masses.items()]
    burnt = [draw.choice([hvo(draw.randint(1, 20)), named(draw.randint(1, 20), f"P{n % 5}")]) for n in range(20)]
    days = by_day(burnt, notes)
    assert all(sum(day.get(number, 0) for day in days) <= tonnes + 1e-4 for number, tonnes in masses.items())


def test_fuel_landed_before_the_log_begins_is_taken_off_once():
    notes = [note("P", "01-01 00:00", 10), note("P", "01-02 00:00", -4)]
    assert by_day([hvo(10)], notes, stock(6)) == [{"P": 6, None: 4}]


def test_a_certified_note_that_is_there_twice_earns_its_credit_once():
    notes = [note("P", "03-01 06:00", 30), note("P copy", "03-01 07:00", 30), note("A", "03-04 06:00", 45)]
    burnt = [hvo(10, **stock(20)), hvo(10, **stock(10)), hvo(10, **stock(0)), hvo(10, **stock(35))]
    assert by_day(burnt, notes, stock(0)) == [{"P": 10}, {"P": 10}, {"P": 10}, {"A": 10}]


def test_fuel_whose_note_is_lost_is_counted_and_earns_no_credit():
    burnt = [hvo(10, **stock(0)), hvo(10, **stock(190)), hvo(10, **stock(180))]
    assert by_day(burnt, [note("P", "03-01 06:00", 10)], stock(0)) == [{"P": 10}, {None: 10}, {None: 10}]
