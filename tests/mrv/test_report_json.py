"""What the program writes has exactly the keys and types that its TypedDicts declare."""

from datetime import datetime

import pytest
from pydantic import ValidationError

from mrv.law import current_law
from mrv.regimes import cii, uk_ets
from mrv.regimes.eu_ets.company import ShipPart, company_figures
from mrv.regimes.eu_ets.section import CompanyReportJson, StatementJson
from mrv.regimes.eu_ets.statement import period_statement
from mrv.report_json import ReportJson
from mrv.times import Period
from tests.support.shapes import assert_has_shape
from tests.support.ships import delivery, report_of
from tests.support.trading import batch, trade


def busy_report(year, **ship):
    """Report on a ship with biofuel, ice, an exempt route and UK voyages, so that few lists stay empty."""
    claims = {"claim_uk_eligible_fuel": True, "claim_ice_class": True, "fueleu_ice": True}
    at_sea = {0: batch(40), 3: {"ME": 100, "Time_Elapsed_Ice": 48, "Distance_Ice": 600}}
    return report_of(
        year,
        ship={"ice_class": "IA", "plan": claims, "marpol": {"cii_corrections": ["ice"]}, **ship},
        log=trade(f"{year}-08-01", "GBLIV", "GBBEL", "ESVLC", "ESLPA", "NLRTM", at_sea=at_sea),
        bunkers=[delivery(f"{year}-06-01 00:00", "HVO", 50, "B", Sustainability="P", EU_GHG_Intensity=20)],
    )


@pytest.mark.parametrize(
    ("year", "ship"),
    [
        (2020, {}),
        (2026, {}),
        (2020, {"type": "ro_pax_ship"}),
        (2026, {"type": "ro_pax_ship"}),
        (2026, {"gross_tonnage": 900}),
    ],
)
def test_a_report_has_the_declared_shape(year, ship):
    assert_has_shape(busy_report(year, **ship).as_dict(), ReportJson)


def test_a_statement_and_a_company_report_have_the_declared_shapes():
    report = busy_report(2026)
    statement = period_statement(
        report.ledger.records, Period(datetime(2026, 8, 2), datetime(2026, 9, 1)), 70, report.law
    )
    assert_has_shape(statement.figures, StatementJson)
    covered = ShipPart("One", 1, "", report.period, "", report.figures()["eu_ets"])
    not_covered = ShipPart("Two", 2, "", report.period, "", None)
    assert_has_shape(company_figures(2026, [covered, not_covered], current_law()), CompanyReportJson)


def test_a_missing_key_and_an_undeclared_one_are_both_noticed():
    figures = busy_report(2026).as_dict()
    figures["mrv"]["voyages"][0]["speed_kn"] = 12.0
    with pytest.raises(AssertionError):
        assert_has_shape(figures, ReportJson)
    del figures["mrv"]["co2_t"]["total"]
    with pytest.raises(ValidationError):
        assert_has_shape(figures, ReportJson)


def test_a_section_is_none_where_its_regime_does_not_cover_the_ship():
    report = busy_report(2025)
    assert report.section(uk_ets.REGIME) is None
    assert report.section(cii.REGIME)["distance_nm"] == 2400
