"""An impossible value is refused on its column, an unusual one needs a remark, and a correct one passes."""

import pytest

from fleet.access import access_to
from fleet.errors import Problem, RefusedError, UnusualError
from fleet.ships.services import add_ship
from mrv.checks.entry import findings_on
from tests.support import lng, tanks
from tests.support.daily import day, voyage
from tests.support.entering import send, typed
from tests.support.importing import ME, burnt_t
from tests.support.ships import PARTICULARS, arrival, at, delivery, departure, event, write_ship
from tests.support.stored import IMO, import_folder, person, stored_ship
from voyages.models import Record
from voyages.records.services import enter

pytestmark = pytest.mark.django_db


def position(latitude, minutes=0):
    north = {"Latitude_Degree": latitude, "Latitude_Minutes": minutes, "Latitude_North_South": "N"}
    return north | {"Longitude_Degree": 10, "Longitude_Minutes": 0, "Longitude_East_West": "W"}


NOON = event(day(7), nm=300, ME=20, **position(40))


def ship(**folder):
    stored_ship(**folder)
    return access_to(person("office"), IMO)


@pytest.fixture
def access():
    return ship(log=voyage({"HFO_ROB": 150}, *[{"ME": 20} | position(45)] * 7)[:-1])


def refusal(access, *rows, table="log"):
    with pytest.raises(RefusedError) as refused:
        send(access, *rows, table=table)
    return refused.value


IMPOSSIBLE = [
    (ME, "-500"),
    (ME, "20 t"),
    (ME, "200"),
    ("Distance", "3000"),
    ("Distance_Ice", "301"),
    ("Time_Elapsed_Anchoring", "25"),
    ("HFO_ROB", "90000"),
    ("Cargo_Mt", "700000"),
    ("Latitude_Degree", "91"),
    ("Longitude_Minutes", "61"),
    ("Wind_Force_Bft", "13"),
    ("Wind_Force_Bft", "gale"),
    ("Voyage_To", "#REF!"),
    ("Date_UTC", "2025-02-30"),
    ("Date_UTC", "2098-01-01"),
    ("Time_UTC", ""),
    ("Remarks", "a\0b"),
]


def test_an_impossible_value_is_refused_on_its_column_whatever_the_remark(access):
    for column, value in IMPOSSIBLE:
        error = refusal(access, NOON | {"Remarks": "Sure", column: value})
        assert type(error) is RefusedError
        assert [(problem.field, problem.row) for problem in error.problems] == [(column, 0)]


def test_a_negative_consumption_that_corrects_an_earlier_report_is_taken(access):
    assert send(access, NOON | {ME: "-1"})[0].cells[ME] == "-1"


def test_there_is_no_position_beyond_the_pole(access):
    assert [problem.field for problem in refusal(access, NOON | position(90, 30)).problems] == ["Latitude_Minutes"]


def test_an_empty_record_and_an_unknown_table_are_refused(access):
    assert [problem.field for problem in refusal(access, {}).problems] == ["Date_UTC", "Time_UTC"]
    assert '"noon"' in str(refusal(access, NOON, table="noon"))


@pytest.fixture
def shown(monkeypatch):
    """The findings that the checks gave on the records that were sent last."""
    findings = []

    def recording(ledger, entered, stored_fit):
        by_record = findings_on(ledger, entered, stored_fit)
        findings[:] = [finding for of_record in by_record.values() for finding in of_record]
        return by_record

    monkeypatch.setattr("voyages.store.assessing.findings_on", recording)
    return findings


# Each case has the changed cells, the check that finds them, and the field that the form marks.
UNUSUAL = [
    ({ME: 2}, "fuel-unexpected", ME),
    ({"Latitude_North_South": "S"}, "position-jump", "Latitude_North_South"),
    ({"HFO_ROB": 28}, "stock-balance", ""),
    ({"HFO_ROB": 400}, "stock-balance", ""),
    ({"Date_UTC": "2024-03-08"}, "date-mistyped", "Date_UTC"),
    ({"Date_UTC": "2025-02-17"}, "record-gap", "Date_UTC"),
    ({ME: 38}, "stock-below-zero", ""),
]


def test_an_unusual_value_is_saved_only_with_a_remark(access, shown):
    for cells, check, field in UNUSUAL:
        error = refusal(access, NOON | cells)
        assert type(error) is UnusualError
        assert (check, field) in [(finding.check, finding.column) for finding in shown]
        assert [problem.field for problem in error.problems] == [finding.column for finding in shown]
    assert send(access, NOON | {ME: 2, "HFO_ROB": 400, "Remarks": "Checked"})[0].pk


def test_a_misspelt_column_needs_a_remark(access):
    error = refusal(access, NOON | {"Cargo_Totl_TEU": 5})
    assert (type(error), [problem.field for problem in error.problems]) == (UnusualError, ["Cargo_Totl_TEU"])


