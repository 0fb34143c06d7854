"""What single cells and columns hold: zones, rates, volumes, units and brackets."""

import pytest
from pytest import approx

from mrv.errors import InputError
from mrv.law import current_law
from mrv.records.formats.loading import read_sheets
from mrv.records.fuels import Fuels
from mrv.records.notation.quantities import split_quantity
from mrv.records.parsing.cell_settings import with_cell_settings
from mrv.records.parsing.mappings import Mapping, Mappings
from mrv.records.parsing.parsed_sheet import ParsedSheet
from mrv.records.parsing.reader import Reader
from mrv.records.parsing.tidying.steps import open_draft
from mrv.records.settings.plan import Plan
from tests.support.saving import table, workbook
from tests.support.tanks import table_54b

ME = "ME_Consumption_HFO"


@pytest.fixture(scope="module")
def fuels() -> Fuels:
    return Fuels(current_law(), Plan())


@pytest.fixture
def read(fuels):
    """Return the cells as they are stored, or else the faults as one text."""

    def read(content, columns=None, table="log", **keys):
        mappings = (Mapping(table=table, columns=columns, **keys),) if columns else ()
        reader = Reader(fuels, per_voyage=False, mappings=Mappings(mappings=mappings))
        data, name = (content, "daily.xlsx") if isinstance(content, bytes) else (content.encode(), "daily.csv")
        try:
            (parsed,) = reader.read(reader.sheets(data, name)[0])
        except InputError as error:
            return " ".join(map(str, error.faults))
        assert parsed.table
        return " ".join(map(str, parsed.faults)) or parsed.plain_cells().fillna("")

    return read


def times(cells):
    assert not isinstance(cells, str), cells
    return (cells.Date_UTC + " " + cells.Time_UTC).tolist()


def tonnes(cells, column=ME):
    assert not isinstance(cells, str), cells
    return [float(text) if text else None for text in cells[column]]


def refusal(result):
    assert isinstance(result, str), result
    return result


def proposed(text, columns, header_row=1, **keys):
    sheet = read_sheets(text.encode(), "daily.csv")[0].from_row(header_row)
    mapping = Mapping(table="log", columns=columns, **keys)
    return with_cell_settings(mapping, sheet, open_draft(ParsedSheet(sheet), mapping).cells)


@pytest.mark.parametrize(
    ("target", "zone", "utc"),
    [
        *[("UTC_Offset", zone, "04:00") for zone in ("8", "+8", "UTC+8", "GMT +08:00", "8E", "SGT", "ZD -8", "+8 h")],
        *[("Zone_Description", zone, "04:00") for zone in ("-8", "−8", "UTC+8", "8 E", "asia/singapore")],
        ("UTC_Offset", "+05:30", "06:30"),
        ("Zone_Description", "-5.5", "06:30"),
        ("Zone_Description", "+3", "15:00"),
        ("UTC_Offset", "3W", "15:00"),
        ("UTC_Offset", "Europe/Athens", "09:00"),
        ("UTC_Offset", "CEST", "10:00"),
        ("Zone_Description", "0", "12:00"),
    ],
)
def test_a_column_gives_each_row_its_zone(read, target, zone, utc):
    assert times(read(f"When,Zone\n2025-07-01 12:00,{zone}\n", {"When": "Date_UTC", "Zone": target})) == [
        f"2025-07-01 {utc}"
    ]


@pytest.mark.parametrize(("zone", "words"), [("IST", "hours ahead"), ("", "hours ahead"), ("CET", "Europe/Berlin")])
def test_a_zone_with_two_meanings_is_refused(read, zone, words):
    assert words in refusal(read(f"When,Zone\n2025-07-01 12:00,{zone}\n", {"When": "Date_UTC", "Zone": "UTC_Offset"}))


def test_a_day_comes_twice_at_the_date_line(read):
    text = "When,ZD,Lon\n2025-05-01 12:00,-12,178 00.0 E\n2025-05-01 12:00,12,176 00.0 W\n"
    columns = {"When": "Date_UTC", "ZD": "Zone_Description", "Lon": "Longitude"}
    assert times(read(text, columns)) == ["2025-05-01 00:00", "2025-05-02 00:00"]


def test_longitudes_show_the_sign_of_a_column_of_zones(read):
    text = "When,Zone,Lon\n2025-05-01 12:00,-8,121.5\n2025-05-02 12:00,-8,118.2\n"
    columns = {"When": "Date_UTC", "Lon": "Longitude"}
    assert "to Zone_Description" in refusal(read(text, columns | {"Zone": "UTC_Offset"}))
    mapping, questions = proposed(text, columns)
    assert (mapping.columns["Zone"].column, questions) == ("Zone_Description", [])
    assert "Zone_Description" in proposed(text, {"When": "Date_UTC"})[1][0]


