"""A file gives the clean file's result however it is saved, or a message that names the cause."""

from datetime import date, datetime, timedelta
from functools import cache

import pytest
from pytest import approx

from mrv.errors import InputError
from mrv.law import current_law
from mrv.records.folder import read_folder
from mrv.records.formats.text import CODE_PAGES, decode
from mrv.records.fuels import Fuels
from mrv.records.settings.plan import Plan
from mrv.report import make_report, reporting_period
from tests.support import tanks
from tests.support.daily import day
from tests.support.faults import assert_fault
from tests.support.round_trip import assert_nothing_is_new, of_database, of_export
from tests.support.saving import (
    BUNKERS,
    HEADER,
    LINES,
    LOG,
    UNTIDY,
    figures,
    messages_of,
    needs_soffice,
    report_with,
    respelt,
    saved,
    subjects,
    table,
    through_libreoffice,
    typed,
    workbook,
)
from tests.support.ships import faults_in, faults_of, findings, report_of, ship_toml, write_ship
from tests.support.stored import import_folder
from voyages.exports.services import zipped

NUMBERS = ("Distance", "Cargo_Mt", "ME_Consumption_HFO", "HFO_ROB", "Draft_Actual_Aft")
EARLY = LOG.replace("-13,", "-03,").replace("-14,", "-04,").replace("-11,", "-01,").replace("-12,", "-02,")


def numbers(thousands, point, separator=";"):
    def change(cell):
        whole, mark, rest = cell.partition(".")
        return f"{int(whole):,}".replace(",", thousands) + mark.replace(".", point) + rest

    return respelt(LOG, change, *NUMBERS, separator=separator)


def dates(form, text=LOG):
    return respelt(text, lambda cell: date.fromisoformat(cell).strftime(form), "Date_UTC")


def times(*cells):
    return respelt(LOG, dict(zip(("00:30", "12:00", "09:15", "00:00"), cells, strict=True)).get, "Time_UTC")


def lines(*texts):
    return "\n".join(texts) + "\n"


def with_column(head, *cells):
    return saved([*row, cell] for row, cell in zip(table(LOG), (head, *cells), strict=True))


def in_one_cell(form, ahead_h=0):
    header, *rows = table(LOG)
    moments = [datetime.fromisoformat(f"{row[1]} {row[2]}") + timedelta(hours=ahead_h) for row in rows]
    return saved(
        [header[1:2] + header[3:], *([f"{at:{form}}", *row[3:]] for at, row in zip(moments, rows, strict=True))]
    )


@cache
def clean():
    return report_with({"log.csv": LOG})


