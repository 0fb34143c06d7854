"""The map of a year's voyages."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from mrv.law.sea_routes import direct_nm, port_position
from reports.annual.drilldown import all_legs
from reports.documents.emissions.page import report_html
from reports.documents.maps.drawing import voyage_map
from reports.documents.maps.frame import WIDTH, Frame
from reports.documents.maps.land import is_land
from reports.documents.maps.voyages import sailed, stays_in_doubt
from tests.support.schedules import by_schedule, route
from tests.support.ships import event, report_of, write_ship
from tests.support.stored import IMO, person, stored_ship
from tests.support.trips import trip

SVG = "{http://www.w3.org/2000/svg}"


def noon(time, north, east):
    sides = {"Latitude_North_South": "N" if north >= 0 else "S", "Longitude_East_West": "E" if east >= 0 else "W"}
    return event(time, nm=300, ME=20, Latitude_Degree=abs(north), Longitude_Degree=abs(east), **sides)


def shown(log, year=2025, **folder):
    report = report_of(year, log=log, **folder)
    return sailed(report, report.account)


def passes(track, position, within_nm=150):
    return any(direct_nm(point, position) < within_nm for point in track.positions)


def is_painted(path, x, y):
    """By the even-odd rule, as the path is filled."""
    crossings = 0
    for ring in path.split("z")[:-1]:
        points = np.array(re.findall(r"-?\d+", ring), float).reshape(-1, 2).cumsum(axis=0)
        for (x0, y0), (x1, y1) in zip(points, np.roll(points, -1, axis=0), strict=True):
            crossings += (y0 > y) != (y1 > y) and x < x0 + (x1 - x0) * (y - y0) / (y1 - y0)
    return crossings % 2 == 1


LAND = [(48, 2), (55.7, 37.6), (67, -178), (67, 175), (-25, 135), (40, -100), (58, 14.5), (-75, 100)]
SEA = [(45, -30), (56, 19), (0, 179.9), (0, -179.9), (42, 50.5), (35, 18), (56, 3), (58, -178)]


def test_land_and_sea_are_told_apart_on_both_sides_of_the_date_line():
    assert is_land(*np.array(LAND).T).all()
    assert not is_land(*np.array(SEA).T).any()


@pytest.mark.parametrize(
    "sailed_to",
    [
        [(54, 5), (60, 20)],
        [(-30, -50), (60, 40)],
        [(35, 140), (70, -120)],
        [(70 * (-1) ** n, n * 10) for n in range(-18, 18)],
    ],
)
def test_the_coast_is_drawn_right_in_any_frame(sailed_to):
    frame = Frame.around(sailed_to)
    path, tried = frame.land(), set()
    for position, (x, y) in zip([*LAND, *SEA], frame.points([*LAND, *SEA]), strict=True):
        if 0 < x < WIDTH and 0 < y < frame.height:
            assert is_painted(path, x, y) == (position in LAND), position
            tried.add(position in LAND)
    assert tried == {True, False}


def test_lines_show_the_share_that_the_ets_counts():
    tracks = shown(trip("DEHAM", "NLRTM", "USNYC", "BRSSZ", "ESLPA", "ESBCN")).tracks
    # Between the Canaries and Spain a voyage is exempt.
    assert [track.style for track in tracks] == ["full", "half", "outside", "half", "outside"]


def test_before_the_ets_they_show_the_category():
    result = shown(trip("DEHAM", "NLRTM", "USNYC", "BRSSZ", "ESBCN", year=2022), 2022)
    assert [track.style for track in result.tracks] == ["between", "departing", "outside", "arriving"]
    assert set(result.legend) == {track.style for track in result.tracks}


def test_without_positions_a_voyage_goes_by_sea():
    (track,) = shown(trip("NLRTM", "ITGOA")).tracks
    assert passes(track, (36, -5.5), 60)
    assert (track.positions[0], track.positions[-1]) == (port_position("NLRTM"), port_position("ITGOA"))


@pytest.mark.parametrize(("nm", "way"), [(8300, (30, 32.5)), (11800, (-35, 20))])
def test_the_logged_distance_chooses_between_canal_and_cape(nm, way):
    assert passes(shown(trip("NLRTM", "SGSIN", nm=nm)).tracks[0], way)


def test_logged_positions_are_followed_but_not_over_land_or_out_of_reach():
    log = trip("NLRTM", "ITGOA")
    fixes = [noon("2025-01-08 12:00", 45, -20), noon("2025-01-09 12:00", -45, -20), noon("2025-01-15 12:00", 40, 5)]
    (track,) = shown([log[0], *fixes, *log[1:]]).tracks
    assert passes(track, (45, -20), 1)
    assert passes(track, (36, -5.5), 60)
    assert min(north for north, _ in track.positions) > 30


def test_a_pacific_crossing_is_one_line_in_the_middle_of_the_map():
    (track,) = shown(trip("JPYOK", "USLAX")).tracks
    frame = Frame.around(track.positions)
    x = frame.points(track.positions)[:, 0]
    assert 0 < x[0] < WIDTH / 4 < WIDTH * 3 / 4 < x[-1] < WIDTH
    assert frame.track(track.positions).count("M") == 1


def test_a_ferry_gets_a_close_view_and_one_line():
    result = shown(trip(*["FIHEL", "EETLL"] * 5, nm=45))
    (track,) = result.tracks
    assert (track.count, track.page) == (9, ("voyage", 9))
    assert WIDTH / Frame.around(track.positions).scale < 10


def test_a_port_without_a_position_is_named_unless_the_log_places_it():
    log = trip("NLRTM", "BR", "USNYC")
    drawn = voyage_map(report_of(log=log))
    assert "a port in Brazil" in drawn.note
    assert shown(log).voyages_left_out == 2
    log[1] |= {name: cell for name, cell in noon("2025-01-22 12:00", -24, -46).items() if "itude" in name}
    assert "Brazil" not in voyage_map(report_of(log=log)).note
    assert shown(log).voyages_left_out == 0


def test_a_part_of_the_year_shows_no_position_from_after_its_end():
    log = trip("NLRTM", "USNYC")
    fixes = [noon("2025-01-08 12:00", 48, -15), noon("2025-01-15 12:00", 30, -50)]
    (track,) = shown([log[0], *fixes, *log[1:]], end="2025-01-10").tracks
    assert track.positions[-1] == (48, -15)


def test_a_schedule_shows_its_routes_and_each_has_a_page():
    report = by_schedule([route("DKFRC", "SEGOT"), route("SEGOT", "DKFRC")])
    result = sailed(report, report.account)
    assert [track.style for track in result.tracks] == ["full", "full"]
    assert {stay.port for stay in result.stays if stay.position} == {"DKFRC", "SEGOT"}
    pages = {(leg["kind"], leg["number"]) for leg in all_legs(report)}
    assert {each.page for each in (*result.tracks, *result.stays)} <= pages


def test_a_doubtful_stay_is_marked_and_opens_its_page():
    log = trip("USNYC", "GIGIB", "ITGOA", stops=["GIGIB"])
    assert voyage_map(report_of(log=log)).doubtful == []
    # With no purpose and no cargo figure, the stay is taken as a port of call.
    log[2] |= {"Purposes_Of_Call": "", "Cargo_Mt": ""}
    drawn = voyage_map(report_of(log=log), "/{}/{}/".format)
    links = ElementTree.fromstring(drawn.svg).iter(f"{SVG}a")
    assert [link.get("href") for link in links if link.find("*[@class='doubt']") is not None] == ["/stay/2/"]
    assert [stay.port for stay in drawn.doubtful] == ["GIGIB"]


def test_a_question_on_times_marks_its_stay_only_if_it_is_about_one():
    many = {"topic": "times", "stays": ["a", "b"]}
    assert stays_in_doubt([many]) == set()
    assert stays_in_doubt([many, {"topic": "times", "stays": ["c"]}, {"topic": "port", "stays": ["b", "d"]}]) == set(
        "bcd"
    )


def test_the_pdf_has_the_same_picture_without_links():
    report = report_of(log=trip("DEHAM", "NLRTM", "USNYC"))
    printed, linked = voyage_map(report).svg, voyage_map(report, "/{}/{}/".format).svg
    assert printed in report_html(report)
    assert "href" not in printed
    assert set(re.findall(r' d="[^"]*"', printed)) == set(re.findall(r' d="[^"]*"', linked))
    assert len(linked) < 40_000


@pytest.mark.django_db
def test_everything_on_the_ships_page_opens(client):
    stored_ship(log=trip("USNYC", "GIGIB", "ITGOA", "ESBCN", stops=["GIGIB"]))
    client.force_login(person("office"))
    page = client.get(f"/ships/{IMO}/?year=2025").text
    svg = ElementTree.fromstring(re.search(r'id="map".*?(<svg.*?</svg>)', page, re.DOTALL)[1])
    links = [link.get("href") for link in svg.iter(f"{SVG}a")]
    assert len(links) == 2 + 4
    assert {client.get(link).status_code for link in links} == {200}
    assert not any("style" in element.attrib for element in svg.iter())


def test_a_json_report_loads_nothing_of_the_map(tmp_path):
    folder = write_ship(tmp_path / "ship", log=trip("DEHAM", "NLRTM"))
    command = ["report", folder, "--year", "2025", "--out", tmp_path, "--format", "json"]
    run = subprocess.run([sys.executable, "-X", "importtime", "-m", "mrv", *command], capture_output=True, check=True)
    assert b"reports.documents.emissions.output" in run.stderr
    assert b"reports.documents.maps" not in run.stderr
