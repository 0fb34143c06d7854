"""A file corrects what it speaks of and nothing else, and an older file corrects nothing."""
# ruff: noqa: F811

import pytest
from django.urls import reverse

from fleet.models import Ship
from tests.support import tanks
from tests.support.daily import day, voyage
from tests.support.importing import (
    LOG,
    ME,
    access,  # noqa: F401
    burnt_t,
    corrected,
    everything,
    mrv,
    run,  # noqa: F401
    with_noon,
)
from tests.support.mapped_sheets import confirm, uploaded
from tests.support.ships import at, delivery, event
from tests.support.stored import IMO
from tests.support.uploading import (
    confirmed,
    files,  # noqa: F401
    sent,
)
from tests.support.web import fields_of, links_of, signed_in
from voyages.models import Record
from voyages.store.drafts import stored_records

pytestmark = pytest.mark.django_db
MAPPING = """
[[mappings]]
name = "Engine room"
table = "log"
[mappings.columns]
Day = "Date_UTC"
Clock = "Time_UTC"
Miles = "Distance"
"Main engine" = "ME_Consumption_HFO"
"""
OWN_SHEET = {"engine.csv": "Day,Clock,Miles,Main engine\n2025-03-04,00:00,300,25\n", "files.toml": MAPPING}


def stored(table="log"):
    return [record.cells for record in Record.objects.filter(table=table, is_withdrawn=False)]


def moved(row, time):
    return row | at(time)


def renamed(row, old, new):
    return {new if name == old else name: value for name, value in row.items()}


def test_a_mapped_sheet_keeps_the_values_that_it_has_no_column_for(run):
    run(log=voyage({}, {"ME": 20}, {"ME": 21}, {"ME": 22, "AE": 2, "HFO_ROB": 900}))
    before = stored()
    assert run(files=OWN_SHEET) == 0
    assert stored() == [*before[:3], before[3] | {ME: "25"}]
    state = everything()
    assert run(files=OWN_SHEET) == 0
    assert everything() == state


def test_an_uploaded_sheet_keeps_them_too_and_its_preview_shows_only_the_change(access, files):
    upload = sent(access.user, files(files=OWN_SHEET), to_ship=True)
    assert [line["cells"] for line in upload.preview["lines"]["changed"]] == [[[ME, "22", "25"]]]
    confirmed(upload)
    assert (stored()[3]["Event"], burnt_t()) == ("Arrival", 66)


def test_an_empty_cell_in_a_column_that_is_there_empties_the_value(run):
    run(log=[row | {"Wind_Force_Bft": 4} for row in LOG])
    run(log=[row | {"Wind_Force_Bft": ""} for row in LOG])
    assert not any("Wind_Force_Bft" in cells for cells in stored())


def test_a_folder_whose_table_lacks_a_stored_column_may_still_be_exported_to(run, tmp_path):
    run(log=[row | {"Wind_Force_Bft": 4} for row in LOG])
    run(log=with_noon(30))
    assert mrv("export", IMO, "--out", tmp_path / "ship") == 0


def test_a_figure_that_moves_to_another_fuels_column_counts_once(access, run, capsys):
    lfo = "ME_Consumption_LFO"
    assert run(log=[renamed(row, ME, lfo) for row in with_noon(23)]) == 2
    assert f"log.csv row 3, {lfo}: the stored record has 20 t in {ME}" in capsys.readouterr().err
    assert run(log=[renamed(row, ME, lfo) for row in LOG]) == 0
    assert [(cells.get(ME), cells.get(lfo)) for cells in stored()[1:]] == [(None, "20"), (None, "21"), (None, "22")]


@pytest.mark.parametrize(
    "rows",
    [
        [LOG[0], moved(LOG[1], day(1, "02:00")), *LOG[2:]],
        [*LOG[:3], moved(LOG[3], day(3, "05:30"))],
        [moved(LOG[3], day(3, "05:30"))],
        [moved(LOG[0], "2025-02-28 22:00"), *LOG[1:]],
        [*LOG[:3], moved(LOG[3], day(4))],
        [LOG[0], moved(LOG[1], day(1, "02:00")) | {"Distance": 320}, *LOG[2:]],
        [moved(LOG[1], day(1, "01:00")) | {"Distance": 310}],
        [moved(row, day(number, "13:00")) for number, row in enumerate(LOG)],
    ],
    ids=["within", "last", "alone", "first", "by a day", "with a figure", "alone with a figure", "another time zone"],
)
def test_a_row_whose_time_was_corrected_is_the_same_record(access, run, capsys, rows):
    assert run(resent=rows) == 0
    assert "correct the time of a stored record: resent.csv row" in capsys.readouterr().out
    assert (Record.objects.count(), burnt_t()) == (4, pytest.approx(63))
    times = {(cells["Date_UTC"], cells["Time_UTC"]) for cells in stored()}
    assert times >= {(row["Date_UTC"], row["Time_UTC"]) for row in rows}
    state = everything()
    assert run(log=LOG) == 0
    assert everything() == state


