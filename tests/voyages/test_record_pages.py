"""Looking at records in the browser, and correcting them."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.stored import IMO, person, stored_ship
from tests.support.web import errors_of, fields_of, links_of, signed_in, submit, text_of
from voyages.models import Record

pytestmark = pytest.mark.django_db
SHIP = f"/ships/{IMO}/"


@pytest.fixture
def office():
    return signed_in(person("office"))


@pytest.fixture
def noon():
    return stored_ship().records.last()


def cells(record):
    return Record.objects.get(pk=record.pk).cells


def correct(client, record, page=None, reason="Misread", **changes):
    typed = {f"cell-{column}": text for column, text in changes.items()}
    return submit(client, f"{record.get_absolute_url()}correct/", page, reason=reason, **typed)


def test_a_correction_shows_the_old_value_with_who_and_why(office, noon):
    before = cells(noon)
    correct(office, noon, ME_Consumption_HFO="23,50", Voyage_To="algeciras")
    assert cells(noon) == before | {"ME_Consumption_HFO": "23.50", "Voyage_To": "ESALG"}
    page = text_of(office.get(noon.get_absolute_url()))
    assert "Corrected by office" in page
    assert "Misread Main engine, HFO (t) 25 → 23.50" in page
    assert "Entered by the command line" in page


def test_a_correction_changes_the_report_at_once(office, noon):
    report = f"{SHIP}reports/2025/report.json"
    before_nm = office.get(report).json()["mrv"]["distance_nm"]
    correct(office, noon, Distance="280")
    assert office.get(report).json()["mrv"]["distance_nm"] == before_nm - 10


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("Distance", "2900", "can make"),
        ("Distance", "far", '"far"'),
        ("Date_UTC", "4.1.25", '"4.1.25"'),
    ],
)
def test_an_impossible_correction_is_refused_beside_its_field(office, noon, column, text, cause):
    refused = correct(office, noon, **{column: text})
    assert cause in errors_of(refused)[f"cell-{column}"]
    assert (fields_of(refused)[f"cell-{column}"], Record.objects.get(pk=noon.pk).version) == (text, 1)


def test_a_correction_without_a_reason_is_refused(office, noon):
    assert list(errors_of(correct(office, noon, reason=" ", Distance="280"))) == ["reason"]


def test_the_second_editor_sees_both_changes_and_can_then_keep_both(office, noon):
    opened = office.get(f"{noon.get_absolute_url()}correct/")
    correct(signed_in(person("admin")), noon, Distance="285", AE_Consumption_MGO="2.2")
    conflict = correct(office, noon, opened, Distance="280")
    assert conflict.status_code == 409
    assert all(part in text_of(conflict) for part in ("by admin", "290 285 280", "2 2.2 unchanged"))
    assert cells(noon)["Distance"] == "285"
    submit(office, f"{noon.get_absolute_url()}correct/", conflict)
    assert (cells(noon)["Distance"], cells(noon)["AE_Consumption_MGO"]) == ("280", "2.2")


def test_a_withdrawal_that_comes_after_anothers_correction_is_refused_and_can_be_repeated(office, noon):
    url = f"{noon.get_absolute_url()}withdraw/"
    opened = office.get(url)
    correct(signed_in(person("admin")), noon, Distance="285")
    conflict = submit(office, url, opened, reason="Twice")
    assert (conflict.status_code, Record.objects.get(pk=noon.pk).is_withdrawn) == (409, False)
    assert submit(office, url, conflict).status_code == 302


def test_a_withdrawn_record_leaves_the_list_stays_readable_and_can_come_back(office, noon):
    url = noon.get_absolute_url()
    submit(office, f"{url}withdraw/", reason="Another ship's")
    assert [url in links_of(office.get(f"{SHIP}records/{query}"), "") for query in ("", "?state=withdrawn")] == [
        False,
        True,
    ]
    assert "Withdrawn by office" in text_of(office.get(url))
    submit(office, f"{url}restore/", reason="Ours after all")
    assert "Restored by office" in text_of(office.get(url))


def test_any_column_can_be_added_by_its_name(office, noon):
    submit(
        office,
        f"{noon.get_absolute_url()}correct/",
        new_column="Boiler_Consumption_MGO",
        new_value="0,4",
        reason="Left out",
    )
    assert cells(noon)["Boiler_Consumption_MGO"] == "0.4"


def test_a_record_that_no_form_on_board_covers_is_added_by_column(office, noon):
    route = {"First_Day": "2025-01-01", "Last_Day": "2025-12-31", "Voyage_From": "NOOSL", "Voyage_To": "DKCPH"}
    route |= {"Voyages": "180", "Distance_nm": "272", "Hours_At_Sea": "17"}
    submit(office, f"{SHIP}records/new/schedule/", **{f"cell-{name}": text for name, text in route.items()})
    assert Record.objects.get(table="schedule").cells == route


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("", 8),
        ("from=2025-01-02", 3),
        ("until=2024-12-22", 3),
        ("q=esalg", 1),
        ("q=ö", 1),
        ("from=soon", 8),
        ("table=bunkers", 1),
    ],
)
def test_the_list_is_filtered(office, noon, query, count):
    correct(office, noon, Remarks="Göteborg next")
    assert len(links_of(office.get(f"{SHIP}records/?{query}"), r"records/\d+/$")) == count


def test_a_users_text_stays_text_on_every_page_that_shows_it(office):
    script = "<script>alert(1)</script>"
    ship = stored_ship(ship={"name": script, "sources": [{"id": script, "kind": "main_engine"}]})
    noon = ship.records.last()
    correct(office, noon, reason=script, Remarks=script, Event=script)
    pages = [
        "/ships/",
        noon.get_absolute_url(),
        *(SHIP + path for path in ("", "records/", "setup/", "board/", "board/noon/")),
    ]
    for page in [
        *pages,
        *(f"{SHIP}reports/2025/{path}" for path in ("", "voyage/2/", "ledger/9/", "figure/?fuel_line=1")),
    ]:
        content = office.get(page).content.decode()
        assert ("&lt;script&gt;alert" in content, script in content) == (True, False), page


@pytest.mark.parametrize(
    ("name", "content", "kind", "disposition"),
    [
        ("note.pdf", b"%PDF-1.4", "application/pdf", "attachment"),
        ('a"b.pdf', b"<script>", "application/octet-stream", "attachment"),
    ],
)
def test_an_attachment_is_a_download_whose_type_goes_by_its_content(office, noon, name, content, kind, disposition):
    office.post(noon.get_absolute_url(), {"kind": "protest", "file": SimpleUploadedFile(name, content)})
    [url] = links_of(office.get(noon.get_absolute_url()), r"attachments/\d+/$")
    file = office.get(url)
    assert (file.getvalue(), file["Content-Type"], file["Content-Disposition"].partition(";")[0]) == (
        content,
        kind,
        disposition,
    )
    submit(office, f"{url}withdraw/", reason="Wrong paper")
    assert "by office: Wrong paper" in text_of(office.get(noon.get_absolute_url()))
    assert office.get(url).getvalue() == content


HEADER = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO,AE_Consumption_MGO\n"


def upload(client, rows):
    return client.post(
        f"{SHIP}files/", {"files": [SimpleUploadedFile("week.csv", (HEADER + rows).encode())]}, follow=True
    )


def test_an_upload_changes_nothing_until_its_preview_is_confirmed(office, noon):
    preview = upload(office, "2025-01-04,12:00,Noon,,,291,25,2\n2025-01-05,12:00,Noon,,,280,23,2\n")
    assert "Event reports 1 1 0" in text_of(preview)
    assert "Distance (nm) 290 → 291" in text_of(preview)
    assert Record.objects.count() == 9
    done = office.post(preview.request["PATH_INFO"], {"reason": "Master's file"}, follow=True)
    assert done.context["upload"].imported_at is not None
    assert (Record.objects.count(), noon.versions.last().reason) == (10, "Master's file")


def test_an_upload_with_a_refused_row_names_it_and_cannot_be_confirmed(office, noon):
    preview = upload(office, "2025-01-05,12:00,Noon,,,280,23,2\n2025-01-06,12:00,Noon,,,280,23 mt?,2\n")
    assert 'week.csv 3 ME_Consumption_HFO "23 mt?"' in text_of(preview)
    assert office.post(preview.request["PATH_INFO"]).status_code == 422
    assert Record.objects.count() == 9


def test_the_download_is_the_ship_folder(office, noon):
    assert sorted(zipfile.ZipFile(io.BytesIO(office.get(f"{SHIP}export.zip").content)).namelist()) == [
        "bunkers.csv",
        "log.csv",
        "ship.toml",
    ]
