"""Heads in several rows or down the side, heads with no unit, and sheets that say their times are local."""

import pytest
from pytest import approx

from mrv.law import current_law
from mrv.records.formats.loading import read_sheets
from mrv.records.fuels import Fuels
from mrv.records.parsing.mappings import Mappings, mappings_text
from mrv.records.parsing.proposals import likely_header, propose
from mrv.records.settings.plan import Plan
from tests.support import tanks
from tests.support.daily import day
from tests.support.mapped_sheets import confirm, uploaded
from tests.support.round_trip import assert_nothing_is_new, of_database, of_export
from tests.support.saving import changed_workbook, figures, saved, subjects, table, typed, workbook
from tests.support.ships import fault_places, faults_of, findings, report_of, write_ship
from tests.support.stored import import_folder, person
from tests.support.web import fields_of, links_of, signed_in

FRONT = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To"
HEADER = f"{FRONT},ME_Consumption_HFO,ME_Consumption_MGO,AE_Consumption_HFO,AE_Consumption_MGO,Distance,Cargo_Mt\n"
ROWS = """2025-03-11,06:00,Departure,NLRTM,ESALG,0,0,0,0,0,50000
2025-03-12,12:00,Noon,NLRTM,ESALG,30.5,1,2.5,0.25,400,50000
2025-03-13,12:00,Arrival,NLRTM,ESALG,24,2,2,0.5,300,50000
"""
LOG = HEADER + ROWS
CONSUMERS_OVER_FUELS = f"{FRONT},ME_Consumption,,AE_Consumption,,Distance,Cargo_Mt\n,,,,,HFO,MGO,HFO,MGO,,\n"


def assert_same_as_plain(files):
    report = report_of(files=files)
    assert report.mrv["fuel_t"] == approx({"HFO": 59, "MGO": 3.75})
    assert figures(report) == figures(report_of(files={"log.csv": LOG}))
    assert not [finding for finding in report.findings if finding.check.startswith("unknown")]
    return report


def on_its_side(rows):
    return [list(column) for column in zip(*rows, strict=True)]


HEADERS = {
    "as merged heads are saved": CONSUMERS_OVER_FUELS,
    "repeated": CONSUMERS_OVER_FUELS.replace("ME_Consumption,,AE_Consumption,", "M/E,M/E,D/G,D/G"),
    "only groups on top": f",,,,,Main engine,,Generators,,,\n{FRONT},HFO,MGO,HFO,MGO,Distance,Cargo_Mt\n",
    "fuels on top": f"{FRONT},HFO,MGO,HFO,MGO,Distance,Cargo_Mt\n,,,,,ME,ME,AE,AE,,\n",
    "with units": "Date,Time,Event,Voyage,,ME,,AE,,Distance,Cargo\nUTC,UTC,,From,To,HFO,MGO,HFO,MGO,nm,mt\n",
    "with remarks": CONSUMERS_OVER_FUELS.replace("\n,,", "\nyyyy-mm-dd,hh:mm,"),
    "three rows": f"{FRONT},Fuel consumption (MT),,,,Distance,Cargo_Mt\n,,,,,ME,,AE,,,\n,,,,,HFO,MGO,HFO,MGO,,\n",
    "a row of units below": CONSUMERS_OVER_FUELS + ",UTC,,,,t,t,t,t,nm,t\n",
    "titles above": "Noon reports\nShip:,Test Ship\n\n" + CONSUMERS_OVER_FUELS,
}


@pytest.mark.parametrize("name", HEADERS)
@pytest.mark.parametrize("form", ["commas", "semicolons", "workbook"])
def test_a_header_of_several_rows_is_read_as_one(name, form):
    text = HEADERS[name] + ROWS
    files = {
        "commas": {"a.csv": text},
        "semicolons": {"a.csv": text.replace(",", ";").replace(".", ",")},
        "workbook": {"a.xlsx": workbook(A=typed(text))},
    }
    assert_same_as_plain(files[form])


def test_heads_may_be_merged_across_and_down():
    def merge(book):
        for cells in ("F1:G1", "H1:I1", *(f"{column}1:{column}2" for column in "ABCDEJK")):
            book["A"].merge_cells(cells)

    report = assert_same_as_plain({"a.xlsx": changed_workbook(workbook(A=typed(CONSUMERS_OVER_FUELS + ROWS)), merge)})
    assert report.ledger.records.log.row.tolist() == [3, 4, 5]


def test_a_header_of_two_rows_may_come_again_on_each_page():
    first, *others = ROWS.splitlines(keepends=True)
    assert_same_as_plain({"a.csv": CONSUMERS_OVER_FUELS + first + CONSUMERS_OVER_FUELS + "".join(others)})


