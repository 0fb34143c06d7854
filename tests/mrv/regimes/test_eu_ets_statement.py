import json
import random
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest

from mrv.law import current_law
from mrv.regimes import NotCoveredError
from mrv.regimes.eu_ets.statement import StatementError, period_statement, voyage_statement
from mrv.times import Period
from tests.support.schedules import by_schedule, route, there_and_back
from tests.support.ships import delivery, report_of
from tests.support.trading import HFO, HFO_EQ, ICE, MGO, MGO_EQ, trade

LAW = current_law()


def days(start, end):
    return Period(datetime.fromisoformat(start), datetime.fromisoformat(end))


def records_of(*trading):
    return report_of(log=trade(*trading)).ledger.records


def test_a_period_across_new_year_takes_each_year_s_gases_and_phase_in():
    records = records_of("2025-12-30", "BEANR", "USNYC")
    statement = period_statement(records, days("2025-12-31 12:00", "2026-01-01 06:00"), Decimal("80.50"), LAW)
    figures, due_t = statement.figures, [25 * HFO * 0.35, 12.5 * HFO_EQ / 2]
    assert [year["surrender_t"] for year in figures["years"]] == pytest.approx(due_t)
    assert [leg["fuel_t"] for leg in figures["legs"]] == pytest.approx([25, 12.5])
    assert figures["cost_eur"] == pytest.approx(sum(due_t) * 80.5)
    assert statement.blocks[-1].rows[-1][-1].value == pytest.approx(figures["cost_eur"])
    assert json.loads(json.dumps(figures, allow_nan=False)) == figures


@pytest.mark.parametrize(("stays", "port_t"), [("none", 0), ("origin", 10), ("destination", 10), ("both", 20)])
def test_a_voyage_s_statement_has_the_stays_asked_for(stays, port_t):
    records = records_of("2026-03-01", "USNYC", "NLRTM", "DEHAM", "USNYC")
    figures = voyage_statement(records, datetime(2026, 3, 5), 100, LAW, stays=stays).figures
    assert figures["cost_eur"] == pytest.approx(100 * (100 * HFO_EQ + port_t * MGO_EQ))
    assert [(leg["from"], leg["to"]) for leg in figures["legs"] if leg["to"]] == [("NLRTM", "DEHAM")]


def test_a_statement_says_what_it_leaves_out():
    statement = period_statement(records_of("2023-12-30", "NLRTM", "DEHAM"), days("2023-12-30", "2024-01-04"), 1, LAW)
    assert statement.figures["surrender_t"] == pytest.approx(0.4 * (50 * HFO + 10 * MGO))
    assert (statement.figures["unrecorded_h"], list(statement.figures["not_covered"])) == (24, ["2023"])
    assert "24.0 h" in statement.blocks[0].note
    assert statement.figures["not_covered"]["2023"] in statement.blocks[0].note


@pytest.mark.parametrize(
    ("period", "price", "words"),
    [
        (days("2025-03-01", "2025-03-02"), -1, "price"),
        (days("2025-03-01", "2025-03-02"), float("nan"), "price"),
        (days("2025-03-02", "2025-03-01"), 1, "end after"),
        (days("2025-06-01", "2025-07-01"), 1, "nothing in this period"),
        (days("2025-02-01", "2025-03-02"), 1, "company"),
    ],
)
def test_a_statement_that_would_mislead_is_refused(period, price, words):
    records, own_days = records_of("2025-03-01", "NLRTM", "DEHAM"), days("2025-03-01", "2026-01-01")
    with pytest.raises(StatementError, match=words):
        period_statement(records, period, price, LAW, own_days=own_days)


def test_there_is_no_statement_without_a_voyage_or_before_2024():
    records = records_of("2023-03-01", "NLRTM", "DEHAM")
    with pytest.raises(StatementError, match="no voyage"):
        voyage_statement(records, datetime(2023, 3, 1, 12), 1, LAW)
    with pytest.raises(NotCoveredError, match="from 2024"):
        voyage_statement(records, datetime(2023, 3, 3), 1, LAW)


def mixed_year(draw):
    """With certified fuel that runs out, stored CO2, derogations and the ice rebate, from one year into the next."""
    ports = ["NLRTM"]
    while len(ports) < 10:
        ports.append(draw.choice([port for port in ("ESVLC", "ESLPA", "USNYC", "NLRTM") if port != ports[-1]]))
    hvo = {"ME_Consumption_O_type": "HVO", "CO2_Captured": 9}
    at_sea = {n: {"ME": draw.randint(20, 90), "ME_Consumption_O": draw.randint(1, 30), **hvo} for n in range(9)}
    in_port = {9: {"AE": 10, "CO2_Handed_Over": 70, "CO2_Storage_Receipt": "R"}}
    bunkers = [delivery(f"2026-01-{day:02} 07:00", "HVO", 25, Sustainability="P") for day in (2, 12)]
    return report_of(2026, ship=ICE, log=trade("2025-12-27", *ports, at_sea=at_sea, in_port=in_port), bunkers=bunkers)


def scheduled_year(_):
    summer = {"First_Day": "2026-06-01", "Last_Day": "2026-08-31"}
    schedule = [*there_and_back("GBHUL", year=2026), route("ESVLC", "ESLPA", 50, 2026, **summer)]
    return by_schedule(schedule, 2026)


@pytest.mark.parametrize(("make", "seed"), [(mixed_year, 1), (mixed_year, 2), (mixed_year, 3), (scheduled_year, 4)])
def test_statements_for_adjoining_periods_add_up_to_the_year(make, seed):
    draw = random.Random(seed)
    report = make(draw)
    records, year = report.ledger.records, report.period
    minutes = (records.log.time.max() - year.start) // timedelta(minutes=1)
    cuts = [year.start + timedelta(minutes=minute) for minute in sorted(draw.sample(range(1, minutes), 3))]
    parts = [period_statement(records, Period(*ends), 70, LAW) for ends in pairwise([year.start, *cuts, year.end])]
    whole = report.outcomes["eu_ets"].figures
    for step, gases in whole["steps"].items():
        added = {name: sum(part.figures["years"][0]["steps"][step][name] for part in parts) for name in gases}
        assert added == pytest.approx(gases, rel=1e-9)
    assert sum(leg["cost_eur"] for part in parts for leg in part.figures["legs"]) == pytest.approx(
        70 * whole["surrender_t"], rel=1e-9
    )


def test_a_scheduled_ship_s_statement_for_a_company_s_days_is_its_partial_report():
    summer = {"First_Day": "2025-06-01", "Last_Day": "2025-08-31"}
    report = by_schedule([*there_and_back(), route("DETRV", "GBHUL", 50, **summer)], end="2025-07-01")
    statement = period_statement(report.ledger.records, report.period, 1, LAW, own_days=report.period)
    assert statement.figures["surrender_t"] == pytest.approx(report.outcomes["eu_ets"].figures["surrender_t"])
