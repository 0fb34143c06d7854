"""A ship-tracking file: how it is read, and what it says of the reported calls and distances."""

import io
import json
from dataclasses import asdict, replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from mrv.errors import InputError
from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from mrv.sample.single import IMO, write_sample
from mrv.sample.track import track_csv
from mrv.times import moment
from mrv.verification.tracking import compare_track, read_track
from tests.support.faults import assert_fault
from tests.support.ships import arrival, at, delivery, departure, event, report_of

HEAD = "timestamp,lat,lon,sog"
NOON, ONE = datetime(2025, 3, 13, 12), datetime(2025, 3, 13, 13)
ROTTERDAM, IMMINGHAM, MIDWAY, CALAIS = (51.98, 4.07), (53.64, -0.18), (52.81, 1.945), (50.97, 1.85)
CROSSING_NM = 184


def read(*lines):
    return read_track("\n".join(lines).encode(), "ais.csv", IMO)


def first_fault(*lines):
    with pytest.raises(InputError) as refused:
        read(*lines)
    return refused.value.faults[0]


@pytest.mark.parametrize(
    "text",
    [
        "MMSI,BaseDateTime,LAT,LON,SOG\n1,2025-03-13T12:00:00,52.5,-3,12\n1,2025-03-13T13:00:00,52.7,-3,12",
        "Time (UTC)\tLatitude\tLong\tSpeed [kn]\n1741867200\t52.5\t-3\t12\n1741870800000\t52.7\t-3\t12",
        "date;time;lat;lon;speed\n2025-03-13;12:00;52,5;-3,0;12\n2025-03-13;13:00;52,7;-3;12,0",
        "# Timestamp,Latitude,Longitude,SOG\n13/03/2025 12:00:00,52.5,-3,12\n13/03/2025 13:00:00,52.7,-3,12",
        f"{HEAD}\n3/13/2025 12:00,52°30'N,3 00.0 W,12\n3/13/2025 13:00,52°42.0'N,357,12",
        f"{HEAD}\n2025-03-13T15:00:00+02:00,52.7,-3,12\n2025-03-13 12:00:00,52.5,-3,12",
        f"{HEAD}\n2025-03-13 12:00:00 UTC,52.5,-3,12\n2025-03-13T13:00:00.000Z,52.7,-3,12",
    ],
)
def test_the_usual_exports_give_the_same_track(text):
    track = read(text)
    assert track.time.tolist() == [NOON, ONE]
    assert track.latitude_deg == pytest.approx([52.5, 52.7])
    assert (track.longitude_deg.tolist(), track.speed_kn.tolist(), track.notes) == ([-3, -3], [12, 12], ())


def test_a_workbook_is_read_and_its_other_sheets_are_named():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        pd.DataFrame({"About": ["An export"]}).to_excel(book, sheet_name="Cover", index=False)
        fixes = {"Date": [datetime(2025, 3, 13)] * 2, "Time": ["12:00", "13:00"], "Lat": [52.5, 52.7], "Lon": 3}
        pd.DataFrame(fixes).to_excel(book, sheet_name="Track", index=False)
    track = read_track(content.getvalue(), "lrit.xlsx", IMO)
    assert track.time.tolist() == [NOON, ONE]
    assert "[Cover] is skipped" in track.notes[0]
    assert "no speed" in track.notes[1]


@pytest.mark.parametrize(
    ("line", "row", "column", "telling_part"),
    [
        ("03/04/2025 12:00,52,3,0", 3, "timestamp", "month first"),
        ("2025-03-13,52,3,0", 3, "timestamp", '"2025-03-13"'),
        ("now,52,3,0", 3, "timestamp", '"now"'),
        ("2025-02-30 12:00,52,3,0", 3, "timestamp", '"2025-02-30 12:00"'),
        ("2025-03-13 13:00,north,3,0", 3, "lat", '"north"'),
        ("2025-03-13 13:00,120,3,0", 3, "lat", '"120"'),
        ("2025-03-13 13:00,52,3,fast", 3, "sog", '"fast"'),
        ("2025-03-13 13:00,52,5,3,0", 3, "", "5 cells"),
        ("2025-03-13 13:00,91,181,0", None, "", "usable positions"),
    ],
)
def test_a_bad_cell_is_refused_by_row_and_column(line, row, column, telling_part):
    assert_fault(first_fault(HEAD, "2025-03-13 12:00,52,3,0", line), ("ais.csv", row, column), telling_part)