def test_a_mistyped_year_is_corrected_by_the_next_file(run):
    run(log=[*LOG[:2], moved(LOG[2], "2023-03-03 00:00"), LOG[3]])
    run(log=LOG)
    assert [cells["Date_UTC"] for cells in stored()] == [row["Date_UTC"] for row in LOG]


def test_a_delivery_and_a_sounding_move_too(run):
    def folder(delivered, sounded):
        rounds = [tanks.sounding(day(0), 400), tanks.sounding(sounded, 380)]
        return tanks.folder(rounds) | {"bunkers": [delivery(delivered, "HFO", 50, "B-1")]}

    run(**folder(day(0, "06:00"), day(1)))
    run(**folder(day(5, "06:00"), day(1, "01:00")))
    assert [cells["Bunker_Delivery_Date"] for cells in stored("bunkers")] == ["2025-03-06"]
    assert stored_records(Ship.objects.get()).soundings["time"].dt.hour.tolist() == [0, 1]


def test_days_in_port_with_the_same_figures_are_not_taken_for_each_other(access, run):
    days = [event(day(number), AE=tonnes) for number, tonnes in zip(range(4, 9), (2, 2.1, 2, 2, 2), strict=True)]
    for rows in (days[:1], days[1:2], days[1:3], days[4:], days[3:4]):
        assert run(daily=rows) == 0
    assert Record.objects.filter(version=1).count() == 9


def test_an_older_file_undoes_no_correction_that_a_later_file_made(access, run, files, client):
    run(march=with_noon(25))
    assert run(log=LOG) == 0
    assert burnt_t() == 68
    upload = sent(access.user, files(log=LOG))
    assert (upload.preview["counts"]["log"]["kept"], upload.preview["changes_anything"]) == (1, False)
    client.force_login(access.user)
    assert "Older than the stored records" in client.get(upload.get_absolute_url()).text


def test_the_office_may_ask_to_go_back_to_an_older_file(access, run, tmp_path, client):
    run(march=with_noon(25))
    run(log=LOG)
    client.force_login(access.user)
    with (tmp_path / "ship/log.csv").open("rb") as file:
        client.post(reverse("ship-files", args=[IMO]), {"files": file, "restore_older": "on"})
    confirmed(access.ship.uploads.get())
    assert burnt_t() == 63


def test_an_older_file_brings_back_no_withdrawn_row_and_no_older_set_up(access, run):
    run("--withdraw-missing", ship={"name": "Renamed"}, log=[LOG[0], *LOG[2:]])
    assert run(log=LOG) == 0
    assert (len(stored()), Ship.objects.get().name) == (3, "Renamed")


def test_a_later_edition_of_a_file_may_take_back_its_own_change(access, run):
    run(log=with_noon(25))
    run(log=[*LOG, event(day(4), AE=2)])
    assert burnt_t() == 63


def test_a_row_that_changes_one_value_leaves_another_corrected(access, run):
    corrected(access, Record.objects.get(row=3), **{ME: "25"}, Time_UTC="01:00")
    run(log=[LOG[0], LOG[1] | {"Distance": 310}, *LOG[2:]])
    assert [stored()[1][name] for name in (ME, "Time_UTC", "Distance")] == ["25", "01:00", "310"]
    assert len(stored()) == 4


def test_a_row_dated_far_in_the_future_is_refused_with_its_place(access, files):
    upload = sent(access.user, files(april=[event(day(4), AE=2), event("2062-03-06 00:00", AE=2)]))
    faults = [(fault["file"], fault["row"], fault["column"]) for fault in upload.preview["faults"]]
    assert faults == [("april.csv", 3, "Date_UTC")]


def test_the_page_of_a_year_with_no_voyage_opens(access, run):
    run(port=[event("2026-03-06 00:00", AE=2)])
    page = signed_in(access.user).get(f"/ships/{IMO}/?year=2026")
    assert [leg["kind"] for leg in page.context["page"]] == ["stay"]


def test_any_column_of_a_wide_sheet_can_be_mapped(access):
    sensors = [f"Sensor {number}" for number in range(1100)]
    lines = [["Date", "Time", "Distance", *sensors, "FO 7"], ["2025-03-02", "00:00", "300", *[""] * len(sensors), "25"]]
    client = signed_in(access.user)
    (address,) = links_of(uploaded(client, "\n".join(map(",".join, lines))), "/mapping/")
    values = fields_of(client.get(address)) | {"table": "log", "column-1103": ME}
    assert client.post(address, values | {"save": ""}).status_code == 302
    confirm(client)
    assert burnt_t() == 68
