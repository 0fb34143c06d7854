"""The planned voyage, the speed curves and the fuels."""

from datetime import datetime, timedelta

import pytest
from pytest import approx

from mrv.errors import InputError
from mrv.studies import unbuilt
from mrv.studies.fuels import fuels
from mrv.studies.speeds import speeds
from mrv.studies.subject import Subject
from mrv.studies.voyage import simulate
from tests.support.sailing import AE, ME, SHIP, records_of, report_on, sail, scale, time_of
from tests.support.ships import arrival, departure, event
from tests.support.studying import LNG_CARRIER, bulker, by, run_study, without_log

END = time_of(len(sail()["log"]) - 1)


def planned(subject=None, **inputs):
    return run_study(simulate, subject, **{"compare_kn": 0} | inputs)


def test_a_voyage_burns_what_the_ships_own_physics_would():
    result = planned(distance_nm=2880, speed_kn=12, draught_m=14, beaufort=4, off_bow_deg=60)
    # The log's admiralty formula, and 2.5 t a day for the generators.
    main_t = 0.75 * 9930 * (12 / 14.2) ** 3 * (14 / 14.4) ** 0.6 * (1.12 + 0.006 * 16) * 240 * 185e-6
    assert result["hours"] == 240
    assert result["fuel_t"] == approx(main_t + 25, rel=0.05)
    [row] = result["tables"]["scenarios"]
    assert result["co2_t"] == approx(3.114 * row["hfo_t"] + 3.206 * row["mgo_t"])
    assert result["bands"]["fuel_t"][0] < result["fuel_t"] < result["bands"]["fuel_t"][1]


def test_a_thirstier_log_makes_a_thirstier_plan():
    thirsty = Subject(records_of(scale(sail(), ME, 1.2)))
    usual_t, thirsty_t = (
        planned(subject, speed_kn=11)["tables"]["scenarios"][0]["hfo_t"] for subject in (bulker(), thirsty)
    )
    assert thirsty_t / usual_t == approx(1.2, rel=0.01)


def test_the_laws_figures_are_those_of_a_report_with_the_voyage_in_its_log():
    scenario = planned(distance_nm=4800, speed_kn=12, origin="NLRTM", destination="USHOU")["tables"]["scenarios"][0]
    tables, leaves = sail(), END + timedelta(minutes=1)
    tables["log"] += [
        departure(f"{leaves:%Y-%m-%d %H:%M}", "NLRTM", "USHOU", cargo=1, **{AE: 0}),
        arrival(
            f"{leaves + timedelta(hours=400):%Y-%m-%d %H:%M}",
            "USHOU",
            nm=4800,
            ME=scenario["hfo_t"],
            AE=scenario["mgo_t"],
        ),
    ]
    before, after = report_on(sail()).as_dict(), report_on(tables).as_dict()
    assert scenario["allowances_t"] == approx(scenario["co2_t"] * 0.5 * 0.7)
    assert scenario["allowances_t"] == approx(after["eu_ets"]["surrender_t"] - before["eu_ets"]["surrender_t"])
    assert scenario["year_fueleu_balance_t"] == approx(after["fueleu"]["balance_t"])
    assert scenario["fueleu_usd"] == approx(1.15 * (after["fueleu"]["penalty_eur"] - before["fueleu"]["penalty_eur"]))
    assert (scenario["year_cii"], scenario["year_cii_rating"]) == (
        approx(after["cii"]["attained"]),
        after["cii"]["rating"],
    )
    fuel_usd = 500 * scenario["hfo_t"] + 700 * scenario["mgo_t"]
    assert scenario["cost_usd"] == approx(fuel_usd + scenario["allowances_t"] * 75 * 1.15 + scenario["fueleu_usd"])


def test_a_voyage_over_new_year_or_longer_than_a_year_keeps_all_its_allowances():
    for inputs in ({"departure": "2026-12-31T23:59"}, {"departure": "2026-01-01", "distance_nm": 90000, "speed_kn": 7}):
        [row] = planned(**inputs)["tables"]["scenarios"]
        assert row["allowances_t"] == approx(row["co2eq_t"])


def test_the_years_cii_has_the_fuel_of_a_year_that_was_so_far_spent_in_port():
    log = [arrival("2025-01-01 00:00", "NLRTM"), departure("2025-03-01 00:00", "NLRTM", "DEHAM", cargo=1, AE=150)]
    [row] = planned(Subject(records_of({"log": log})), distance_nm=3000)["tables"]["scenarios"]
    assert row["year_cii"] == approx(row["cii"] * (1 + 150 * 3.206 / row["co2_t"]))


def test_a_year_with_fuel_and_no_distance_has_no_cii():
    log = [
        departure("2025-01-01 00:00", "NLRTM", "CNSHA", cargo=1),
        arrival("2025-02-01 00:00", "CNSHA", nm="", ME=700),
    ]
    subject = Subject(records_of({"log": log}))
    for result, key, words in (
        (planned(subject), "year_cii_rating", "warnings"),
        (run_study(speeds, subject), "cii_speed_kn", "validity"),
    ):
        assert result[key] is None
        assert any("no distance" in line and "CII" in line for line in result[words])


