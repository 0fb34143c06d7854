"""From tonnes of fuel to tonnes of gas."""

import pytest

from tests.support.ships import arrival, delivery, departure, faults_of, findings, report_of

OIL = (0.00005, 0.00018)
# CO2, CH4 and N2O in Annex I A 2, with the highest of the class where the act has no figure.
FACTORS = {
    "HFO": (3.114, *OIL),
    "LFO": (3.151, *OIL),
    "MGO": (3.206, *OIL),
    "MDO": (3.206, *OIL),
    "LNG": (2.75, 0, 0.00011),
    "LPG_BUTANE": (3.03, *OIL),
    "LPG_PROPANE": (3.0, *OIL),
    "H2": (0, 0, 0.00018),
    "NH3": (0, *OIL),
    "METHANOL": (1.375, *OIL),
    "Ethane": (2.927, *OIL),
    "ETHANOL": (1.913, *OIL),
    "BIO_DIESEL": (2.834, *OIL),
    "HVO": (3.115, *OIL),
    "BIO_LNG": (2.75, 0, 0.00011),
    "BIO_METHANOL": (1.375, *OIL),
    "OtherBio": (3.115, *OIL),
    "BIO_H2": (0, 0, 0.00018),
    "E_DIESEL": (3.206, *OIL),
    "E_METHANOL": (1.375, *OIL),
    "E_LNG": (2.75, 0, 0.00011),
    "E_H2": (0, 0, 0.00018),
    "E_NH3": (0, *OIL),
    "E_LPG": (3.206, *OIL),
    "E_DME": (3.206, *OIL),
}


def voyage(year=2025, **consumption):
    return [
        departure(f"{year}-03-01 00:00", "NLRTM", "ITGOA", cargo=1000),
        arrival(f"{year}-03-09 00:00", "ITGOA", nm=2200, **consumption),
    ]


def burning(fuel, year=2025):
    return voyage(year, ME_Consumption_O=100, ME_Consumption_O_type=fuel)


def engine(source_class, *factors):
    return {"sources": [{"id": "ME", "kind": "main_engine", "class": source_class}], "plan": {"factors": list(factors)}}


def gases(report):
    return tuple(report.mrv[gas]["total"] for gas in ("co2_t", "ch4_t", "n2o_t"))


def of_lng(burnt_t, slipped_t):
    return pytest.approx((burnt_t * 2.75, slipped_t, burnt_t * 0.00011))


def test_the_guidance_example_of_one_oil_fuel():
    report = report_of(log=voyage(ME_Consumption_MDO=200))
    assert gases(report) == pytest.approx((641.2, 0.01, 0.036))
    assert report.mrv["co2eq_t"]["total"] == pytest.approx(651.02)


def test_the_guidance_example_of_mixed_fuels_with_slip():
    log = voyage(ME=100, ME_Consumption_O=200, ME_Consumption_O_type="HVO", ME_Consumption_LNG=300)
    mrv = report_of(ship=engine("lng_otto_medium"), log=log).mrv
    in_co2eq_t = {row["fuel"]: (row["co2_t"], 28 * row["ch4_t"], 265 * row["n2o_t"]) for row in mrv["fuels"]}
    assert in_co2eq_t == {
        "HFO": pytest.approx((311.4, 0.14, 4.77)),
        "HVO": pytest.approx((623, 0.28, 9.54)),
        "LNG": pytest.approx((799.425, 260.4, 8.473905)),
    }
    assert mrv["co2eq_t"]["total"] == pytest.approx(2017.428905, abs=1e-6)
    assert mrv["fuel_t"] == {"HFO": 100, "HVO": 200, "LNG": 300}


@pytest.mark.parametrize(
    ("fuel", "source_class", "co2eq_per_t"),
    [
        ("HFO", "ice", 3.163100),
        ("LFO", "ice", 3.200100),
        ("MDO", "ice", 3.255100),
        ("MGO", "ice", 3.255100),
        ("LNG", "lng_otto_medium", 3.560996),
        ("LNG", "lng_lbsi", 3.434892),
        ("LNG", "lng_otto_slow", 3.207904),
        ("LNG", "lng_diesel_slow", 2.829592),
        ("LNG", "boiler", 2.779150),
        ("LPGP", "ice", 3.049100),
        ("LPGB", "ice", 3.079100),
        ("Methanol", "ice", 1.424100),
        ("NH3", "ice", 0.049100),
        ("H2", "ice", 0.047700),
    ],
)
def test_co2_equivalent_of_a_tonne(fuel, source_class, co2eq_per_t):
    mrv = report_of(ship=engine(source_class), log=burning(fuel)).mrv
    assert mrv["co2eq_t"]["total"] / 100 == pytest.approx(co2eq_per_t, abs=5e-7)


