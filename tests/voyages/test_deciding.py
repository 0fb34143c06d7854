"""The office answers questions and decides on stays, by page and by API."""

from datetime import datetime, timedelta

import pytest

from fleet.clock import utc_now
from fleet.errors import RefusedError
from tests.support import api
from tests.support.api import Api
from tests.support.deciding import (
    LOG,
    YEAR,
    decide,
    decisions,
    doubtful_ship,
    report_of,
    set_withdrawn,
    stay,
    stay_of,
    with_short_moves,
)
from tests.support.ships import arrival, event
from tests.support.stored import IMO
from tests.support.web import errors_of, fields_of, links_of, signed_in, submit, text_of
from voyages.models import Record, RecordVersion

pytestmark = pytest.mark.django_db
QUESTIONS = f"{YEAR}questions/"
IMMINGHAM, TANGIER = "call-2025-01-03", "call-2025-01-14"


@pytest.fixture
def people():
    return doubtful_ship()


def field(page, kind, key):
    return next(name for name in fields_of(page) if name.startswith(f"{kind}-") and name.endswith(f"-{key}"))


def answers(page, reason="The agent confirms it.", **choices):
    return {"opened": fields_of(page)["opened"], "reason": reason} | {
        field(page, "choice", key): choice for key, choice in choices.items()
    }


def open_keys(user):
    return [question.key for question in report_of(user).questions]


def outline(user):
    stays = report_of(user).ledger.itinerary.stays
    return [(stay.port, f"{stay.start:%d %H}", f"{stay.end:%d %H}") for stay in stays if stay.start.year == 2025]


def test_many_questions_are_answered_with_one_reason_and_no_cell_of_the_ship_changes(people):
    client = signed_in(people.office)
    page, before = client.get(QUESTIONS), report_of(people.office)
    by_stake = sorted(before.questions, key=lambda question: -question.at_stake_t)
    positions = [text_of(page).index(" ".join(question.text.split())) for question in by_stake]
    assert positions == sorted(positions)
    finding = next(question.key for question in before.questions if question.finding)
    sent = answers(page, **{IMMINGHAM: "other", TANGIER: "confirm", finding: "confirm"})
    assert client.post(QUESTIONS, sent).status_code == 302

    after = report_of(people.office)
    assert not {IMMINGHAM, TANGIER, finding} & set(open_keys(people.office))
    assert [(one.kind, one.decided_by, one.reason) for one in after.decisions] == [
        (kind, "office", "The agent confirms it.") for kind in ("no_call", "call")
    ]
    assert abs(after.decisions[0].decided_at - utc_now()) < timedelta(minutes=5)
    promised = next(question for question in before.questions if question.key == IMMINGHAM).changes["eu_ets"]
    owed = [report.outcomes["eu_ets"].figures["surrender_t"] for report in (before, after)]
    assert owed[1] - owed[0] == pytest.approx(promised, abs=0.01)
    assert not RecordVersion.objects.filter(version__gt=1).exists()


def test_the_inbox_leads_to_the_questions_of_each_ship_that_has_some(people):
    client = signed_in(people.office)
    assert links_of(client.get("/inbox/?year=2025"), "questions/") == [QUESTIONS]
    assert submit(client, f"{QUESTIONS}?tick=all", reason="All checked.").status_code == 302
    assert links_of(client.get("/inbox/?year=2025"), "questions/") == []


def test_ticking_every_assumption_chooses_only_confirmations(people):
    page = signed_in(people.office).get(f"{QUESTIONS}?tick=all")
    chosen = {row["choice"].value() for row in page.context["rows"]}
    assert chosen == {"confirm"}
    assert not decisions().exists()


def test_a_second_click_writes_nothing_more_and_a_stale_page_answers_nothing(people):
    client = signed_in(people.office)
    page, stale = client.get(QUESTIONS), client.get(QUESTIONS)
    sent = answers(page, **{IMMINGHAM: "other"})
    assert [client.post(QUESTIONS, sent).status_code for _ in range(2)] == [302, 302]
    refused = client.post(QUESTIONS, answers(stale, **{IMMINGHAM: "confirm", TANGIER: "other"}))
    assert (refused.status_code, "been answered" in text_of(refused)) == (409, True)
    assert [row["choice"].value() for row in refused.context["rows"] if row["question"].key == TANGIER] == ["other"]
    assert [(record.cells["Decision"], record.version) for record in decisions()] == [("no_call", 1)]


def test_an_answer_does_not_reach_a_stay_that_has_changed_under_the_same_key(people):
    client = signed_in(people.office)
    page = client.get(QUESTIONS)
    decide(people.office, "port", "2025-01-03", port="GBHUL")
    assert IMMINGHAM in open_keys(people.office)
    assert client.post(QUESTIONS, answers(page, **{IMMINGHAM: "other"})).status_code == 409


