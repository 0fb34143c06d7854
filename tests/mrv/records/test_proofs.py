"""What counts as a proof of sustainability, in each regime that rewards one."""

import pytest

from mrv.records.proofs import is_reference
from tests.support.ships import arrival, delivery, departure, findings, report_of

FAME_CO2_T = 50 * 2.834


def burning(ports=("NLRTM", "ESVLC"), year=2025, fuel="FAME", **proof):
    values = {"EU_GHG_Intensity": 16, "IMO_GHG_Intensity": 16, "Lower_Heating_Value": 37, "Sustainability": "PoS 81"}
    log = [
        departure(f"{year}-08-01 12:00", *ports, cargo=40000),
        arrival(f"{year}-08-03 12:00", ports[1], nm=550, ME_Consumption=50, ME_Fuel_BDN="N1"),
    ]
    bunkers = [delivery(f"{year}-08-01 06:00", fuel, 80, "N1", **(values | proof))]
    ship = {"plan": {"method": "A", "claim_uk_eligible_fuel": True}}
    return report_of(year, ship=ship, log=log, bunkers=bunkers)


def figure(report, regime, name):
    return report.as_dict()[regime][name]


@pytest.mark.parametrize(
    "cell",
    ["EU-ISCC-Cert-DE105-8123", "PoS No. 4711", "No. 4711", "NO-2025-17", "ISCC EU", "RSB", "20250117", "AB-XYZ"],
)
def test_a_number_or_a_scheme_is_a_reference(cell):
    assert is_reference(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *("", "No", "NO", "N", "n/a", "N.A.", "-", "0", "FALSE", "None", "nein", "όχι", "无", "?", "Yes", "X", "TBC"),
        *("Pending", "PoS to follow", "ISCC 4711 (expired)", "not certified", "no PoS", "expected 2025-09", "-9999"),
        *("Supplier sends it next week", "non-certified"),
    ],
)
def test_other_words_are_no_reference(cell):
    assert not is_reference(cell)


@pytest.mark.parametrize("proof", [{"Sustainability": "No"}, {"Sustainability": "pending"}, {"EU_GHG_Intensity": 48}])
def test_no_regime_rewards_a_proof_that_is_none_or_misses_the_saving(proof):
    report, unproven, proven = burning(**proof), burning(Sustainability=""), burning()
    assert figure(report, "eu_ets", "surrender_t") == pytest.approx(0.7 * FAME_CO2_T)
    for regime, name in (("fueleu", "intensity_g_mj"), ("cii", "attained")):
        assert figure(report, regime, name) == figure(unproven, regime, name) > figure(proven, regime, name)
    assert figure(burning(("GBSOU", "GBLIV"), 2026, **proof), "uk_ets", "surrender_t") > FAME_CO2_T


def test_a_saving_of_half_is_enough_for_biofuel():
    assert figure(burning(EU_GHG_Intensity=47), "eu_ets", "surrender_t") == 0
    assert figure(burning(("GBSOU", "GBLIV"), 2026, EU_GHG_Intensity=47), "uk_ets", "surrender_t") < 5


def test_imo_s_intensity_shows_a_missed_saving_where_the_eu_s_is_not_given():
    report = burning(EU_GHG_Intensity="", IMO_GHG_Intensity=60)
    assert figure(report, "eu_ets", "surrender_t") == pytest.approx(0.7 * FAME_CO2_T)


def test_low_carbon_fuel_must_save_seventy_percent():
    report = burning(fuel="MGO", ETS_Fuel_Class="slcf", EU_GHG_Intensity=29)
    assert figure(report, "eu_ets", "surrender_t") == pytest.approx(0.7 * 50 * 3.206)


@pytest.mark.parametrize(("cell", "count"), [("Yes", 1), ("pending", 1), ("No", 0), ("PoS 81", 0)])
def test_the_office_is_asked_about_words_that_are_neither_a_proof_nor_a_no(cell, count):
    assert len(findings(burning(Sustainability=cell), "proof-unclear")) == count
