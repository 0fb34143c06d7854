import json
from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest

from mrv.law import current_law
from mrv.regimes import NotCoveredError
from mrv.regimes.eu_ets.company import (
    CompanyReportError,
    Filer,
    ShipPart,
    company_figures,
    materiality_pct,
    whole_allowances,
)
from mrv.regimes.eu_ets.company_parts import company_parts
from mrv.times import Period
from tests.support.ships import report_of
from tests.support.trading import HFO, HFO_EQ, MGO, MGO_EQ, trade

LAW = current_law()


@cache
def ship(imo, year=2026, **own_days):
    report = report_of(year, log=trade(f"{year}-05-22", "NLRTM", "DEHAM"), **own_days)
    return ShipPart(f"Ship {imo}", imo, "7654321", report.period, "A verifier", json.loads(report.as_json())["eu_ets"])


def test_the_company_adds_each_ship_for_its_own_days_by_step_and_gas():
    figures = company_figures(2026, [ship(1), ship(2, end="2026-05-24")], LAW)
    assert figures["surrender_t"] == pytest.approx(150 * HFO_EQ + 30 * MGO_EQ)
    expected = {"co2_t": 150 * HFO + 30 * MGO, "ch4_t": 0.009, "n2o_t": 0.0324, "co2eq_t": figures["surrender_t"]}
    assert list(figures["steps"].values()) == [pytest.approx(expected)] * 7


def test_only_the_total_is_rounded():
    figures = company_figures(2026, [ship(1), replace(ship(1), imo=2)], LAW)
    assert [round(listed["co2eq_t"]) for listed in figures["ships"]] == [381, 381]
    assert figures["allowances"] == 763


@pytest.mark.parametrize(("tonnes", "whole"), [(2.5, 3), (3.5, 4), (2.499999, 2), (0.7 * 45, 32), (0, 0)])
def test_a_half_is_rounded_up(tonnes, whole):
    assert whole_allowances(tonnes) == whole


def test_materiality_is_2_per_cent_only_above_500_000_t():
    assert [materiality_pct(tonnes, 2024, LAW) for tonnes in (500_000, 500_000.01)] == [5, 2]


def test_a_ship_may_come_back_to_the_company_within_the_year():
    figures = company_figures(2026, [ship(1, start="2026-05-24"), ship(1, end="2026-05-24")], LAW)
    assert figures["surrender_t"] == pytest.approx(ship(1).section["surrender_t"])


def test_sections_that_do_not_belong_together_are_refused():
    sold = Period(datetime(2026, 1, 1), datetime(2026, 5, 24))
    other_gases = replace(ship(1), imo=2, section=ship(1).section | {"warming_potentials": {"co2": 1}})
    refusals = {
        "within 2026": [ship(1, 2025)],
        "report for those days": [replace(ship(1), period=sold)],
        "twice": [ship(1), ship(1, end="2026-05-24")],
        "different gases": [ship(1), other_gases],
    }
    for words, ships in refusals.items():
        with pytest.raises(CompanyReportError, match=words):
            company_figures(2026, ships, LAW)
    with pytest.raises(NotCoveredError):
        company_figures(2023, [], LAW)


def test_parts_a_to_d_are_made_from_the_frozen_figures():
    small = replace(ship(1, 2025), name="Small", imo=2, section=None)
    figures = company_figures(2025, [ship(1, 2025), small], LAW, Filer("A company", authority="Netherlands"))
    parts = company_parts(json.loads(json.dumps(figures, allow_nan=False)))
    blocks = {block.title: [list(map(str, row)) for row in block.rows] for part in parts for block in part.blocks}
    assert [part.letter for part in parts] == list("ABCD")
    assert figures["steps"]["1.7"]["ch4_t"] is None
    assert ["Administering authority", "Netherlands"] in blocks["Company"]
    assert blocks["Ships that the EU ETS does not cover"][0][0] == "Small"
    assert blocks["By ship, after step 1.7"][0] == ["Ship 1", "1", "A verifier", "262.86", "262.86"]
    assert [row[1] for row in blocks["To surrender"]] == ["262.864000", "263"]
