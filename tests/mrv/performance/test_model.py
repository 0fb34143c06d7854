"""The model before any fitting: what moves it, and that nothing breaks it."""

from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from mrv.performance import engine
from mrv.performance.model import Conditions, Model
from mrv.performance.showing import caveats
from mrv.performance.vessel import vessel_of
from mrv.records.settings.ship import Ship, ShipType
from tests.support.sailing import AE, HULL, ME, RPM, SHIP, expected, report_on, time_of
from tests.support.ships import PARTICULARS, departure, event

TYPES = get_args(ShipType)
BARE = {"deadweight_t": None, "built": None, "hull": None, "sources": None, "plan": None}


def vessel(**changes):
    return vessel_of(Ship(**{key: value for key, value in (PARTICULARS | SHIP | changes).items() if value}))


def days(*rows, **ship):
    """The unfitted estimate for days at 12 kn, laden, which differ by these cells."""
    usual = {"nm": 288, "Draft_Actual_Fore": 14, "Draft_Actual_Aft": 14, "Wind_Force_Bft": 4}
    log = [event(f"{time_of(at):%Y-%m-%d %H:%M}", **usual | cells) for at, cells in enumerate(rows, 1)]
    return expected({"log": [departure("2025-01-01 00:00", "NLRTM", "USHOU", cargo=76000), *log]}, **ship)


def is_rising(values):
    return bool(np.all(np.diff(values) > 0))


def test_specific_consumption_is_least_at_78_per_cent():
    loads = np.linspace(0.1, 1, 91)
    assert loads[np.argmin(engine.load_factor(loads))] == approx(0.78)
    assert engine.load_factor(0.78) == approx(1.003, abs=5e-4)
    assert 175 * engine.load_factor(0.6321) == approx(177.28, abs=0.01)


@pytest.mark.parametrize(
    ("rpm", "built", "g_kwh"), [(90, 1983, 190), (300, 1984, 175), (90, 2001, 165), (500, 2000, 185), (901, 2015, 185)]
)
def test_the_best_consumption_goes_by_the_engines_speed_and_age(rpm, built, g_kwh):
    assert vessel(built=built, sources=[SHIP["sources"][0] | {"rated_rpm": rpm}]).base_g_kwh == g_kwh


def test_generators_and_boilers_have_the_demand_of_their_size_class():
    ship = vessel(deadweight_t=57000)
    assert ship.generators_kw == {"berth": 150, "anchor": 250, "manoeuvring": 680, "sea": 260}
    assert ship.boilers_kw == {"berth": 130, "anchor": 130, "manoeuvring": 120, "sea": 0}


def test_a_clean_hull_makes_its_reference_speed_on_three_quarters_power():
    assert Model(vessel()).steps(Conditions.of(14.2, 14.4), fouling=1.0).load == approx([0.75], abs=0.005)


def test_each_step_follows_from_the_one_before():
    steps = Model(vessel()).steps(Conditions.of(12, 14, 5, 0))
    hull_efficiency = (1 - steps.thrust_deduction) / (1 - steps.wake)
    assert steps.resistance_n == approx(steps.calm.total_n + steps.hull_n + steps.air_n + steps.wind_n + steps.waves_n)
    assert steps.effective_kw == approx(steps.resistance_n * 12 * 1852 / 3.6e6)
    efficiency = steps.open_water_efficiency * steps.rotative_efficiency * hull_efficiency
    assert steps.brake_kw == approx(steps.effective_kw / efficiency / 0.99)
    assert steps.fuel_t_h("MGO") == approx(steps.brake_kw * steps.sfoc_g_kwh / 1e6)
    assert steps.fuel_t_h("HFO") / steps.fuel_t_h("MGO") == approx(42.7 / 40.5)


@pytest.mark.parametrize("kind", TYPES)
def test_any_type_known_by_its_tonnage_alone_is_a_likely_ship(kind):
    ship = vessel(**BARE, type=kind, gross_tonnage=20000)
    assert {"lpp_m", "breadth_m", "draught_m", "reference_speed_kn", "power_kw"} <= ship.estimated
    assert 110 < ship.lpp_m < 220
    assert 0.3 < Model(ship).steps(Conditions.of(ship.reference_speed_kn, ship.draught_m), 1.0).load[0] < 1.3


