"""A data logger's batches are stored once, in any order, and no reading is lost or changed silently."""

import json
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection, connections
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from fleet.clock import year_start
from fleet.infrastructure.idempotency import clear_expired_receipts
from fleet.models import Lock, Receipt
from mrv.records.writing import write_files
from tests.support import exhaust, tanks
from tests.support.api import RECORDS, SHIP, Api, noon
from tests.support.feeding import (
    COLUMNS,
    METERED,
    READINGS,
    SET_ASIDE,
    as_dicts,
    correct,
    counters,
    counts,
    hourly,
    metered_ship,
    post,
    problems,
    record_ids,
    set_withdrawn,
)
from tests.support.filing import case_of, checklist_keys
from tests.support.round_trip import of_database, of_export
from tests.support.selling import sell
from tests.support.ships import arrival, at, departure, event, write_ship
from tests.support.stored import IMO, engaged_verifier, import_folder, person, stored_ship
from tests.support.web import links_of, signed_in, submit, text_of
from voyages.exports.services import export_files
from voyages.feed import storing
from voyages.models import ChangeSet, SetAsideReading
from voyages.store import blocks
from voyages.store.readings import Readings

pytestmark = pytest.mark.django_db
PAGE = f"/ships/{IMO}/readings/set-aside/"


@pytest.fixture
def ship():
    return metered_ship()


@pytest.fixture
def logger(ship):
    return Api(person("officer", ships=[ship]))


@pytest.fixture
def office(ship):
    return Api(person("office"))


def post_text(api, body, media_type="text/csv", query="?table=meters&logger=Bridge"):
    response = api.client.post(f"/api/v1/{READINGS}{query}", body, media_type)
    assert response.status_code == 200, response.content
    return response.json()


def test_a_batch_goes_into_a_block_as_written_and_gives_the_fuel(ship, logger):
    rows = json.dumps(hourly(0, 49)).replace('"1001.0"', "1001.00")
    body = f'{{"table": "meters", "logger": "Engine room", "columns": {json.dumps(COLUMNS)}, "rows": {rows}}}'
    answer = logger.post(READINGS, body, status=200)
    assert (counts(answer), answer["problems"]) == ([49, 0, 0, 0], [])
    assert (ship.blocks.get().count, ship.records.filter(table="meters").count()) == (49, 0)
    record = logger.get(f"{RECORDS}{record_ids(logger, answer['change_set'])[1]}/")
    assert (record["cells"]["Reading"], record["place"]) == ("1001.00", "meters-logger-2025-03.csv row 3")
    assert [(version["origin"], version["by"]) for version in record["versions"]] == [
        ("logger: Engine room", "officer")
    ]
    assert of_database(ship).mrv["fuel_t"] == {"HFO": pytest.approx(48)}


def test_a_repeat_changes_nothing_and_makes_no_change_set(ship, logger):
    post(logger, hourly(0, 5))
    ship.refresh_from_db()
    before = ship.revision, ChangeSet.objects.count()
    respelt = [[day, f"{time}:00", meter, fuel, f"{value}0"] for day, time, meter, fuel, value in hourly(0, 5)]
    for rows, stored in ((hourly(0, 5), 5), (respelt, 5), ([], 0)):
        answer = post(logger, rows)
        assert (counts(answer), answer["change_set"]) == ([0, stored, 0, 0], None)
    ship.refresh_from_db()
    assert (ship.revision, ChangeSet.objects.count()) == before
    assert counts(post(logger, hourly(3, 7) + hourly(6, 7))) == [2, 3, 0, 0]


def test_a_reading_that_was_typed_or_imported_is_stored_already():
    metered_ship(meters=[row | {"Watch": "2/E"} for row in as_dicts(hourly(0, 2))])
    office = Api(person("office"))
    office.post(RECORDS, {"table": "meters", "cells": as_dicts(hourly(2, 3))[0] | {"Remarks": "By hand"}})
    assert counts(post(office, hourly(0, 4))) == [1, 3, 0, 0]