@pytest.mark.parametrize(
    "header",
    [HEADERS["three rows"].replace("(MT)", "(kg)"), ",,,,,Consumption (kg),,,,,\n" + HEADER],
)
def test_a_unit_over_a_group_holds_for_its_columns(header):
    faults = faults_of(files={"a.csv": header + ROWS})
    assert sum("_Consumption_" in fault for fault in faults) == 4
    assert all("is in t, not in kg" in fault for fault in faults)


def test_a_fuel_under_a_head_that_names_no_consumer_is_queried():
    report = report_of(files={"a.csv": CONSUMERS_OVER_FUELS.replace("AE_Consumption", "Others") + ROWS})
    assert len(findings(report, "unknown-column")) == 2


SIDEWAYS = {
    "text": {"a.csv": saved(on_its_side(table(LOG)))},
    "decimal commas": {"a.csv": saved(on_its_side(table(LOG)), ";").replace(".", ",")},
    "a title": {"a.xlsx": workbook(A=[["Reports of March"], [], *on_its_side(typed(LOG))])},
    "units": {"a.csv": saved(on_its_side(table(HEADER + ",UTC,,,,t,t,t,t,nm,t\n" + ROWS)))},
    "two columns of heads": {"a.xlsx": workbook(A=on_its_side(typed(CONSUMERS_OVER_FUELS + ROWS)))},
}


@pytest.mark.parametrize("name", SIDEWAYS)
def test_a_sheet_on_its_side_is_read(name):
    assert_same_as_plain(SIDEWAYS[name])


def test_a_fault_in_a_sheet_on_its_side_names_its_column():
    [fault] = faults_of(files={"a.csv": saved(on_its_side(table(LOG.replace("400", "far"))))})
    assert ("Distance" in fault, fault.endswith("its column C.")) == (True, True)


def test_a_list_that_explains_the_columns_is_no_log():
    legend = [[head, "What to enter here", example] for head, _, example, _ in on_its_side(table(LOG))]
    report = report_of(files={"a.xlsx": workbook(Log=typed(LOG), Help=legend)})
    assert [str(finding.place) for finding in findings(report, "unknown-table")] == ["a.xlsx [Help]"]


OWN_HEADS = "Date,Time,Report,From,To,M/E,,D/G,,Miles,Cargo\n,,,,,HFO,MGO,HFO,MGO,,\n"


@pytest.mark.parametrize("turn", [list, on_its_side])
def test_a_companys_own_heads_are_proposed_and_mapped_in_these_layouts(turn):
    text = saved(turn(table(OWN_HEADS + ROWS)))
    mapping = propose(likely_header(read_sheets(text.encode(), "a.csv")[0]), Fuels(current_law(), Plan()))
    assert mapping.columns["D/G MGO"].column == "AE_Consumption_MGO"
    assert_same_as_plain({"a.csv": text, "files.toml": mappings_text(Mappings(mappings=(mapping,)))})


@pytest.mark.django_db
@pytest.mark.parametrize("files", [{"a.csv": HEADERS["three rows"] + ROWS}, SIDEWAYS["a title"]])
def test_these_layouts_are_stored_with_the_same_figures_and_only_once(tmp_path, files):
    ship = import_folder(write_ship(tmp_path, files=files))[0]
    assert figures(of_database(ship)) == figures(of_export(ship)) == figures(report_of(files={"log.csv": LOG}))
    assert_nothing_is_new(ship, tmp_path)


def soundings_with(old, new, first, second):
    """Two rounds, in which the column `old` has the head `new` and these two cells."""
    rounds = [tanks.sounding(day(0), 400, Trim_m=1.5, List_deg=1), tanks.sounding(day(1), 380, Trim_m=0.5, List_deg=0)]
    if old:
        rounds = [
            {head: cell for head, cell in row.items() if head != old} | {new: value}
            for row, value in zip(rounds, (first, second), strict=True)
        ]
    folder = tanks.folder(rounds)
    (path,) = {tank["table"] for tank in folder["ship"]["tanks"]}
    return folder | {"files": {path: "Sounding_cm,trim 0,trim 2,list 2\n0,0,0,0\n1000,1000,960,10\n"}}