def test_the_doubled_hour_is_settled_by_the_rows_around_it(read):
    def in_berlin(*rows):
        text = "When,Hours\n" + "".join(f"2025-10-26 {row}\n" for row in rows)
        return read(text, {"When": "Date_UTC", "Hours": "Time_Since_Previous_Report"}, time_zone="Europe/Berlin")

    assert times(in_berlin("01:00,", "02:40,", "02:10,", "04:00,"))[1:3] == ["2025-10-26 00:40", "2025-10-26 01:10"]
    assert times(in_berlin("01:00,", "02:30,2.5"))[1] == "2025-10-26 01:30"
    assert "comes twice" in refusal(in_berlin("01:00,", "02:30,", "04:00,"))
    assert "comes twice" in refusal(in_berlin("01:00,", "02:30,1.5"))  # These may be the hours on the ship's clock.
    assert "never comes" in refusal(
        read("When,A\n2025-03-30 02:30,\n", {"When": "Date_UTC"}, time_zone="Europe/Berlin")
    )


@pytest.mark.parametrize(
    ("title", "head", "zone"),
    [
        ("Noon reports", "Time (UTC+8)", "+08:00"),
        ("Noon reports", "Time (+05:30)", "+05:30"),
        ("All times are ZD +3", "Time", "-03:00"),
        ("Time zone: Europe/Athens (UTC+2)", "Time", "Europe/Athens"),
        ("Noon reports", "Time JST", "+09:00"),
        ("Printed 2025-08-01 09:00 UTC+2", "Time", ""),
        ("Office in Europe/Athens", "Time (UTC)", ""),
    ],
)
def test_a_head_or_a_title_gives_the_zone(title, head, zone):
    mapping, questions = proposed(f"{title}\nDay,{head}\n2025-07-01,12:00\n", {"Day": "Date_UTC", head: "Time_UTC"}, 2)
    assert (mapping.time_zone, questions) == (zone, [])


def test_times_in_utc_are_not_moved_by_a_column_of_zones_beside_them():
    mapping, _ = proposed("Time (UTC),ZD\n2025-07-01 12:00,-8\n", {"Time (UTC)": "Date_UTC"})
    assert mapping.columns["ZD"].column == ""


RATES = "When,Rate,Run\n2025-03-01 12:00,0,\n2025-03-02 11:00,24,20:30\n2025-03-02 17:00,48,3\n"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"unit": "t/day", "hours": "Run"}, [0, 20.5, 6]),
        ({"unit": "MT per day", "hours": "elapsed"}, [0, 23, 12]),
        ({"unit": "kg/h", "hours": "Run"}, [0, 0.492, 0.144]),
        ({"unit": "l/h", "hours": "elapsed", "density_t_m3": 0.9}, [0, 0.4968, 0.2592]),
    ],
)
def test_a_rate_is_multiplied_by_its_hours(read, settings, expected):
    columns = {"When": "Date_UTC", "Rate": {"column": ME, **settings}, "Run": ""}
    assert tonnes(read(RATES, columns)) == approx(expected)


def test_a_rate_without_its_hours_is_refused(read):
    def rate(text, keys=None, **settings):
        return read(text, {"When": "Date_UTC", "Rate": {"column": ME, "unit": "t/day", **settings}}, **keys or {})

    assert "Set hours" in refusal(rate(RATES))
    assert "no column has that head" in refusal(rate(RATES, hours="Steaming"))
    assert "row 4, Run: Rate needs its hours" in refusal(rate(RATES.replace(",3\n", ",\n"), hours="Run"))
    burning = RATES.replace(",0,", ",12,")
    assert "first_row_h" in refusal(rate(burning, hours="elapsed"))
    assert tonnes(rate(burning, {"first_row_h": 24}, hours="elapsed")) == [12, 23, 12]


def test_elapsed_hours_are_not_given_to_two_reports(read):
    columns = {"When": "Date_UTC", "Rate": {"column": ME, "unit": "t/day", "hours": "elapsed"}}
    assert tonnes(read("When,Rate\n2025-03-01,20\n2025-03-02,21\n", columns))[:2] == [20, 21]
    assert "row 3" in refusal(read("When,Rate\n2025-03-01,20\n2025-03-01,21\n", columns))
    assert "row 5" in refusal(read(RATES + "2025-03-02 17:00,40,\n", columns))


def test_elapsed_hours_count_in_utc(read):
    text = "When,ZD,Rate\n2025-03-02 12:00,-2,24\n2025-03-01 12:00,-1,0\n"
    rate = {"column": ME, "unit": "t/day", "hours": "elapsed"}
    assert tonnes(read(text, {"When": "Date_UTC", "ZD": "Zone_Description", "Rate": rate})) == [23, 0]


def test_each_rate_is_proposed_with_its_own_hours():
    text = (
        "When,Steaming time,DG1 run hrs,DG2 run hrs,ME (t/day),DG1 (kg/h),DG2 (kg/h),Boiler (kg/h)\n1,2,3,4,5,6,7,8\n"
    )
    columns = {"ME (t/day)": ME, "DG1 (kg/h)": "AE_Consumption_MGO", "DG2 (kg/h)": "AE_Consumption_MGO"}
    columns["Boiler (kg/h)"] = "Boiler_Consumption_MGO"
    mapping, questions = proposed(text, columns)
    assert [mapping.columns[head].hours for head in columns] == [
        "Steaming time",
        "DG1 run hrs",
        "DG2 run hrs",
        "elapsed",
    ]
    assert [question.split(" is ")[0] for question in questions] == ['"Boiler (kg/h)"']


