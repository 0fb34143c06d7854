"""Writing, changing and withdrawing an explanation, on the pages and through the API."""

import re

import pytest

from mrv.records.folder import read_folder
from mrv.records.writing import write_files
from mrv.report import make_report, reporting_period
from tests.support import planted as plant
from tests.support.api import RECORDS, YEAR, Api, file
from tests.support.planted import finding, thirsty_ship
from tests.support.ships import at
from tests.support.stored import IMO, engaged_verifier, import_folder, person
from tests.support.web import errors_of, links_of, signed_in, submit, text_of
from voyages.exports.services import export_files

pytestmark = pytest.mark.django_db
planted = plant.planted
INBOX, FINDINGS = "/inbox/?year=2025", f"/ships/{IMO}/reports/2025/findings/"


@pytest.fixture
def ship(planted):
    return thirsty_ship(250)


@pytest.fixture
def office(ship):
    return person("office")


def explain(client, text="Towing a barge"):
    link = links_of(client.get(INBOX), "/explain/")[0]
    assert submit(client, link, explanation=text).url == INBOX
    return link


def open_count(client):
    """The inbox and the fleet's page agree."""
    count = len(client.get(INBOX).context["findings"])
    assert client.get("/ships/?year=2025").context["page"][0].warnings == count
    return count


def test_an_explained_finding_is_no_longer_open_and_the_verifier_reads_who_said_what(ship, office):
    client = signed_in(office)
    assert open_count(client) == 1
    explain(client)
    assert open_count(client) == 0
    verifier, record = signed_in(engaged_verifier(office)), ship.records.get(table="explanations")
    byline = f"explained Towing a barge office, {record.versions.get().at.day} "
    noon = ship.records.filter(table="log").last()
    for page in (FINDINGS, f"{INBOX}&state=explained", noon.get_absolute_url(), record.get_absolute_url()):
        assert byline in text_of(verifier.get(page)), page


def test_an_explanation_is_changed_with_a_reason_and_withdrawn_and_its_history_stays(ship, office):
    client = signed_in(office)
    link = explain(client)
    assert errors_of(submit(client, link, explanation="Towing a rig")).keys() == {"reason"}
    submit(client, link, explanation="Towing a rig", reason="The master's letter")
    assert "Towing a rig" in text_of(client.get(FINDINGS))
    assert submit(client, links_of(client.get(link), "/withdraw/")[0], reason="Untrue").url == INBOX
    assert open_count(client) == 1
    versions = ship.records.get(table="explanations").versions.all()
    assert [(version.cells["Explanation"][9:], version.is_withdrawn) for version in versions] == [
        ("barge", False),
        ("rig", False),
        ("rig", True),
    ]
    explain(client, "Heavy ice")
    assert open_count(client) == 0


def test_an_explanation_lapses_when_the_value_is_corrected_and_can_be_given_anew(ship, office):
    client = signed_in(office)
    old_link, noon = explain(client), ship.records.filter(table="log").last()
    submit(client, f"{noon.get_absolute_url()}correct/", reason="Misread", **{"cell-ME_Consumption_HFO": "35"})
    assert (open_count(client), client.get(old_link).status_code) == (1, 409)
    assert "is no longer used" in text_of(client.get(ship.records.get(table="explanations").get_absolute_url()))
    link = links_of(client.get(INBOX), "/explain/")[0]
    assert re.search(r"\b250\b[^.]*Towing a barge", text_of(client.get(link)))
    explain(client)
    assert open_count(client) == 0


def test_two_people_do_not_overwrite_each_others_explanation(ship, office):
    first, second = signed_in(office), signed_in(person("admin"))
    link = links_of(first.get(INBOX), "/explain/")[0]
    for text in ("Towing", "Towing a rig"):
        opened = second.get(link)
        submit(first, link, explanation=text, reason="Known")
        assert submit(second, link, opened, explanation="Ice", reason="Known").status_code == 409
        assert ship.records.get(table="explanations").cells["Explanation"] == text


def test_an_export_has_the_explanations_and_importing_it_changes_nothing(ship, office, tmp_path):
    text = '=Towing, "slowly"\nfor two days'
    explain(signed_in(office), text)
    write_files(tmp_path, export_files(ship))
    assert [finding.explanation for finding in make_report(read_folder(tmp_path), reporting_period(2025)).findings] == [
        text
    ]
    import_folder(tmp_path)
    assert ship.records.get(table="explanations").version == 1


def test_an_officer_writes_no_explanation_by_any_door(ship, office):
    explain(signed_in(office))
    officer, record = person("officer", ships=[ship]), ship.records.get(table="explanations")
    client, api, address = signed_in(officer), Api(officer), record.get_absolute_url()
    for page in (f"/ships/{IMO}/records/new/explanations/", f"{address}correct/", f"{address}withdraw/"):
        assert (client.get(page).status_code, client.post(page, {"reason": "x"}).status_code) == (403, 403)
    assert links_of(client.get(address), "/correct/|/withdraw/|/explain/") == []
    new = {"table": "explanations", "cells": at("2025-01-03 12:00", Check="thirst", Explanation="Mine")}
    change = {"version": 1, "reason": "Mine"}
    for path in (RECORDS, f"{RECORDS}check/"):
        api.post(path, new, status=403)
    api.patch(f"{RECORDS}{record.pk}/", change | {"cells": {"Explanation": "Mine"}}, status=403)
    api.post(f"{RECORDS}{record.pk}/withdraw/", change, status=403)
    api.post(f"{RECORDS}{record.pk}/attachments/", form={"kind": "scan", "file": file("a.txt", b"a")}, status=403)
    Api(office).post(RECORDS, new)


def test_a_years_explanation_is_for_that_years_verifier_only(planted, ship, office):
    planted.append(finding(time=None, at_stake_t=999.0))
    explain(signed_in(office))
    record, seen = ship.records.get(table="explanations"), {}
    for year in (2024, 2025):
        api = Api(engaged_verifier(office, year, username=f"verifier{year}"))
        status = signed_in(api.user).get(record.get_absolute_url()).status_code
        seen[year] = len(api.results(f"{RECORDS}?table=explanations")), status
    assert seen == {2024: (0, 404), 2025: (1, 200)}


def test_the_api_explains_a_finding_by_its_key(office):
    api = Api(office)
    [line] = api.results("fleet/2025/inbox/")
    body = {"finding": line["key"], "explanation": "Towing"}
    record = api.post(f"{YEAR}explanations/", body)
    assert api.post(f"{YEAR}explanations/", body)["id"] == record["id"]
    for change in ({"explanation": "Ice"}, {"finding": "gone"}):
        api.post(f"{YEAR}explanations/", body | change, status=409)
    assert api.results("fleet/2025/inbox/") == api.results(f"{YEAR}findings/?state=open") == []
    for path in (f"fleet/2025/inbox/?state=explained&imo={IMO}&check=thirst", f"{YEAR}findings/?state=explained"):
        [line] = api.results(path)
        assert (line["explanation"], line["at_stake_t"]) == ("Towing", 226)
        assert (line["explained"]["record"], line["explained"]["by"]) == (record["id"], "office")
