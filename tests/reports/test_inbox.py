"""The inbox: what it lists, for whom, and correcting from it."""

import re
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from filing.common.case import ship_case
from filing.submission import services as submission
from fleet.access import access_to
from fleet.models import Responsibility
from fleet.ships.services import add_ship, engage, hand_over
from mrv.findings import catalogue
from reports.cache.staleness import program_digest
from reports.models import Result, StoredFinding
from tests.support import planted as plant
from tests.support.api import Api
from tests.support.planted import NOON, THIRST, finding, thirsty_ship
from tests.support.stored import IMO, engaged_verifier, person, stored_ship
from tests.support.web import links_of, signed_in, submit, text_of

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("planted")]
planted = plant.planted
INBOX, SISTER = "/inbox/?year=2025", 7654329


def reported(page):
    return [line.finding.reported for line in page.context["findings"]]


@pytest.fixture
def fleet():
    return thirsty_ship(124, 524, Remarks="Force 10"), thirsty_ship(324, imo=SISTER, name="Sister")


def test_the_most_tonnes_at_stake_come_first_whatever_the_ship(fleet):
    page = signed_in(person("office")).get(INBOX)
    assert reported(page) == [524, 324, 124]
    assert page.context["at_stake_t"] == 900
    assert "Reported 524 t, expected 24 t ship's remark Force 10 500.0" in text_of(page)


def test_it_is_filtered_and_paged_and_has_no_notes(planted, fleet):
    planted += [finding(reported=float(number)) for number in range(25)] + [finding("remark", severity="note")]
    client = signed_in(person("office"))
    assert reported(client.get(f"{INBOX}&check=thirst&ship={IMO}")) == [524, 124]
    assert len(reported(client.get(f"{INBOX}&page=2&ship=x&state=x"))) == 3
    no_match, none_open = client.get(f"{INBOX}&check=remark"), client.get("/inbox/?year=2024")
    assert (reported(no_match), reported(none_open)) == ([], [])
    assert links_of(no_match, r"^\?year=2025$")
    assert links_of(none_open, r"^\?year=2024&state=explained$")


def test_it_lists_a_finding_of_a_check_that_only_an_earlier_release_had(fleet, monkeypatch):
    """A submitted revision keeps its findings, whatever checks the program has since lost."""
    office = person("office")
    monkeypatch.delitem(catalogue.BY_ID, THIRST.id)
    assert reported(signed_in(office).get(INBOX)) == [524, 324, 124]
    assert {row["check"] for row in Api(office).results("fleet/2025/inbox/")} == {THIRST.id}


def test_each_role_gets_its_own_ships_and_only_the_actions_that_it_may_take(fleet):
    thirsty_ship(999, imo=9000003, company="Rival")
    office, shown = person("office"), {}
    for user in (office, person("officer", ships=fleet[1:]), engaged_verifier(office)):
        page = signed_in(user).get(INBOX)
        assert [row["reported"] for row in Api(user).results("fleet/2025/inbox/")] == reported(page)
        shown[user.role] = reported(page), len(links_of(page, "/correct/")), len(links_of(page, "/explain/"))
    assert shown == {"office": ([524, 324, 124], 3, 3), "officer": ([324], 1, 0), "verifier": ([524, 124], 0, 0)}


def test_a_submitted_revisions_findings_keep_their_checks_and_records(monkeypatch):
    thirsty_ship(124)
    office = person("office")
    [in_draft] = signed_in(office).get(INBOX).context["findings"]
    monkeypatch.setattr(submission, "checklist", lambda case: [])
    submission.submit(ship_case(access_to(office, IMO), 2025))
    for address in (INBOX, f"/ships/{IMO}/reports/2025/findings/"):
        [submitted] = signed_in(office).get(address).context["findings"]
        assert (submitted.finding.check, submitted.finding.place) == (THIRST, in_draft.finding.place)
        assert submitted.record == in_draft.record is not None


def test_a_former_company_reads_its_own_part_and_can_do_nothing():
    thirsty_ship(124, 524)
    office = person("office")
    hand_over(access_to(office, IMO), at=datetime(2025, 1, 3, 12, tzinfo=UTC), to="", reason="Sold")
    page = signed_in(office).get(INBOX)
    assert (reported(page), links_of(page, "/correct/|/explain/")) == ([124], [])