def test_the_message_on_a_stock_that_rises_asks_for_the_delivery_note(access):
    assert "enter the delivery note first" in str(refusal(access, NOON | {"HFO_ROB": 400}))


def test_a_forms_own_doubt_needs_a_remark_too(access):
    with pytest.raises(UnusualError, match="Short delivery"):
        enter(access, [typed(NOON)], origin="form", doubts=[Problem("Short delivery")])


def test_an_earlier_mistake_does_not_hold_up_a_correct_report():
    access = ship(log=voyage({}, {"ME": -5, "nm": 3000}, {"ME": 20})[:-1])
    assert send(access, event(day(2), nm=300, ME=20))[0].pk


def test_a_sounding_beyond_the_tanks_table_is_refused():
    error = refusal(
        ship(**tanks.folder([tanks.sounding(day(0), 400)])), tanks.sounding(day(1), 1001), table="soundings"
    )
    assert [problem.field for problem in error.problems] == ["Sounding_cm"]


def sounded_at_sea():
    return ship(**tanks.folder([tanks.sounding(day(0), 400)]) | {"log": voyage({}, {"ME": 20}, {"ME": 20})[:-1]})


def test_soundings_may_come_before_the_report_of_their_time():
    access = sounded_at_sea()
    send(access, tanks.sounding(day(2), 358), table="soundings")
    send(access, event(day(2), nm=300, ME=20))
    assert burnt_t() == pytest.approx(42 * tanks.HFO)


def test_the_report_that_follows_a_sounding_is_compared_with_it(shown):
    access = sounded_at_sea()
    send(access, tanks.sounding(day(1, "23:50"), 300), table="soundings")
    refusal(access, event(day(2), nm=300, ME=20))
    assert [(finding.check, finding.reported) for finding in shown] == [
        ("stock-balance", pytest.approx(300 * tanks.HFO))
    ]


def test_the_first_delivery_of_a_fuel_is_unusual_only_if_later_reports_know_nothing_of_it(access, shown):
    refusal(access, delivery(day(2), "MDO", 50), table="bunkers")
    assert [finding.check for finding in shown] == ["delivery-unused"]
    assert send(access, delivery(day(6, "08:00"), "MDO", 50), table="bunkers")[0].pk


def test_an_lng_carrier_may_report_before_the_survey_of_its_loading():
    surveys = [lng.survey(0, "closing", 1780), lng.survey(10, "opening", 2)]
    access = ship(**lng.folder({"boil_off": "ctms"}, ctms=surveys))
    assert send(access, departure(lng.day(11), "NLRTM", "USSAB", **lng.gas(AE=8)))[0].pk


def reading(number, tonnes):
    return "meters", at(day(number), Meter="M", Fuel_Type="HFO", Reading=tonnes)


LEAVES, ARRIVES = departure(day(0), "NLRTM", "DEHAM", cargo=50000), arrival(day(1), "DEHAM", nm=300)
FIRST_RECORDS = {
    "A": (
        {},
        [
            ("bunkers", delivery("2025-02-28 12:00", "HFO", 500)),
            ("log", LEAVES | {"HFO_ROB": 500}),
            ("log", ARRIVES | {"HFO_ROB": 481}),
        ],
    ),
    "B": (
        {"tanks": [{"id": "T1", "table": "T1.csv"}]},
        [
            ("soundings", tanks.sounding(day(0), 400)),
            ("log", LEAVES),
            ("log", ARRIVES),
            ("soundings", tanks.sounding(day(1), 380)),
        ],
    ),
    "C": (
        {"meters": [{"id": "M", "source": "ME", "line": "supply", "unit": "t"}]},
        [("log", LEAVES), reading(0, 100), reading(1, 119), ("log", ARRIVES)],
    ),
}


@pytest.mark.parametrize("method", FIRST_RECORDS)
def test_a_new_ships_first_records_can_be_entered_one_at_a_time(tmp_path, method):
    equipment, rows = FIRST_RECORDS[method]
    import_folder(write_ship(tmp_path, equipment | {"plan": {"method": method}}, {"T1.csv": tanks.BOX}))
    access = access_to(person("office"), IMO)
    for table, row in rows:
        send(access, row, table=table)
    assert burnt_t() == pytest.approx(19)


def test_a_ship_set_up_here_takes_its_first_report_and_checks_it():
    office = person("office")
    add_ship(PARTICULARS, by=office)
    access = access_to(office, IMO)
    assert refusal(access, LEAVES | {"Voyage_From": ""}).problems[0].field == "Voyage_From"
    send(access, LEAVES)
    assert refusal(access, ARRIVES | {"Distance": 3000}).problems[0].field == "Distance"
    assert Record.objects.count() == 1


def test_a_certified_intensity_may_be_negative(access):
    note = delivery(day(6), "BIODIESEL", 50, EU_GHG_Intensity=-15, IMO_GHG_Intensity=-15, Remarks="From manure")
    assert send(access, note, table="bunkers")[0].cells["EU_GHG_Intensity"] == "-15"
