"""Filing a year whose readings are in blocks, also when the ship has changed hands."""
# ruff: noqa: F811

import csv

import pytest

from filing.desk import services as desk
from filing.submission import services as submission
from fleet.access import access_to
from fleet.errors import RefusedError
from fleet.setup.services import put_equipment
from mrv.evidence.replay import replay
from reports import frozen
from tests.support.api import RECORDS, SHIP, Api
from tests.support.dense import (  # noqa: F401
    correct_reading,
    dense,
    dense_ship,
    hourly,
    reading_at,
    small_blocks,
    time_of,
    upload_rows,
)
from tests.support.feeding import COLUMNS, post
from tests.support.filing import HOME, LOG, case_of, people_of, raise_finding, submit
from tests.support.selling import contents, sell
from tests.support.ships import at
from tests.support.stored import IMO, person
from tests.support.web import links_of, signed_in, text_of
from voyages.exports.services import folder_zip
from voyages.models import Record
from voyages.store.calculation import report_for
from voyages.store.extracts import boundary_readings

pytestmark = pytest.mark.django_db
TIME = "2025-01-03 05:00"
HANDOVER = "2025-01-03 12:00"


def packed_lines(revision, name="meters.csv"):
    return frozen.pack_of(revision).files[f"ship/{name}"].decode().splitlines()


def test_a_pack_has_the_years_readings_as_entered_at_their_rows(dense):
    correct_reading(dense.office, reading_at(dense.ship, TIME), Reading="1067.1")
    revision = submit(dense.office)
    lines, record = packed_lines(revision), reading_at(dense.ship, "2025-01-01 00:00", "AE")
    assert lines[record.row - 1] == "2025-01-01,00:00,AE,MGO,1005.0000"
    assert not [line for line in lines if line.startswith("2024-12-20")]
    assert "1067.0000" in "".join(packed_lines(revision, "history/records.csv"))
    assert replay(frozen.pack_of(revision)).agrees
    assert Record.objects.filter(table="meters").count() == 1


def test_a_lock_holds_the_years_readings_and_those_that_it_cites(small_blocks):
    readings = [row for row in hourly() if not "2024-12-31 20:00" < time_of(row) < "2025-01-01 03:00"]
    people = people_of(dense_ship(readings))
    submit(people.office)
    for time in (TIME, "2024-12-31 20:00"):
        with pytest.raises(RefusedError, match="is submitted"):
            correct_reading(people.office, reading_at(people.ship, time), Remarks="Seen")
    for time in ("2025-01-03 05:30", "2024-12-31 22:30"):
        assert not upload_rows(people.office, meters=[row for row in hourly(minute=30) if time_of(row) == time])
    assert upload_rows(people.office, meters=[at("2026-01-05 00:00", Meter="ME", Fuel_Type="HFO", Reading="1200")])
    assert correct_reading(people.office, reading_at(people.ship, "2024-12-25 05:00"), Remarks="Seen").version == 2


def test_a_verifiers_finding_names_a_reading(dense):
    submit(dense.office)
    finding = raise_finding(case_of(dense.verifier), "non_conformity", record=reading_at(dense.ship, TIME))
    finding.refresh_from_db()
    assert (finding.record.cells["Reading"], finding.record.versions.count()) == ("1067.0000", 1)


def test_a_second_revision_has_one_line_for_the_readings_of_one_file(small_blocks):
    people = people_of(dense_ship([row for row in hourly() if time_of(row) <= "2025-01-05 12:00"]))
    submit(people.office)
    submission.reopen(case_of(people.office), reason="Late readings")
    late = [row for row in hourly() if time_of(row) > "2025-01-05 12:00"]
    late = [row | {"Reading": str(float(row["Reading"]) + 0.01 * number)} for number, row in enumerate(late)]
    assert upload_rows(people.office, meters=late)
    correct_reading(people.office, reading_at(people.ship, TIME), Reading="1067.1")
    changes = submit(people.office).changes
    added, corrected = (line for line in changes["records"] if line["place"].startswith("meters"))
    assert (added["count"], added["change"], added["by"]) == (len(late), "added", "office")
    assert added["record"] == reading_at(people.ship, "2025-01-05 13:00").pk
    assert added["effects"]
    assert list(map(list, corrected["cells"])) == [["Reading", "1067.0000", "1067.1"]]
    assert changes["record_count"] == len(changes["records"]) - 1 + len(late)
    page = text_of(signed_in(people.verifier).get(f"{HOME}revisions/2/"))
    assert f"{len(late)} meter readings, from" in page
    assert "Only the first" not in page
    shown = Api(people.verifier).get(f"{SHIP}years/2025/filing/revisions/2/")["changes"]["records"]
    assert {line["count"] for line in shown} == {1, len(late)}


def feed(user, readings, logger):
    answer = post(Api(user), [[reading[column] for column in COLUMNS] for reading in readings], logger=logger)
    assert answer["added"] == len(readings)