def test_only_what_is_missing_is_labelled_as_estimated_and_it_widens_the_band():
    full, lacking = days({}), days({}, sources=None)
    assert caveats(full) == []
    assert caveats(lacking) == ["Estimated from the ship's type and size: main-engine power, kind of engine."]
    assert lacking.best.deviation > full.best.deviation


def test_a_missing_dimension_makes_up_the_ships_volume():
    ship = vessel(hull=HULL | {"breadth_m": None})
    assert (ship.estimated, ship.displacement_t) == ({"breadth_m"}, approx(82000 + 13500))


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"nm": 400}, "more power than the engine has"),
        ({"nm": 100}, "speed too low"),
        ({"Swell_Force": 7, "Swell_Dir": 5}, "waves too high"),
        ({"Draft_Actual_Fore": 3, "Draft_Actual_Aft": 4}, "draught too light"),
        ({"Wind_Force_Bft": ""}, "no wind"),
    ],
)
def test_beyond_a_range_the_model_says_so_and_widens_its_band(cells, cause):
    expectation = days(cells)
    assert expectation.best.deviation > days({}).best.deviation
    assert cause in " ".join(caveats(expectation))


@pytest.mark.parametrize(
    "rows",
    [
        [{"nm": nm} for nm in (200, 250, 300, 330)],
        [{"Draft_Actual_Fore": m, "Draft_Actual_Aft": m} for m in (7, 9, 12, 14.4)],
        [{"Wind_Force_Bft": force} for force in (0, 3, 5, 8)],
        [{"Wind_Force_Kn": kn} for kn in (5, 20, 35)],
        [{"Wind_Force_Bft": 6, "Wind_Dir_Degree": degrees} for degrees in (180, 90, 0)],
        [{"Wind_Force_Bft": 6, "Wind_Dir": sector} for sector in (5, 7, 1)],
        [{"Sea_state_Force_Douglas": state} for state in (2, 4, 6)],
        [{"Swell_Force": 3, "Swell_Dir_Degree": 180}, {"Swell_Force": 3}, {"Swell_Force": 3, "Swell_Dir_Degree": 350}],
        [{"Average_Speed_Through_Water": 11}, {}, {"Average_Speed_Through_Water": 13}],
        [{"Distance_Through_Water": 270}, {}, {"Distance_Through_Water": 300}],
        [{"Current_Speed": 1, "Current_Dir_Degree": 0}, {}, {"Current_Speed": 1, "Current_Dir_Degree": 180}],
        [{}, {"Time_Elapsed_Anchoring": 2}, {"Time_Elapsed_Sailing": 20}],
    ],
    ids=lambda rows: next(iter(rows[-1])),
)
def test_harder_going_takes_more_fuel(rows):
    assert is_rising(days(*rows).physical_t)


def test_wind_from_port_is_as_wind_from_starboard():
    starboard, port = days({"Wind_Dir_Degree": 40}, {"Wind_Dir_Degree": 320}).physical_t
    assert starboard == approx(port)


@pytest.mark.parametrize(
    "cells", [{"ME_1_Average_load": 6000}, {"ME_1_Work": 144000}, {"ME_1_Average_load_percentage": 60.423}]
)
def test_shaft_power_gives_a_second_and_narrower_estimate(cells):
    expectation = days(cells)
    assert expectation.log.shaft_kw == approx([6000], abs=1)
    assert expectation.best.expected == approx([6000 * 24 * 185e-6], rel=0.03)
    assert expectation.best.deviation < expectation.by_speed.deviation


def test_four_engines_on_two_shafts_each_have_a_quarter_of_the_power():
    loads = {f"ME_{number}_Average_load_percentage": 80 * (number < 4) for number in range(1, 5)}
    assert days(loads, hull=HULL | {"propellers": 2}).log.shaft_kw == approx([0.6 * 9930])


