"""The API: records, attachments and uploads."""

import json

import pytest

from tests.support import api
from tests.support.api import RECORDS, SHIP, fields, file, noon
from tests.support.ships import write_ship
from tests.support.stored import VOYAGES

ship, officer, office, verifier, rival = api.ship, api.officer, api.office, api.verifier, api.rival
NEXT_DAY = "2025-01-06 12:00"
UNUSUAL = noon("2025-01-07 12:00")  # two reports are missing before it


def test_a_number_is_kept_exactly_as_it_was_written(officer):
    body = json.dumps(noon(ME="*")).replace('"*"', "21.40")
    record = officer.post(RECORDS, body)
    assert (record["cells"]["ME_Consumption_HFO"], record["cells"]["Distance"]) == ("21.40", "280")
    assert (record["time"], record["place"]) == ("2025-01-05T12:00:00Z", "log.csv row 10")
    [version] = officer.get(f"{RECORDS}{record['id']}/")["versions"]
    assert (version["by"], version["origin"], version["cells"]) == ("officer", "API", record["cells"])


def test_a_list_is_entered_whole_or_not_at_all(officer):
    refusal = officer.post(RECORDS, [noon(), noon(NEXT_DAY, nm="far")], status=400)
    assert [(problem["row"], problem["field"]) for problem in refusal["problems"]] == [(1, "Distance")]
    assert officer.get(RECORDS)["count"] == 9
    assert [record["version"] for record in officer.post(RECORDS, [noon(), noon(NEXT_DAY)])] == [1, 1]
    assert officer.get(RECORDS)["count"] == 11


def test_a_malformed_record_is_named_by_row_and_column(officer):
    refusal = officer.post(RECORDS, [noon(), {"table": "diary", "cells": {"Distance": True}}, []], status=400)
    places = [(problem["row"], problem["field"]) for problem in refusal["problems"]]
    assert places == [(1, "table"), (1, "Distance"), (2, "")]


@pytest.mark.parametrize("count", [0, 5001])
def test_a_list_has_from_1_to_5000_records(officer, count):
    assert "5,000" in officer.post(RECORDS, [noon()] * count, status=400)["detail"]


def test_a_record_that_is_stored_already_changes_nothing(officer):
    assert officer.post(RECORDS, noon()) == officer.post(RECORDS, noon())


def test_an_unusual_record_needs_a_remark(officer):
    refusal = officer.post(RECORDS, UNUSUAL, status=422)
    assert (refusal["code"], "Remarks" in refusal["detail"]) == ("unusual", True)
    officer.post(RECORDS, UNUSUAL | {"cells": UNUSUAL["cells"] | {"Remarks": "The link was down"}})


def test_a_check_says_what_would_happen_and_saves_nothing(officer):
    def check(body):
        answer = officer.post(f"{RECORDS}check/", body, status=200)
        return (
            answer["would_be_accepted"],
            bool(answer["impossible"]),
            bool(answer["unusual"]),
            answer["stored_already"],
        )

    assert check([{"table": "log", "cells": VOYAGES["log"][-1]}, noon()]) == (True, False, False, [0])
    assert check(noon(nm=-1))[:2] == check(noon(**{"\t": 1}))[:2] == (False, True)
    assert check(UNUSUAL) == (False, False, True, [])
    assert officer.get(RECORDS)["count"] == 9


def test_a_correction_keeps_the_old_values_and_the_second_editor_sees_it(officer, office):
    path = f"{RECORDS}{officer.post(RECORDS, noon())['id']}/"
    assert fields(officer.patch(path, {"cells": {"Distance": 281}, "version": 1, "reason": ""}, status=400)) == [
        "reason"
    ]
    record = officer.patch(path, '{"cells": {"Distance": 281.50}, "version": 1, "reason": "Misread"}')
    assert [version["cells"]["Distance"] for version in record["versions"]] == ["280", "281.50"]
    conflict = office.patch(path, {"cells": {"Distance": 282}, "version": 1, "reason": "Mine"}, status=409)
    assert conflict["record"] == record