def test_answers_need_a_reason_and_a_choice(people):
    client = signed_in(people.office)
    page = client.get(QUESTIONS)
    assert "reason" in errors_of(client.post(QUESTIONS, answers(page, reason=" ", **{IMMINGHAM: "other"})))
    assert "at least one" in text_of(client.post(QUESTIONS, answers(page)))
    assert not decisions().exists()


def test_a_port_is_named_for_an_unknown_place_and_for_the_voyage_before_the_records():
    log = [event("2025-01-01 12:00"), arrival("2025-01-02 12:00", "NLRTM", nm=240, ME=20), *LOG[2:3]]
    log[-1] = log[-1] | {"Time_UTC": "20:00", "Voyage_To": "Qwzxy"}
    people = doubtful_ship([*log, *stay("2025-01-03 20:00", "2025-01-04 12:00", "Qwzxy", "DEHAM", cargo=1), *LOG[5:7]])
    client = signed_in(people.office)
    page = client.get(QUESTIONS)
    assert b"data-port" in page.content
    place, origin = field(page, "port", "port-2025-01-03"), field(page, "port", "origin")
    assert place in errors_of(client.post(QUESTIONS, answers(page) | {place: "Qwzxy"}))
    assert client.post(QUESTIONS, answers(page) | {place: "Immingham", origin: "GBFXT"}).status_code == 302
    assert stay_of(people.office, "2025-01-03").port == "GBIMM"
    assert not {"origin", "port-2025-01-03"} & set(open_keys(people.office))

    assert submit(client, f"{YEAR}decide/origin/", port="BEANR", reason="The charterer says so.").status_code == 302
    assert report_of(people.office).ledger.itinerary.origin == "BEANR"
    assert decisions().get(cells__Decision="origin").version == 2


def test_every_kind_of_decision_is_made_from_the_list_of_stays():
    people = doubtful_ship(with_short_moves("2025-01-16"))
    client = signed_in(people.office)

    def save(key, kind, **values):
        (page,) = links_of(client.get(f"{YEAR}stays/"), f"stays/{key}/$")
        (address,) = links_of(client.get(page), f"decide/{kind}/")
        assert submit(client, address, reason="Port log.", **values).status_code == 302

    save("2025-01-06", "port", port="Bremerhaven")
    save("2025-01-06", "start", start="2025-01-06T18:00")
    save("2025-01-06", "end", end="2025-01-08T10:00")
    save("2025-01-03", "split", start="2025-01-04T00:00", end="2025-01-04T06:00")
    save("2025-01-14", "join")
    save("2025-01-06", "no_call")
    added = {"port": "FRLEH", "start": "2025-01-10T00:00", "end": "2025-01-10T08:00", "reason": "Port log."}
    assert submit(client, f"{YEAR}decide/stay/", **added).status_code == 302
    assert submit(client, f"{YEAR}decide/stay/", **added | {"end": "2025-01-10T09:00"}).status_code == 302
    assert outline(people.office) == [
        ("GBIMM", "03 12", "04 00"),
        ("GBIMM", "04 06", "05 12"),
        ("DEBRV", "06 18", "08 10"),
        ("FRLEH", "10 00", "10 09"),
        ("MAPTM", "14 12", "31 12"),
    ]
    assert decisions().count() == 7
    assert "the office decided so" in text_of(client.get(f"{YEAR}stays/"))


def test_a_second_click_on_join_does_not_join_a_third_stay_but_a_second_decision_does():
    people = doubtful_ship(with_short_moves("2025-01-06", "2025-01-14"))
    client, address = signed_in(people.office), f"{YEAR}stays/2025-01-03/decide/join/"
    page, stale = client.get(address), client.get(address)
    statuses = [submit(client, address, opened, reason="One port.").status_code for opened in (page, page, stale)]
    assert statuses == [302, 302, 409]
    assert stay_of(people.office, "2025-01-03").end == datetime(2025, 1, 8, 12)
    decide(people.office, "join", "2025-01-03")
    assert stay_of(people.office, "2025-01-03").end == datetime(2025, 1, 15, 12)
    assert len({(record.time, record.cells["Decision"]) for record in decisions()}) == 2


def test_a_later_decision_corrects_the_earlier_record_and_a_withdrawal_opens_the_question_again(people):
    first = decide(people.office, "no_call", "2025-01-03", reason="Only stores.")
    second = decide(people.office, "call", "2025-01-03", reason="One parcel was landed.")
    assert second.pk == first.pk
    assert [version.cells["Decision"] for version in second.versions.all()] == ["no_call", "call"]
    assert "Only stores." in text_of(signed_in(people.verifier).get(second.get_absolute_url()))
    client = signed_in(people.office)
    (address,) = links_of(client.get(f"{YEAR}stays/"), "/withdraw/")
    assert submit(client, address, reason="Not sure after all.").url == f"{YEAR}stays/"
    assert IMMINGHAM in open_keys(people.office)


