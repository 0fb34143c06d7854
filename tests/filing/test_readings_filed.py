"""Filing a year whose readings are in blocks, also when the ship has changed hands."""
# ruff: noqa: F811

import pytest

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
from tests.support.filing import HOME, LOG, case_of, people_of, raise_finding, submit
from tests.support.selling import contents, sell
from tests.support.ships import at
from tests.support.stored import IMO, person
from tests.support.web import signed_in, text_of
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
