"""Cargo carried and transport work, for each type of ship."""

import pytest

from tests.support.ships import arrival, at, delivery, departure, event, findings, report_of

HFO = 3.114
LEAVING = "2025-03-01 00:00"
LNG_CARRIER = {"type": "lng_carrier"}


def voyage(*rows, **leaving):
    """Its last interval has 100 nm."""
    return [departure(LEAVING, "NLRTM", "DEHAM", **leaving), *rows, arrival("2025-03-02 00:00", "DEHAM", nm=100, ME=10)]


def ship_of(kind, **plan):
    return {"type": kind, "plan": plan}


def counts(time=LEAVING, **by_kind):
    return [at(time, Kind=kind, Count=count) for kind, count in by_kind.items()]


def work(**folder):
    return {measure: round(amount, 3) for measure, amount in report_of(**folder).mrv["transport_work"].items()}


def laden_and_back(laden=None, in_port=None, back=None):
    return [
        departure(LEAVING, "NLRTM", "DEHAM", **({"cargo": 5000} | (laden or {}))),
        arrival("2025-03-02 00:00", "DEHAM", nm=250, ME=20),
        departure("2025-03-03 00:00", "DEHAM", "NLRTM", AE=2, **({"cargo": 0} | (in_port or {}))),
        arrival("2025-03-04 00:00", "NLRTM", **({"nm": 260, "ME": 15} | (back or {}))),
    ]


EVERY_FIGURE = {"cargo": 5000, "Cargo_M3": 7000, "Passengers": 300, "Deadweight_Carried": 5600, "Cargo_Total_TEU": 400}


@pytest.mark.parametrize(
    ("kind", "on_board"),
    [
        ("oil_tanker", {"mass": 5000}),
        ("chemical_tanker", {"mass": 5000}),
        ("gas_carrier", {"mass": 5000}),
        ("bulk_carrier", {"mass": 5000}),
        ("refrigerated_cargo_ship", {"mass": 5000}),
        ("combination_carrier", {"mass": 5000}),
        ("container_ship", {"mass": 5000}),
        ("ro_ro_ship", {"mass": 5000}),
        ("vehicle_carrier", {"mass": 5000}),
        ("offshore_ship", {"mass": 5000}),
        ("other", {"mass": 5000}),
        ("passenger_ship", {"passengers": 300}),
        ("cruise_ship", {"passengers": 300}),
        ("ro_pax_ship", {"passengers": 300, "mass": 5000}),
        ("general_cargo_ship", {"deadweight": 5600}),
        ("container_ro_ro_ship", {"volume": 7000}),
    ],
)
def test_each_type_of_ship_has_its_own_measure(kind, on_board):
    report = report_of(ship={"type": kind}, log=voyage(**EVERY_FIGURE))
    assert report.mrv["transport_work"] == {measure: 100 * amount for measure, amount in on_board.items()}
    assert not findings(report, "cargo-method")


@pytest.mark.parametrize(("kind", "lawful"), [("other", True), ("offshore_ship", True), ("oil_tanker", False)])
def test_a_measure_that_the_type_may_not_choose_is_a_finding(kind, lawful):
    report = report_of(ship=ship_of(kind, cargo="deadweight"), log=voyage(**EVERY_FIGURE))
    assert report.mrv["transport_work"] == {"deadweight": 5600 * 100}
    assert bool(findings(report, "cargo-method")) is not lawful


def test_a_second_measure_follows_the_mandatory_one():
    mrv = report_of(ship=ship_of("general_cargo_ship", second_cargo="mass"), log=voyage(**EVERY_FIGURE)).mrv
    assert list(mrv["transport_work"].items()) == [("deadweight", 5600 * 100), ("mass", 5000 * 100)]


