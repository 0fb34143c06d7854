from datetime import date

import pytest
from pytest import approx

from mrv.law import current_law
from mrv.regimes.eexi import requirement
from tests.support.imo import checked, section
from tests.support.ships import findings


def need(kind, capacity, gross_tonnage=50000):
    return requirement(kind, capacity, gross_tonnage, current_law(), date(2023, 1, 1))


def test_a_kamsarmax_has_its_published_required_value():
    figures = section("eexi", 2023)
    assert (figures["reference"], figures["required"]) == approx((4.3570, 3.4856), abs=5e-5)
    assert figures["attained"] is figures["meets"] is None


@pytest.mark.parametrize(
    ("kind", "a", "c", "reductions"),
    [
        ("bulk_carrier", 961.79, 0.477, {10000: 0, 15000: 10, 20000: 20, 199999: 20, 200000: 15}),
        ("gas_carrier", 1120, 0.456, {2000: 0, 6000: 10, 10000: 20, 14999: 20, 15000: 30}),
        ("tanker", 1218.8, 0.488, {4000: 0, 8000: 5, 20000: 20, 199999: 20, 200000: 15}),
        (
            "container_ship",
            174.22,
            0.201,
            {10000: 0, 15000: 20, 39999: 20, 40000: 30, 80000: 35, 120000: 45, 200000: 50},
        ),
        ("general_cargo_ship", 107.48, 0.216, {3000: 0, 9000: 15, 15000: 30}),
        ("refrigerated_cargo_ship", 227.01, 0.244, {3000: 0, 4000: 7.5, 5000: 15}),
        ("combination_carrier", 1219, 0.488, {4000: 0, 20000: 20, 250000: 20}),
        ("lng_carrier", 2253.7, 0.474, {10000: 30, 90000: 30}),
        ("ro_ro_ship", 1686.17, 0.498, {1000: 0, 1500: 2.5, 2000: 5}),
        ("ro_pax_ship", 902.59, 0.381, {250: 0, 625: 2.5, 1000: 5}),
        ("cruise_ship", 170.84, 0.214, {25000: 0, 55000: 15, 85000: 30}),
    ],
)
def test_each_type_has_its_line_and_its_reduction_by_size(kind, a, c, reductions):
    assert need(kind, min(reductions) - 1) is None
    for size, pct in reductions.items():
        assert need(kind, size).required == approx((1 - pct / 100) * a * size**-c)


@pytest.mark.parametrize(("kind", "most"), [("bulk_carrier", 279000), ("ro_ro_ship", 17000), ("ro_pax_ship", 10000)])
def test_some_lines_are_flat_above_a_size(kind, most):
    assert need(kind, most - 1).required > need(kind, most).required == need(kind, 2 * most).required


def test_a_light_vehicle_carrier_has_a_line_of_its_own():
    assert need("vehicle_carrier", 15000, 60000).required == approx(0.85 * 780.36 * 0.25**-0.7 * 15000**-0.471)
    assert need("vehicle_carrier", 18000, 60000).a == 1812.63
    assert need("vehicle_carrier", 9999) is None


@pytest.mark.parametrize(
    ("ship", "meets"),
    [
        ({"eexi": 2.45, "deadweight_t": 150000}, True),
        ({"eexi": 3.49}, True),
        ({"eexi": 3.5, "eedi": 3.0}, False),
        ({"eedi": 3.4}, True),
        ({"eedi": 3.9}, None),
    ],
)
def test_the_certified_value_is_held_against_the_required_one(ship, meets):
    report = checked(ship=ship)
    assert report.as_dict()["eexi"]["meets"] is meets
    assert bool(findings(report, "eexi-above-required")) == (meets is False)


@pytest.mark.parametrize(("deadweight_t", "why"), [(9999, "smallest size"), (None, "deadweight")])
def test_a_ship_with_no_required_value_keeps_its_certified_one(deadweight_t, why):
    figures = section("eexi", ship={"eexi": 12.5, "gross_tonnage": 400, "deadweight_t": deadweight_t})
    assert (figures["attained"], figures["required"], figures["meets"]) == (12.5, None, None)
    assert why in figures["why_no_required"]


def test_an_electric_cruise_ship_goes_by_gross_tonnage():
    figures = section("eexi", ship={"type": "cruise_ship", "propulsion": {"kind": "diesel_electric"}})
    assert (figures["line_capacity"], figures["reduction_pct"]) == (44000, 9.5)


@pytest.mark.parametrize(
    ("year", "ship", "reason"),
    [
        (2022, {}, "year 2023"),
        (2025, {"gross_tonnage": 399}, "400 GT"),
        (2025, {"type": "offshore_ship"}, "this type"),
        (2025, {"type": "cruise_ship"}, "propulsion.kind"),
        (2025, {"propulsion": {"kind": "diesel_electric"}}, "LNG carriers"),
    ],
)
def test_a_ship_that_needs_no_eexi_is_told_why(year, ship, reason):
    assert reason in checked(year, ship=ship).not_covered["eexi"]