@pytest.mark.parametrize("fuel", FACTORS)
def test_every_fuel_has_its_default_factors(fuel):
    report = report_of(log=burning(fuel))
    assert gases(report) == pytest.approx([100 * factor for factor in FACTORS[fuel]])
    assert report.mrv["fuel_t"] == {fuel if fuel.isupper() else "OTHER": 100}


@pytest.mark.parametrize(
    "fuel", ["HFO", "LFO", "MGO", "MDO", "LNG", "LPG_BUTANE", "LPG_PROPANE", "METHANOL", "ETHANOL", "HVO", "BIO_LNG"]
)
def test_through_2023_co2_is_mass_times_factor_with_no_slip(fuel):
    mrv = report_of(2023, ship=engine("lng_otto_medium"), log=burning(fuel, 2023)).mrv
    assert mrv["co2_t"]["total"] == pytest.approx(100 * FACTORS[fuel][0])


@pytest.mark.parametrize("fuel", ["H2", "BIO_H2", "E_H2"])
def test_hydrogen_in_a_fuel_cell_emits_nothing(fuel):
    assert gases(report_of(ship=engine("fuel_cell"), log=burning(fuel))) == (0, 0, 0)


@pytest.mark.parametrize(
    ("name", "grade", "code"),
    [
        ("RME 180", "", "HFO"),
        ("RMG 380", "", "HFO"),
        ("RMK700", "", "HFO"),
        ("RMA 10", "", "LFO"),
        ("RMB 30", "", "LFO"),
        ("RMD 80", "", "LFO"),
        ("DMX", "", "MGO"),
        ("DMA", "", "MGO"),
        ("DMB", "", "MDO"),
        ("VLSFO", "", "HFO"),
        ("VLSFO", "RMD 80", "LFO"),
        ("ULSFO", "DMA", "MGO"),
        ("VLSLFO2020", "", "LFO"),
        ("FAME", "", "BIO_DIESEL"),
        ("LBG", "", "BIO_LNG"),
        ("eMGO", "", "E_DIESEL"),
    ],
)
def test_a_delivery_is_known_by_its_trade_name_or_iso_grade(name, grade, code):
    bunkers = [delivery("2025-02-28 12:00", name, 500, "N1", Grade=grade)]
    mrv = report_of(log=voyage(ME_Consumption=100, ME_Fuel_BDN="N1"), bunkers=bunkers).mrv
    assert mrv["fuel_t"] == {code: 100}
    assert mrv["co2_t"]["total"] == pytest.approx(100 * FACTORS[code][0])


def test_a_blend_is_reported_as_its_components_and_none_is_zero_rated():
    bunkers = [
        delivery("2025-02-28 12:00", "Blend", 500, "B30"),
        delivery("2025-02-28 12:00", "HFO", 350, Used_By_BDN="B30"),
        delivery("2025-02-28 12:00", "FAME", 150, Used_By_BDN="B30", Sustainability="PoS-1"),
    ]
    mrv = report_of(log=voyage(ME_Consumption=100, ME_Fuel_BDN="B30"), bunkers=bunkers).mrv
    assert mrv["fuel_t"] == pytest.approx({"HFO": 70, "BIO_DIESEL": 30})
    assert mrv["co2_t"]["total"] == pytest.approx(70 * 3.114 + 30 * 2.834)


DUAL_FUEL = [
    {"id": "ME", "kind": "main_engine", "class": "lng_otto_slow"},
    {"id": "AE", "kind": "auxiliary_engine", "class": "lng_otto_medium"},
    {"id": "Boiler", "kind": "boiler", "class": "boiler"},
    {"id": "GCU", "kind": "gas_combustion_unit"},
]


def test_each_consumer_has_its_own_slip():
    log = voyage(ME_Consumption_LNG=1000, AE_Consumption_LNG=100, Boiler_Consumption_LNG=10, GCU_Consumption_LNG=5)
    report = report_of(ship={"sources": DUAL_FUEL}, log=log)
    assert gases(report) == of_lng(1115 - 17 - 3.1, 17 + 3.1)
    assert {row["slip_pct"]: row["tonnes"] for row in report.mrv["fuels"]} == {0: 15, 1.7: 1000, 3.1: 100}


