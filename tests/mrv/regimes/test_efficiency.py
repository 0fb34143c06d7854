"""Technical efficiency, the operational indicators, and uncertainty."""

import pytest

from tests.support.ships import arrival, departure, findings, report_of

HFO, MGO = 3.114, 3.206
HFO_EQ, MGO_EQ = 3.1631, 3.2551


def round_trip(year=2025, cargo=5000):
    """Laden out and in ballast back: 500 nm, 48 h at sea, 35 t of HFO, and 2 t of MGO in port."""
    return [
        departure(f"{year}-03-01 00:00", "NLRTM", "DEHAM", cargo=cargo),
        arrival(f"{year}-03-02 00:00", "DEHAM", nm=240, ME=20),
        departure(f"{year}-03-03 00:00", "DEHAM", "NLRTM", AE=2, cargo=0),
        arrival(f"{year}-03-04 00:00", "NLRTM", nm=260, ME=15),
    ]


def ship_of(kind, power_kw, deadweight_t, speed_kn, hull=None, engine="ice", **particulars):
    return {
        "type": kind,
        "deadweight_t": deadweight_t,
        "hull": {"reference_speed_kn": speed_kn, **(hull or {})},
        "sources": [{"id": "ME", "kind": "main_engine", "class": engine, "power_kw": power_kw}],
        **particulars,
    }


def hull_of(length_m, breadth_m, draught_m, volume_m3):
    block = volume_m3 / (length_m * breadth_m * draught_m)
    return {"lpp_m": length_m, "breadth_m": breadth_m, "draught_m": draught_m, "block_coefficient": block}


def efficiency(ship, year=2025):
    return report_of(year, ship=ship, log=round_trip(year)).mrv["technical_efficiency"]


# A sea load of 8550 kW takes 9000 kW from the engines.
ELECTRIC_CRUISE = {"kind": "diesel_electric", "motor_power_kw": 40000, "sea_load_kw": 8550}


@pytest.mark.parametrize(
    ("ship", "eiv", "estimate"),
    [
        (ship_of("bulk_carrier", 9930, 82000, 14.2), 4.0703, False),
        (ship_of("container_ship", 36560, 50000, 24), 20.2438, False),
        (ship_of("vehicle_carrier", 14000, 18000, 20, {"lpp_m": 190}, gross_tonnage=60000), 19.3934, True),
        (ship_of("ro_ro_ship", 18000, 11000, 21, hull_of(180, 26, 7, 20000)), 13.2389, True),
        (ship_of("ro_pax_ship", 24000, 6000, 22, hull_of(170, 27, 6.5, 18000), gross_tonnage=30000), 29.2146, True),
        (ship_of("lng_carrier", 26000, 75000, 19.5, propulsion={"kind": "steam_turbine"}), 11.5647, True),
        (ship_of("lng_carrier", 26000, 75000, 19.5, engine="boiler"), 11.5647, True),
        (ship_of("lng_carrier", 39900, 85000, 19.5, propulsion={"kind": "diesel_electric"}), 7.3363, True),
        (ship_of("lng_carrier", 39900, 85000, 19.5, engine="lng_otto_medium"), 7.3363, True),
        (ship_of("lng_carrier", 37320, 107000, 19.5, propulsion={"kind": "direct"}), 9.0903, True),
        (ship_of("cruise_ship", 60000, 9000, 22, gross_tonnage=100000, propulsion=ELECTRIC_CRUISE), 13.1865, True),
    ],
    ids=lambda value: value["type"] if isinstance(value, dict) else None,
)
def test_the_estimated_index_value_of_each_type(ship, eiv, estimate):
    index = efficiency(ship)
    assert (index["kind"], index["value"], index["estimate"]) == ("EIV", pytest.approx(eiv, abs=5e-5), estimate)


@pytest.mark.parametrize(
    "kind",
    [
        "oil_tanker",
        "chemical_tanker",
        "gas_carrier",
        "general_cargo_ship",
        "refrigerated_cargo_ship",
        "combination_carrier",
    ],
)
def test_other_cargo_ships_share_the_bulk_carriers_equation(kind):
    eiv = 3.1144 * (190 * 0.75 * 12000 + 215 * (0.025 * 12000 + 250)) / (50000 * 15)
    assert efficiency(ship_of(kind, 12000, 50000, 15))["value"] == pytest.approx(eiv)


def test_the_power_of_all_main_engines_is_summed():
    sources = [{"id": name, "kind": "main_engine", "class": "ice", "power_kw": 9930 / 2} for name in ("P", "S")]
    assert efficiency({"sources": sources})["value"] == pytest.approx(4.0703, abs=5e-5)


def test_a_shaft_generator_lowers_an_lng_carriers_propulsion_power():
    ship = ship_of("lng_carrier", 26000, 75000, 19.5, propulsion={"kind": "steam_turbine", "shaft_generator_kw": 2000})
    assert efficiency(ship)["value"] == pytest.approx(2.75 * 285 * 0.83 * 24000 / (75000 * 19.5))


def test_a_cruise_ships_gas_turbines_count_by_their_power():
    ship = ship_of("cruise_ship", 45000, 9000, 22, gross_tonnage=100000, propulsion=ELECTRIC_CRUISE)
    ship["sources"].append({"id": "GT", "kind": "gas_turbine", "power_kw": 15000})
    per_kwh = (0.75 * 3.1144 + 0.25 * 3.206) * (0.75 * 215 + 0.25 * 250)
    assert efficiency(ship)["value"] == pytest.approx(per_kwh * (9000 + 0.75 * 40000 / (0.95 * 0.92)) / (100000 * 22))