@pytest.mark.parametrize(
    ("text", "row", "telling_part"),
    [("", 1, "LAT"), ("lat,lon\n1,2", 1, "Timestamp"), (HEAD, None, "usable positions")],
)
def test_a_file_that_holds_no_track_is_refused(text, row, telling_part):
    assert_fault(first_fault(text), ("ais.csv", row, ""), telling_part)


def test_what_is_skipped_is_said():
    rows = [f"2025-03-13 {hour:02}:00,{52 + hour / 5},3,12" for hour in range(10)]
    rows[2], rows[4] = "2025-03-13 02:00,91,181,12", "2025-03-13 04:00,12,100,12"
    rows[6] = "2025-03-13 06:00,53.2,3,102.3"
    track = read(HEAD, *rows, rows[0], ",52,3,12")
    assert [time.hour for time in track.time.tolist()] == [0, 1, 3, 5, 6, 7, 8, 9]
    assert np.flatnonzero(np.isnan(track.speed_kn)).tolist() == [4]
    assert [note.split(" is ")[0] for note in track.notes] == ["Row 13", "Row 4", "Row 6", "Row 12", "The speed"]


def test_speeds_in_another_unit_are_not_used():
    track = read(HEAD, "2025-03-13 12:00,52.5,3,120", "2025-03-13 13:00,52.7,3,120")
    assert "10.0 times" in track.notes[0]


def test_only_our_ship_is_taken_from_a_file_of_several():
    ours = [f"IMO{IMO},1,2025-03-13 12:00,52,3,0", ",1,2025-03-13 13:00,52,3,0"]
    others = ["IMO7654321,2,2025-03-13 12:30,10,3,0", ",2,rubbish,10,3,0"]
    assert read(f"IMO,MMSI,{HEAD}", *ours, *others).time.tolist() == [NOON, ONE]
    assert str(IMO) in first_fault(f"IMO,MMSI,{HEAD}", *others).cause
    assert "2 ships" in str(first_fault(f"MMSI,{HEAD}", "1,2025-03-13 12:00,52,3,0", "2,2025-03-13 13:00,52,3,0"))


def sailed(*waypoints, every="1h", without=None):
    """A track through (day and time in March 2025, position)."""
    times = pd.to_datetime([f"2025-03-{time}" for time, _ in waypoints])
    fixes = pd.date_range(times[0], times[-1], freq=every)
    if without:
        fixes = fixes[(fixes <= f"2025-03-{without[0]}") | (fixes >= f"2025-03-{without[1]}")]
    north, east = (
        np.interp(fixes.as_unit("s").asi8, times.as_unit("s").asi8, axis)
        for axis in zip(*(place for _, place in waypoints), strict=True)
    )
    return read(pd.DataFrame({"time": fixes, "lat": north, "lon": (east + 180) % 360 - 180}).to_csv(index=False))


CROSSING = [("01 00:00", ROTTERDAM), ("01 16:00", IMMINGHAM), ("02 16:00", IMMINGHAM), ("03 08:00", ROTTERDAM)]
HALTED = [CROSSING[0], ("01 05:00", MIDWAY), ("01 11:00", MIDWAY), *CROSSING[1:]]


def crossing(nm=CROSSING_NM, port="GBIMM", arrives="01 16:00", leaves="02 16:00", rows=(), ship=None, **cells):
    log = [
        departure("2025-03-01 00:00", "NLRTM", port, cargo=100),
        *rows,
        arrival(f"2025-03-{arrives}", port, nm=nm, ME=10, **cells),
        departure(f"2025-03-{leaves}", port, "NLRTM", cargo=0),
        arrival("2025-03-03 08:00", "NLRTM", nm=CROSSING_NM, ME=10),
    ]
    return report_of(log=log, ship=ship)


def stay_at(comparison, port="GBIMM"):
    return next(stay for stay in comparison.stays if stay.port == port)


@pytest.mark.parametrize(
    ("nm", "track", "verdict"),
    [
        (184, {}, "agrees"),
        (184, {"every": "1min"}, "agrees"),
        (205, {}, "differs"),
        (165, {}, "differs"),
        (184, {"every": "4h"}, "agrees"),
        (205, {"every": "4h"}, "not covered"),
        (165, {"every": "4h"}, "differs"),
        (400, {"without": ("01 02:00", "01 14:00")}, "not covered"),
        (100, {"without": ("01 02:00", "01 14:00")}, "differs"),
    ],
)
def test_gaps_and_sparse_positions_give_only_a_lower_bound(nm, track, verdict):
    voyage = compare_track(crossing(nm), sailed(*CROSSING, **track)).voyages[0]
    assert (voyage.number, voyage.verdict, voyage.tracked_nm) == (1, verdict, pytest.approx(CROSSING_NM, abs=1))


