"""Values as people type them. tests/support/shared_rules.json has further examples, which the scripts run too."""

from functools import partial

import pytest
from django.core.exceptions import ValidationError

from fleet.web import typed
from mrv.law.ports import ENGLISH_NAMES, seaports

latitude, longitude = partial(typed.position, axis="Latitude"), partial(typed.position, axis="Longitude")


def refusal(parse, text):
    with pytest.raises(ValidationError) as refused:
        parse(text)
    return refused.value.messages[0]


@pytest.mark.parametrize(
    ("text", "stored"), [("24,5", "24.5"), ("24.5", "24.5"), (" 0,125 ", "0.125"), ("−1,5", "-1.5"), ("60000", "60000")]
)
@pytest.mark.parametrize("parse", [typed.number, typed.large_number, typed.cargo])
def test_a_decimal_comma_is_as_good_as_a_point(parse, text, stored):
    assert parse(text) == stored


def test_a_comma_that_may_mark_thousands_is_asked_about():
    assert "60000 or 60.000" in refusal(typed.large_number, "60,000")


@pytest.mark.parametrize("text", ["58.500", "58,500"])
def test_a_cargo_is_not_made_a_thousand_times_smaller_by_either_mark(text):
    assert "58500" in refusal(typed.cargo, text)


@pytest.mark.parametrize(("text", "t_m3"), [("991,2", 0.9912), ("0,9912", 0.9912), ("1010", 1.01), ("1,010", 1.01)])
def test_a_density_may_be_in_either_unit(text, t_m3):
    assert float(typed.density_t_m3(text)) == t_m3


@pytest.mark.parametrize(
    ("text", "stored"), [("1430", "14:30"), ("14.30", "14:30"), ("830", "08:30"), ("0000", "00:00"), ("2400", "24:00")]
)
def test_a_time_needs_no_colon(text, stored):
    assert typed.time_of_day(text) == stored


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (longitude, "-0 30", "E or W"),
        (longitude, "0 30 N", "E or W"),
        (latitude, "51.5 N", "degrees, minutes"),
        (latitude, "51 57 18 N", "degrees, minutes"),
        (latitude, "N 51 57 S", "N or S"),
        (latitude, "51 60 N", "60 minutes"),
        (latitude, "90 01 N", "90°"),
        (longitude, "180 00.1 E", "180°"),
    ],
)
def test_a_position_that_could_be_misread_is_refused(parse, text, cause):
    assert cause in refusal(parse, text)


@pytest.mark.parametrize(
    "text",
    ["NLRTM", "nlrtm", "NL RTM", "Rotterdam (NLRTM), Netherlands", "NLRTM Rotterdam, Netherlands", "NLRTM Rotterdam"],
)
def test_a_port_is_found_by_its_code(text):
    assert typed.port(text) == "NLRTM"


@pytest.mark.parametrize(("text", "code"), [("immingham", "GBIMM"), ("Göteborg", "SEGOT"), ("GENOA", "ITGOA")])
def test_a_port_is_found_by_a_name_that_no_other_has(text, code):
    assert typed.port(text) == code


@pytest.mark.parametrize(("text", "code"), [("Portsmouth", "GBPME"), ("Naples", "ITNAP"), ("GHENT", "BEGNE")])
def test_a_name_that_several_ports_have_is_asked_about(text, code):
    assert code in refusal(typed.port, text)


def test_each_english_name_is_that_of_a_listed_seaport():
    assert ENGLISH_NAMES.keys() <= seaports().keys()


@pytest.mark.parametrize("text", ["CORFU", "ro", "Atlantis III"])
def test_a_word_is_not_taken_for_the_code_of_some_other_country(text):
    assert "Choose one from the list" in refusal(typed.port, text)


@pytest.mark.parametrize(("text", "code"), [("NO XYZ", "NOXYZ"), ("NO", "NO")])
def test_an_unlisted_port_is_given_by_its_code_or_its_country(text, code):
    assert typed.port(text) == code