@pytest.mark.parametrize(
    ("weights", "leaving", "tonnes"),
    [
        ({}, {"Cargo_Total_TEU": 1000, "Cargo_Total_Full_TEU": 800, "cargo": 1}, 800 * 12 + 200 * 2),
        ({}, {"Cargo_Total_TEU": 1000, "Cargo_Total_Full_TEU": 0}, 1000 * 2),
        ({}, {"Cargo_Total_Full_TEU": 800}, 800 * 12),
        ({}, {"Cargo_Total_TEU": 0}, 0),
        ({"full_teu": 10, "empty_teu": 2.2}, {"Cargo_Total_TEU": 1000, "Cargo_Total_Full_TEU": 800}, 8000 + 440),
    ],
)
def test_containers_are_weighed_by_teu(weights, leaving, tonnes):
    report = report_of(ship=ship_of("container_ship", cargo="teu", default_weights_t=weights), log=voyage(**leaving))
    assert report.mrv["transport_work"] == pytest.approx({"mass": tonnes * 100})
    assert not findings(report, "cargo-missing")


def test_boxes_count_by_their_size():
    cargo = counts(**{"20ft": 1, "40ft": 10, "40ft_hc": 100, "45ft": 4, "48ft": 8, "40ft_empty": 50})
    tonnes = (1 + 10 * 2 + 112 * 2.25) * 12 + 50 * 2 * 2
    assert work(ship=ship_of("container_ship", cargo="teu"), log=voyage(), cargo=cargo) == {"mass": tonnes * 100}


@pytest.mark.parametrize("kind", ["ro_ro_ship", "vehicle_carrier"])
def test_units_and_lane_metres_take_their_default_weights(kind):
    ship = ship_of(kind, cargo="units", default_weights_t={"trailer": 24, "lane_metre": 1.9})
    cargo = [*counts(trailer=50, lane_metre=200), *counts("2025-03-02 23:00", trailer=10)]
    expected = (50 * 24 + 200 * 1.9) * 250 + 10 * 24 * 260
    assert work(ship=ship, log=laden_and_back(in_port={"cargo": ""}), cargo=cargo) == {"mass": expected}


def test_a_vehicle_carrier_may_count_car_equivalent_units():
    ship = ship_of("vehicle_carrier", cargo="units", default_weights_t={"ceu": 1.5})
    assert work(ship=ship, log=voyage(Cargo_CEU=4000)) == {"mass": 4000 * 1.5 * 100}


@pytest.mark.parametrize(
    ("leaving", "boxes", "teu"), [({"Cargo_Total_TEU": 200}, {}, 200), ({}, {"40ft": 100}, 200), ({}, {}, 0)]
)
def test_a_container_ro_ro_ship_adds_deck_volume_to_container_volume(leaving, boxes, teu):
    stowage = {"car": {"area_m2": 8, "height_m": 2}, "lane_metre": {"area_m2": 3, "height_m": 5}}
    ship, cargo = ship_of("container_ro_ro_ship", stowage=stowage), counts(car=100, lane_metre=400, **boxes)
    volume_m3 = 100 * 8 * 2 + 400 * 3 * 5 + teu * 38.3
    assert work(ship=ship, log=voyage(**leaving), cargo=cargo) == pytest.approx({"volume": volume_m3 * 100})


@pytest.mark.parametrize(
    ("leaving", "tonnes"),
    [
        ({"Draft_Displacement_Actual": 30000}, 30000 - 13500 - 700),
        ({"Displacement_Volume_m3": 30000, "Water_Density": 1.025}, 30750 - 13500 - 700),
        ({"Draft_Displacement_Actual": 30000, "Deadweight_Carried": 15000}, 15000),
        ({"Draft_Displacement_Actual": 30000, "cargo": 0}, 0),
        ({"Deadweight_Carried": 4000, "cargo": 0}, 0),
        ({"Draft_Displacement_Actual": 14000}, 0),
    ],
)
def test_deadweight_carried_is_displacement_less_ship_and_fuel_and_never_below_zero(leaving, tonnes):
    log = voyage(HFO_ROB=600, MGO_ROB=100, **leaving)
    assert work(ship={"type": "general_cargo_ship"}, log=log) == {"deadweight": tonnes * 100}