@pytest.mark.parametrize(
    ("year", "documented", "expected"),
    [
        (2025, {"eedi": 3.9}, ("EEDI", 3.9)),
        (2025, {"eexi": 3.5}, ("EEXI", 3.5)),
        (2025, {"eedi": 3.9, "eexi": 3.5}, ("EEXI", 3.5)),
        (2022, {"eedi": 3.9, "eexi": 3.5}, ("EEDI", 3.9)),
        (2025, {"eedi": 3.9, "eiv": 4.4}, ("EEDI", 3.9)),
        (2025, {"eiv": 4.4}, ("EIV", 4.4)),
        (2025, {"type": "other", "eexi": 3.5}, ("EEXI", 3.5)),
    ],
)
def test_a_documented_index_goes_before_a_calculated_one(year, documented, expected):
    index = efficiency(documented, year)
    assert (index["kind"], index["value"]) == expected


@pytest.mark.parametrize(
    ("ship", "is_finding"),
    [
        ({"type": "passenger_ship"}, False),
        ({"type": "offshore_ship"}, False),
        ({"type": "other"}, False),
        ({"type": "cruise_ship", "propulsion": {"kind": "direct"}}, False),
        ({"hull": None}, True),
        ({"deadweight_t": None}, True),
        ({"sources": None}, True),
        ({"type": "ro_ro_ship"}, True),
        (ship_of("vehicle_carrier", 14000, 18000, 24, {"lpp_m": 120}), True),
    ],
)
def test_no_index_is_made_up_and_missing_input_is_a_finding(ship, is_finding):
    report = report_of(ship=ship, log=round_trip())
    index = report.mrv["technical_efficiency"]
    assert (index["kind"], index["value"]) == ("not applicable", None)
    assert bool(findings(report, "technical-efficiency")) is is_finding


def assert_ratios(indicators, tonnes, distance_nm, hours, work):
    def each(unit, factor):
        return pytest.approx({f"{name}_{unit}": amount * factor for name, amount in tonnes.items()})

    assert indicators["per_nm"] == each("kg", 1000 / distance_nm)
    assert indicators["per_hour_at_sea"] == each("t", 1 / hours)
    assert indicators["per_transport_work"] == {"mass": each("g", 1e6 / work)}


def test_the_indicators_divide_annual_totals_with_port_fuel_in_them():
    tonnes = {"fuel": 37, "co2": 35 * HFO + 2 * MGO, "co2eq": 35 * HFO_EQ + 2 * MGO_EQ}
    assert_ratios(report_of(log=round_trip()).mrv["indicators"], tonnes, 500, 48, 5000 * 240)


def test_through_2023_the_indicators_have_no_co2_equivalent():
    tonnes = {"fuel": 37, "co2": 35 * HFO + 2 * MGO}
    assert_ratios(report_of(2023, log=round_trip(2023)).mrv["indicators"], tonnes, 500, 48, 5000 * 240)


def test_the_laden_indicators_take_laden_voyages_alone():
    tonnes = {"fuel": 20, "co2": 20 * HFO, "co2eq": 20 * HFO_EQ}
    assert_ratios(report_of(log=round_trip()).mrv["laden"]["indicators"], tonnes, 240, 24, 5000 * 240)


def test_a_second_measure_has_indicators_of_its_own():
    log = round_trip()
    log[0]["Deadweight_Carried"] = 6000
    mrv = report_of(ship={"type": "general_cargo_ship", "plan": {"second_cargo": "mass"}}, log=log).mrv
    fuel_g = {measure: ratios["fuel_g"] for measure, ratios in mrv["indicators"]["per_transport_work"].items()}
    assert fuel_g == pytest.approx({"deadweight": 37e6 / (6000 * 240), "mass": 37e6 / (5000 * 240)})


def test_a_year_in_ballast_has_no_indicator_for_transport_work():
    indicators = report_of(log=round_trip(cargo=0)).mrv["indicators"]
    assert set(indicators["per_transport_work"]["mass"].values()) == {None}
    assert indicators["per_nm"]["fuel_kg"] == pytest.approx(37000 / 500)


def test_a_year_in_port_has_no_indicators():
    indicators = report_of(log=round_trip()[1:3]).mrv["indicators"]
    ratios = (indicators["per_nm"], indicators["per_hour_at_sea"], indicators["per_transport_work"]["mass"])
    assert {value for by_name in ratios for value in by_name.values()} == {None}


@pytest.mark.parametrize(
    ("year", "plan", "percent"),
    [
        (2023, {"method": "A"}, 10),
        (2024, {"method": "A"}, 7.5),
        (2025, {"method": "B"}, 7.5),
        (2025, {"method": "C"}, 7.5),
        (2025, {"method": "D"}, None),
        (2025, {"method": "D", "uncertainty_pct": {"D": 4}}, 4),
        (2025, {"method": "A", "uncertainty_pct": {"C": 1}}, 7.5),
        (2025, {"method": "A", "uncertainty_pct": {"A": {"bunkering": 3, "density": 4}}}, 5),
    ],
)
def test_uncertainty_is_the_plans_or_the_years_default(year, plan, percent):
    report = report_of(year, ship={"plan": plan}, log=round_trip(year))
    assert {(row["method"], row["uncertainty_pct"]) for row in report.mrv["methods"]} == {(plan["method"], percent)}
    assert bool(findings(report, "uncertainty-missing")) is (percent is None)


def test_each_source_has_the_uncertainty_of_its_own_method():
    sources = [{"id": "ME", "kind": "main_engine", "method": "C"}, {"id": "AE", "kind": "auxiliary_engine"}]
    mrv = report_of(ship={"sources": sources, "plan": {"uncertainty_pct": {"C": 1}}}, log=round_trip()).mrv
    assert {row["source"]: row["uncertainty_pct"] for row in mrv["methods"]} == {"ME": 1, "AE": 7.5}
