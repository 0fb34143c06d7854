import pytest
from pytest import approx

from tests.support.imo import checked, one_voyage, rows_of, section
from tests.support.ships import arrival, departure, event
from tests.support.trading import trade

# The circular's example: HFO, LFO, cargo and distance.
EXAMPLE = [(20, 5, 25000, 300), (20, 5, 0, 300), (50, 10, 25000, 750), (10, 3, 15000, 150)]
CO2_T = [hfo_t * 3.1144 + lfo_t * 3.15104 for hfo_t, lfo_t, _, _ in EXAMPLE]
WORK = [cargo_t * distance_nm for _, _, cargo_t, distance_nm in EXAMPLE]
ONE_VOYAGE_G = (50 * 3.1144 + 6 * 3.206) * 1e6


def example_log():
    """Each voyage's LFO is burnt in the port of its arrival."""
    log, ports, in_port_t = [], ["BRSSZ", "USHOU"] * 3, 0
    for at, (hfo_t, lfo_t, cargo_t, distance_nm) in enumerate(EXAMPLE):
        day, here, there = 5 * at + 1, ports[at], ports[at + 1]
        log.append(departure(f"2025-03-{day:02} 00:00", here, there, cargo=cargo_t, AE_Consumption_LFO=in_port_t))
        log.append(arrival(f"2025-03-{day + 3:02} 00:00", there, nm=distance_nm, ME=hfo_t))
        in_port_t = lfo_t
    return [*log, departure("2025-03-21 00:00", "BRSSZ", "USHOU", cargo=0, AE_Consumption_LFO=in_port_t)]


def test_the_circulars_example_is_a_ratio_of_sums():
    assert section("eeoi", log=example_log())["value"] == approx(13.4707, abs=5e-5)


def test_a_voyage_runs_to_the_next_departure_and_has_no_value_in_ballast():
    voyages = section("eeoi", log=example_log())["voyages"]
    assert [voyage["co2_t"] for voyage in voyages] == approx(CO2_T)
    assert [voyage["value"] for voyage in voyages[:2]] == [approx(CO2_T[0] * 1e6 / WORK[0]), None]
    assert (voyages[0]["start"], voyages[0]["end"]) == ("2025-03-01T00:00Z", "2025-03-06T00:00Z")


def test_the_rolling_value_needs_a_full_window():
    figures = section("eeoi", log=example_log(), ship={"marpol": {"eeoi_rolling_voyages": 3}})
    windows = [approx(sum(CO2_T[at : at + 3]) * 1e6 / sum(WORK[at : at + 3])) for at in (0, 1)]
    assert [voyage["rolling"] for voyage in figures["voyages"]] == [None, None, *windows]
    assert figures["rolling"] == windows[1]
    assert section("eeoi", log=example_log())["rolling"] is None


def test_an_opening_stay_counts_for_the_period_and_is_no_voyage_of_the_window():
    figures = section("eeoi", log=example_log(), start="2025-03-05", ship={"marpol": {"eeoi_rolling_voyages": 3}})
    assert figures["co2_t"] == approx(sum(CO2_T[1:]) + 2.5 * 3.15104)
    assert [voyage["rolling"] is None for voyage in figures["voyages"]] == [True, True, True, False]


def test_the_eu_s_transhipment_ports_end_a_voyage():
    figures = section("eeoi", ship={"type": "container_ship"}, log=trade("2025-03-01", "CNSHA", "MAPTM", "NLRTM"))
    assert [(voyage["from"], voyage["to"]) for voyage in figures["voyages"][1:]] == [
        ("CNSHA", "MAPTM"),
        ("MAPTM", "NLRTM"),
    ]


def test_records_that_open_in_port_lose_no_fuel():
    log = [event("2025-02-28 00:00"), *one_voyage(leaves={"AE": 3})]
    assert section("eeoi", log=log)["co2_t"] == approx(ONE_VOYAGE_G / 1e6 + 3 * 3.206)


@pytest.mark.parametrize(
    ("ship", "cargo", "measure", "amount"),
    [
        ({"gross_tonnage": 300}, {}, "mass", 50000),
        ({"type": "cruise_ship"}, {"Passengers": 900}, "passengers", 900),
        ({"type": "container_ship", "marpol": {"eeoi_cargo": "teu"}}, {"Cargo_Total_TEU": 4000}, "teu", 4000),
        ({"marpol": {"eeoi_cargo": "gross_tonnage"}}, {}, "gross_tonnage", 44000),
        ({"type": "container_ro_ro_ship"}, {"cargo": "", "Cargo_M3": 30000}, "volume", 30000),
    ],
)
def test_any_ship_has_an_eeoi_in_its_own_measure(ship, cargo, measure, amount):
    figures = section("eeoi", ship=ship, log=one_voyage(leaves=cargo))
    assert (figures["measure"], figures["value"]) == (measure, approx(ONE_VOYAGE_G / (amount * 600)))


def test_an_unknown_cargo_is_not_ballast():
    figures = section("eeoi", log=one_voyage(leaves={"cargo": ""}))
    assert figures["value"] is figures["transport_work"] is figures["voyages"][0]["transport_work"] is None
    assert figures["distance_without_cargo_nm"] == 600


def test_the_table_multiplies_out():
    _, co2_t, _, work, value, _ = rows_of(checked(log=example_log()).outcomes["eeoi"], "EEOI by voyage")["Total"]
    assert (co2_t, work, value) == approx((sum(CO2_T), sum(WORK), co2_t * 1e6 / work))