SAME = {
    "UTF-16 with no mark": {"log.txt": LOG.replace(",", "\t").encode("utf-16-le")},
    "big-endian": {"log.csv": LOG.encode("utf-16-be")},
    "text as .xls": {"log.xls": LOG.replace(",", "\t")},
    "a workbook as .csv": {"log.csv": workbook(Log=typed(LOG))},
    "a ZIP": {"all.zip": zipped({"a/log.csv": LOG.encode(), "a/b.xlsx": workbook(B=typed(BUNKERS))})},
    "a ZIP of an old copy beside": {"log.csv": LOG, "old.zip": zipped({"ship.toml": b"", "l.csv": EARLY.encode()})},
    "sheets with titles": {"all.xlsx": workbook(Log=[["Log"], [], *typed(LOG)], Notes=typed(BUNKERS))},
    "typed and text cells": {"log.xlsx": workbook(Log=[*typed(LOG)[:3], *table(numbers(".", ",", ","))[3:]])},
    "decimal commas": {"log.csv": numbers("", ",")},
    "thousands points": {"log.csv": numbers(".", ",")},
    "thousands commas": {"log.csv": numbers(",", ".", ",")},
    "no-break spaces": {"log.csv": numbers("\u00a0", ",")},
    "apostrophes": {"log.csv": numbers("’", ".")},
    **{
        form: {"log.csv": dates(form)}
        for form in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d")
    },
    "days since 1900": {"log.csv": respelt(LOG, lambda cell: str(45716 + int(cell[-2:])), "Date_UTC")},
    "1200": {"log.csv": times("30", "1200", "915", "0")},
    "other times": {"log.csv": times("12:30 AM", "12:00:00 UTC", "09h15", "0000Z")},
    "parts of a day": {"log.csv": times("0.020833333", "0.5", "0.385416667", "0")},
    "24:00": {"log.csv": LOG.replace("14,00:00", "13,2400")},
    "offsets": {"log.csv": times("08:30+08:00", "17:30+0530", "09:15Z", "19:00-05").replace("14,19", "13,19")},
    "one cell": {"log.csv": in_one_cell("%d/%m/%Y %H:%M")},
    "one cell with an offset": {"log.csv": in_one_cell("%Y-%m-%dT%H:%M:%S-03:00", -3)},
    "heads in words": {
        "log.csv": LOG.replace("_", " ").replace("Distance", "DISTANCE (nm)").replace("n HFO", "n HFO [mt]")
    },
    "Excel's separator line": {"log.csv": "sep=;\n" + LOG.replace(",", ";")},
    "units": {"log.csv": lines(HEADER, ",,,,,,nm,t,mt,(t),m", *LINES)},
    "the header again": {"log.csv": lines(HEADER, *LINES[:2], "", HEADER.upper(), *LINES[2:], "Signed:,Master")},
    "totals with a date": {"log.csv": LOG + ",2025-03-14,,TOTAL,,,845.5,,71.525,,\n"},
    "totals with no label": {"log.csv": LOG + ",,,,,,845.5,,71.525,,\n"},
    "newest first, overlapping": {"a.csv": lines(HEADER, *LINES[::-1]), "b.csv": lines(HEADER.lower(), *LINES[1:3])},
    "crews' words": {
        "log.csv": LOG.replace("Departure", "DEP.").replace("Arrival", "arrived").replace("NLRTM", "nl rtm")
    },
    "dashes": {"log.csv": LOG.replace(",,", ",-,")},
    "remarks twice": {"log.csv": with_column("Remarks", *"abcd").replace("\r\n", ",Remarks\r\n")},
    "another ship": {"log.csv": LOG + LINES[1].replace("1234567", "9398682").replace("420.5", "?") + "\n"},
    "all at once": {"log.csv": UNTIDY.encode("cp1252")},
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_gives_the_clean_files_result(name):
    report = report_with(SAME[name])
    assert report.mrv["fuel_t"] == {"HFO": approx(71.525)}
    assert figures(report) == figures(clean())
    assert {f.check for f in report.findings if f.severity != "note"} <= {
        *(f.check for f in clean().findings),
        *["skipped-rows"] * (name == "another ship"),
    }


def test_what_was_assumed_and_skipped_is_said():
    words = messages_of(report_with({"log.csv": UNTIDY}))
    for part in ("11.03.2025 are read day first", "decimal comma and thousands", "row 1: above the", "row 8: totals"):
        assert part in words
    assert not findings(clean(), "file-format") + findings(clean(), "skipped-rows")


@pytest.mark.django_db
@pytest.mark.parametrize(
    "files",
    [
        {"log.csv": UNTIDY},
        SAME["a ZIP"],
        SAME["typed and text cells"],
        {"log.tsv": numbers("", ",", "\t"), "files.toml": 'decimal = "comma"'},
    ],
)
def test_any_dialect_is_stored_with_the_same_figures_and_rows_and_only_once(tmp_path, files):
    folder = write_ship(tmp_path, files=({} if "all.zip" in files else {"bunkers.csv": BUNKERS}) | files)
    ship, rows = import_folder(folder)[0], read_folder(folder).log.row
    assert figures(of_database(ship)) == figures(clean())
    assert of_export(ship).as_json() == of_database(ship).as_json()
    assert list(of_database(ship).ledger.records.log.row) == list(rows)
    assert_nothing_is_new(ship, folder)


WHOLE = respelt(LOG, lambda cell: cell.partition(".")[0], *NUMBERS)
TURNED = LOG.replace("2025-03-11", "2025-11-03").replace("2025-03-12", "2025-12-03").replace("2025-03-13", "13/03/2025")
REFUSED = [
    (
        dates("%d/%m/%Y", EARLY),
        2,
        "Date_UTC",
        "1 March 2025 or 3 January 2025",
        'dates = "day_first"',
    ),
    (dates("%d/%m/%y"), 2, "Date_UTC", "11 March 2025 or 25 March 2011", 'dates = "day_first"'),
    (WHOLE.replace("82000", '"82,000"'), 2, "Cargo_Mt", "82000 or 82.000", 'decimal = "point"'),
    (WHOLE.replace(",", ";").replace("82000", "82.000"), 2, "Cargo_Mt", '"82.000"', 'decimal = "comma"'),
    (LOG.replace("21.4", '"21,400"'), 4, "ME_Consumption_HFO", "21400 or 21.400", ""),
    (
        dates("%d/%m/%Y").replace("12/03", "03/15"),
        3,
        "Date_UTC",
        '"03/15/2025"',
        "",
    ),
    (TURNED.replace("2025-03-14", "14/03/2025"), 2, "Date_UTC", '"2025-11-03"', ""),
    (LOG.replace("2025-03-12", "2025-03-12 11:00"), 3, "Time_UTC", "Date_UTC", ""),
    (LOG.replace("12:00", "12"), 3, "Time_UTC", '"12"', ""),
    (LOG.replace("12:00", "12.50"), 3, "Time_UTC", '"12.50"', ""),
    (LOG.replace("12:00", "12:00 LT"), 3, "Time_UTC", '"12:00 LT"', ""),
    (LOG.replace("21.4", "2 1 4"), 4, "ME_Consumption_HFO", '"2 1 4"', ""),
    (LOG.replace("Distance", "Distance (km)"), 1, "Distance (km)", "in km", ""),
    (lines(HEADER, ",,,,,,nm,t,kg,t,m", *LINES), 2, "ME_Consumption_HFO", '"kg"', ""),
    (lines(HEADER, *LINES[:2], HEADER.replace("HFO", "MGO"), *LINES[2:]), 4, "", "another header", ""),
    (lines(LINES[0], HEADER, *LINES[1:]), 1, "", "row 2", ""),
    (LOG.replace("2025-03-12,12:00", ","), 3, "Date_UTC", "empty", ""),
    (LOG.replace("Arrival", "#REF!"), 5, "Event", '"#REF!"', ""),
    (LOG.replace("1234567,2025-03-12", "1234568,2025-03-12"), 3, "IMO", "1234568", ""),
    (with_column("Latitude", "51 57.3 N", "51 67 N", "", ""), 3, "Latitude", '"51 67 N"', ""),
]


@pytest.mark.parametrize(
    ("text", "row", "column", "telling_part", "setting"), REFUSED, ids=[part for *_, part, _ in REFUSED]
)
def test_what_is_in_doubt_is_never_guessed(text, row, column, telling_part, setting):
    fault = faults_in(files={"log.csv": text})[0]
    assert_fault(fault, ("log.csv", row, column), telling_part)
    if setting:
        assert setting in fault.cause
        log = report_of(files={"log.csv": text, "files.toml": setting}).ledger.records.log
        assert (log.time.dt.month.tolist(), log.Cargo_Mt.tolist()) == ([3] * 4, [82000] * 4)


def test_the_hours_since_the_last_report_show_whether_the_day_is_first():
    rows = [
        [*row, hours]
        for row, hours in zip(table(EARLY), ("Time_Since_Previous_Report", 0, 35.5, 21.25, 14.75), strict=True)
    ]
    for form in ("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y"):
        assert report_of(files={"log.csv": dates(form, saved(rows))}).ledger.records.log.time.dt.day.tolist() == [
            1,
            2,
            3,
            4,
        ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (LOG.replace("Arrival", "Arival"), ("unknown-event", "Event", "Arival")),
        (with_column("D/G MGO cons", 0, 2, 2, 2), ("unknown-column", "D/G MGO cons", "")),
        (LOG.replace("255,82000,", "255,"), ("reading-assumed", "", "short rows")),
        (times("02:30+02:00", "12:00", "09:15", "00:00"), ("reading-assumed", "", "times")),
    ],
)
def test_what_may_be_a_misreading_is_a_warning(text, expected):
    warnings = [finding for finding in report_with({"log.csv": text}).findings if finding.severity == "warning"]
    assert [(finding.check, finding.column, finding.subject) for finding in warnings].count(expected) == 1