def test_the_fuel_on_board_is_carried_forward_from_the_last_stocktake():
    log = laden_and_back({"cargo": 0, "HFO_ROB": 600, "MGO_ROB": 100}, {"cargo": 9, "Draft_Displacement_Actual": 30000})
    fuel_t = (600 - 20 + 300) + (100 - 2)
    transport_work = work(
        ship={"type": "general_cargo_ship"}, log=log, bunkers=[delivery("2025-03-02 12:00", "HFO", 300)]
    )
    assert transport_work == {"deadweight": (30000 - 13500 - fuel_t) * 260}


def lng_trade(*calls):
    """A call every third day, 300 nm apart, each as m³ on arrival and on departure."""
    log = []
    for number, (arriving_m3, leaving_m3) in enumerate(calls):
        port, day = ("NOHFT", "NLRTM", "BEZEE")[number % 3], 3 * number + 1
        log += [
            arrival(f"2025-03-{day:02} 00:00", port, nm=300, ME=10, Cargo_M3=arriving_m3),
            departure(f"2025-03-{day + 1:02} 00:00", port, "", AE=2, Cargo_M3=leaving_m3),
        ]
    return log


def cargoes_m3(report):
    return [voyage["transport_work"]["volume"] / 300 for voyage in report.mrv["voyages"]]


TWO_DISCHARGES = [(3000, 160000), (158000, 68000), (67000, 5000), (3000, 160000)]


def test_an_lng_carriers_cargo_is_what_it_lands_before_it_next_loads():
    assert cargoes_m3(report_of(ship=LNG_CARRIER, log=lng_trade(*TWO_DISCHARGES))) == [90000 + 62000, 62000, 0]


def test_custody_transfer_surveys_go_before_the_logs_volumes():
    surveys = [
        at(f"2025-03-{3 * number + 1:02} {clock}", Survey=survey, Volume_m3=volume_m3, Density_kg_m3=450)
        for number, volumes in enumerate(TWO_DISCHARGES)
        for clock, survey, volume_m3 in zip(("02:00", "22:00"), ("opening", "closing"), volumes, strict=True)
    ]
    log = lng_trade((0, 150000), (150000, 70000), (70000, 0), (0, 150000))
    assert cargoes_m3(report_of(ship=LNG_CARRIER, log=log, ctms=surveys)) == [90000 + 62000, 62000, 0]


def test_a_loading_with_no_volume_on_arrival_does_not_add_two_cargoes_together():
    log = lng_trade((3000, 160000), (158000, 5000), ("", 160000), (157000, 5000))
    assert cargoes_m3(report_of(ship=LNG_CARRIER, log=log)) == [153000, 0, 152000]


def test_lng_that_is_not_yet_discharged_is_a_finding():
    report = report_of(ship=LNG_CARRIER, log=lng_trade(*TWO_DISCHARGES)[:3])
    assert report.mrv["transport_work"] == {"volume": 0}
    assert findings(report, "cargo-missing")


def test_a_change_of_cargo_on_a_noon_row_is_a_finding_and_changes_nothing():
    report = report_of(log=voyage(event("2025-03-01 12:00", nm=150, ME=12, cargo=500), cargo=5000))
    assert report.mrv["transport_work"] == {"mass": 5000 * 250}
    assert findings(report, "cargo-change-at-sea")


@pytest.mark.parametrize("name", ["STS", "DepartureSTS"])
def test_a_transfer_at_sea_changes_the_cargo_from_its_row_on(name):
    log = voyage(event("2025-03-01 12:00", name, nm=150, ME=12, cargo=2000), cargo=5000)
    assert work(log=log) == {"mass": 5000 * 150 + 2000 * 100}


@pytest.mark.parametrize(("back", "tonnes"), [({}, 0), ({"cargo": 700}, 700)])
def test_a_missing_cargo_takes_the_legs_next_figure_and_never_the_last_voyages(back, tonnes):
    report = report_of(log=laden_and_back(in_port={"cargo": ""}, back=back))
    assert report.mrv["transport_work"] == {"mass": 5000 * 250 + tonnes * 260}
    assert [voyage["estimate"] for voyage in report.mrv["voyages"]] == [False, True]
    assert findings(report, "cargo-missing")