def test_correcting_begins_at_the_blamed_column_and_ends_in_the_same_list(fleet, settings):
    client, address = signed_in(person("office")), f"{INBOX}&check=thirst"
    link = links_of(client.get(address), "/correct/")[0]
    settings.JOBS_IN_BACKGROUND = True  # and no test's transaction commits, so a job would wait
    form = client.get(link)
    assert re.findall(r'name="([^"]+)"[^>]* autofocus', form.content.decode()) == ["cell-ME_Consumption_HFO"]
    assert "524 t is too much" in text_of(form)
    assert submit(client, link, form, reason="Misread", **{"cell-ME_Consumption_HFO": "25"}).url == address
    assert reported(client.get(address)) == [324, 124]


@pytest.mark.parametrize("back", ["https://example.com/", "//example.com/", "/\\example.com", "sign-out", "/a%0Ab"])
def test_the_way_back_is_a_page_of_this_site(back):
    address = stored_ship().records.last().get_absolute_url()
    assert signed_in(person("office")).get(f"{address}correct/?next={back}").context["back"] == address


def test_a_stale_finding_is_not_listed_while_it_is_renewed(fleet, settings):
    office = person("office")
    assert len(reported(signed_in(office).get(INBOX))) == 3
    settings.JOBS_IN_BACKGROUND = True
    for ship in fleet:
        ship.touch()
    page, answer = signed_in(office).get(INBOX), Api(office).get("fleet/2025/inbox/")
    assert (reported(page), answer["results"], answer["job"]["state"]) == ([], [], "waiting")
    assert [ship.name for ship in page.context["due"]] == ["Sister", "Test Ship"]
    assert "No error" not in text_of(page)


def test_a_ship_with_no_report_is_named_so_that_it_does_not_pass_as_clean():
    stored_ship(ship={"gross_tonnage": 3000})
    page = signed_in(person("office")).get(INBOX)
    assert [ship.imo for ship in page.context["unreported"]] == [IMO]
    assert "Test Ship" in text_of(page).rpartition("Show")[2]


def test_a_finding_with_only_a_time_leads_to_the_record_of_that_time(planted):
    ship = stored_ship()
    planted += [finding(), finding(time=datetime(2025, 1, 2, 8)), finding(time=datetime(2025, 1, 2, 7))]
    noon, note = ship.records.get(time=NOON.replace(tzinfo=UTC)), ship.records.get(table="bunkers")
    office = person("office")
    assert [line.record for line in signed_in(office).get(INBOX).context["findings"]] == [noon, note, None]
    rows = Api(office).results(f"ships/{IMO}/years/2025/findings/")
    assert [row["record"] and row["record"]["id"] for row in rows] == [None, note.pk, noon.pk]
    assert "Look at this" in text_of(signed_in(office).get(note.get_absolute_url()))


@pytest.mark.parametrize("role", ["officer", "office", "verifier"])
def test_the_inbox_makes_as_many_queries_for_50_ships_as_for_5(role):
    record, admin, user, counts = stored_ship("Rival").records.first(), person("admin"), person(role), []
    client, api = signed_in(user), Api(user)
    linked = {"record_id": record.pk, "explained": record.versions.get(), "details": {"message": "Look."}}
    for numbers in (range(5), range(5, 50)):
        for number in numbers:
            ship = add_ship({"imo": 2000000 + number, "name": "A", "type": "other", "gross_tonnage": 9000}, by=admin)
            user.ships.add(ship)
            if role == "verifier":
                engage(access_to(admin, ship.imo), verifier=role, year=2025)
            responsibility = Responsibility.objects.get(ship=ship)
            result = Result.objects.create(
                responsibility=responsibility, year=2025, revision=ship.revision, program=program_digest()
            )
            StoredFinding.objects.create(result=result, check_name="planted", severity="error", at_stake_t=1, **linked)
        with CaptureQueriesContext(connection) as queries:
            assert len(reported(client.get(f"{INBOX}&state=all"))) == numbers.stop
            assert len(api.results("fleet/2025/inbox/?state=all")) == numbers.stop
            client.get("/company/thresholds/")
        counts.append(len(queries))
    assert counts[0] == counts[1]