def test_a_record_is_withdrawn_and_restored_but_never_deleted(officer):
    path = f"{RECORDS}{officer.post(RECORDS, noon())['id']}/"
    officer.delete(path, status=405)
    assert officer.post(f"{path}withdraw/", {"version": 1, "reason": "Other ship"}, status=200)["is_withdrawn"]
    counts = [
        officer.get(f"{RECORDS}?{query}")["count"] for query in ("withdrawn=true", "withdrawn=false", "corrected=true")
    ]
    assert counts == [1, 9, 1]
    assert not officer.post(f"{path}restore/", {"version": 2, "reason": "Ours"}, status=200)["is_withdrawn"]


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("table=bunkers", 1),
        ("event=departure", 3),
        ("bdn=bdn-1&fuel=HFO", 1),
        ("from=2025-01-03T12:00Z", 2),
        ("from=2025-01-01&until=2025-01-02T12:00Z", 2),
        ("until=2024-12-20T13:00%2B01:00", 0),
        ("attached=true", 0),
    ],
)
def test_records_are_filtered(office, query, count):
    assert office.get(f"{RECORDS}?{query}")["count"] == count


@pytest.mark.parametrize("query", ["table=diary", "from=soon", "until=0001-01-01T00:00%2B10:00", "ordering=cells"])
def test_a_filter_that_cannot_be_read_is_refused(office, query):
    assert fields(office.get(f"{RECORDS}?{query}", status=400)) == [query.partition("=")[0]]


def test_records_come_in_pages(office):
    page = office.get(f"{RECORDS}?page_size=2&ordering=-time")
    assert [record["time"][:10] for record in page["results"]] == ["2025-01-04", "2025-01-03"]
    assert (page["count"], page["previous"], "page=2" in page["next"]) == (9, None, True)


def test_a_verifier_reads_their_year_and_what_its_figures_rest_on(office, verifier):
    ids = {record["time"][:10]: record["id"] for record in office.results(RECORDS)}
    assert {record["time"][:4] for record in verifier.results(RECORDS)} == {"2025"}
    verifier.get(f"{RECORDS}{ids['2024-12-31']}/")
    verifier.get(f"{RECORDS}{ids['2024-12-20']}/", status=404)


def test_an_attachment_is_added_downloaded_and_withdrawn(officer, verifier, rival):
    note, other = (f"{RECORDS}{officer.results(f'{RECORDS}?table={name}')[-1]['id']}/" for name in ("bunkers", "log"))
    paper = officer.post(f"{note}attachments/", form={"kind": "scan", "file": file("note.pdf", b"%PDF-1")})
    path = f"attachments/{paper['id']}/"
    assert verifier.get(note)["attachments"] == [paper]
    assert verifier.get(note + path).getvalue() == b"%PDF-1"
    rival.get(note + path, status=404)
    officer.get(other + path, status=404)
    withdrawn = officer.post(f"{note}{path}withdraw/", {"reason": "Wrong note"}, status=200)
    assert (withdrawn["withdrawn_by"], withdrawn["withdrawn_why"]) == ("officer", "Wrong note")


def folder_files(tmp_path, **folder):
    return [file(path.name, path.read_bytes()) for path in write_ship(tmp_path, **folder).iterdir()]


def test_an_upload_is_previewed_and_then_imported(office, rival, tmp_path):
    started = office.post(
        "uploads/", form={"files": folder_files(tmp_path, ship={"imo": 7654321}, **VOYAGES)}, status=202
    )
    path, job = f"uploads/{started['upload']['id']}/", f"jobs/{started['job']['id']}/"
    assert (office.get(job)["state"], office.get(job)["done_pct"]) == ("done", 100)
    upload = office.get(path)
    assert (upload["state"], upload["imo"], upload["preview"]["counts"]["log"]["added"]) == ("ready", None, 8)
    office.get("ships/7654321/", status=404)
    rival.get(path, status=404)
    rival.get(job, status=404)
    office.post(f"{path}confirm/", status=202)
    assert [(upload["state"], upload["imo"]) for upload in office.results("uploads/")] == [("imported", 7654321)]
    assert (office.get("jobs/")["count"], rival.get("jobs/")["count"]) == (2, 0)


def test_an_upload_with_a_fault_cannot_be_confirmed(office):
    log = file("more.csv", b"Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance\n2025-01-05,12:00,Noon,,,far\n")
    upload = office.post(f"{SHIP}uploads/", form={"files": log}, status=202)["upload"]
    assert (upload["state"], upload["preview"]["faults"][0]["column"]) == ("refused", "Distance")
    office.post(f"uploads/{upload['id']}/confirm/", status=400)