def test_a_year_that_a_study_cannot_have_is_named():
    with pytest.raises(InputError, match="year: "):
        speeds(bulker(), year=2000)
    with pytest.raises(InputError, match=r"year: .*not yet built"):
        fuels(bulker(), year=2025, cargo_m3=5000)


def test_a_regime_that_does_not_cover_the_ship_has_no_figure_and_says_why():
    result = planned(without_log(SHIP | {"gross_tonnage": 3000}), departure="2026-03-01")
    assert (result["allowances_t"], result["year_cii_rating"]) == (None, None)
    assert any("5000 GT" in line for line in result["validity"])
    assert "physics alone" in result["validity"][0]


def test_a_speed_beyond_the_engine_is_said_so_and_the_highest_is_used():
    result = planned(speed_kn=20, beaufort=6)
    [leg] = result["tables"]["legs"]
    assert leg["load_pct"] == approx(100, abs=0.1)
    assert result["hours"] == approx(1000 / leg["top_speed_kn"])
    assert f"cannot reach 20 kn here. On full power it makes {leg['top_speed_kn']:.1f} kn" in result["warnings"][0]


@pytest.mark.parametrize(
    ("legs", "row"), [(5, None), ({"distance_nm": 5}, None), ([5], 2), ([{"distance_nm": 5}, "DEHAM"], 3)]
)
def test_a_table_of_the_wrong_shape_is_refused_with_its_place(legs, row):
    with pytest.raises(InputError) as refused:
        planned(legs=legs)
    assert [(fault.file, fault.row) for fault in refused.value.faults] == [("legs", row)]


def test_scenarios_have_their_own_legs_and_stays():
    legs = "scenario,to,distance_nm,speed_kn,draught_m,current_kn,fuel,port_h\n"
    legs += "Direct,USHOU,1200,12,,,,\nBy Hamburg,DEHAM,240,12,8,,mgo,48\n"
    legs += "By Hamburg,,600,10,,1,,\nBy Hamburg,USHOU,600,10,,,,"
    tables = planned(legs=legs)["tables"]
    direct, longer = tables["scenarios"]
    _, ballast, against, slack = tables["legs"]
    assert (direct["hours"], longer["hours"]) == (100, 20 + 48 + 120)
    assert ballast["port_fuel_t"] == approx(2 * (3.0 + 1.2), rel=0.03)
    assert ballast["fuel_t"] / 20 < direct["fuel_t"] / 100
    assert against["fuel_t"] > 1.15 * slack["fuel_t"]
    assert longer["mgo_t"] > ballast["fuel_t"] + ballast["port_fuel_t"]


def test_the_cheapest_speeds_keep_the_time_and_beat_any_others_that_do():
    def legs(name, first_kn):
        return f"{name},DEHAM,1200,{first_kn}\n{name},USHOU,1200,{1200 / (200 - 1200 / first_kn)}\n"

    table = "scenario,to,distance_nm,speed_kn\n" + legs("Even", 12) + legs("Slow", 11.2) + legs("Fast", 12.4)
    tables = planned(legs=table, departure="2025-06-01", arrival="2025-06-09T08:00")["tables"]
    *others, best = tables["scenarios"]
    assert best["arrival"] == "2025-06-09T08:00Z"
    assert best["cost_usd"] < min(scenario["cost_usd"] for scenario in others)
    # All of the first leg's emissions are paid for, and half of the second's.
    assert tables["legs"][-2]["speed_kn"] < 12 < tables["legs"][-1]["speed_kn"]


@pytest.mark.parametrize(("when", "words"), [("06-02", "cannot arrive by 2 Jun 2025"), ("08-01", "h early")])
def test_an_arrival_that_no_speed_keeps_is_said_so(when, words):
    assert words in planned(departure="2025-06-01", arrival=f"2025-{when}")["warnings"][-1]


def test_curves_rise_with_speed_draught_weather_and_fouling_and_end_at_full_power():
    result = run_study(speeds, speed_kn=12, cargo_t=76000)
    rows = {name: by(table, "speed_kn") for name, table in result["tables"].items()}
    laden, weather, fouling = (rows[name][12] for name in ("laden", "laden_by_weather", "laden_by_fouling"))
    parts = sum(laden[f"{name}_kN"] for name in ("friction", "wave_making", "wind", "waves"))
    assert parts == approx(laden["resistance_kN"])
    assert rows["ballast"][12]["fuel_t_day"] < laden["fuel_t_day"] == approx(result["fuel_t_day"])
    assert rows["laden"][11]["fuel_t_day"] < laden["fuel_t_day"] == approx(fouling["fouling_0"])
    assert weather["beaufort_0"] < weather["beaufort_4"] < weather["beaufort_6"]
    assert fouling["fouling_-10"] < fouling["fouling_0"] < fouling["fouling_25"]
    assert result["eeoi"] == approx(result["co2_t_day"] * 1e6 / (76000 * 288))
    assert [kn for kn, row in rows["laden"].items() if row["power_kw"]][-1] == int(result["top_speed_kn"])