def test_the_warning_on_an_unused_column_names_the_likely_one():
    [finding] = findings(report_with({"log.csv": with_column("D/G MGO cons", 0, 2, 2, 2)}), "unknown-column")
    assert "AE_Consumption_MGO" in finding.message


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1252", "Arrivée à Göteborg,35 °C,Mer agitée,Départ retardé"),
        ("cp1252", "São Sebastião"),
        ("cp1253", "Άφιξη στον Πειραιά"),
        ("cp1253", "ΠΕΙΡΑΙΑΣ,Καλός καιρός"),
        ("cp1251", "Приход в порт"),
        ("cp932", "横浜に入港しました"),
        ("cp932", "燃料補給"),
        ("cp949", "부산항 도착"),
        ("gb18030", "抵达上海港,天气良好"),
        ("cp950", "抵達高雄港,天氣良好"),
    ],
)
def test_a_code_page_is_known_by_a_few_words(page, text):
    decoded, guessed_page = decode(f"{LOG}{text}\n".encode(page), "log.csv")
    assert decoded == f"{LOG}{text}\n"
    assert guessed_page in CODE_PAGES


def test_a_file_that_fits_no_code_page_is_refused():
    with pytest.raises(InputError) as refusal:
        decode(b"Remarks\n\x81 \x98 \xff \x81", "log.csv")
    assert [fault.file for fault in refusal.value.faults] == ["log.csv"]


