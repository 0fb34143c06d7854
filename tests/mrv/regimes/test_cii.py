import pytest
from pytest import approx

from mrv.law import LawError, current_law
from mrv.regimes.cii.rating import Requirement, needs_corrective_plan, rating, requirement
from tests.support.imo import checked, one_voyage, rows_of, section
from tests.support.ships import arrival, departure, findings

LAW = current_law()
CO2_T = 50 * 3.114 + 6 * 3.206


def test_a_kamsarmax_is_rated_as_worked_by_hand():
    log = [
        departure("2026-01-01 00:00", "BRSSZ", "CNSHA", cargo=70000),
        arrival("2027-01-01 00:00", "CNSHA", nm=60000, ME=5500, AE=300),
    ]
    report = checked(2026, log=log)
    figures = report.as_dict()["cii"]
    assert [figures[key] for key in ("reference", "required", "attained")] == approx(
        [4.16720, 3.70881, 3.67659], abs=5e-6
    )
    assert list(figures["boundaries"].values()) == approx([3.18957, 3.48628, 3.93133, 4.37639], abs=5e-6)
    assert (figures["rating"], figures["whole_year"], figures["corrective_plan"]) == ("C", True, False)
    co2_t, distance_nm, capacity, attained = (
        row[0] for row in rows_of(report.outcomes["cii"], "Attained CII").values()
    )
    assert co2_t * 1e6 / (capacity * distance_nm) == approx(attained)


def test_the_guidelines_example_has_its_boundaries_and_a_tie_takes_the_better_letter():
    multiples = requirement("bulk_carrier", 82000, 2023, LAW).multiples
    boundaries = Requirement(10, 0, 1, 0, multiples, "").boundaries
    assert boundaries == approx([8.6, 9.4, 10.6, 11.8])
    attained = (9, 8.6, 8.601, 9.4, 9.401, 10.6, 10.601, 11.8, 11.801)
    assert "".join(rating(value, boundaries) for value in attained) == "BABBCCDDE"


@pytest.mark.parametrize(
    ("line", "capacity", "reference", "multiples"),
    [
        ("bulk_carrier", 278999, 4745 * 278999**-0.622, (0.86, 0.94, 1.06, 1.18)),
        ("bulk_carrier", 400000, 4745 * 279000**-0.622, (0.86, 0.94, 1.06, 1.18)),
        ("gas_carrier", 64999, 8104 * 64999**-0.639, (0.85, 0.95, 1.06, 1.25)),
        ("gas_carrier", 65000, 14405e7 * 65000**-2.071, (0.81, 0.91, 1.12, 1.44)),
        ("tanker", 50000, 5247 * 50000**-0.610, (0.82, 0.93, 1.08, 1.28)),
        ("container_ship", 50000, 1984 * 50000**-0.489, (0.83, 0.94, 1.07, 1.19)),
        ("general_cargo_ship", 19999, 588 * 19999**-0.3885, (0.83, 0.94, 1.06, 1.19)),
        ("general_cargo_ship", 20000, 31948 * 20000**-0.792, (0.83, 0.94, 1.06, 1.19)),
        ("refrigerated_cargo_ship", 12000, 4600 * 12000**-0.557, (0.78, 0.91, 1.07, 1.20)),
        ("combination_carrier", 80000, 5119 * 80000**-0.622, (0.87, 0.96, 1.06, 1.14)),
        ("lng_carrier", 30000, 14779e10 * 65000**-2.673, (0.78, 0.92, 1.10, 1.37)),
        ("lng_carrier", 99999, 14479e10 * 99999**-2.673, (0.78, 0.92, 1.10, 1.37)),
        ("lng_carrier", 100000, 9.827, (0.89, 0.98, 1.06, 1.13)),
        ("vehicle_carrier", 29999, 330 * 29999**-0.329, (0.86, 0.94, 1.06, 1.16)),
        ("vehicle_carrier", 30000, 3627 * 30000**-0.590, (0.86, 0.94, 1.06, 1.16)),
        ("vehicle_carrier", 70000, 3627 * 57700**-0.590, (0.86, 0.94, 1.06, 1.16)),
        ("ro_ro_ship", 30000, 1967 * 30000**-0.485, (0.76, 0.89, 1.08, 1.27)),
        ("ro_pax_ship", 30000, 2023 * 30000**-0.460, (0.76, 0.92, 1.14, 1.30)),
        ("high_speed_ro_pax_ship", 8000, 4196 * 8000**-0.460, (0.76, 0.92, 1.14, 1.30)),
        ("cruise_ship", 100000, 930 * 100000**-0.383, (0.87, 0.95, 1.06, 1.16)),
    ],
)
def test_each_type_and_size_has_its_line(line, capacity, reference, multiples):
    need = requirement(line, capacity, 2025, LAW)
    assert (need.reference, need.multiples) == (approx(reference), multiples)