def test_engines_of_one_kind_share_the_logs_figure_by_power():
    sources = [
        {"id": "ME1", "kind": "main_engine", "class": "lng_otto_medium", "power_kw": 3000},
        {"id": "ME2", "kind": "main_engine", "class": "lng_diesel_slow", "power_kw": 1000},
    ]
    slipped_t = 75 * 0.031 + 25 * 0.002
    assert gases(report_of(ship={"sources": sources}, log=burning("LNG"))) == of_lng(100 - slipped_t, slipped_t)


@pytest.mark.parametrize("fuel", ["BIO_LNG", "E_LNG"])
def test_methane_of_any_origin_slips(fuel):
    assert gases(report_of(ship=engine("lng_lbsi"), log=burning(fuel))) == of_lng(97.4, 2.6)


@pytest.mark.parametrize(("source", "slipped_t"), [({}, 3.1), ({"class": "ice"}, 0)])
def test_an_engine_that_burns_lng_without_an_lng_class_is_a_finding(source, slipped_t):
    report = report_of(ship={"sources": [{"id": "ME", "kind": "main_engine", **source}]}, log=burning("LNG"))
    assert gases(report) == of_lng(100 - slipped_t, slipped_t)
    assert findings(report, "slip-class")


def test_every_gas_has_every_category():
    log = [*voyage(ME=100), departure("2025-03-10 00:00", "ITGOA", "EGALY", AE=4, Time_Elapsed_Maneuvering=6, cargo=0)]
    mrv = report_of(log=log).mrv
    fuel_t = {"total": 104, "between": 100, "departing": 0, "arriving": 0, "in_port": 4, "at_berth": 3}
    assert mrv["fuel_by_category_t"] == pytest.approx(fuel_t)
    for gas, factor in (("ch4_t", 0.00005), ("n2o_t", 0.00018)):
        assert mrv[gas] == pytest.approx({category: tonnes * factor for category, tonnes in fuel_t.items()})
    assert mrv["co2eq_t"]["at_berth"] == pytest.approx(3 * 3.2551)


def certificate(fuel, **values):
    return {"fuel": fuel, "certificate": "C-1", **values}


def test_a_certified_slip_replaces_the_default_for_its_source_alone():
    ship = {"sources": DUAL_FUEL, "plan": {"factors": [certificate("LNG", source="AE", slip_pct=2.0)]}}
    report = report_of(ship=ship, log=voyage(ME_Consumption_LNG=1000, AE_Consumption_LNG=100))
    assert gases(report) == of_lng(1100 - 17 - 2, 17 + 2)


def test_a_sources_own_certificate_overrules_the_ships():
    ship = engine("lng_otto_medium", certificate("LNG", source="ME", slip_pct=1.0), certificate("LNG", slip_pct=2.0))
    assert gases(report_of(ship=ship, log=burning("LNG"))) == of_lng(99, 1)


def test_a_certified_slip_has_no_effect_through_2023():
    ship = engine("lng_otto_medium", certificate("LNG", slip_pct=2.0))
    assert report_of(2023, ship=ship, log=burning("LNG", 2023)).mrv["co2_t"]["total"] == pytest.approx(275)


@pytest.mark.parametrize(
    ("fuel", "values", "expected"),
    [
        ("HFO", {"n2o": 0.0001}, (311.4, 0.005, 0.01)),
        ("METHANOL", {"ch4": 0, "n2o": 0}, (137.5, 0, 0)),
        ("FAME", {"co2": 2.8}, (280, 0.005, 0.018)),
        ("Pyrolysis oil", {"co2": 2.5}, (250, 0.005, 0.018)),
    ],
)
def test_certified_factors_replace_only_the_defaults_that_they_name(fuel, values, expected):
    report = report_of(ship=engine("ice", certificate(fuel, **values)), log=burning(fuel))
    assert gases(report) == pytest.approx(expected)
    assert "C-1" in report.mrv["fuels"][0]["factor_source"]


def test_the_co2_factor_of_a_fossil_fuel_cannot_be_certified():
    assert "fossil" in faults_of(ship=engine("ice", certificate("HFO", co2=3.0)), log=burning("HFO"))[0]


def test_ammonia_that_slips_is_not_methane():
    assert "slip" in faults_of(ship=engine("ice", certificate("NH3", slip_pct=2.0)), log=burning("NH3"))[0]


def test_an_unknown_fuel_is_refused():
    assert "Peat" in faults_of(log=burning("Peat"))[0]