def between_the_hours(day):
    return [row for row in hourly(minute=30) if row["Date_UTC"] == day]


def test_a_second_revision_has_one_line_for_all_the_messages_of_one_logger(dense):
    submit(dense.office)
    submission.reopen(case_of(dense.office), reason="Late readings")
    late = between_the_hours("2025-01-02")
    for first in range(0, 24, 4):
        feed(dense.office, late[first : first + 4], "Engine room")
    feed(dense.office, late[24:], "Spare")
    lines = submit(dense.office).changes["records"]
    assert [(line["count"], line["reason"]) for line in lines] == [(24, "logger: Engine room"), (24, "logger: Spare")]


def test_the_desk_shows_each_late_correction_on_one_of_its_pages(dense, monkeypatch):
    monkeypatch.setattr(desk, "_CORRECTIONS_PER_PAGE", 2)
    records = [reading_at(dense.ship, f"2025-01-03 0{hour}:00") for hour in range(3)]
    for record in records:
        correct_reading(dense.office, record, Remarks="Seen")
    client, newest_first = signed_in(dense.verifier), [record.get_absolute_url() for record in reversed(records)]
    first = client.get(f"{HOME}desk/")
    [older] = links_of(first, "corrections_page")
    pages = first, client.get(f"{HOME}desk/{older.partition('#')[0]}")
    shown = [[link for link in links_of(page, r"records/\d") if link in newest_first] for page in pages]
    assert shown == [newest_first[:2], newest_first[2:]]
    address = f"{SHIP}years/2025/filing/desk/?corrections_page="
    assert len(Api(dense.verifier).get(f"{address}2")["late_corrections"]) == 1
    Api(dense.verifier).get(f"{address}3", status=404)


class TestHistoryThatTwoCompaniesRead:
    """A correction keeps its author and reason, as a verifier needs them. The rest is each company's own."""

    @pytest.fixture
    def sale(self, dense):
        feed(dense.office, between_the_hours("2025-01-02"), "Seller's box")
        dense.buyer = person("office", "bert", "Buyer")
        sell(dense.office, "Buyer", HANDOVER)
        dense.ship.refresh_from_db()
        return dense

    def correct_by_file(self, sale, time):
        record = reading_at(sale.ship, time)
        assert upload_rows(sale.buyer, secret=[record.cells | {"Remarks": "Seen"}])
        return record

    def history(self, record):
        return [(version["by"], version["origin"], version["reason"]) for version in record["versions"]]

    def test_on_the_page_and_in_the_api(self, sale):
        record = reading_at(sale.ship, "2025-01-02 05:30")
        address, first = f"{RECORDS}{record.pk}/", ("another company", "feed", "")
        assert self.history(Api(sale.buyer).get(address)) == [first]
        self.correct_by_file(sale, "2025-01-02 05:30")
        buyers = [first, ("bert", "import of secret.csv row 2", "Upload of files")]
        assert self.history(Api(sale.buyer).get(address)) == buyers
        conflict = Api(sale.buyer).patch(address, {"version": 1, "reason": "Late", "cells": {}}, status=409)
        assert self.history(conflict["record"]) == buyers
        assert "box" not in text_of(signed_in(sale.buyer).get(record.get_absolute_url()))
        for user in (sale.office, sale.verifier):
            sellers = [("office", "logger: Seller's box", ""), ("bert", "import", "Upload of files")]
            assert self.history(Api(user).get(address)) == sellers
            assert "secret" not in text_of(signed_in(user).get(record.get_absolute_url()))

    def test_in_an_export_and_a_pack(self, sale):
        self.correct_by_file(sale, "2025-01-02 05:30")
        [exported] = [
            file for file in contents(folder_zip(access_to(sale.buyer, IMO))) if file.startswith(b"File,Row,V")
        ]
        packed = packed_lines(submit(sale.office), "history/records.csv")
        shown = [
            [(row["By"], row["Origin"]) for row in csv.DictReader(lines)]
            for lines in (exported.decode().splitlines(), packed)
        ]
        assert shown == [
            [("another company", "feed"), ("bert", "import of secret.csv row 2")],
            [("office", "logger: Seller's box"), ("bert", "import")],
        ]

    def test_in_what_a_second_revision_changes(self, sale):
        submit(sale.office)
        submission.reopen(case_of(sale.office), reason="The buyer has more readings")
        feed(sale.buyer, between_the_hours("2025-01-01"), "secret box")
        typed = next(row for row in hourly(minute=15) if row["Date_UTC"] == "2025-01-02")
        Api(sale.buyer).post(RECORDS, {"table": "meters", "cells": typed})
        self.correct_by_file(sale, TIME)
        lines = submit(sale.office).changes["records"]
        assert sorted((line["change"], line["by"], line["reason"]) for line in lines) == [
            ("added", "another company", ""),
            ("added", "another company", "feed"),
            ("corrected", "bert", "Upload of files"),
        ]