def test_totals_leave_out_a_voyage_that_is_not_covered():
    totals = compare_track(crossing(400), sailed(*CROSSING, without=("01 02:00", "01 14:00"))).totals
    assert (totals.voyages, totals.reported_nm) == (1, CROSSING_NM)


def test_the_date_line_is_crossed_by_the_short_way():
    log = [departure("2025-03-01 00:00", "FJSUV", "WSAPW"), arrival("2025-03-01 10:00", "WSAPW", nm=120, ME=9)]
    comparison = compare_track(report_of(log=log), sailed(("01 00:00", (0.1, 179)), ("01 10:00", (0.1, 181))))
    assert (comparison.voyages[0].tracked_nm, comparison.voyages[0].in_scope) == (pytest.approx(120, abs=0.1), False)


@pytest.mark.parametrize(
    ("log", "track", "verdict", "words"),
    [
        ({}, {}, "confirmed", "from 1 Mar 2025 16:00 to 2 Mar 2025 16:00"),
        ({"arrives": "01 17:30"}, {}, "confirmed", "at Immingham (GBIMM)"),
        ({"arrives": "01 22:00"}, {}, "times differ", "6 h before the reported arrival"),
        ({"arrives": "01 22:00", "Time_Elapsed_Anchoring": 6}, {}, "confirmed", "at Immingham (GBIMM)"),
        ({"leaves": "02 22:00"}, {}, "times differ", "before the reported departure"),
        ({"arrives": "01 04:00", "leaves": "01 10:00"}, {}, "times differ", "instead"),
        ({}, {"without": ("01 10:00", "02 22:00")}, "not covered", "too few positions"),
        ({}, {"without": ("01 18:00", "02 22:00")}, "not covered", "less than half"),
    ],
)
def test_a_stay_is_judged_by_the_stop_in_the_track(log, track, verdict, words):
    comparison = compare_track(crossing(**log), sailed(*CROSSING, **track))
    assert (stay_at(comparison).verdict, comparison.unreported_stops) == (verdict, ())
    assert words in stay_at(comparison).message


def test_a_stay_that_the_ship_sailed_through_is_named():
    track = sailed(("01 00:00", ROTTERDAM), ("03 08:00", (62, 2)))
    assert stay_at(compare_track(crossing(), track)).verdict == "moving"


def test_a_trip_made_during_a_reported_stay_is_named():
    trip = [("01 19:00", IMMINGHAM), ("02 01:00", MIDWAY), ("02 06:00", MIDWAY), ("02 12:00", IMMINGHAM)]
    comparison = compare_track(crossing(), sailed(*CROSSING[:2], *trip, *CROSSING[2:]))
    assert "left the port" in stay_at(comparison).message
    assert [stop.hours for stop in comparison.unreported_stops] == [5]


@pytest.mark.parametrize(("port", "verdict"), [("FRCQF", "confirmed"), ("FR", "confirmed"), ("GBDVR", "elsewhere")])
def test_a_port_across_a_narrow_strait_is_another_port(port, verdict):
    track = sailed(CROSSING[0], ("01 16:00", CALAIS), ("02 16:00", CALAIS), CROSSING[-1])
    assert stay_at(compare_track(crossing(port=port), track), port).verdict == verdict


@pytest.mark.parametrize(
    ("log", "hours"),
    [
        ({}, [6]),
        ({"Time_Elapsed_Anchoring": 1}, [6]),
        ({"Time_Elapsed_Anchoring": 6}, []),
        ({"Time_Elapsed_Drifting": 5}, []),
        ({"rows": [event("2025-03-01 05:00", "Begin Anchoring"), event("2025-03-01 11:00", "End Anchoring")]}, []),
    ],
)
def test_reported_anchoring_and_drifting_are_no_finding(log, hours):
    assert [stop.hours for stop in compare_track(crossing(**log), sailed(*HALTED)).unreported_stops] == hours


def test_a_ship_outside_the_regulation_is_still_compared():
    report = crossing(ship={"gross_tonnage": 3000})
    voyages = compare_track(report, sailed(*CROSSING)).voyages
    assert report.account is None
    assert [(voyage.verdict, voyage.in_scope) for voyage in voyages] == [("agrees", None)] * 2