def test_a_former_name_of_a_meter_is_the_same_meter():
    metered_ship(METERED | {"meters": [{"id": "Main", "source": "ME", "unit": "t", "formerly": ["ME"]}]})
    office = Api(person("office"))
    post(office, hourly(0, 2))
    rows = [["2025-03-01", "00:00", "Main", "HFO", "1000"], ["2025-03-01", "01:00", "Main", "HFO", "7"]]
    assert counts(post(office, rows)) == [0, 1, 0, 1]


def test_a_key_gets_its_first_answer_and_is_forgotten_after_a_week(logger, monkeypatch):
    first = post(logger, hourly(0, 3), key="1")
    logger.post(RECORDS, noon("2025-03-04 00:00", nm=0, ME=0, Remarks="In port"), key="for good")
    clear_expired_receipts()
    assert post(logger, hourly(0, 3), key="1") == first
    later = timezone.now() + timedelta(days=8)
    monkeypatch.setattr(timezone, "now", lambda: later)
    clear_expired_receipts()
    assert [receipt.key for receipt in Receipt.objects.all()] == ["for good"]
    assert counts(post(logger, hourly(0, 3), key="1")) == [0, 3, 0, 0]


@pytest.mark.django_db(transaction=True)
def test_overlapping_batches_at_the_same_moment_store_each_reading_once(ship):
    loggers = [Api(person("officer", f"logger{number}", ships=[ship])) for number in range(3)]

    def send(number):
        try:
            return post(loggers[number], hourly(number * 5, number * 5 + 20))["added"]
        finally:
            connections.close_all()

    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(send, range(3))) == 30
    assert counters() == list(range(1000, 1030))


def test_other_values_for_a_stored_time_are_set_aside_until_the_office_corrects_the_record(logger, office):
    ids = record_ids(logger, post(logger, hourly(0, 3))["change_set"])
    rows = [[*hourly(1, 2)[0][:4], "1001.5"], *hourly(3, 4), [*hourly(3, 4)[0][:4], "1003.5"]]
    for expected in ([1, 0, 0, 2], [0, 1, 0, 2]):
        answer = post(logger, rows)
        assert (counts(answer), problems(answer)) == (expected, [(0, "", "differs"), (2, "", "differs")])
    assert answer["problems"][0]["record"] == ids[1]
    assert (counters(), office.get(SET_ASIDE)["count"]) == ([1000, 1001, 1002, 1003], 2)
    correct(office.user, ids[1], Reading="1001.5")
    assert counts(office.post(f"{SET_ASIDE}retry/", {}, status=200)) == [0, 1, 0, 1]
    assert [json.loads(reading["sent"]) for reading in office.results(SET_ASIDE)] == rows[2:]


def test_what_the_office_corrected_moved_or_withdrew_stays_so(logger, office):
    ids = record_ids(logger, post(logger, hourly(0, 5))["change_set"])
    correct(office.user, ids[1], Reading="1001.2")
    correct(office.user, ids[2], Time_UTC="02:10")
    set_withdrawn(office.user, ids[3])
    answer = post(logger, hourly(0, 5))
    assert counts(answer) == [0, 2, 3, 0]
    assert [problem["record"] for problem in answer["problems"]] == ids[1:4]
    assert counts(post(logger, [[*row[:4], "1002.7"] for row in hourly(1, 4)])) == [0, 0, 0, 3]
    assert counters() == [1000, 1001.2, 1002, 1004]