class TestSoldShip:
    def sold(self, is_sellers):
        """Sold at sea. Each reading that the buyer uploads has a secret."""
        people = people_of(dense_ship(list(filter(is_sellers, hourly())), LOG[:7]))
        people.buyer = person("office", "buyer", "Buyer")
        sell(people.office, "Buyer", HANDOVER)
        later = [row | {"Remarks": "secret"} for row in hourly() if not is_sellers(row)]
        assert upload_rows(people.buyer, meters=later, log=LOG[7:])
        people.ship.refresh_from_db()
        return people

    @pytest.fixture
    def sale(self, small_blocks):
        """The seller has read one meter at the handover, and the buyer the other."""
        return self.sold(lambda row: time_of(row) < HANDOVER or (time_of(row), row["Meter"]) == (HANDOVER, "ME"))

    def test_a_reading_at_the_handover_is_its_writers(self, sale):
        for user in (sale.office, sale.verifier):
            listed = Api(user).results(f"{RECORDS}?table=meters&from=2025-01-03T12:00Z")
            assert [record["cells"]["Meter"] for record in listed] == ["ME"]
        client = signed_in(sale.office)
        assert client.get(f"/ships/{IMO}/records/?table=meters&q=secret").context["page"].paginator.count == 0
        assert "secret" not in text_of(client.get(reading_at(sale.ship, HANDOVER).get_absolute_url()))
        Api(sale.office).get(f"{RECORDS}{reading_at(sale.ship, '2025-01-03 13:00').pk}/", status=404)

        theirs = reading_at(sale.ship, HANDOVER, "AE")
        shown = Api(sale.office).get(f"{RECORDS}{theirs.pk}/")
        assert (shown["cells"], shown["versions"]) == (
            at(HANDOVER, Meter="AE", Fuel_Type="MGO", Reading="1011.0000"),
            [],
        )
        with pytest.raises(RefusedError, match="another company"):
            correct_reading(sale.office, theirs, Reading="1011.01")
        correct_reading(sale.buyer, theirs, Remarks="secret again")
        assert len(Api(sale.office).results(f"{RECORDS}?table=meters&from=2025-01-03T12:00Z")) == 1

    def test_the_seller_files_with_only_the_readings_that_close_its_time(self, small_blocks):
        people = self.sold(lambda row: time_of(row) < HANDOVER)
        meter = {"id": "secret meter", "source": "Boiler", "line": "supply", "unit": "t"}
        put_equipment(
            people.ship, "meters", None, meter, version=people.ship.setups.count(), reason="New", by=people.buyer
        )
        unknown = [row | {"Meter": meter["id"]} for row in hourly(30) + hourly(40) + hourly(50) if row["Meter"] == "AE"]
        assert upload_rows(people.buyer, more=[row for row in unknown if time_of(row) > HANDOVER])
        responsibility = case_of(people.office).responsibility
        boundary = [reading for reading in boundary_readings(responsibility, 2025) if reading.table == "meters"]
        assert [time_of(reading.cells) for reading in boundary] == [HANDOVER] * 2
        assert report_for(responsibility, 2025).mrv["fuel_t"] == pytest.approx({"HFO": 34, "MGO": 6})
        revision = submit(people.office)
        pack = frozen.pack_of(revision)
        assert replay(pack).agrees
        assert max(packed_lines(revision)[1:]).startswith("2025-01-03,12:00")
        assert not [name for name, content in pack.files.items() if b"secret" in content and name.startswith("ship/")]

    def test_the_buyer_reads_its_year_and_no_earlier_reading(self, sale):
        listed = Api(sale.buyer).get(f"{RECORDS}?table=meters")
        assert listed["count"] == sum(row["Date_UTC"] >= "2025" for row in hourly())
        Api(sale.buyer).get(f"{RECORDS}{reading_at(sale.ship, '2024-12-25 05:00').pk}/", status=404)
        assert not any(b"2024-12-25" in content for content in contents(folder_zip(access_to(sale.buyer, IMO))))
        responsibility = case_of(sale.buyer).responsibility
        assert report_for(responsibility, 2025).as_dict()["mrv"]["fuel_t"] == pytest.approx(
            {"HFO": 10 + 24 + 25 + 21 + 2, "MGO": 12}
        )
        assert len(boundary_readings(responsibility, 2025)) < 10

    def test_a_company_that_buys_the_ship_back_reads_both_of_its_times(self, sale):
        sell(sale.buyer, "Acme", "2025-01-06 12:00")
        assert Api(sale.office).get(f"{RECORDS}?table=meters")["count"] == len(hourly())
        exported = b"".join(contents(folder_zip(access_to(sale.office, IMO))))
        assert b"2024-12-25,05:00,ME" in exported
        assert b"2025-01-07,05:00,ME" in exported
        theirs = Api(sale.buyer).get(f"{RECORDS}?table=meters")
        assert theirs["count"] == sum(HANDOVER <= time_of(row) <= "2025-01-06 12:00" for row in hourly())
