"""Ports as people type them."""

import pytest

from mrv.law import current_law
from mrv.law.port_names import port_name_of, ports_named
from mrv.records.formats.loading import read_sheets
from mrv.records.fuels import Fuels
from mrv.records.parsing.proposals import propose
from mrv.records.settings.plan import Plan
from tests.support.ships import arrival, departure, event, findings, report_of


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("ROTTERDAM", "NLRTM"),
        ("Roterdam", "NLRTM"),
        ("Rotterdam Botlek", "NLRTM"),
        ("Port of Rotterdam", "NLRTM"),
        ("Rotterdam (NLRTM)", "NLRTM"),
        ("Le Havre roads", "FRLEH"),
        ("Goteborg", "SEGOT"),
        ("GENOA", "ITGOA"),
        ("BREST", "FRBES"),
        ("Wilhelmshafen", "DEWVN"),
        ("Tanger-Med 2", "MAPTM"),
        ("East Port Said", "EGPSE"),
        ("Cartagena, Spain", "ESCAR"),
        ("Cartagena (Colombia)", "COCTG"),
        ("Norfolk VA", "USORF"),
        ("Cape Town", "ZACPT"),
        ("Singapore", "SGSIN"),
        ("China", "CN"),
    ],
)
def test_a_name_is_matched_as_people_type_it(text, code):
    name = port_name_of(text, among_names=True)
    assert (name.codes[0], name.is_sure, name.is_outside_port) == (code, True, False)


@pytest.mark.parametrize("text", ["Algeciras OPL", "Off Malta", "Suez Canal", "Gibraltar Strait", "Cape of Good Hope"])
def test_a_canal_a_cape_and_the_waters_off_a_port_are_outside_port(text):
    assert port_name_of(text, among_names=True).is_outside_port


def to(name, nm, origin="USHOU", **cells):
    return report_of(
        log=[
            departure("2025-03-01 00:00", origin, name, cargo=50000),
            arrival("2025-03-20 00:00", name, nm=nm, ME=100, **cells),
            departure("2025-03-22 00:00", name, "", AE=2, cargo=0),
        ]
    )


def asked(report):
    return [question for question in report.questions if question.topic == "port"]


@pytest.mark.parametrize(("nm", "code"), [(1600, "COCTG"), (4950, "ESCAR")])
def test_the_distance_sailed_chooses_between_namesakes(nm, code):
    report = to("Cartagena", nm)
    assert (report.ledger.stays.port[-1], asked(report)) == (code, [])


def test_the_position_chooses_between_namesakes():
    position = {"Latitude_Degree": 37, "Latitude_Minutes": 35, "Latitude_North_South": "N"}
    position |= {"Longitude_Degree": 0, "Longitude_Minutes": 59, "Longitude_East_West": "W"}
    report = to("Cartagena", 3000, origin="US", **position)
    assert (report.ledger.stays.port[-1], asked(report)) == ("ESCAR", [])


def test_namesakes_that_nothing_tells_apart_are_a_question_with_both_answers():
    (question,) = asked(to("Cartagena", 3000, origin="US"))
    answers = (question.confirmation, question.other_answer)
    assert {answer.decisions[0].port for answer in answers} == {"COCTG", "ESCAR"}
    assert abs(question.changes["mrv"]) == pytest.approx(100 * 3.114 + 2 * 3.206)


@pytest.mark.parametrize("name", ["Xyzzy", "QQRTM", "TBD", ""])
def test_an_unknown_place_counts_as_in_the_eea_and_is_a_question(name):
    report = to(name, 5000)
    assert [voyage["category"] for voyage in report.mrv["voyages"]] == ["arriving"]
    assert asked(report)[0].changes["mrv"] == pytest.approx(-report.mrv["co2_t"]["total"])
    assert report.as_dict()["standing"]["eu_ets"] == "doubtful"


def test_an_unknown_place_is_outside_the_eea_if_the_ship_cannot_have_sailed_so_far():
    report = to("Xyzzy", 600, origin="AUPHE")
    assert report.mrv["co2_t"]["total"] == 0
    assert len(asked(report)) == 1


def test_a_blank_port_years_ago_leaves_a_later_year_sound():
    log = [
        departure("2018-01-02 00:00", "NLRTM", "", cargo=0),
        arrival("2018-01-03 00:00", "", nm=300, ME=25),
        departure("2018-01-04 00:00", "", "DEHAM", AE=2, cargo=9000),
        arrival("2018-01-05 00:00", "DEHAM", nm=300, ME=25),
        departure("2018-01-06 00:00", "DEHAM", "NLRTM", AE=2, cargo=0),
        arrival("2018-01-07 00:00", "NLRTM", nm=300, ME=25),
        event("2024-12-31 12:00", "Noon port", Time_Since_Previous_Report=61212, AE=100),
        departure("2025-01-01 12:00", "NLRTM", "DEHAM", AE=2, cargo=9000),
        arrival("2025-01-02 12:00", "DEHAM", nm=300, ME=25),
    ]
    report = report_of(log=log)
    assert report.as_dict()["standing"]["eu_ets"] == "sound"
    assert report.mrv["co2_t"]["between"] == pytest.approx(25 * 3.114)
    assert findings(report_of(2018, log=log), "port-missing")


@pytest.mark.parametrize(
    ("name", "code"), [("Las Palmas", "ESLPA"), ("Alexandria", "EGALY"), ("Rauma", "FIRAU"), ("Jurong", "SGJUR")]
)
def test_a_trading_port_is_not_passed_over_for_its_namesake_in_another_country(name, code):
    sheet = read_sheets(f"Date,To,Distance\n2025-03-01,{name},0\n2025-03-02,Hamburg,200\n".encode(), "daily.csv")[0]
    proposed = propose(sheet, Fuels(current_law(), Plan())).ports
    assert proposed["Hamburg"] == "DEHAM"
    assert proposed.get(name, code) == code
    assert ports_named(name)[0] == code