def test_a_code_page_is_said_and_can_be_set():
    files = {"log.csv": with_column("Remarks", "Łódź", "", "", "").encode("cp1250")}
    assert "encoding" in subjects(report_with(files), "file-format")
    report = report_with(files | {"files.toml": 'encoding = "cp1250"'})
    assert report.ledger.records.log.Remarks[0] == "Łódź"
    assert "encoding" not in subjects(report, "file-format")


def test_fuels_are_known_as_crews_write_them_and_no_further():
    fuels = Fuels(current_law(), Plan())
    names = {"IFO 380": "HFO", "vlsfo 0,5%": "HFO", "H.F.O.": "HFO", "LS MGO 0.1% S": "MGO", "Gas oil": "MGO"}
    names |= {
        "Marine diesel oil": "MDO",
        "RMD 80": "LFO",
        "Diesel": None,
        "VLSFO B30": "B30_HFO",
        "HFO 30%": None,
        "IFO": None,
    }
    assert {name: fuels.code(name) for name in names} == names


@needs_soffice
@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_workbooks_give_the_same_and_name_their_error_cells(tmp_path, suffix):
    good, bad = typed(LOG), typed(LOG)
    good[3][8], bad[3][8] = "=20+1.4", "=1/0"
    books = through_libreoffice(
        tmp_path, suffix, good=workbook(A=[["Title"], [], [], *good], B=typed(BUNKERS)), bad=workbook(A=bad)
    )
    assert figures(report_of(files={f"all.{suffix}": books[0]})) == figures(clean())
    assert faults_of(files={f"log.{suffix}": books[1]})[0].startswith(
        f'log.{suffix} row 4, ME_Consumption_HFO: "#DIV/0!"'
    )


def test_a_last_row_of_formulas_with_no_saved_value_is_not_lost():
    faults = faults_of(files={"log.xlsx": workbook(A=[*typed(LOG), ["=A5", "=B5+1", "=C5", "=D5", None, None, "=G5"]])})
    assert 'row 6, Distance: "=G5 (no saved value)"' in " ".join(faults)


def test_a_tank_table_is_read_as_a_yard_saves_it():
    rounds = [tanks.sounding(day(0), 400), tanks.sounding(day(1), 380)]
    folder = tanks.folder(rounds)
    (path,) = {tank["table"] for tank in folder["ship"]["tanks"]}
    written = "Tank 1 port\n\nEven keel;Sounding (cm);Trim 1,5 m\nm³;cm;m³\n0,0;0;0\n1.000,0;1.000;990\nBy the yard\n"
    columns = 'Level = {column = "Sounding_cm", unit = "m"}, V = {column = "Volume_m3", unit = "l"}'
    mapping = f'mappings = [{{table = "tank", columns = {{{columns}}}}}]'
    for files in (
        {path: written.encode("cp1252")},
        {path: "Level,V\n0,0\n10,1000000\n", "files.toml": mapping},
        {path.upper().replace("TANKS/", "tanks/"): "Sounding_cm,Volume_m3,Remarks\n0,0,empty\n1000,1000,\n"},
    ):
        assert report_of(**folder | {"files": files}).mrv["fuel_t"] == {"HFO": approx(20 * tanks.HFO)}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_ship_toml_is_read_as_notepad_saves_it(tmp_path, encoding):
    write_ship(tmp_path, files={"log.csv": LOG}).joinpath("ship.toml").unlink()
    (tmp_path / "Ship.toml.txt").write_bytes(ship_toml({"name": "Bjørn"}).replace("\n", "\r\n").encode(encoding))
    assert read_folder(tmp_path).ship.name == "Bjørn"


def test_a_line_drawn_under_the_header_is_no_record():
    head, *rows = LOG.splitlines()
    ruled = lines(head, ",".join(["---"] * len(head.split(","))), *rows)
    assert report_of(files={"log.csv": ruled}).mrv == report_of(files={"log.csv": LOG}).mrv


def test_a_slip_in_ship_toml_gets_advice():
    assert 'Is "gros_tonage" a misspelling' in faults_of(ship={"gross_tonnage": None, "gros_tonage": 1})[0]
    for line, advice in (
        ("name = “A”", "straight"),
        ("gross_tonnage = 44,000", "thousands"),
        ('a = "t\\x.csv"', "with /"),
    ):
        assert advice in faults_of(files={"ship.toml": line})[0]


def test_a_zip_stands_for_a_ship_folder(tmp_path):
    files = {"ship.toml": ship_toml(), "log.csv": LOG, "bunkers.csv": BUNKERS}
    (path := tmp_path / "ship.zip").write_bytes(zipped({f"ship/{name}": text.encode() for name, text in files.items()}))
    assert make_report(read_folder(path), reporting_period(2025)).as_json() == clean().as_json()