@pytest.mark.parametrize(
    ("line", "limit", "below", "at"),
    [
        ("lng_carrier", 65000, 20.171, 19.762),
        ("gas_carrier", 65000, 6.81, 15.52),
        ("lng_carrier", 100000, 6.25, 9.827),
        ("vehicle_carrier", 30000, 11.11, 8.28),
    ],
)
def test_the_lines_step_at_their_size_limits(line, limit, below, at):
    references = [requirement(line, size, 2025, LAW).reference for size in (limit - 0.01, limit)]
    assert references == approx([below, at], abs=0.005)


def test_each_year_has_its_reduction():
    reductions = [requirement("tanker", 50000, year, LAW).reduction_pct for year in range(2023, 2031)]
    assert reductions == [5, 7, 9, 11, 13.625, 16.25, 18.875, 21.5]


def test_a_year_with_no_adopted_reduction_has_no_cii_and_keeps_its_other_figures():
    with pytest.raises(LawError, match=r"reduction.*2031"):
        requirement("tanker", 50000, 2031, LAW)
    report = checked(2031)
    assert "up to 2030" in report.not_covered["cii"]
    assert report.as_dict()["dcs"]["distance_nm"] == 600


@pytest.mark.parametrize(
    ("ship", "line", "capacity"),
    [
        ({"deadweight_t": 400000}, "bulk_carrier", 400000),
        ({"type": "container_ship"}, "container_ship", 82000),
        ({"type": "chemical_tanker"}, "tanker", 82000),
        ({"type": "vehicle_carrier", "gross_tonnage": 70000}, "vehicle_carrier", 70000),
        ({"type": "container_ro_ro_ship"}, "ro_ro_ship", 44000),
        ({"type": "ro_pax_ship", "marpol": {"high_speed_craft": True}}, "high_speed_ro_pax_ship", 44000),
        ({"type": "passenger_ship", "marpol": {"ship_type": "cruise_ship"}}, "cruise_ship", 44000),
        ({"gross_tonnage": 5000}, "bulk_carrier", 82000),
    ],
)
def test_the_attained_value_takes_the_ships_own_full_capacity(ship, line, capacity):
    figures = section("cii", 2023, ship=ship)
    assert (figures["ship_type"], figures["attained"]) == (line, approx(CO2_T * 1e6 / (capacity * 600)))


@pytest.mark.parametrize(
    ("year", "ship", "reason"),
    [
        (2022, {}, "year 2023"),
        (2025, {"gross_tonnage": 4999}, "5000 GT"),
        (2025, {"type": "offshore_ship"}, "reference line"),
        (2025, {"type": "passenger_ship"}, "reference line"),
        (2025, {"marpol": {"exempt_as": "polar_category_a"}}, "polar_category_a"),
    ],
)
def test_a_ship_that_has_no_cii_is_told_why(year, ship, reason):
    assert reason in checked(year, ship=ship).not_covered["cii"]


@pytest.mark.parametrize(
    ("fuel", "factor"),
    [("MDO", 3.206), ("LFO", 3.151), ("LPGP", 3), ("LPGB", 3.03), ("Ethane", 2.927), ("LNG", 2.75), ("M", 1.375),
     ("E", 1.913), ("NH3", 0), ("eMethanol", 1.375)],
)  # fmt: skip
def test_each_fuel_has_imos_factor_and_no_slip(fuel, factor):
    log = one_voyage(first={f"ME_Consumption_{fuel}": 10})
    assert section("cii", log=log)["co2_t"] == approx(CO2_T + 10 * factor)


def test_a_fuel_that_only_the_plan_knows_takes_its_certified_factor():
    plan = {"factors": [{"fuel": "Pyrolysis", "certificate": "No. 4", "co2": 2.5}]}
    log = one_voyage(first={"ME_Consumption_O": 10, "ME_Consumption_O_type": "Pyrolysis"})
    assert section("cii", ship={"plan": plan}, log=log)["co2_t"] == approx(CO2_T + 25)


def test_without_a_deadweight_or_a_distance_there_is_no_rating():
    report = checked(ship={"deadweight_t": None})
    assert [report.as_dict()["cii"][key] for key in ("attained", "required", "rating")] == [None] * 3
    assert findings(report, "cii-capacity")
    laid_up = section("cii", start="2025-03-03")
    assert (laid_up["attained"], laid_up["rating"], laid_up["co2_t"]) == (None, None, approx(2 * 3.206))


def test_a_part_of_the_year_is_marked_as_such():
    figures = section("cii", end="2025-03-02")
    assert figures["attained"] == approx((20 * 3.114 + 2 * 3.206) * 1e6 / (82000 * 200))
    assert figures["whole_year"] is False


@pytest.mark.parametrize(
    ("letter", "year", "earlier", "needed"),
    [
        ("E", 2023, {}, True),
        ("C", 2026, {"2024": "D", "2025": "D"}, False),
        ("D", 2024, {"2022": "D", "2023": "D"}, False),
        ("D", 2025, {"2023": "D", "2024": "D"}, True),
        ("D", 2026, {"2025": "C"}, False),
        ("D", 2026, {"2025": "D"}, None),
    ],
)
def test_an_e_or_a_third_d_running_needs_a_corrective_plan(letter, year, earlier, needed):
    assert needs_corrective_plan(letter, year, earlier, LAW) is needed
