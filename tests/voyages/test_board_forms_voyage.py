"""A new ship's first voyages through the forms give the report that the same rows give in a folder."""

import pytest

from tests.support.board import SHIPS, Officer, folder
from tests.support.ships import arrival, at, delivery, departure, event, report_of
from voyages.store.calculation import report_for

pytestmark = pytest.mark.django_db

# Ship's time and its offset, and the same in UTC.
TIMES = [
    ("2025-03-01 1300", 60, "2025-03-01 12:00"),
    ("2025-03-02 1200", 0, "2025-03-02 12:00"),
    ("2025-03-03 0030", 60, "2025-03-02 23:30"),
    ("2025-03-04 0030", 60, "2025-03-03 23:30"),
    ("2025-03-04 2230", 0, "2025-03-04 22:30"),
]
BURNT_T = [(0, 0), (24.5, 2), (11, 1), (0, 3.25), (22, 2)]
STOCKS_T = [(900, 200), None, (864, 197), (964, 193.5), (942, 191.5)]
CARGO = {
    "ro-pax": {"Passengers": 900},
    "TEU": {"Cargo_Total_TEU": 3000, "Cargo_Total_Full_TEU": 2500},
    "deadweight": {"Cargo_Mt": 9000, "Deadweight_Carried": 11000},
    "LNG": {},
}
COUNTS = {"truck": 40, "car": 120}


def log_cells(kind, step):
    (main_t, auxiliary_t), stocks_t, cells = BURNT_T[step], STOCKS_T[step], {}
    if step and kind not in ("C", "D"):
        cells |= {f"ME_Consumption_{'LNG' if kind == 'LNG' else 'HFO'}": main_t, "AE_Consumption_MGO": auxiliary_t}
    if stocks_t and kind not in ("B", "C", "D"):
        cells |= {"MGO_ROB": stocks_t[1]} | ({} if kind == "LNG" else {"HFO_ROB": stocks_t[0]})
    return cells | (CARGO.get(kind, {"Cargo_Mt": 50000}) if step in (0, 3) else {})


def readings(kind, step):
    """The form, its table, the column that names an instrument, and each instrument's cells."""
    main_t, auxiliary_t = (sum(burnt_t) for burnt_t in zip(*BURNT_T[: step + 1], strict=True))
    heavy = {"Fuel_Type": "HFO", "Temperature_C": 40, "Density_At_15dg": 0.98}
    if kind == "B":
        light = {"Fuel_Type": "MGO", "Temperature_C": 20, "Density_At_15dg": 0.86}
        tanks = {
            "T1": heavy | {"Sounding_cm": 800 - main_t + 104 * (step >= 3)},
            "T2": light | {"Ullage_cm": 200 + auxiliary_t * 2.25},
        }
        return "soundings", "soundings", "Tank", tanks
    if kind == "C":
        meters = {"M1": heavy | {"Reading": 70 + main_t}, "M2": {"Fuel_Type": "MGO", "Reading": auxiliary_t * 1000}}
        return "meters", "meters", "Meter", meters
    if kind == "D" and step:
        hours, flows = [0, 24, 11.5, 24, 23][step], {"ME": 30000 * (step != 3), "AE": 2500}
        stacks = {
            source: {"Fuel_Type": fuel, "Flow_Nm3_h": flows[source], "CO2_pct": 5.2, "Duration_h": hours}
            for source, fuel in (("ME", "HFO"), ("AE", "MGO"))
        }
        return "exhaust", "exhaust", "Source", stacks
    if kind == "LNG" and step != 1:
        volume_m3 = {0: 150000, 2: 149921, 3: 4000, 4: 3951}[step]
        survey = {"Survey": "closing" if step in (0, 3) else "opening", "Volume_m3": volume_m3, "Density_kg_m3": 450}
        return "survey", "ctms", "", {"": survey}
    return None


def with_commas(cells, instrument=""):
    return {f"{instrument}-{name}".lstrip("-"): str(value).replace(".", ",") for name, value in cells.items()}


@pytest.mark.parametrize("kind", SHIPS)
def test_voyages_through_the_forms_give_the_report_of_the_same_rows_in_a_folder(kind):
    officer, tables = Officer(kind, log=[]), {}
    loading = {"Purposes_Of_Call": ["LoadingCargo", "UnloadingCargo"]}
    loading |= {f"{name}-Count": count for name, count in COUNTS.items() if kind == "ro-pax"}
    events = [
        ("departure", {"Voyage_From": "NLRTM", "Voyage_To": "Le Havre"} | loading),
        ("noon", {"Distance": "288,5", "Latitude": "50 10 N", "Longitude": "0 30 W"}),
        ("arrival", {"Distance": "130", "Voyage_To": "FRLEH Le Havre"}),
        ("departure", {"Distance": "0", "Voyage_From": "frleh", "Voyage_To": "Immingham"} | loading),
        ("arrival", {"Distance": "300", "Voyage_To": "GBIMM"}),
    ]
    utc = [time for *_, time in TIMES]
    rows = [
        departure(utc[0], "NLRTM", "FRLEH"),
        event(utc[1], nm=288.5),
        arrival(utc[2], "FRLEH", nm=130),
        departure(utc[3], "FRLEH", "GBIMM"),
        arrival(utc[4], "GBIMM", nm=300),
    ]
    for step, ((local, offset, time), (form, values), row) in enumerate(zip(TIMES, events, rows, strict=True)):
        if step == 3 and kind != "LNG":
            officer.send("bunkering", "2025-03-03 0900", 60, BDN_Number="B-1", Fuel_Type="HFO", Mass="100")
            tables["bunkers"] = [delivery("2025-03-03 08:00", "HFO", 100, "B-1")]
        officer.send(form, local, offset, **values, **with_commas(log_cells(kind, step)))
        tables.setdefault("log", []).append(row | log_cells(kind, step))
        if kind == "ro-pax" and form == "departure":
            tables.setdefault("cargo", []).extend(at(time, Kind=name, Count=count) for name, count in COUNTS.items())
        if read := readings(kind, step):
            form, table, column, instruments = read
            trim = {"Trim_m": 0.5} if kind == "B" else {}
            typed = {
                name: text
                for instrument, cells in instruments.items()
                for name, text in with_commas(cells, instrument).items()
            }
            officer.send(form, local, offset, **typed, **with_commas(trim))
            own_rows = (
                at(time, **{column: instrument} if instrument else {}, **cells, **trim)
                for instrument, cells in instruments.items()
            )
            tables.setdefault(table, []).extend(own_rows)
    entered = report_for(officer.ship.responsibilities.get(), 2025)
    assert entered.mrv["co2_t"]["total"] > 100
    assert entered.as_dict() == report_of(**folder(kind, **tables)).as_dict()