@pytest.mark.parametrize(
    ("row", "field", "code"),
    [
        (["2025-03-01", "09:00", "Nope", "HFO", 1], "Meter", "unreadable"),
        (["2025-03-01", "09:00", "ME", "Coal", 1], "Fuel_Type", "unreadable"),
        (["2025-03-01", "09:00", "ME", None, 1], "Fuel_Type", "unreadable"),
        (["2025-03-01", "09:00", "ME", "HFO", "1,5"], "Reading", "unreadable"),
        (["2025-03-01", "09:00", "ME", "HFO", float("nan")], "Reading", "unreadable"),
        (["2025-03-01", "09:00", "ME", "HFO", float("inf")], "Reading", "unreadable"),
        (["2025-03-01", "09:00", "ME", "HFO", True], "Reading", "unreadable"),
        (["2025-03-01", "09:00", "ME\0\ud800", "HFO", 1], "Meter", "unreadable"),
        (["2025-03-01", "09:00", "ME", "HFO", "1" * 201], "Reading", "unreadable"),
        (["1970-01-01", "09:00", "ME", "HFO", 1], "Date_UTC", "unreadable"),
        (["2025-03-01", "25:00", "ME", "HFO", 1], "Time_UTC", "unreadable"),
        ([None] * 5, "Date_UTC", "unreadable"),
        (["2025-03-01", "09:00"], "", "unreadable"),
        ({"Meter": "ME"}, "", "unreadable"),
        (["2098-03-01", "09:00", "ME", "HFO", 1], "Date_UTC", "future"),
    ],
)
def test_a_bad_reading_is_set_aside_and_the_others_are_stored(logger, row, field, code):
    answer = post(logger, [*hourly(0, 1), row, *hourly(1, 2)], key="1")
    assert (counts(answer), problems(answer)) == ([2, 0, 0, 1], [(1, field, code)])
    assert counts(logger.post(f"{SET_ASIDE}retry/", {}, status=200)) == [0, 0, 0, 1]
    assert answer["problems"][0]["message"] in text_of(signed_in(logger.user).get(PAGE))
    assert counters() == [1000, 1001]


def test_each_of_very_many_bad_readings_is_kept_with_its_own_cell_and_the_answer_stays_short(logger):
    rows = [[*row[:4], f"E{number}"] for number, row in enumerate(hourly(0, 450))]
    answer = post(logger, [*rows, *hourly(450, 451)])
    assert (counts(answer), len(answer["problems"])) == ([1, 0, 0, 450], 200)
    for reading in SetAsideReading.objects.all():
        assert f'"{json.loads(reading.sent)[4]}"' in reading.message


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ({"columns": [*COLUMNS[:4], "Counter"]}, 400, '"Counter" is not a column of meters'),
        ({"columns": COLUMNS[:4]}, 400, "Reading is missing"),
        ({"columns": [*COLUMNS, "meter"]}, 400, "Meter is there twice"),
        ({"table": "log"}, 400, "table: "),
        ({"logger": " "}, 400, "logger: "),
        ({"rows": json.loads("[" * 50 + "]" * 50)}, 400, "nested too deeply"),
        ({"rows": "all"}, 400, "rows: "),
        ({"rows": hourly(0, 1) * 10_001}, 413, "at most 10,000 readings"),
    ],
)
def test_a_fault_of_the_whole_batch_is_refused_and_nothing_is_kept(logger, body, status, words):
    assert words in post(logger, **{"rows": hourly(0, 2)} | body, status=status)["detail"]
    assert (counters(), SetAsideReading.objects.count()) == ([], 0)


def test_csv_is_taken_too_and_a_damaged_line_spoils_only_itself(logger):
    lines = [",".join(row).encode() for row in (COLUMNS, *hourly(0, 4))]
    lines[2], lines[3] = lines[2].replace(b"ME", b'"ME'), lines[3].replace(b"ME", b"M\xff")
    answer = post_text(logger, b"\xef\xbb\xbf" + b"\r\n".join(lines) + b"\r\n")
    assert problems(answer) == [(1, "", "unreadable"), (2, "Meter", "unreadable")]
    assert (counters(), ChangeSet.objects.last().origin) == ([1000, 1003], "logger: Bridge")


def test_readings_of_an_unknown_meter_are_stored_from_the_page_once_the_meter_is_added(logger, office):
    post(logger, [[*row[:2], "AE", *row[3:]] for row in hourly(0, 3)])
    post(logger, [[*row[:2], "AE", *row[3:]] for row in hourly(3, 4)], logger="Spare")
    client = signed_in(office.user)
    assert "4 readings from a data logger could not be stored" in text_of(client.get(f"/ships/{IMO}/records/"))
    meter = {"version": 1, "id": "AE", "source": "AE", "unit": "t", "is_correction": True}
    office.post(f"{SHIP}meters/", meter)
    assert "4 readings tried: 4 added" in text_of(client.post(f"{PAGE}retry/", follow=True))
    assert ChangeSet.objects.get(kind="feed").origin == "logger: Engine room, Spare"
    assert (len(counters()), links_of(client.get(f"/ships/{IMO}/records/"), "set-aside")) == (4, [])


