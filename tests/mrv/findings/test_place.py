"""A place is a file and a row on the command line, and words on a page."""

from datetime import datetime

import pytest

from mrv.findings.place import SET_UP, WHOLE_SHIP, Place
from mrv.records.labels import cell_label, column_label, record_title

NOON = Place("log.csv", 186, datetime(2025, 8, 3, 12), "log", record_title("log", {"Event": "Noon"}))


@pytest.mark.parametrize(
    ("place", "text", "label"),
    [
        (NOON, "log.csv row 186", "Noon report, 3 August 12:00"),
        (Place("log.csv", 1), "log.csv row 1", "log.csv row 1"),
        (Place("old.xlsx"), "old.xlsx", "old.xlsx"),
        (SET_UP, "ship.toml", "The ship's set-up"),
        (WHOLE_SHIP, "", ""),
    ],
)
def test_a_place_has_a_text_and_a_label(place, text, label):
    assert (str(place), place.label) == (text, label)


def test_a_record_is_known_by_its_file_and_row_alone():
    assert {NOON: "found"}[Place("log.csv", 186)] == "found"
    assert Place("log.csv", 187) != NOON


@pytest.mark.parametrize(
    ("table", "cells", "title"),
    [
        ("log", {"Event": "Noon Report"}, "Noon Report"),
        ("log", {}, "Event report"),
        ("log", {"Event": "BOSP"}, "Start of sea passage"),
        ("bunkers", {"BDN_Number": "4711"}, "Delivery note 4711"),
        ("outages", {"Tank": "T1"}, "Outage of T1"),
    ],
)
def test_a_record_is_named_after_its_event_or_its_instrument(table, cells, title):
    assert record_title(table, cells) == title


@pytest.mark.parametrize(
    ("column", "label"),
    [
        ("ME_Consumption_HFO", "Main engine, HFO (t)"),
        ("ae_2_consumption_M", "Generators no. 2, methanol (t)"),
        ("DPP_Cargo_Pump_Consumption_MDO", "Cargo pumps, MDO (t)"),
        ("ME_Consumption_BDN_2", "Main engine, fuel 2 by delivery note (t)"),
        ("HFO_ROB", "On board, HFO (t)"),
        ("Distance", "Distance (nm)"),
        ("Own_Column", "Own Column"),
    ],
)
def test_a_column_has_a_plain_label(column, label):
    assert column_label(column) == label


@pytest.mark.parametrize(
    ("text", "column", "label"),
    [
        ("NLRTM", "Voyage_To", "Rotterdam (NLRTM)"),
        ("EOSP", "Event", "End of sea passage"),
        ("NLRTM", "Remarks", "NLRTM"),
    ],
)
def test_a_port_or_an_event_in_a_cell_is_shown_in_words(text, column, label):
    assert cell_label(text, column) == label
