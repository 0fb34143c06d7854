"""FuelEU: banking, borrowing and pooling across a fleet and across years."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from mrv.law import current_law
from mrv.regimes.fueleu.decisions import Banking, Borrowing, Member, Opening, Pool, Result, RuleError
from mrv.regimes.fueleu.flexibility import invalid_decisions, require_dispensable, require_valid, settle
from mrv.regimes.fueleu.pooling import propose_allocation
from tests.support.fueleu import trip
from tests.support.ships import report_of

LAW = current_law()
EUR_T = 1e6 / (90 * 41_000) * 2400  # at 90 g/MJ


def years(*balances_t, imo=1, first=2025):
    """100 million MJ at 90 g/MJ, which may borrow 178.67 t through 2029. None is a year with no EU call."""
    return [
        Result(imo, year, 0, 0, None) if balance_t is None else Result(imo, year, balance_t, 1e8, 90)
        for year, balance_t in enumerate(balances_t, first)
    ]


def fleet(*balances_t):
    return [result for imo, balance_t in enumerate(balances_t, 1) for result in years(balance_t, imo=imo)]


def pool(*after_t, name="P", year=2025):
    return Pool(name, year, tuple(Member(imo, balance_t) for imo, balance_t in enumerate(after_t, 1)))


def settled(results, *decisions):
    settlement = settle(results, decisions, LAW)
    assert settlement.refusals == ()
    return list(settlement.positions.values())


def test_a_result_comes_from_the_reports_section_and_only_for_a_whole_year():
    log = trip("NLRTM", "DEHAM", sea={"AE": 1000})
    (position,) = settled([Result.from_section(1, 2025, json.loads(report_of(log=log).as_json())["fueleu"])])
    assert (position.final_t, position.penalty_years, position.penalty_eur) == (approx(-61.08864), 1, 39_397)
    with pytest.raises(ValueError, match="only part of 2025"):
        Result.from_section(1, 2025, report_of(log=log, end="2025-07-01 00:00").as_dict()["fueleu"])


def test_each_further_year_in_a_row_costs_a_tenth_more():
    positions = settled(years(-100, -100, -100, 0, -100))
    assert [position.penalty_years for position in positions] == [1, 2, 3, 0, 1]
    assert [position.penalty_eur for position in positions] == [round(100 * EUR_T * f) for f in (1, 1.1, 1.2, 0, 1)]


def test_a_new_company_begins_its_own_count():
    results = [Result(1, year, -100, 1e8, 90, company) for year, company in ((2025, "A"), (2026, "B"), (2027, "B"))]
    assert [position.penalty_years for position in settled(results)] == [1, 1, 2]


def test_a_surplus_lapses_unless_it_is_banked_and_then_does_not_expire():
    assert settled(years(100, -30))[1].final_t == -30
    positions = settled(years(100, -30, None, 5, -70), Banking(1, 2025, 80))
    assert [position.banked_out_t for position in positions] == [80, 50, 50, 50, 0]
    assert [position.final_t for position in positions] == [20, 0, 0, 5, -20]


def test_a_year_with_no_result_passes_the_bank_on_and_says_so():
    positions = settled([*years(100), *years(-100, first=2027)], Banking(1, 2025))
    assert "no records for 2026" in positions[1].note
    assert (positions[2].banked_in_t, positions[2].penalty_eur) == (100, 0)


@pytest.mark.parametrize(
    ("carried", "penalty_eur"),
    [({"banked_t": 40}, 60 * EUR_T), ({"borrowed_t": 40}, 144 * EUR_T), ({"penalty_years": 2}, 120 * EUR_T)],
)
def test_a_year_that_is_not_known_is_brought_forward_and_nothing_passes_over_it(carried, penalty_eur):
    results = [*years(500), Result(1, 2027, -100, 1e8, 90, is_first=True)]
    first, last = settled(results, Banking(1, 2025))
    assert (first.lacks_opening, last.lacks_opening, last.final_t) == (False, True, -100)
    last = settled(results, Banking(1, 2025), Opening(1, 2027, **carried))[-1]
    assert (last.lacks_opening, last.penalty_eur) == (False, round(penalty_eur))


def test_a_loan_brought_into_a_year_with_no_call_has_no_intensity_to_be_priced_by():
    (position,) = settled(years(None, first=2026), Opening(1, 2026, borrowed_t=10))
    assert (position.final_t, position.penalty_eur) == (approx(-11), None)
    assert "Article 20(4)" in position.note


def test_a_decision_that_a_later_one_rests_on_cannot_be_done_without():
    results, stored = [*years(100, 0), *years(-60, imo=2, first=2026)], [Banking(1, 2025), pool(40, 0, year=2026)]
    require_dispensable(stored[1], results, stored, LAW)
    with pytest.raises(RuleError, match=r"clashes with pool P for 2026.*Article 21\(4\)"):
        require_dispensable(stored[0], results, stored, LAW)


@pytest.mark.parametrize(("year", "most_g"), [(2029, 26_801.04), (2030, 25_707.12)])
def test_borrowing_has_its_years_limit_and_is_repaid_with_a_tenth_more(year, most_g):
    first, second = settled([Result(1, year, -0.02, 15_000, 90), *years(1, first=year + 1)], Borrowing(1, year, 0.02))
    assert (first.borrowing_limit_t * 1e6, first.final_t, first.penalty_eur) == (approx(most_g), 0, 0)
    assert (second.repayment_t, second.adjusted_t) == approx((0.022, 0.978))


def test_a_ship_may_borrow_up_to_its_limit_and_again_after_a_years_pause():
    positions = settled(years(-178.6736, 0, -10), Borrowing(1, 2025), Borrowing(1, 2027))
    assert [position.penalty_eur for position in positions] == [0, round(178.6736 * 1.1 * EUR_T), 0]


def test_with_no_call_after_borrowing_the_avoided_penalty_falls_due_with_a_tenth_more():
    last = settled(years(-50, -100, None), Borrowing(1, 2026))[-1]
    assert last.penalty_eur == round(100 * EUR_T * 1.1 * 1.1)  # it would have been the second year in a row
    assert "Article 20(4)" in last.note


def test_a_deficit_at_an_intensity_below_zero_has_no_penalty_that_could_be_taken_for_none():
    last = settled([*years(-100), Result(1, 2026, 1, 1e4, -10)], Borrowing(1, 2025))[-1]
    assert (last.penalty_eur, last.penalty_years) == (None, 1)


def test_the_published_pool_is_valid_and_what_is_left_may_be_banked():
    balances_t = [200, -30, -50, 10, -100]
    after_t = propose_allocation(dict(enumerate(balances_t, 1)))
    positions = settled(fleet(*balances_t), Banking(1, 2025), pool(*after_t.values()))
    assert [position.pool_transfer_t for position in positions] == approx([-1200 / 7, 30, 50, -60 / 7, 100])
    assert (positions[0].banked_out_t, sum(position.penalty_eur for position in positions)) == (approx(200 / 7), 0)


def test_a_pool_takes_other_companies_ships_and_adjusted_balances_and_may_leave_a_deficit():
    shared = Pool("P", 2026, (Member(1, -10), Member(9, 40, before_t=90)))
    last = settled(years(40, -100), Banking(1, 2025), shared)[-1]
    assert (last.adjusted_t, last.pool, last.pool_transfer_t, last.penalty_eur) == (-60, "P", 50, round(10 * EUR_T))


def test_a_pool_with_a_total_of_zero_is_valid():
    assert [position.final_t for position in settled(fleet(50, -50), pool(0, 0))] == [0, 0]


@pytest.mark.parametrize(
    ("results", "decisions", "telling_parts"),
    [
        (years(-5), [Banking(1, 2025, 1)], ("20(1)", "surplus")),
        (years(5), [Banking(1, 2025, 5.01)], ("20(1)", "5.000 t", "5.010 t")),
        (years(5), [Banking(1, 2025, -1)], ("-1.000 t",)),
        (years(5), [Banking(1, 2025, math.nan)], ("nan t",)),
        (years(5), [Banking(1, 2025, 1)] * 2, ("one amount",)),
        (years(5), [Banking(1, 2024)], ("Ship 1", "none", "2024")),
        (years(5), [Borrowing(1, 2025)], ("20(2)", "Only a deficit")),
        (years(-178.68), [Borrowing(1, 2025, 178)], ("20(2)(a)",)),
        (years(-50), [Borrowing(1, 2025, 20)], ("20(2)", "exactly")),
        (years(-5, -5), [Borrowing(1, 2025), Borrowing(1, 2026)], ("20(2)(b)",)),
        (fleet(50, -20), [pool(40, -10), Borrowing(2, 2025)], ("21(7)",)),
        (fleet(50, -20), [Borrowing(2, 2025), pool(40, -10)], ("clashes", "borrowing", "ship 2", "2025")),
        (fleet(50), [pool(50)], ("21(1)", "two ships")),
        (fleet(50, -60), [pool(0, -10)], ("21(4)", "total")),
        (fleet(200, -30, -50, 10, -100), [pool(30, 0, 0, 0, -80)], ("exactly", "total")),
        (fleet(50, -20), [pool(55, -25)], ("21(4)", "larger")),
        (fleet(50, -20), [pool(-5, 35)], ("21(4)", "without a deficit")),
        (fleet(50, -20), [pool(30, math.nan)], ("number",)),
        (fleet(50, -20), [pool(30, 0), pool(30, 0, name="Q")], ("Ship 1", "already", "pool P")),
        (fleet(50), [Pool("P", 2025, (Member(1, 25), Member(1, 25)))], ("twice",)),
        (fleet(50), [pool(50, 0)], ("Ship 2", "none", "2025")),
        (fleet(50, None), [pool(25, 25)], ("in scope",)),
        (fleet(50), [Pool("P", 2025, (Member(1, 30), Member(9, 0, -20, has_document=False)))], ("21(5)",)),
        (fleet(50), [Pool("P", 2025, (Member(1, 30), Member(9, 0, -20, is_confirmed=False)))], ("21(3)",)),
        (years(5), [Opening(1, 2025, 9)], ("already", "2025")),
        (years(5, 5), [Opening(1, 2026, 9)], ("already", "2026")),
        (years(5, first=2026), [Opening(1, 2026, 9)] * 2, ("already", "2026")),
        (years(5, first=2026), [Opening(1, 2026, -9)], ("0 or more",)),
        (years(5, first=2026), [Opening(1, 2026, 9, 9)], ("one only",)),
        (years(5, first=2026), [Opening(1, 2026, penalty_years=2)], ("before 2025",)),
        (years(-5, first=2026), [Opening(1, 2026, borrowed_t=1), Borrowing(1, 2026)], ("20(2)(b)",)),
    ],
)
def test_a_decision_that_breaks_a_rule_is_refused_by_name(results, decisions, telling_parts):
    *stored, new = decisions
    assert invalid_decisions(results, stored, LAW) == ()
    with pytest.raises(RuleError) as refusal:
        require_valid(new, results, stored, LAW)
    for telling_part in telling_parts:
        assert telling_part in str(refusal.value)


def test_a_changed_balance_lists_the_decisions_that_it_spoils_and_settles_without_them():
    stored = [Banking(1, 2025, 100), pool(40, 0, year=2026)]
    others = years(-60, imo=2, first=2026)
    assert invalid_decisions([*years(100, 0), *others], stored, LAW) == ()
    corrected = [*years(90, 0, 7), *others]
    assert [refusal.decision for refusal in invalid_decisions(corrected, stored, LAW)] == stored
    # Those do not stand in the way of a decision that is sound.
    positions = require_valid(Banking(1, 2027), corrected, stored, LAW).positions
    assert (positions[2, 2026].penalty_eur, positions[1, 2027].banked_out_t) == (round(60 * EUR_T), 7)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.floats(-5000, 9000), min_size=2, max_size=8), st.booleans())
def test_a_proposed_pool_is_valid_and_conserves_its_total(balances_t, in_kilograms):
    before_t = dict(enumerate(balances_t, 1))
    if sum(balances_t) < -0.0005:
        with pytest.raises(RuleError, match=r"Article 21\(4\)"):
            propose_allocation(before_t)
        return
    after_t = [
        round(balance_t, 3) if in_kilograms else balance_t for balance_t in propose_allocation(before_t).values()
    ]
    positions = settled(fleet(*balances_t), pool(*after_t))
    assert sum(position.pool_transfer_t for position in positions) == approx(0, abs=1e-9)
    assert sum(position.final_t for position in positions) == approx(sum(balances_t), abs=1e-9)
    assert not any(position.penalty_eur for position in positions)