def test_a_bunker_stop_with_no_cargo_figure_keeps_the_cargo():
    report = report_of(log=laden_and_back(in_port={"cargo": "", "purpose": "TakingBunkers"}))
    assert report.mrv["transport_work"] == {"mass": 5000 * 510}
    assert not findings(report, "cargo-missing")


def test_containers_not_known_to_be_full_count_as_empty():
    report = report_of(ship=ship_of("container_ship", cargo="teu"), log=voyage(Cargo_Total_TEU=1000))
    assert report.mrv["transport_work"] == {"mass": 1000 * 2 * 100}
    assert findings(report, "cargo-missing")


def test_a_log_with_no_cargo_at_all_is_an_error():
    report = report_of(log=laden_and_back({"cargo": ""}, {"cargo": ""}))
    assert report.mrv["transport_work"] == {"mass": 0}
    assert [finding.severity for finding in findings(report, "cargo-missing")] == ["error"]


def position(degrees_north):
    east = {"Longitude_Degree": 3, "Longitude_Minutes": 0, "Longitude_East_West": "E"}
    return {"Latitude_Degree": degrees_north, "Latitude_Minutes": 0, "Latitude_North_South": "N", **east}


@pytest.mark.parametrize(("start", "end", "direct_nm"), [({}, {}, 100), (position(52), position(54), 2 * 60)])
def test_a_missing_distance_is_the_great_circle_or_at_the_speed_nearby(start, end, direct_nm):
    report = report_of(log=voyage(event("2025-03-01 12:00", nm="", ME=12, **end), cargo=5000, **start))
    assert report.mrv["distance_nm"] == pytest.approx(100 + direct_nm, rel=1e-3)
    assert report.mrv["transport_work"]["mass"] == pytest.approx(5000 * (100 + direct_nm), rel=1e-3)
    assert report.mrv["voyages"][0]["estimate"]
    assert findings(report, "distance-missing")


def test_laden_figures_leave_out_ballast_and_port():
    laden = report_of(log=laden_and_back()).mrv["laden"]
    assert (laden["fuel_t"], laden["co2_t"], laden["distance_nm"]) == pytest.approx((20, 20 * HFO, 250))


@pytest.mark.parametrize(
    ("column", "figure"),
    [("Cargo_heating_Consumption_HFO", "cargo_heating_fuel_t"), ("DP_Consumption_HFO", "dynamic_positioning_fuel_t")],
)
def test_cargo_heating_and_dynamic_positioning_are_parts_of_the_fuel_in_scope(column, figure):
    log = [
        departure(LEAVING, "NLRTM", "GBSOU", cargo=5000),
        arrival("2025-03-02 00:00", "GBSOU", nm=250, ME=20, Boiler_Consumption_HFO=4, **{column: 3}),
        departure("2025-03-03 00:00", "GBSOU", "USNYC", cargo=0, Boiler_Consumption_HFO=6, **{column: 5}),
    ]
    mrv = report_of(log=log).mrv
    assert (mrv[figure], mrv["fuel_t"]) == (3, {"HFO": 24})


def test_voluntary_figures_that_are_not_reported_are_not_zero():
    mrv = report_of(log=laden_and_back()).mrv
    assert mrv["cargo_heating_fuel_t"] is mrv["dynamic_positioning_fuel_t"] is mrv["average_cargo_density_t_m3"] is None


def test_average_cargo_density_is_all_mass_over_all_volume():
    log = laden_and_back({"Cargo_Density": 0.8}, {"cargo": 3000, "Cargo_M3": 2000})
    log.insert(1, event("2025-03-01 12:00", nm=100, ME=8))
    density_t_m3 = report_of(ship={"type": "chemical_tanker"}, log=log).mrv["average_cargo_density_t_m3"]
    assert density_t_m3 == pytest.approx((5000 + 3000) / (5000 / 0.8 + 2000))
