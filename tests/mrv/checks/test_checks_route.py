"""Distances against speeds, positions and the sea route."""

import pytest

from mrv.checks import distance, positions, route
from mrv.law.sea_routes import CANALS, ICE, port_position, sea_route_nm
from tests.support.reviews import found_by, noon, passage, values, when
from tests.support.ships import arrival, departure, event


def findings_on(log, **folder):
    return found_by(distance, positions, route, log=log, **folder)


def with_positions(changes=None):
    """Due north from 40° S, by as many minutes as there are miles."""
    log, minutes = passage(), -2400
    for day, row in enumerate(log):
        minutes += row["Distance"]
        latitude = dict(zip(("Latitude_Degree", "Latitude_Minutes"), divmod(abs(minutes), 60), strict=True))
        row |= latitude | {"Latitude_North_South": "NS"[minutes < 0], "Longitude_Degree": 25}
        row |= {"Longitude_East_West": "W"} | (changes or {}).get(day, {})
    return log


def test_a_well_kept_passage_raises_nothing():
    assert findings_on(with_positions()) == findings_on(passage(Average_Speed_GPS=12.4)) == []


def test_an_extra_digit_is_one_finding():
    [slip] = findings_on(with_positions({5: {"Distance": 3000, "Average_Speed_GPS": 12.5}}))
    assert values(slip) == ("speed", noon(5), "Distance", 3000, pytest.approx(301))


def test_a_distance_must_fit_the_speed_over_ground():
    [short] = findings_on(passage({5: {"Distance": 240}}, Average_Speed_GPS=12.5))
    assert values(short) == ("distance-speed", noon(5), "Distance", 240, 300)
    assert short.at_stake_t == pytest.approx(25.2 * 0.2)


def test_current_and_hours_at_anchor_explain_a_short_distance():
    assert findings_on(passage({5: {"Distance": 240}}, Average_Speed_Through_Water=12.5)) == []
    assert findings_on(passage({5: {"Distance": 150, "Time_Elapsed_Anchoring": 12}}, Average_Speed_GPS=12.5)) == []


def test_distances_that_never_fit_the_speed_are_one_finding():
    [habit] = findings_on(passage(Average_Speed_GPS=6.7))
    assert (habit.check, habit.time, habit.is_a_habit) == ("distance-speed", noon(1), True)


@pytest.mark.parametrize("distance_nm", [240, 380])
def test_a_distance_must_fit_the_positions(distance_nm):
    [slip] = findings_on(with_positions({5: {"Distance": distance_nm}}))
    assert values(slip) == ("distance-positions", noon(5), "Distance", distance_nm, pytest.approx(300))


def test_rounding_a_headland_at_the_usual_speed_raises_nothing():
    log = with_positions()
    for row in log[12:]:
        row["Latitude_Degree"] -= 2
    assert findings_on(log) == []


def test_the_first_run_at_sea_is_not_judged_by_the_slow_one_out_of_port():
    def fix(minutes):
        north = {"Latitude_Degree": 14, "Latitude_Minutes": minutes, "Latitude_North_South": "N"}
        return north | {"Longitude_Degree": 25, "Longitude_East_West": "W"}

    log = [
        departure("2025-03-01 05:00", "SNDKR", "ESLPA", **fix(0)),
        event("2025-03-01 06:00", "BOSP", nm=7, **fix(7)),
        event("2025-03-01 13:00", nm=84, ME=6, **fix(59)),
    ]
    assert findings_on(log) == []


@pytest.mark.parametrize("days", [(0,), (3,), (3, 4, 5), (18,)])
def test_a_wrong_hemisphere_is_one_finding(days):
    [slip] = findings_on(with_positions({day: {"Longitude_East_West": "E"} for day in days}))
    assert (slip.check, slip.time, slip.column) == ("position-jump", noon(days[0]), "Longitude_East_West")


@pytest.mark.parametrize("degrees", [17, 23, 52])
def test_a_mistyped_position_is_one_finding_and_spares_the_distances(degrees):
    [slip] = findings_on(with_positions({4: {"Latitude_Degree": degrees}}))
    assert (slip.check, slip.time, slip.column) == ("position-jump", noon(4), "Latitude_Degree")


def test_a_ship_at_anchor_all_day_makes_no_distance():
    [slip] = findings_on(passage({5: {"Time_Elapsed_Anchoring": 24}}))
    assert values(slip) == ("distance-moored", noon(5), "Distance", 300, 0)


def test_distance_in_port_needs_manoeuvring_hours():
    assert [f.check for f in findings_on([*passage(), event(when(19), nm=40)])] == ["distance-moored"]
    assert findings_on([*passage(), event(when(19), nm=40, Time_Elapsed_Maneuvering=5)]) == []


def test_an_origin_that_changes_at_sea_is_one_finding():
    [change] = findings_on(passage({day: {"Voyage_From": "ESLPA"} for day in range(12, 18)}))
    assert (change.check, change.time, change.column) == ("origin-change", noon(12), "Voyage_From")


def test_the_origin_may_be_given_as_its_country():
    assert findings_on(passage({5: {"Voyage_From": "BR"}})) == []


def test_a_leg_far_shorter_than_the_sea_route_is_queried():
    [leg] = findings_on(passage(destination="JPYOK"))
    assert values(leg) == ("sea-route", noon(18), "", 5362, pytest.approx(11_700, rel=0.06))


def test_a_leg_far_longer_than_the_sea_route_is_queried_unless_the_ship_cruises():
    assert [f.check for f in findings_on(passage(destination="BRRIO"))] == ["sea-route"]
    assert findings_on(passage(destination="BRRIO"), ship={"type": "offshore_ship"}) == []


@pytest.mark.parametrize("distance_nm", [3400, 11_400])
def test_the_canal_and_the_cape_are_both_right(distance_nm):
    log = [departure(when(0), "GRPIR", "AEJEA"), arrival(when(40), "AEJEA", nm=distance_nm, ME=900)]
    assert findings_on(log) == []


def test_a_port_with_no_position_is_passed_over():
    assert findings_on(passage(destination="JP")) == []


@pytest.mark.parametrize(
    ("ports", "closed", "distance_nm"),
    [("NLRTM SGSIN", ICE, 8300), ("NLRTM SGSIN", ICE + CANALS, 11_800), ("JPYOK USLAX", ICE, 4850)],
)
def test_sea_routes_are_near_the_usual_distances(ports, closed, distance_nm):
    assert sea_route_nm(*map(port_position, ports.split()), closed) == pytest.approx(distance_nm, rel=0.05)