@pytest.mark.parametrize(
    "change",
    [
        ("Trim_m", "Trim", 1.5, 0.5),
        ("Trim_m", "TRIM (cm)", 150, 50),
        ("Trim_m", "Trim_cm", 150, 50),
        ("List_deg", "Heel", 1, 0),
        ("List_deg", "List (°)", 1, 0),
        ("Sounding_cm", "Sounding", 400, 380),
        ("Sounding_cm", "Sounding (m)", 4, 3.8),
        ("Temperature_C", "Temp", 15, 15),
        ("Temperature_C", "Temperature (°F)", 59, 59),
    ],
)
def test_a_head_may_lack_our_unit_or_give_another(change):
    column = change[0]
    report, plain = report_of(**soundings_with(*change)), report_of(**soundings_with("", "", 0, 0))
    assert report.ledger.records.soundings[column].tolist() == approx(plain.ledger.records.soundings[column].tolist())
    assert report.mrv["fuel_t"] == approx(plain.mrv["fuel_t"])


def test_soundings_with_no_unit_that_look_like_metres_are_refused():
    assert fault_places(**soundings_with("Sounding_cm", "Sounding", 4.0, 3.8)) == [("soundings.csv", 2, "Sounding")]


def test_a_column_that_a_mapping_does_not_name_may_not_have_another_unit():
    mapping = 'mappings = [{table = "log", columns = {Event = "Event"}}]'
    files = {"log.csv": LOG.replace("Distance", "Distance (km)"), "files.toml": mapping}
    assert fault_places(files=files) == [("log.csv", 1, "Distance (km)")]


def test_a_head_that_may_be_two_columns_is_queried():
    [finding] = findings(report_of(files={"log.csv": LOG.replace("Cargo_Mt", "Cargo")}), "unknown-column")
    assert "Cargo_Mt or Cargo_M3" in finding.message


LOCAL_WORDS = ["LT", "(L.T.)", "local", "hh:mm LT", "Ship's time", "SMT", "Ortszeit", "hora local", "heure locale"]
LOCAL_WORDS += ["τοπική ώρα", "местное", "当地时间", "現地時間", "현지시간", "UTC+8", "GMT -03:00", "+0530", "CET"]


@pytest.mark.parametrize("word", LOCAL_WORDS)
def test_times_that_the_sheet_calls_local_are_refused(word):
    faults = faults_of(files={"log.csv": f"{HEADER},{word},,,,t,t,t,t,nm,t\n{ROWS}"})
    assert faults[0].startswith(f'log.csv row 2, Time_UTC: "{word}" says that the times are not UTC')


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER},LT\n{ROWS}",
        f"{HEADER}LT\n{ROWS}",
        f",Local time\n{LOG}",
        f"All times are local\n{LOG}",
        CONSUMERS_OVER_FUELS.replace("\n,,", "\n,LT,") + ROWS,
        saved(on_its_side(table(f"{HEADER},LT,,,,,,,,,\n{ROWS}"))),
    ],
)
def test_it_is_so_wherever_the_sheet_says_it(text):
    assert "time_zone" in " ".join(faults_of(files={"log.csv": text}))


@pytest.mark.parametrize("line", [",UTC", ",hh:mm", ",GMT+0", "dd-mm-yy,Z", ",UTC,,,,,,,,,LT"])
def test_other_words_under_the_time_are_no_objection(line):
    assert_same_as_plain(
        {"log.csv": f"Ship,LT Example\nPrinted 08:00 LT\nAll times in UTC, not local\n{HEADER}{line}\n{ROWS}"}
    )


def test_a_mapping_of_local_times_needs_their_zone():
    def files(zone):
        mapping = f'mappings = [{{table = "log", time_zone = "{zone}", columns = {{"Time (LT)" = "Time_UTC"}}}}]'
        return {"log.csv": LOG.replace("Time_UTC", "Time (LT)"), "files.toml": mapping}

    assert fault_places(files=files("")) == [("log.csv", 1, "Time (LT)")]
    assert report_of(files=files("+02:00")).ledger.records.log.time.dt.hour.tolist() == [4, 10, 10]


def test_local_times_that_have_their_offsets_are_converted():
    report = report_of(files={"log.csv": f"{HEADER},LT\n{ROWS.replace(':00,', ':00+01:00,')}"})
    assert report.ledger.records.log.time.dt.hour.tolist() == [5, 11, 11]
    assert "times" in subjects(report, "file-format")


@pytest.mark.django_db
@pytest.mark.parametrize("turn", [list, on_its_side])
def test_on_the_web_these_layouts_are_mapped(tmp_path, turn):
    ship, client = import_folder(write_ship(tmp_path))[0], signed_in(person("office"))
    (address,) = links_of(uploaded(client, saved(turn(table(OWN_HEADS + ROWS)))), "/mapping/")
    assert client.post(address, fields_of(client.get(address)) | {"save": ""}).status_code == 302
    confirm(client)
    assert of_database(ship).mrv["fuel_t"] == approx({"HFO": 59, "MGO": 3.75})