def test_a_track_of_another_year_proves_nothing():
    comparison = compare_track(crossing(), read(HEAD, "2024-03-01 00:00,52,3,0", "2024-03-01 06:00,52,3,0"))
    assert {line.verdict for line in (*comparison.voyages, *comparison.stays)} == {"not covered"}
    assert (comparison.coverage_pct, comparison.totals.tracked_nm, comparison.discrepancies) == (0, None, 0)
    assert "no position in the period" in comparison.notes[-1]


def test_a_schedule_is_compared_by_its_total_and_its_ports():
    route = {"First_Day": "2025-01-01", "Last_Day": "2025-12-31", "Voyage_From": "NLRTM", "Voyage_To": "BEANR"}
    route |= {"Distance_nm": 100, "Hours_At_Sea": 8, "Voyages": 365, "Total_Cargo": 1000}
    report = report_of(
        start="2025-03-01",
        end="2025-03-03",
        ship={"type": "ro_ro_ship", "plan": {"per_voyage_exemption": True}},
        log=[at(f"{year}-01-01 00:00", Event="Stocktake", HFO_ROB=500) for year in (2025, 2026)],
        bunkers=[delivery("2025-06-01 12:00", "HFO", 3500)],
        schedule=[route],
    )
    comparison = compare_track(report, sailed(*CROSSING))
    (total,), (stop,) = comparison.voyages, comparison.unreported_stops
    assert (comparison.by_schedule, comparison.stays) == (True, ())
    assert (total.number, total.reported_nm, total.verdict) == (None, pytest.approx(200), "differs")
    assert (stop.nearest_port[:2], stop.in_eea) == ("GB", False)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    write_sample(folder)
    records = read_folder(folder)
    return records, read_track(track_csv(records), "ais.csv", IMO), make_report(records, reporting_period(2025)).ledger


def with_log(sample, log):
    records, track, _ = sample
    return compare_track(make_report(replace(records, log=log), reporting_period(2025)), track)


def test_a_clean_sample_ship_agrees_with_her_track_in_plain_values(sample):
    comparison = with_log(sample, sample[0].log)
    assert {line.verdict for line in (*comparison.voyages, *comparison.stays)} == {"agrees", "confirmed"}
    assert (comparison.discrepancies, comparison.notes, comparison.coverage_pct) == (0, (), pytest.approx(100))
    assert 0 < comparison.totals.difference_pct < 1
    assert comparison.voyages[0].start == datetime(2025, 1, 1)
    assert comparison.voyages[-1].end <= datetime(2026, 1, 1) < comparison.last
    assert "np." not in repr(comparison)
    assert "Timestamp" not in repr(comparison)
    json.dumps(asdict(comparison), allow_nan=False, default=datetime.isoformat)


def test_a_distance_overstated_by_a_tenth_is_named(sample):
    log, voyages = sample[0].log, sample[2].voyages
    on_it = (log.time > voyages.start[5]) & (log.time <= voyages.end[5])
    comparison = with_log(sample, log.assign(Distance=log.Distance.mask(on_it, log.Distance * 1.1)))
    (line,) = (line for line in comparison.voyages if line.verdict != "agrees")
    assert (line.number, line.verdict, line.difference_pct) == (6, "differs", pytest.approx(10.5, abs=1))


def test_a_hidden_call_is_named_with_its_port(sample):
    log, stays = sample[0].log, sample[2].stays
    stays = stays.take(stays.port == "ESLPA")
    departure_time = moment(stays.departure[0])
    in_port = log.time.between(stays.arrival[0], departure_time)
    # With its ports, its cargo or its draughts, the log itself would still show the call.
    events = log.Event.mask(in_port, "Noon")
    hidden = {"Voyage_From": "", "Voyage_To": log.Voyage_To.where(events == "Arrival", ""), "Cargo_Mt": 30000.0}
    comparison = with_log(sample, log.assign(Event=events, Draft_Actual_Fore="", Draft_Actual_Aft="", **hidden))
    (stop,) = comparison.unreported_stops
    assert (stop.nearest_port, stop.in_eea, comparison.discrepancies) == ("ESLPA", True, 1)
    assert stop.start < departure_time <= stop.end + pd.Timedelta(hours=1)


def test_a_wrong_port_is_named_with_the_right_one(sample):
    comparison = with_log(sample, sample[0].log.replace({"Voyage_From": "ESLPA", "Voyage_To": "ESLPA"}, "MACAS"))
    wrong = [stay for stay in comparison.stays if stay.verdict != "confirmed"]
    assert {(stay.port, stay.verdict) for stay in wrong} == {("MACAS", "elsewhere")}
    assert "(ESLPA)" in wrong[0].message
    assert comparison.discrepancies == len(wrong)