@pytest.mark.parametrize(
    ("kind", "key", "values", "field", "telling_part"),
    [
        ("start", "2025-01-06", {"start": "2025-01-04 00:00"}, "", "start before"),
        ("end", "2025-01-06", {"end": "2025-01-05 13:00"}, "", "end before"),
        ("split", "2025-01-06", {"start": "2025-01-07 00:00", "end": "2025-01-09 00:00"}, "", "within"),
        ("stay", "", {"port": "FRLEH", "start": "2025-01-07 00:00", "end": "2025-01-09 00:00"}, "start", "DEHAM"),
        ("stay", "", {"port": "FRLEH", "start": "2023-01-07 00:00", "end": "2023-01-09 00:00"}, "start", "outside"),
        ("origin", "", {"port": "FRLEH"}, "", "that port"),
        ("port", "2025-01-06", {}, "port", "needs"),
        ("call", "2025-01-06", {"port": "FRLEH"}, "port", "not use"),
    ],
)
def test_a_decision_that_cannot_be_used_is_refused_with_its_cause(people, kind, key, values, field, telling_part):
    with pytest.raises(RefusedError, match=telling_part) as refusal:
        decide(people.office, kind, key, **values)
    assert [problem.field for problem in refusal.value.problems] == [field]
    assert not decisions().exists()


def test_a_withdrawn_decision_is_not_restored_where_it_cannot_be_used(people):
    record = decide(people.office, "start", "2025-01-06", start="2025-01-05 18:00")
    set_withdrawn(people.office, record)
    decide(people.office, "end", "2025-01-03", end="2025-01-06 00:00")
    with pytest.raises(RefusedError, match="later decision"):
        set_withdrawn(people.office, record, False)


def test_nobody_writes_a_decision_cell_by_cell_and_an_officer_cannot_withdraw_one(people):
    record = decide(people.office, "call", "2025-01-03")
    forged = record.cells | {"Stay_Time": "2025-01-07 00:00", "Decided_By": "The director"}
    for user, status in ((people.office, 400), (people.officer, 403)):
        Api(user).post(api.RECORDS, {"table": "decisions", "cells": forged}, status=status)
        change = {"cells": {"Decided_By": "The director"}, "version": 1, "reason": "x"}
        Api(user).patch(f"{api.RECORDS}{record.pk}/", change, status=status)
        cells = {f"cell-{name}": text for name, text in forged.items()} | {"version": 1, "reason": "x"}
        for address in (f"/ships/{IMO}/records/new/decisions/", f"{record.get_absolute_url()}correct/"):
            assert signed_in(user).post(address, cells).status_code == (403 if status == 403 else 422)
    Api(people.officer).post(f"{api.RECORDS}{record.pk}/withdraw/", {"version": 1, "reason": "x"}, status=403)
    assert [(one.version, one.cells["Decided_By"]) for one in Record.objects.filter(table="decisions")] == [
        (1, "office")
    ]
    assert "reason" in fields_of(signed_in(people.office).get(QUESTIONS))
    assert "reason" not in fields_of(signed_in(people.officer).get(QUESTIONS))


def test_the_api_lists_and_answers_questions_and_decides_on_stays(people):
    office = Api(people.office)
    question = next(one for one in office.results(f"{api.YEAR}questions/") if one["key"] == IMMINGHAM)
    assert [offered["choice"] for offered in question["choices"]] == ["confirm", "other"]
    reply = {"question": IMMINGHAM, "seen": question["seen"]}
    for wrong in ({}, {"port": "GBHUL"}, {"choice": "other", "port": "GBHUL"}):
        office.post(f"{api.YEAR}answers/", {"answers": [reply | wrong], "reason": "Stores."}, status=400)
    both = [reply | {"choice": choice} for choice in ("confirm", "other")]
    assert "disagree" in office.post(f"{api.YEAR}answers/", {"answers": both, "reason": "x"}, status=400)["detail"]
    body = {"answers": both[1:], "reason": "Stores."}
    (record,) = office.post(f"{api.YEAR}answers/", body)["records"]
    office.post(f"{api.YEAR}answers/", body, status=409)

    listed = {one["key"]: one for one in office.results(f"{api.YEAR}stays/")}
    assert (listed["2025-01-03"]["reason"], listed["2025-01-03"]["is_call"]) == ("decided_no_call", False)
    assert listed["2025-01-03"]["decisions"][0]["record"] == record["id"]
    body = {"kind": "start", "stay": "2025-01-06", "seen": listed["2025-01-06"]["seen"], "reason": "Port log."}
    office.post(f"{api.YEAR}decisions/", body | {"start": "2025-01-06T20:00+02:00", "decided_by": "x"}, status=400)
    made = office.post(f"{api.YEAR}decisions/", body | {"start": "2025-01-06T20:00+02:00"})
    assert (made["cells"]["Start"], made["cells"]["Decided_By"]) == ("2025-01-06 18:00", "office")
    assert [one["kind"] for one in Api(people.verifier).results(f"{api.YEAR}decisions/")] == ["no_call", "start"]