def test_the_office_dismisses_only_what_it_has_seen_and_the_verifier_reads_why(logger, office):
    bad = [[*row[:4], "ERR"] for row in hourly(0, 2) + hourly(0, 1, "2024-03-01")]
    post(logger, bad[::2])
    client = signed_in(office.user)
    [address] = links_of(client.get(PAGE), "dismiss/")
    post(logger, bad)
    assert submit(client, address, reason="").status_code == 422
    assert submit(client, address, reason="Cable fault").status_code == 302
    post(logger, bad)
    assert [json.loads(reading["sent"]) for reading in office.results(SET_ASIDE)] == [bad[1]]
    verifier = Api(engaged_verifier(office.user))
    [dismissed] = verifier.results(f"{SET_ASIDE}?dismissed=true")
    assert (dismissed["time"], dismissed["dismissed_why"]) == ("2025-03-01T00:00:00Z", "Cable fault")


def test_readings_of_a_submitted_year_wait_until_it_is_opened_again(ship, logger):
    post(logger, hourly(0, 1))
    period = {"start": year_start(2025), "end": year_start(2026)}
    lock = Lock.objects.create(responsibility=ship.responsibilities.get(), year=2025, **period)
    answer = post(logger, hourly(0, 2) + hourly(5, 6, "2026-01-01"))
    assert (counts(answer), problems(answer)) == ([1, 1, 0, 1], [(1, "Date_UTC", "locked")])
    lock.lifted_at = timezone.now()
    lock.save()
    assert counts(post(logger, hourly(0, 2))) == [1, 1, 0, 0]
    assert logger.get(SET_ASIDE)["count"] == 0


def test_a_sellers_logger_learns_nothing_of_the_buyers_readings_and_adds_none(office):
    buyer = Api(person("office", "buyer", "Buyer"))
    sell(office.user, "Buyer", "2025-03-02 00:00")
    post(buyer, hourly(24, 26))
    answer = post(office, [*hourly(23, 27), [*hourly(24, 25)[0][:4], "5"]])
    assert counts(answer) == [1, 0, 0, 4]
    assert {(problem["code"], problem["record"]) for problem in answer["problems"]} == {("another_company", None)}
    assert (office.get(SET_ASIDE)["count"], buyer.get(SET_ASIDE)["count"]) == (4, 0)
    buyer.post(f"{SHIP}meters/", {"version": 2, "id": "AE", "source": "AE", "unit": "t", "is_correction": True})
    assert problems(post(office, [["2025-03-01", "09:00", "AE", "MGO", "1"]])) == [(0, "Meter", "unreadable")]


def test_a_logger_may_begin_before_the_ship_has_a_log(tmp_path):
    import_folder(write_ship(tmp_path, METERED))
    assert counts(post(Api(person("office")), hourly(0, 3))) == [3, 0, 0, 0]
    assert counters() == [1000, 1001, 1002]


def test_each_month_has_its_file_which_is_continued_when_full_and_the_export_imports_again(
    ship, logger, monkeypatch, tmp_path
):
    monkeypatch.setattr(storing, "MOST_ROWS_IN_A_FILE", 40)
    post(logger, hourly(-2, 30))
    post(logger, [[*row, "=1+1"] for row in hourly(30, 49)], [*COLUMNS, "Remarks"])
    files = export_files(ship)
    assert {name: content.count(b"\n") for name, content in files.items() if "logger" in name} == {
        "meters-logger-2025-02.csv": 3,
        "meters-logger-2025-03.csv": 31,
        "meters-logger-2025-03-part-2.csv": 20,
    }
    ship.refresh_from_db()
    assert of_export(ship).as_json() == of_database(ship).as_json()
    write_files(tmp_path, files)
    assert not import_folder(tmp_path)[1].changes_anything


