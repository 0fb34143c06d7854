import pytest
from pytest import approx

from tests.support.imo import checked, one_voyage
from tests.support.ships import arrival, delivery, departure, findings

FOSSIL_T = 50 * 3.114 + 6 * 3.206
PROOF = {"Sustainability": "POS-1", "IMO_GHG_Intensity": 20, "Lower_Heating_Value": 37}


def burning(tonnes, number, *bunkers, ship=None, **cells):
    log = one_voyage(first={"ME_Consumption": tonnes, "ME_Fuel_BDN": number} | cells)
    return checked(log=log, bunkers=list(bunkers), ship=ship)


def note(fuel, tonnes, number="B1", **cells):
    return delivery("2025-02-20 12:00", fuel, tonnes, number, **cells)


def own_co2_t(report):
    return report.outcomes["cii"].figures["co2_t"] - FOSSIL_T


@pytest.mark.parametrize(
    ("fuel", "factor"), [("FAME", 3.206), ("HVO", 3.206), ("BioLNG", 2.75), ("BioMethanol", 1.375)]
)
def test_without_an_imo_intensity_a_biofuel_takes_its_fossil_counterparts_factor(fuel, factor):
    report = burning(10, "B1", note(fuel, 100, Sustainability="POS-1", Lower_Heating_Value=37))
    assert own_co2_t(report) == approx(10 * factor)
    assert not findings(report, "cii-biofuel")


@pytest.mark.parametrize(
    ("change", "factor", "severities"),
    [
        ({}, 0.74, []),
        ({"IMO_GHG_Intensity": 33}, 1.221, []),
        ({"IMO_GHG_Intensity": -15}, 0, []),
        ({"IMO_GHG_Intensity": 33.1}, 3.206, ["note"]),
        ({"Sustainability": ""}, 3.206, ["warning"]),
        ({"Lower_Heating_Value": ""}, 3.206, ["warning"]),
        ({"Lower_Heating_Value": 0.037}, 3.206, ["warning"]),
    ],
)
def test_a_certified_biofuel_up_to_33_grams_takes_intensity_times_calorific_value(change, factor, severities):
    report = burning(10, "B1", note("FAME", 100, **PROOF | change))
    assert own_co2_t(report) == approx(10 * factor, abs=1e-9)
    assert [finding.severity for finding in findings(report, "cii-biofuel")] == severities


def test_a_note_that_the_period_does_not_burn_gives_no_finding():
    later = delivery("2025-06-01 12:00", "FAME", 100, "B2", IMO_GHG_Intensity=20)
    assert not findings(burning(10, "B1", note("FAME", 100, **PROOF), later), "cii-biofuel")


def test_a_certificate_covers_no_more_than_its_note_delivered():
    assert own_co2_t(burning(10, "B1", note("FAME", 6, **PROOF))) == approx(6 * 0.74 + 4 * 3.206)


def test_a_fossil_fuel_or_an_e_fuel_gains_nothing_from_an_intensity():
    assert [own_co2_t(burning(10, "B1", note(fuel, 100, **PROOF))) for fuel in ("MDO", "eMGO")] == approx([32.06] * 2)


def blend(**bio):
    parts = [note("FAME", 30, "B1-bio", Used_By_BDN="B1", **bio), note("HFO", 70, "B1-oil", Used_By_BDN="B1")]
    return [note("Blend", 100), *parts]


def test_a_blend_is_weighted_by_energy():
    bio_mj, oil_mj = 30 * 37, 70 * 40.2
    factor = (bio_mj * 0.74 + oil_mj * 3.114) / (bio_mj + oil_mj)
    assert own_co2_t(burning(10, "B1", *blend(**PROOF))) == approx(10 * factor)


def test_a_blend_with_no_certificate_is_its_parts_by_mass():
    assert own_co2_t(burning(10, "B1", *blend())) == approx(3 * 3.206 + 7 * 3.114)


def test_the_circular_counts_from_october_2023():
    log = [
        departure("2023-09-30 06:00", "BRSSZ", "USHOU", cargo=50000),
        arrival("2023-10-01 06:00", "USHOU", nm=300, ME_Consumption=20, ME_Fuel_BDN="B1"),
    ]
    report = checked(2023, log=log, bunkers=[delivery("2023-09-20 12:00", "FAME", 100, "B1", **PROOF)])
    assert report.outcomes["cii"].figures["co2_t"] == approx(15 * 3.206 + 5 * 0.74)


def test_a_deduction_takes_the_factor_of_the_fuel_that_it_is():
    ship = {"marpol": {"cii_corrections": ["safety"]}}
    report = burning(10, "B1", note("FAME", 100, **PROOF), ship=ship, Offhire_Reasons="Emergency")
    assert report.outcomes["cii"].figures["corrections"][0]["co2_t"] == approx(7.4 + 20 * 3.114 + 2 * 3.206)
