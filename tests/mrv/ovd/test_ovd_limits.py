"""The OVD export keeps the limits of version 3.13, and writes the ports that the itinerary found."""

import pandas as pd
from pytest import approx

from mrv.ovd.export import _CARRIED, _SUFFIXES
from mrv.ovd.limits import Limits
from mrv.records import schema
from tests.support import tanks
from tests.support.daily import day, voyage
from tests.support.ovd import read_back, rows_of, totals, written
from tests.support.ships import SHARED, arrival, delivery, departure, event, needs_shared, report_of, ship_toml
from tests.support.stored import IMO

LOG, NOTES = f"{IMO}_la.csv", f"{IMO}_br.csv"


def test_long_texts_are_cut_and_long_note_numbers_stay_apart_in_both_files():
    first, second = ("Delivery note of the bunker barge at the outer anchorage, " + end for end in "AB")
    burnt = {"ME_Consumption": 10, "ME_Fuel_BDN": first, "AE_Consumption": 2, "AE_Fuel_BDN": second}
    report = report_of(
        log=voyage({}, burnt | {"Remarks": "x" * 300, "Voyage_Number": "7" * 31}),
        bunkers=[delivery(day(0), "HFO", 70, first, Bunker_Port="Rotterdam"), delivery(day(0), "MGO", 9, second)],
    )
    files, notes = written(report)
    row, deliveries = rows_of(files[LOG])[1], rows_of(files[NOTES])
    assert [len(row[name]) for name in ("Remarks", "Voyage_Number", "ME_Fuel_BDN")] == [250, 30, 50]
    assert [note["BDN_Number"] for note in deliveries] == [row["ME_Fuel_BDN"], row["AE_Fuel_BDN"]]
    assert deliveries[0]["Bunker_Port"] == "NLRTM"
    assert totals(read_back(report, ship_toml())) == approx(totals(report))
    assert "1 in Remarks" in " ".join(notes)


def test_whole_numbers_are_whole_and_a_position_stays_where_it_was():
    position = {"Latitude_Degree": 51.5, "Latitude_North_South": "N", "Longitude_Degree": -0.25}
    files, notes = written(report_of(log=voyage({}, {"ME": 1, "Wind_Force_Bft": 4.5, "Crew": "21.0", **position})))
    row = rows_of(files[LOG])[1]
    names = ("Wind_Force_Bft", "Crew", "Latitude_Degree", "Latitude_Minutes", "Longitude_Degree", "Longitude_Minutes")
    assert [row[name] for name in (*names, "Longitude_East_West")] == ["5", "21", "51", "30", "0", "15", "W"]
    assert "rounded: 1 in Wind_Force_Bft." in " ".join(notes)


def test_a_text_with_a_point_is_quoted_and_a_note_number_keeps_its_sign():
    burnt = {"ME_Consumption": 10.5, "ME_Fuel_BDN": "-17A", "Remarks": 'Slow. "Eco"', "Voyage_Number": "12.10"}
    files, _ = written(report_of(log=voyage({}, burnt), bunkers=[delivery(day(0), "HFO", 70, "-17A")]))
    cells = set(files[LOG].decode().splitlines()[2].split(","))
    assert {"10.5", "-17A", '"Slow. ""Eco"""', '"12.10"'} <= cells
    assert rows_of(files[NOTES])[0]["BDN_Number"] == "-17A"


def test_a_formula_stays_text_and_too_many_purposes_keep_the_one_that_makes_a_call():
    others = "TakingBunkers;ChangingCrew;TakingSupplies;QuarantineInspection;CargoTankCleaning;WasteDisposal"
    row = Limits().row({"BDN_Number": "-1+cmd|x!A0", "Purposes_Of_Call": f"{others};LoadingCargo"})
    assert row["BDN_Number"] == "'-1+cmd|x!A0"
    assert row["Purposes_Of_Call"] == "LoadingCargo;" + others.removesuffix(";WasteDisposal")


@needs_shared
def test_no_column_that_is_written_can_pass_its_published_limit():
    ours = {name for table in _SUFFIXES for name in (*schema.BY_NAME[table].columns, *_CARRIED.get(table, ()))}
    fields = pd.read_csv(SHARED / "data/ovd-tables/ovd_3_13_fields.csv")
    fields = fields[(fields.file != "cargo-nomination") & (fields.field != "IMO")]
    fields = fields[fields.field.isin(ours) | fields.field.str.contains("Fuel_BDN|_type$", regex=True)]
    for field in fields[fields.max_length.notna() & (fields.type != "decimal")].itertuples():
        if field.field not in schema.LOG.choices:
            assert len(Limits().row({field.field: "x" * 600}).get(field.field, "")) <= field.max_length, field.field
    for name in fields.field[fields.type == "wholeNumber"]:
        assert Limits().row({name: "3.25"})[name] == "3", name


def test_port_names_are_written_as_codes_and_an_unknown_one_keeps_its_name():
    log = [
        departure(day(0), "Rotterdam", "Algeciras", cargo=9),
        arrival(day(4), "Algeciras", nm=1300, ME=90),
        departure(day(5), "Algeciras", "Qxzzy Jetty", cargo=0),
    ]
    files, notes = written(report_of(log=log))
    rows = rows_of(files[LOG])
    assert [(row["Voyage_From"], row["Voyage_To"]) for row in rows[::2]] == [("NLRTM", "ESALG"), ("ESALG", "")]
    assert [row["Other_Destination_To"].upper() for row in rows] == ["", "", "QXZZY JETTY"]
    assert "3 places by name" in " ".join(notes)


def test_a_log_of_noon_reports_keeps_its_measured_fuel_on_its_own_rows_and_says_what_is_lacking():
    out, back = {"origin": "NLRTM", "destination": "ESALG"}, {"origin": "ESALG", "destination": "NLRTM"}
    log = [event(day(0), nm=0, Cargo_Mt=9000, **out)]
    for number, (hours, ports) in enumerate([(24, out), (24, out), (10, out), (0, out), (8, back), (24, back)], 1):
        cargo = {"Cargo_Mt": 9000 if ports is out else 0, "Time_Elapsed_Sailing": hours}
        log.append(event(day(number), nm=12 * hours, ME=hours, **ports, **cargo))
    report = report_of(**tanks.folder([tanks.sounding(day(0), 400), tanks.sounding(day(6), 310)]) | {"log": log})
    assert len(report.ledger.events) > len(log)
    files, notes = written(report)
    burnt_t = [float(row["ME_Consumption_HFO"] or 0) for row in rows_of(files[LOG])]
    assert burnt_t == approx([hours * tanks.HFO for hours in (0, 24, 24, 10, 0, 8, 24)])
    assert "have no Arrival or Departure" in " ".join(notes)
