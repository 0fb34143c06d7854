"""A figure that is readable but implausible gives a finding, and the report is still made."""

import pytest

from tests.support.ships import arrival, at, delivery, departure, event, report_of

ALWAYS = {"no-records", "particulars-missing", "log-figures-stand"}


def voyage(leaving=None, noon=None, arriving=None, **folder):
    log = [
        departure("2025-03-01 12:00", "NLRTM", "FRBES", cargo=50_000, HFO_ROB=500) | (leaving or {}),
        event("2025-03-02 12:00", nm=300, ME=24, AE=2, cargo=50_000) | (noon or {}),
        arrival("2025-03-03 12:00", "FRBES", nm=300, ME=24, AE=2, HFO_ROB=452) | (arriving or {}),
    ]
    return report_of(log=log, **folder)


def raised(report):
    return {(f.check, f.time and f.time.day) for f in report.findings if f.check not in ALWAYS}


def test_a_well_kept_voyage_raises_nothing():
    assert raised(voyage()) == set()


@pytest.mark.parametrize(
    ("mistake", "expected"),
    [
        ({"noon": {"Distance": 3000}}, {("speed", 2)}),
        ({"noon": {"Time_Since_Previous_Report": 12}}, {("hours", 2)}),
        ({"noon": {"Time_Elapsed_Anchoring": 30}}, {("hours", 2)}),
        ({"noon": {"Distance_Ice": 301}}, {("ice-distance", 2)}),
        ({"noon": {"Cargo_Mt": 5000}}, {("cargo-change-at-sea", 2)}),
        ({"noon": {"AE_Consumption_MGO": -2}}, {("negative", 2)}),
        ({"noon": {"AE_Consumption_MGO": 20}}, {("fuel-above-power", 2)}),
        ({"noon": {"Cargo_heating_Consumption_HFO": 30}}, {("share-above-total", 2)}),
        ({"noon": {"Voyage_To": "ES9Z9"}}, {("unknown-port", 2)}),
        ({"leaving": {"Cargo_Mt": 500_000}, "noon": {"Cargo_Mt": ""}}, {("cargo-above-capacity", 1)}),
        ({"leaving": {"Time_Since_Previous_Report": 5}}, {("first-row", 1)}),
        ({"arriving": {"Date_UTC": "2025-03-04"}}, {("record-gap", 4)}),
        ({"arriving": {"HFO_ROB": 400}}, {("stock-balance", 3)}),
        ({"arriving": {"HFO_ROB": 900}}, {("stock-balance", 3)}),
        ({"bunkers": [delivery("2025-03-02 10:00", "LFO", 100)]}, {("delivery-unused", 2)}),
        ({"bunkers": [delivery("2025-03-01 10:00", "HFO", 9, Density_At_15dg=980)]}, {("delivery-density", 1)}),
        (
            {"noon": {"ME_Consumption_HFO": "", "AE_Consumption_MGO": ""}, "arriving": {"HFO_ROB": 476}},
            {("fuel-missing", 2)},
        ),
        (
            {
                "leaving": {"MGO_ROB": 9},
                "noon": {"ME_Consumption_HFO": "", "AE_Consumption_MGO": ""},
                "arriving": {"HFO_ROB": 476, "MGO_ROB": 7},
            },
            {("fuel-not-logged", 2)},
        ),
        ({"ship": {"imo": 1234568}}, {("imo-number", None)}),
        (
            {
                "noon": {"ME_Consumption_HFO": 20, "ME_Consumption": 4, "ME_Fuel_BDN": "N"},
                "bunkers": [delivery("2025-02-01 10:00", "HFO", 100, "N")],
            },
            {("two-schemes", 2)},
        ),
    ],
)
def test_one_mistake_gives_one_finding_at_its_time(mistake, expected):
    assert raised(voyage(**mistake)) == expected


def test_an_implausible_figure_still_counts():
    assert voyage(noon={"Distance": 3000}).mrv["distance_nm"] == 3300


def test_a_stuck_counter_is_set_against_the_log():
    ship = {"plan": {"method": "C"}, "meters": [{"id": "M", "source": "ME", "unit": "t"}]}
    meters = [at(f"2025-03-0{day} 12:00", Meter="M", Fuel_Type="HFO", Reading=100) for day in (1, 2, 3)]
    assert ("meter-stuck", 2) in raised(voyage(ship=ship, meters=meters))


@pytest.mark.parametrize(("supply", "back", "check"), [(9000, 24, "fuel-above-power"), (24, 48, "return-above-supply")])
def test_an_impossible_meter_result_is_a_finding_of_its_own(supply, back, check):
    fitted = [{"id": line, "source": "ME", "line": line, "unit": "t"} for line in ("supply", "return")]
    meters = [
        at(f"2025-03-0{day} 12:00", Meter=line, Fuel_Type="HFO", Reading=(day - 1) * tonnes)
        for line, tonnes in (("supply", supply), ("return", back))
        for day in (1, 2)
    ]
    assert (check, 2) in raised(voyage(ship={"plan": {"method": "C"}, "meters": fitted}, meters=meters))


def test_a_tank_that_is_never_read_is_named():
    ship = {"plan": {"method": "B"}, "tanks": [{"id": name, "table": "tanks/T.csv"} for name in "TU"]}
    soundings = [at("2025-03-01 12:00", Tank="T", Fuel_Type="HFO", Sounding_cm=0)]
    report = voyage(ship=ship, soundings=soundings, files={"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n900,900\n"})
    assert raised(report) == {("tank-never-read", None)}


def test_a_report_holds_only_its_own_years_findings():
    assert raised(voyage(year=2024, noon={"Distance": 3000})) == set()