def test_the_work_of_a_post_does_not_grow_with_what_is_stored(logger, monkeypatch):
    monkeypatch.setattr(blocks, "FULL_BLOCK", 50)
    opened, from_parquet = [], Readings.from_parquet
    monkeypatch.setattr(Readings, "from_parquet", lambda content: opened.append(1) or from_parquet(content))

    def work_of(rows):
        opened.clear()
        with CaptureQueriesContext(connection) as queries:
            assert post(logger, rows)["added"] == 1
        return len(queries), len(opened)

    post(logger, hourly(0, 10))
    at_first = work_of(hourly(9, 11))
    post(logger, hourly(-9000, 0) + hourly(11, 610))
    assert work_of(hourly(609, 611)) == at_first


def random_ship(table, chance):
    """Return a ship's folder without its readings, and the readings, which run over New Year."""
    log = [
        departure("2024-12-31 00:00", "NLRTM", "ESALG", cargo=50000),
        event("2025-01-01 00:00", nm=300, ME=20),
        arrival("2025-01-02 00:00", "ESALG", nm=300, ME=20),
    ]
    rows, used = [], 0.0
    for day, time, *_ in hourly(0, 49, "2024-12-31"):
        when, used = f"{day} {time}", round(used + chance.uniform(0.3, 0.6), 3)
        if table == "meters":
            rows += [at(when, Meter=name, Fuel_Type="HFO", Reading=used) for name in ("ME", "AE")]
        elif table == "soundings":
            rows += [tanks.sounding(when, round(900 - used, 3), name) for name in ("T1", "T2")]
        else:
            rows.append(exhaust.stack(when, Duration_h=1, CO2_pct=round(chance.uniform(4, 6), 2)))
    meters = [{"id": name, "source": name, "unit": "t"} for name in ("ME", "AE")]
    folders = {
        "meters": {"ship": METERED | {"meters": meters}},
        "soundings": tanks.folder([]),
        "exhaust": exhaust.folder([]),
    }
    return {name: part for name, part in folders[table].items() if name != table} | {"log": log}, rows


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("table", ["meters", "soundings", "exhaust"])
def test_any_order_cutting_and_repetition_of_batches_gives_what_one_import_gives(table, seed, monkeypatch):
    monkeypatch.setattr(blocks, "FULL_BLOCK", 20)
    chance = random.Random(f"{table} {seed}")
    folder, rows = random_ship(table, chance)
    fed = stored_ship(**folder)
    imported = stored_ship(**folder | {"ship": folder["ship"] | {"imo": 7654329}, table: rows})
    cuts = [0, *sorted(chance.sample(range(1, len(rows)), 5)), len(rows)]
    batches = [rows[max(cuts[at] - chance.randrange(6), 0) : cuts[at + 1]] for at in range(6)]
    batches += [*chance.sample(batches, 2), chance.choices(rows, k=15)]
    chance.shuffle(batches)
    api, added = Api(person("office")), 0
    for batch in batches:
        columns = chance.sample(list(rows[0]), len(rows[0]))
        answer = post(
            api, [[row[name] for name in columns] for row in chance.sample(batch, len(batch))], columns, table
        )
        assert answer["added"] + answer["already_stored"] == len(batch)
        added += answer["added"]
    assert added == len(rows)
    for year in (2024, 2025):
        expected = of_database(imported, year)
        assert expected.mrv["co2_t"]["total"] > 0
        assert expected.ledger.measurements.method.tolist().count(folder["ship"]["plan"]["method"])
        for report in (of_database(fed, year), of_export(fed, year)):
            assert report.mrv["co2_t"] == pytest.approx(expected.mrv["co2_t"], rel=1e-12)
            assert report.mrv["fuel_t"] == pytest.approx(expected.mrv["fuel_t"], rel=1e-12)
            assert sorted(finding.message for finding in report.findings) == sorted(
                finding.message for finding in expected.findings
            )


def test_the_filing_checklist_warns_of_readings_of_its_year_that_are_set_aside(ship, logger):
    office = person("office")
    post(logger, [["2026-03-01", "00:00", "No such meter", "HFO", "1"], *hourly(0, 49)])
    assert "set-aside" not in checklist_keys(case_of(office), "caution")
    post(logger, [["2025-03-01", "00:30", "No such meter", "HFO", "1"]])
    assert "set-aside" in checklist_keys(case_of(office), "caution")
