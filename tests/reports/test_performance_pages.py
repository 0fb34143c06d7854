"""The model's charts, its page and its part of the API."""

import re

import pytest

from tests.support.board import STEADY
from tests.support.ships import departure, event
from tests.support.stored import IMO, engaged_verifier, person, stored_ship
from tests.support.web import links_of, signed_in, text_of

pytestmark = pytest.mark.django_db
API, PAGE = f"/api/v1/ships/{IMO}/years/2025/", f"/ships/{IMO}/reports/2025/performance/"
LOG = [
    row | {"Wind_Force_Bft": 3} | ({"ME_Consumption_HFO": 12} if "03-10" in row["Date_UTC"] else {}) for row in STEADY
]


@pytest.fixture
def office():
    return signed_in(person("office"))


def chart(page, label):
    return re.search(rf'<svg[^>]*aria-label="{label}".*?</svg>', page.content.decode())[0]


def test_the_ships_page_plots_each_day_against_its_band_and_marks_the_one_with_a_finding(office):
    stored_ship(log=LOG)
    page = office.get(f"/ships/{IMO}/")
    band = chart(page, "Main-engine fuel against the expected range")
    assert (band.count('class="mark band"'), band.count("<circle")) == (20, 20)
    assert re.findall(r'class="mark series-2"[^>]*><title>([^:]+:\d\d: \S+)', band) == ["10 Mar 2025 12:00: 12.0"]
    assert [chart(page, "Fuel against speed").count(shape) for shape in ("<circle", "<polyline")] == [20, 1]
    assert chart(page, "Speed loss over time").count("<circle") == 19


def test_the_page_shows_each_step_of_the_chosen_row_and_labels_what_is_estimated(office):
    stored_ship(log=LOG)
    page = office.get(f"{PAGE}?at=2025-03-10T12:00Z")
    [row] = [row for row in office.get(f"{API}expected/").json()["results"] if row["has_finding"]]
    assert f"Resistance (kN) {row['resistance_kN']:.1f}" in text_of(page)
    assert f"{row['low_t']:.2f} to {row['high_t']:.2f} Reported (t) 12.00" in text_of(page)
    assert re.search(r"Breadth \(m\) [\d.]+ estimated .* Reference speed \(kn\) 14.20 Main", text_of(page))
    assert "12" in text_of(office.get(links_of(page, r"records/\d+/")[0]))


def test_the_steps_multiply_out(office):
    stored_ship(log=LOG)
    row = office.get(f"{API}expected/").json()["results"][0]
    forces_kn = [row[f"{name}_kN"] for name in ("friction", "wave_making", "allowance", "hull", "air", "wind", "waves")]
    efficiency = (
        row["open_water_efficiency"] * row["rotative_efficiency"] * (1 - row["thrust_deduction"]) / (1 - row["wake"])
    )
    assert sum(forces_kn) * row["speed_kn"] * 1852 / 3600 == pytest.approx(row["effective_kw"])
    assert row["effective_kw"] / efficiency == pytest.approx(row["delivered_kw"])
    fuel_t = row["brake_kw"] * row["sfoc_g_kwh"] * 42.7 / row["calorific_mj_kg"] * row["sailing_h"] / 1e6
    assert fuel_t == pytest.approx(row["physical_t"])


def test_the_curve_goes_through_the_ships_days(office):
    stored_ship(log=LOG)
    [curve] = office.get(f"{API}performance/").json()["curves"]
    nearest = min(zip(curve["speed_kn"], curve["fuel_t_day"], strict=True), key=lambda point: abs(point[0] - 12))
    assert nearest[1] == pytest.approx(24, rel=0.04)
    assert curve["fuel_t_day"] == sorted(curve["fuel_t_day"])


def test_a_verifier_sees_no_speed_loss_of_another_year():
    earlier = [row | {"Date_UTC": row["Date_UTC"].replace("2025", "2024")} for row in LOG]
    stored_ship(log=[*earlier, *LOG])
    office = person("office")
    for user, years in ((office, {"2024", "2025"}), (engaged_verifier(office), {"2025"})):
        assert {row["time"][:4] for row in signed_in(user).get(f"{API}performance/").json()["speed_loss"]} == years


def test_a_ship_that_has_not_sailed_says_when_the_model_begins(office):
    stored_ship(log=[departure("2025-03-01 12:00", "NLRTM", "ESALG"), event("2025-03-02 12:00", AE=2)])
    page = office.get(PAGE)
    assert (page.status_code, "chosen" in page.context, b'class="card empty"' in page.content) == (200, False, True)
    assert office.get(f"/ships/{IMO}/").status_code == 200
    assert office.get(f"{API}performance/").json()["fitted"] is None