def test_a_volume_takes_the_density_and_temperature_of_its_row(read):
    text = "When,Used,Rho,T (F)\n2025-03-01 12:00,0,,\n2025-03-02 12:00,10,991,212\n2025-03-03 12:00,10,0.95,59\n"

    def volume(text=text, **settings):
        return read(text, {"When": "Date_UTC", "Used": {"column": ME, "unit": "m3", "density": "Rho", **settings}})

    assert tonnes(volume()) == approx([0, 9.91, 9.5])
    assert tonnes(volume(temperature="T (F)")) == approx([0, 9.91 * table_54b(991, 100), 9.5])
    assert tonnes(volume(text.replace("991", ""), density_t_m3=0.9)) == approx([0, 9, 9.5])
    for density in ("", "12.4", "-999"):
        assert "row 3, Rho" in refusal(volume(text.replace("991", density)))
    assert "row 3, T (F)" in refusal(volume(text.replace("212", ""), temperature="T (F)"))


def test_a_volume_is_proposed_with_the_density_of_its_own_fuel():
    columns = {"ME HFO (m3)": ME, "AE MGO (l)": "AE_Consumption_MGO"}
    text = "ME HFO (m3),AE MGO (l),HFO density @15C,HFO temp,Sea temp,Sea water density\n1,2,3,4,5,6\n"
    mapping, (question,) = proposed(text, columns)
    heavy = mapping.columns["ME HFO (m3)"]
    assert (heavy.density, heavy.temperature, mapping.columns["AE MGO (l)"].density) == (
        "HFO density @15C",
        "HFO temp",
        "",
    )
    assert '"AE MGO (l)"' in question


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("1073 cm", "1073", "cm"),
        ("21,4MT", "21,4", "t"),
        ("1 234.5 m³", "1 234.5", "m3"),
        ("(0.5)", "-0.5", ""),
        ("(0.5) m", "-0.5", "m"),
        ("(1,200 kg)", "-1,200", "kg"),
        ("3.5-", "-3.5", ""),
        ("1d 2h 30m", "1590", "min"),
        *[(text, text, "") for text in ("21 mt?", "(-3)", "1e5", "12 apples", "5-6", "(note)")],
    ],
)
def test_a_cell_may_hold_a_unit_or_brackets(text, number, unit):
    assert split_quantity(text) == (number, unit)


def log_of(*cells, head=ME):
    return f"Date_UTC,Time_UTC,Event,Distance,{head}\n" + "".join(
        f"2025-03-0{day},12:00,Noon,0,{cell}\n" for day, cell in enumerate(cells, 1)
    )


def test_units_may_differ_within_a_column(read):
    assert tonnes(read(log_of("21.4 mt", "500 kg", "0", ""))) == [21.4, 0.5, 0, None]
    assert tonnes(read(log_of("21.4 mt", "20"))) == [21.4, 20]
    assert tonnes(read(log_of("1.5 t", "600", head="Used"), {"Used": {"column": ME, "unit": "kg"}})) == [1.5, 0.6]
    assert "row 3" in refusal(read(log_of("500 kg", "600")))
    assert "cannot become t" in refusal(read(log_of("5 cm")))
    assert "density_t_m3" in refusal(read(log_of("5 m3")))
    assert "Set hours" in refusal(read(log_of("5 t/day")))


def test_a_row_with_no_date_is_not_taken_for_a_remark_because_of_its_unit(read):
    assert "row 3" in refusal(read(log_of("20") + ",,,,21 mt\n"))


def test_a_workbooks_numbers_do_not_take_the_mark_of_a_cell_with_a_unit(read):
    rows = table(log_of(0, 0))
    rows[1][-1], rows[2][-1] = "921,4 mt", 1.234
    assert tonnes(read(workbook(A=rows))) == [921.4, 1.234]


def test_soundings_and_trims_may_have_units_and_brackets(read):
    text = "Date_UTC,Time_UTC,Tank,Fuel_Type,Sounding,Trim\n"
    cells = read(text + "2025-03-01,12:00,1,HFO,2.76 m,(0.5) m\n2025-03-02,12:00,1,HFO,35 cm,40 cm\n")
    assert (tonnes(cells, "Sounding_cm"), tonnes(cells, "Trim_m")) == ([276, 35], [-0.5, 0.4])


def test_fuel_that_is_all_in_brackets_is_proposed_as_a_deduction(read):
    text = log_of("0", "(20.5)", "(21)", head="Used")
    mapping, _ = proposed(text, {"Used": ME})
    assert tonnes(read(text, mapping.columns)) == [0, 20.5, 21]
    assert 'sign = "reversed"' in refusal(read(text, {"Used": ME}))
    assert tonnes(read(log_of("20", "(1)"))) == [20, -1]
    assert proposed(log_of("20", "(1)", head="Used"), {"Used": ME})[0].columns["Used"].sign == ""
