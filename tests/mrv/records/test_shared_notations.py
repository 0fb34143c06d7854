"""Sheets and tracking files read positions and dates by the same rules."""

from datetime import datetime

import pytest
from pytest import approx

from mrv.errors import InputError
from mrv.records.notation.positions import LATITUDE, position_cells
from mrv.verification.track_file import read_track


def track_of(*rows):
    return read_track("\n".join(["timestamp;lat;lon", *rows]).encode(), "ais.csv", 1234567)


def refused_cells(*rows):
    with pytest.raises(InputError) as refusal:
        track_of(*rows)
    return [(fault.row, fault.column) for fault in refusal.value.faults]


@pytest.mark.parametrize(
    "text",
    ["51.5S", "51,5° S", "S 51 30", "51°30.0'S", "51-30 s", "5130S", "51.0 30.0 S", "51°29'59.9999999\"S", "-51 30"],
)
def test_a_sheet_and_a_track_read_the_same_position(text):
    assert position_cells(text, LATITUDE) == ("51", "30", "S")
    track = track_of(f"2025-03-13 12:00;{text};3", "2025-03-13 13:00;-51.4;3")
    assert track.latitude_deg.tolist() == approx([-51.5, -51.4])


@pytest.mark.parametrize("text", ["51 60 N", "51 30 60 N", "51 30 E", "N 51 30 S", "51 30", "51.5 30 N", "30' N"])
def test_both_refuse_a_position_that_could_be_misread(text):
    with pytest.raises(ValueError, match=r"latitude|N or S"):
        position_cells(text, LATITUDE)
    assert refused_cells(f"2025-03-13 12:00;{text};3", "2025-03-13 13:00;51.4;3") == [(2, "lat")]


def test_only_a_track_may_give_91_degrees_for_no_position():
    with pytest.raises(ValueError, match="90°"):
        position_cells("91N", LATITUDE)
    track = track_of("2025-03-13 11:00;91N;3", "2025-03-13 12:00;51.5;3", "2025-03-13 13:00;51.4;3")
    assert track.latitude_deg.tolist() == [51.5, 51.4]


def test_a_track_takes_the_order_of_day_and_month_from_its_whole_column():
    track = track_of("12.03.2025 23:30;51.5;3", "13.03.2025 00:30;51.4;3")
    assert track.time.tolist() == [datetime(2025, 3, 12, 23, 30), datetime(2025, 3, 13, 0, 30)]


def test_a_date_in_the_other_order_than_the_rest_of_a_track_is_refused():
    rows = ["13/03/2025 12:00;51.5;3", "14/03/2025 12:00;51.4;3", "03/15/2025 12:00;51.3;3"]
    assert refused_cells(*rows) == [(4, "timestamp")]
