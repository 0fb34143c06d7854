"""Which findings make which regimes doubtful or unusable."""

import pytest

from mrv.explanations import naming_cells
from tests.support.ships import arrival, delivery, departure, event, findings, report_of


def log(first_day=None, far_day=None):
    """A voyage in scope, and then one outside it."""
    day = {"nm": 300, "ME": 25, "AE": 2}
    return [
        departure("2025-03-01 12:00", "ESALG", "MACAS", cargo=50000),
        event("2025-03-02 00:00", **({"nm": 100, "ME": 4.5, "AE": 1} | (first_day or {}))),
        arrival("2025-03-02 12:00", "MACAS", nm=100, ME=4.5, AE=1),
        departure("2025-03-03 12:00", "MACAS", "SNDKR", AE=2, cargo=0),
        event("2025-03-04 12:00", **(day | (far_day or {}))),
        *(event(f"2025-03-0{number} 12:00", **day | {"nm": 300 + number}) for number in (5, 6)),
        arrival("2025-03-07 12:00", "SNDKR", **day),
    ]


def not_sound(**folder):
    standing = report_of(**folder).as_dict()["standing"]
    return {regime: level for regime, level in standing.items() if level != "sound"}


def test_each_section_that_is_not_null_has_its_standing_and_its_reason():
    figures = report_of(log=log()).as_dict()
    sections = {name for name in ("mrv", "eu_ets", "uk_ets", "fueleu", "dcs", "cii", "eeoi", "eexi") if figures[name]}
    assert set(figures["standing"]) == set(figures["standing_reasons"]) == sections
    assert set(figures["standing"].values()) == {"sound"}
    assert "records from 1 Jan 2025" in figures["standing_reasons"]["mrv"]


def test_an_impossible_speed_makes_unusable_what_depends_on_the_distance():
    assert not_sound(log=log({"nm": 1440})) == dict.fromkeys(("mrv", "dcs", "cii", "eeoi"), "unusable")


def test_an_impossible_value_outside_the_scope_leaves_the_eus_regimes_sound():
    assert not_sound(log=log(far_day={"ME": 2500})) == dict.fromkeys(("dcs", "cii", "eeoi"), "unusable")
    assert not_sound(log=log({"ME": 900}))["eu_ets"] == "unusable"


def test_an_explanation_confirms_an_impossible_value_but_not_a_later_one():
    (speed,) = findings(report_of(log=log({"nm": 1440})), "speed")
    explanations = [naming_cells(speed, 2025) | {"Explanation": "Five days' run, reported late"}]
    assert "unusable" not in not_sound(log=log({"nm": 1440}), explanations=explanations).values()
    assert not_sound(log=log({"nm": 1450}), explanations=explanations)["cii"] == "unusable"


@pytest.mark.parametrize(
    "ship",
    [
        {"deadweight_t": 820000},
        {"deadweight_t": 8200},
        {"deadweight_t": 120000, "hull": {"lpp_m": 225, "breadth_m": 32.26, "draught_m": 14.4}},
    ],
)
def test_an_impossible_deadweight_makes_the_cii_unusable_and_not_the_allowances(ship):
    standing = not_sound(ship=ship | {"eexi": 3.5}, log=log()[3:])
    assert (standing["cii"], "eu_ets" in standing) == ("unusable", False)


def test_an_impossible_deadweight_makes_the_report_unusable_if_its_efficiency_is_calculated_from_it():
    assert not_sound(ship={"deadweight_t": 820000}, log=log())["mrv"] == "unusable"


def test_an_impossible_gross_tonnage_makes_every_regime_unusable():
    report = report_of(ship={"gross_tonnage": 440000, "hull": {"lpp_m": 225}}, log=log())
    assert set(report.as_dict()["standing"].values()) == {"unusable"}


def test_an_impossible_figure_after_new_year_spoils_the_year_that_has_a_share_of_it():
    crossing = [
        departure("2025-12-31 12:00", "ESALG", "ESBCN", cargo=50000),
        event("2026-01-01 12:00", nm=300, ME=2500, AE=2),
        arrival("2026-01-02 08:00", "ESBCN", nm=230, ME=19, AE=2),
    ]
    assert not_sound(log=crossing)["eu_ets"] == "unusable"
    crossing[1]["ME_Consumption_HFO"], crossing[2]["ME_Consumption_HFO"] = 25, 1900
    assert not_sound(log=crossing) == {}


def test_a_year_with_no_records_is_unusable():
    assert not_sound(year=2026, log=log())["mrv"] == "unusable"


def test_a_delivery_long_after_the_last_report_puts_the_year_in_doubt():
    assert not_sound(log=log(), bunkers=[delivery("2025-08-01 12:00", "HFO", 900)])["eu_ets"] == "doubtful"