def test_a_particular_that_no_ship_has_is_estimated_and_labelled():
    ship = vessel(hull=HULL | {"lpp_m": 225000})
    assert (ship.estimated, ship.lpp_m) == ({"lpp_m"}, approx(225, rel=0.03))


def test_more_rpm_takes_more_fuel_and_a_row_without_it_goes_by_speed():
    expectation = days({RPM: 65}, {RPM: 75}, {RPM: 85}, {})
    assert is_rising(expectation.best.expected[:3])
    assert expectation.uses_engine.tolist() == [True, True, True, False]


@pytest.mark.parametrize("column", ["Wind_Force_Kn", "Swell_Force", "Average_Speed_Through_Water", RPM, "ME_1_Work"])
def test_a_value_that_cannot_be_counts_as_missing(column):
    expectation = days({}, {column: -9999}, {column: 9999999}, {column: "n/a"})
    assert expectation.best.expected == approx([expectation.best.expected[0]] * 4)


def size(usual):
    return st.sampled_from([usual, usual, usual / 30, usual * 30, 1e-9, 1e12, 1e-300, 1e300])


def cell(usual, *, garbled=True):
    return st.sampled_from(
        [usual, usual, usual * 0.9, 0, "", 1e-9, -9999, usual * 1000, 1e9] + ["n/a", "inf"] * garbled
    )


SHIPS = st.fixed_dictionaries(
    {"type": st.sampled_from(TYPES), "gross_tonnage": size(44000)},
    optional={
        "deadweight_t": size(82000),
        "propulsion": st.fixed_dictionaries({"kind": st.sampled_from(["diesel_electric", "steam_turbine"])}),
        "hull": st.fixed_dictionaries(
            {},
            optional={key: size(value) for key, value in HULL.items()}
            | {"block_coefficient": st.sampled_from([1e-9, 0.3, 0.8, 1]), "propellers": st.sampled_from([2, 1000])},
        ),
        "sources": st.fixed_dictionaries(
            {"id": st.just("ME"), "kind": st.just("main_engine")},
            optional={"power_kw": size(9930), "rated_rpm": size(90)},
        ).map(lambda source: [source]),
    },
)
ROWS = st.fixed_dictionaries(
    {"nm": cell(288, garbled=False), ME: cell(22, garbled=False), AE: cell(2, garbled=False), RPM: cell(70)},
    optional={
        "Time_Elapsed_Sailing": cell(24, garbled=False),
        "Draft_Actual_Fore": cell(12, garbled=False),
        "Draft_Actual_Aft": cell(12, garbled=False),
        "Average_Speed_Through_Water": cell(12),
        "Average_Speed_GPS": cell(12),
        "Wind_Force_Bft": cell(12),
        "Wind_Dir_Degree": cell(30),
        "Swell_Force": cell(14),
        "ME_1_Average_load": cell(6000),
    },
)


def assert_sound(rows, **ship):
    log = [event(f"{time_of(at):%Y-%m-%d %H:%M}", **cells) for at, cells in enumerate(rows, 1)]
    tables = {"log": [departure("2025-01-01 00:00", "NLRTM", "USHOU", cargo=100), *log]}
    for fit_until in (None, time_of(400)):
        best = expected(tables, fit_until, **ship).best
        low, high = best.band()
        assert np.all((low > 0) & (low < best.expected) & (best.expected < high) & np.isfinite(high))
    if rows:
        report_on({"log": [*tables["log"], event(f"{time_of(40):%Y-%m-%d %H:%M}", AE=1)]}, **ship)
    return best


@settings(max_examples=12)
@given(SHIPS, st.lists(ROWS, min_size=1, max_size=5), st.sampled_from([1, 7]))
def test_any_ship_and_any_log_give_an_ordered_band_and_a_report(ship, rows, repeats):
    assert_sound(rows * repeats, **BARE | ship)


@pytest.mark.parametrize(("rows", "at_sea"), [([], 0), ([{AE: 2}] * 3, 0), ([{"nm": 288, ME: 20}], 1)])
def test_a_log_may_have_one_row_or_none_at_sea(rows, at_sea):
    assert len(assert_sound(rows).expected) == at_sea
