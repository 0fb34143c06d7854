"""A ro-pax ship's fuel, shared between passengers and freight."""

import pytest

from tests.support.ships import arrival, at, departure, faults_of, findings, report_of

HFO, MGO = 3.114, 3.206
OUT, BACK = "2025-03-01 00:00", "2025-03-01 18:00"
AREAS = {"ropax_split": "area", "passenger_area_m2": 14000, "freight_area_m2": 6000}


def ferry(**plan):
    return {"type": "ro_pax_ship", "plan": plan}


def round_trip(out=(1000, 900), back=(2000, 300), port="SEGOT"):
    """Passengers and tonnes each way. It burns 20 t out, 2 t in port and 30 t back, over 200 nm each way."""
    return [
        departure(OUT, "DEKEL", port, Passengers=out[0], cargo=out[1]),
        arrival("2025-03-01 12:00", port, nm=200, ME=20),
        departure(BACK, port, "DEKEL", AE=2, Passengers=back[0], cargo=back[1]),
        arrival("2025-03-02 06:00", "DEKEL", nm=200, ME=30),
    ]


def split(report):
    return report.mrv["ropax"]["passengers_co2_t"], report.mrv["ropax"]["freight_co2_t"]


def shared(out, back):
    """The two sides' CO2 for the passengers' share of each voyage. The stay goes with the voyage after it."""
    out_t, back_t = 20 * HFO, 2 * MGO + 30 * HFO
    return pytest.approx((out * out_t + back * back_t, (1 - out) * out_t + (1 - back) * back_t))


def test_a_ro_pax_ship_has_two_transport_works():
    mrv = report_of(ship=ferry(**AREAS), log=round_trip()).mrv
    assert mrv["transport_work"] == {"passengers": 3000 * 200, "mass": 1200 * 200}


@pytest.mark.parametrize(
    ("decks", "share"),
    [
        ({}, 14000 / 20000),
        ({"hanging_deck_area_m2": 2000}, 14000 / 22000),
        ({"hanging_deck_area_m2": 2000, "hanging_deck_share": 0.25}, 14000 / 20500),
        ({"passenger_car_area_m2": 1500}, 15500 / 20000),
        ({"passenger_car_lane_m": 400, "lane_width_m": 2.5}, 15000 / 20000),
        ({"hanging_deck_area_m2": 2000, "passenger_car_area_m2": 1500}, 15500 / 22000),
    ],
)
def test_by_area_passengers_have_the_public_spaces_and_the_deck_for_their_cars(decks, share):
    assert split(report_of(ship=ferry(**AREAS, **decks), log=round_trip())) == shared(share, share)


@pytest.mark.parametrize(("deck_use", "out"), [("actual", 15000 / 20500), ("declared", 14000 / 22000)])
def test_actual_use_of_the_decks_counts_where_the_plan_says_so_and_it_is_recorded(deck_use, out):
    ship = ferry(**AREAS, hanging_deck_area_m2=2000, deck_use=deck_use)
    cargo = [at(OUT, Kind="hanging_deck_m2", Count=500), at(OUT, Kind="passenger_car_m2", Count=1000)]
    assert split(report_of(ship=ship, log=round_trip(), cargo=cargo)) == shared(out, 14000 / 22000)


@pytest.mark.parametrize(
    ("plan", "out", "back"), [({}, 100 / 1000, 200 / 500), ({"passenger_weight_t": 0.15}, 150 / 1050, 300 / 600)]
)
def test_by_mass_each_voyage_has_its_own_share(plan, out, back):
    assert split(report_of(ship=ferry(ropax_split="mass", **plan), log=round_trip())) == shared(out, back)


def test_passengers_cars_weigh_with_the_passengers_and_are_no_freight():
    ship = ferry(
        ropax_split="mass", cargo="units", default_weights_t={"trailer": 24}, passenger_vehicles_t={"car": 1.5}
    )
    cargo = [at(OUT, Kind="trailer", Count=50), at(OUT, Kind="car", Count=200), at(BACK, Kind="trailer", Count=25)]
    report = report_of(ship=ship, log=round_trip((1000, ""), (2000, "")), cargo=cargo)
    assert split(report) == shared((100 + 300) / (100 + 300 + 1200), 200 / (200 + 600))
    assert report.mrv["transport_work"]["mass"] == 75 * 24 * 200


@pytest.mark.parametrize(
    ("loads", "out", "back"),
    [
        ({"out": (0, 0)}, 0.4, 0.4),
        ({"back": (0, 0)}, 0.1, 0.1),
        ({"out": (0, 900), "back": (2000, 0)}, 0, 1),
    ],
)
def test_only_an_empty_run_borrows_the_share_of_a_loaded_voyage(loads, out, back):
    assert split(report_of(ship=ferry(ropax_split="mass"), log=round_trip(**loads))) == shared(out, back)


def test_a_ship_that_carried_nothing_still_shares_out_all_its_fuel():
    report = report_of(ship=ferry(ropax_split="mass"), log=round_trip((0, 0), (0, 0)))
    assert sum(split(report)) == pytest.approx(50 * HFO + 2 * MGO)


def test_fuel_outside_the_scope_goes_to_neither_side():
    report = report_of(ship=ferry(**AREAS), log=round_trip(port="GBHUL"))
    assert split(report) == pytest.approx((0.7 * 50 * HFO, 0.3 * 50 * HFO))


def test_fuel_and_every_gas_are_shared_alike():
    ropax = report_of(ship=ferry(**AREAS), log=round_trip()).mrv["ropax"]
    assert (ropax["passengers_fuel_t"], ropax["freight_fuel_t"]) == pytest.approx((0.7 * 52, 0.3 * 52))
    assert ropax["freight_n2o_t"] == pytest.approx(0.3 * 52 * 0.00018)
    assert ropax["passengers_co2eq_t"] == pytest.approx(0.7 * (50 * 3.1631 + 2 * 3.2551))


def test_each_sides_fuel_is_set_against_its_own_work():
    indicators = report_of(ship=ferry(**AREAS), log=round_trip()).mrv["indicators"]
    per_work = indicators["per_transport_work"]
    assert per_work["passengers"]["fuel_g"] == pytest.approx(0.7 * 52e6 / (3000 * 200))
    assert per_work["mass"]["co2_g"] == pytest.approx(0.3 * (50 * HFO + 2 * MGO) * 1e6 / (1200 * 200))
    assert indicators["per_nm"]["fuel_kg"] == pytest.approx(52000 / 400)


@pytest.mark.parametrize(("plan", "method"), [({}, "mass"), ({"passenger_area_m2": 9, "freight_area_m2": 4}, "area")])
def test_a_plan_that_names_no_split_gets_one_with_a_note(plan, method):
    report = report_of(ship=ferry(**plan), log=round_trip())
    assert report.mrv["ropax"]["method"] == method
    assert findings(report, "ropax-split")


def test_a_split_by_area_without_areas_is_refused():
    assert "passenger_area_m2" in faults_of(ship=ferry(ropax_split="area"), log=round_trip())[0]


def test_other_ships_have_no_split():
    assert report_of(ship={"type": "ro_ro_ship"}, log=round_trip()).mrv["ropax"] is None


@pytest.mark.parametrize("plan", [AREAS, {"ropax_split": "mass"}])
@pytest.mark.parametrize(("rows", "co2_t"), [(slice(0, 1), 0), (slice(1, 3), 2 * MGO)])
def test_a_log_with_no_voyage_is_still_shared_out(plan, rows, co2_t):
    assert sum(split(report_of(ship=ferry(**plan), log=round_trip()[rows]))) == pytest.approx(co2_t)