def test_sailing_the_rest_of_the_year_at_the_speed_found_keeps_the_rating_and_faster_does_not():
    inputs = {"rating": "B", "at_sea_pct": 100, "laden_pct": 100}
    speed_kn, hours = run_study(speeds, **inputs)["cii_speed_kn"], (datetime(2026, 1, 1) - END) / timedelta(hours=1)
    letters = []
    for kn in (speed_kn, speed_kn + 0.1):
        tables, fuel_t = sail(), run_study(speeds, speed_kn=kn, **inputs)["fuel_t_day"] * hours / 24
        tables["log"].append(event("2026-01-01 00:00", nm=kn * hours, ME=fuel_t - hours / 9.6, AE=hours / 9.6))
        letters.append(report_on(tables).as_dict()["cii"]["rating"])
    assert letters == ["B", "C"]


def test_every_fuel_gives_the_same_heat_with_the_laws_factors():
    result = run_study(fuels, departure="2026-02-01")
    rows, heat_gj = by(result["tables"]["fuels"], "fuel"), result["heat_gj"]
    hfo, lng, ammonia = rows["HFO"], rows["LNG"], rows["Ammonia"]
    assert (hfo["fuel_t"], hfo["volume_m3"]) == approx((heat_gj / 40.5, heat_gj / 40.5 / 0.98))
    assert ammonia["pilot_t"] == approx(0.08 * heat_gj / 42.7)
    assert ammonia["fuel_t"] - ammonia["pilot_t"] == approx(0.92 * heat_gj / 18.6)
    assert ammonia["co2_t"] == approx(3.206 * ammonia["pilot_t"])
    assert 0.017 < lng["ch4_t"] / (lng["fuel_t"] - lng["pilot_t"]) < 0.031  # between the two engines' slips
    assert lng["allowances_t"] == approx(lng["co2eq_t"])
    assert rows["B30"]["fuel_t"] == approx(heat_gj / (0.3 * 37 + 0.7 * 40.5))
    assert rows["B100"]["allowances_t"] == approx(rows["B100"]["co2eq_t"] - rows["B100"]["co2_t"])
    assert ammonia["fueleu_usd"] > hfo["fueleu_usd"] > rows["E-ammonia"]["fueleu_usd"] == 0
    assert rows["Methanol"]["fueleu_usd"] > rows["E-methanol"]["fueleu_usd"] == 0
    assert result["cost_usd"] == min(row["cost_usd"] for row in rows.values())


def test_a_year_on_the_fuel_that_it_had_gives_its_reported_figures():
    tables = sail(3)
    tables["log"] = [{name.replace("MGO", "HFO"): value for name, value in row.items()} for row in tables["log"][:-2]]
    report, studied = (
        report_on(tables).as_dict(),
        run_study(fuels, Subject(records_of(tables)), year=2025)["tables"]["fuels"][0],
    )
    assert studied["fuel_t"] == approx(report["dcs"]["fuel_t"]["HFO"])
    assert studied["allowances_t"] == approx(report["eu_ets"]["surrender_t"])
    assert studied["fueleu_balance_t"] == approx(report["fueleu"]["balance_t"])


def test_a_year_before_the_readers_time_is_refused():
    with pytest.raises(InputError, match=r"year: .*records of 2025"):
        fuels(Subject(bulker().records, since=datetime(2026, 1, 1)), year=2025)


def test_the_size_table_of_the_design_note():
    for cargo_m3, deadweight_t, kw in (
        (500, 425, 522),
        (2500, 2125, 1296),
        (10_000, 8500, 2833),
        (50_000, 42_500, 7024),
    ):
        assert unbuilt.deadweight_t(cargo_m3) == approx(deadweight_t)
        assert unbuilt.mcr_kw(deadweight_t) == approx(kw, rel=0.01)
    assert [unbuilt.sfoc_g_kwh(m3) for m3 in (500, 1750, 10_000, 50_000)] == [240, 217.5, 185, 160]
    assert [185 * unbuilt.load_factor(load) for load in (0.5, 0.8, 1)] == approx([203.5, 185, 194.7], abs=0.02)


def test_the_power_chain_of_the_notes():
    chain_kw = unbuilt.power_chain_kw(205.3, 15, 0.65, 0.98)
    assert chain_kw == approx((1584, 2437, 2487), abs=0.5)
    inputs = {"cargo_m3": 10_000, "speed_kn": 15, "resistance_kn": 205.3}
    result = run_study(fuels, without_log(LNG_CARRIER), **inputs)
    assert (result["ship"], result["power_kw"]) == ("A gas tanker of 10000 m³", chain_kw[-1])
    assert result["power_kw"] * unbuilt.sfoc_g_kwh(10_000) / 1000 == approx(460, abs=0.5)  # kg/h, or 11.0 t a day
    rows = by(result["tables"]["fuels"], "fuel")
    assert rows["Ammonia"]["sfoc_g_kwh"] / result["sfoc_g_kwh"] == approx(2.295, abs=0.001)
