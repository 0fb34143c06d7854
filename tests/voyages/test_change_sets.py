"""Each write is one change set, which says what it touched to those who may read its records."""

import pytest

from fleet.access import access_to
from tests.support.api import RECORDS, SHIP, Api, noon
from tests.support.board import NOON, STEADY, Officer
from tests.support.deciding import doubtful_ship, report_of
from tests.support.feeding import LOG, METERED, as_dicts, correct, hourly, metered_ship, post, record_ids, set_withdrawn
from tests.support.selling import sell
from tests.support.ships import event, write_ship
from tests.support.stored import IMO, engaged_verifier, import_folder, person, stored_ship
from tests.support.web import links_of, signed_in, text_of
from voyages.change_sets.contents import TableCounts, contents_of
from voyages.decisions.services import Reply, answer, choices_for
from voyages.decisions.stays import question_digest
from voyages.models import ChangeSet
from voyages.store import blocks
from voyages.store.readings import Readings

pytestmark = pytest.mark.django_db
CHANGE_SETS = f"{SHIP}change-sets/"
PAGE = f"/{CHANGE_SETS}"


def last_counts():
    return contents_of(ChangeSet.objects.last()).counts


def added(change_set):
    return {counts["table"]: counts["added"] for counts in change_set["counts"]}


def test_a_report_that_splits_the_next_one_is_one_change_set():
    officer = Officer(log=[*STEADY, event("2025-03-23 12:00", nm=578, ME=48.3, AE=4.1)])
    officer.send("noon", "2025-03-22 12:00", later_report="split", **NOON)
    assert ChangeSet.objects.filter(kind="entry").count() == 1
    assert last_counts() == [TableCounts("log", added=1, corrected=1)]


def test_a_set_of_answers_with_decisions_and_explanations_is_one_change_set():
    office = doubtful_ship().office
    questions = [question for question in report_of(office).questions if "confirm" in choices_for(question)]
    replies = [Reply(question.key, question_digest(question), "confirm") for question in questions]
    answer(access_to(office, IMO), 2025, replies, reason="The agent says so", origin="form")
    assert ChangeSet.objects.get(kind="entry").reason == "The agent says so"
    assert [counts.table for counts in last_counts()] == ["explanations", "decisions"]


def test_a_write_that_changes_nothing_makes_no_change_set(tmp_path):
    stored_ship()
    office = Api(person("office"))
    record = office.post(RECORDS, noon())
    office.post(RECORDS, noon())
    address, reason = f"{RECORDS}{record['id']}/", {"version": 1, "reason": "Again"}
    office.patch(address, reason | {"cells": {"Distance": 280}})
    office.post(f"{address}restore/", reason, status=200)
    stored_ship()
    assert [change_set["kind"] for change_set in office.results(CHANGE_SETS)] == ["entry", "import"]


def test_a_change_set_keeps_its_counts_when_its_readings_are_changed_or_their_block_is_replaced():
    ship = metered_ship(meters=as_dicts(hourly(0, 5)))
    imported, office = ChangeSet.objects.get(), Api(person("office"))
    first, second = (post(office, hourly(hour, hour + 2))["change_set"] for hour in (5, 7))
    [part] = contents_of(ChangeSet.objects.get(pk=first)).block_parts
    assert (part.count, part.start.hour, part.end.hour, part.block.count) == (2, 5, 6, 4)
    [block] = office.results(f"{CHANGE_SETS}{second}/blocks/")
    assert (block["count"], block["sha256"]) == (2, ship.blocks.last().sha256)

    ids = record_ids(office, imported.pk)
    correct(office.user, ids[-2], Reading="1003.2")
    assert last_counts() == [TableCounts("meters", corrected=1)]
    set_withdrawn(office.user, ids[-2])
    assert last_counts() == [TableCounts("meters", withdrawn=1)]
    set_withdrawn(office.user, ids[-2], False)
    assert last_counts() == [TableCounts("meters", restored=1)]

    contents = contents_of(imported)
    assert contents.counts == [TableCounts("log", added=3), TableCounts("meters", added=5)]
    assert (contents.start.day, contents.end.day) == (1, 3)
    assert sorted(touched.record.pk for touched in contents[:]) == sorted(ids)
    assert [touched.cells["Reading"] for touched in contents[:] if touched.is_changed_since] == ["1003.0"]


def test_the_pages_of_a_large_change_set_show_each_record_once_and_open_only_their_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "FULL_BLOCK", 40)
    metered_ship(meters=as_dicts(hourly(0, 200)))
    opened, from_parquet = [], Readings.from_parquet
    monkeypatch.setattr(Readings, "from_parquet", lambda content: opened.append(1) or from_parquet(content))
    client, links = signed_in(person("office")), []
    [address] = links_of(client.get(PAGE), r"change-sets/\d")
    assert opened == []
    for number in range(1, 6):
        opened.clear()
        links += links_of(client.get(f"{address}?page={number}"), r"records/\d")
        assert len(opened) <= 2
    assert len(links) == len(set(links)) == 203
    assert links_of(client.get(links[-1]), "change-sets/") == [address]


def test_a_loggers_posts_have_a_list_of_their_own():
    metered_ship()
    office = Api(person("office"))
    fed = post(office, hourly(0, 2))["change_set"]
    client = signed_in(office.user)
    assert links_of(client.get(f"/{RECORDS}"), "change-sets") == [PAGE]
    assert "Engine room" not in text_of(client.get(PAGE))
    assert "logger: Engine room Meter readings: 2 added" in text_of(client.get(f"{PAGE}?kind=feed"))
    assert [change_set["id"] for change_set in office.results(f"{CHANGE_SETS}?kind=feed&kind=entry")] == [fed]
    office.get(f"{CHANGE_SETS}?kind=other", status=400)
    office.get(f"{CHANGE_SETS}{10**30}/", status=404)


def test_another_ships_change_set_is_not_found():
    stored_ship()
    other = stored_ship("Rival", ship={"imo": 7654329}).change_sets.get()
    office = Api(person("office"))
    office.get(f"{CHANGE_SETS}{other.pk}/", status=404)
    assert signed_in(office.user).get(f"{PAGE}{other.pk}/").status_code == 404


def test_each_company_and_verifier_sees_only_its_records_and_only_its_own_names(tmp_path):
    """The buyer reads the year of the sale, and the seller reads until the sale."""
    metered_ship(meters=as_dicts(hourly(0, 4, "2024-06-01") + hourly(0, 2)))
    imported = ChangeSet.objects.get().pk
    seller, buyer = Api(person("office", "sally")), Api(person("office", "bert", "Buyer"))
    verifier = Api(engaged_verifier(seller.user, 2024))
    old = post(seller, hourly(4, 6, "2024-06-01"), logger="Old box")["change_set"]
    sellers = post(seller, hourly(2, 5), logger="Old box")["change_set"]
    sell(seller.user, "Buyer", "2025-03-02 00:00")
    across = post(buyer, hourly(22, 30), logger="New box")["change_set"]
    buyers = post(buyer, hourly(30, 32), logger="New box")["change_set"]
    import_folder(write_ship(tmp_path, METERED, log=LOG, later=as_dicts([*hourly(10, 11), *hourly(40, 41)])))
    by_command = ChangeSet.objects.last().pk

    def seen_by(api):
        return {each["id"]: (each["by"], added(each)) for each in api.results(CHANGE_SETS)}

    assert seen_by(seller) == {
        imported: ("the command line", {"log": 2, "meters": 6}),
        old: ("sally", {"meters": 2}),
        sellers: ("sally", {"meters": 3}),
        across: ("another company", {"meters": 2}),
        by_command: ("another company", {"meters": 1}),
    }
    assert seen_by(buyer) == {
        imported: ("another company", {"log": 3, "meters": 2}),
        sellers: ("another company", {"meters": 3}),
        across: ("bert", {"meters": 8}),
        buyers: ("bert", {"meters": 2}),
        by_command: ("the command line", {"meters": 2}),
    }
    assert seen_by(verifier) == {imported: ("the command line", {"meters": 4}), old: ("sally", {"meters": 2})}
    assert [file["name"] for file in verifier.get(f"{CHANGE_SETS}{imported}/")["files"]] == ["meters.csv"]
    assert seller.get(f"{CHANGE_SETS}{across}/")["end"] == "2025-03-01T23:00:00Z"
    assert seller.results(f"{CHANGE_SETS}{sellers}/blocks/") == []
    for api, hidden in ((seller, buyers), (buyer, old), (verifier, sellers)):
        assert api.get(CHANGE_SETS)["count"] == len(seen_by(api))
        for part in ("", "records/", "blocks/"):
            api.get(f"{CHANGE_SETS}{hidden}/{part}", status=404)
        assert signed_in(api.user).get(f"{PAGE}{hidden}/").status_code == 404
    for api, pk in ((seller, across), (seller, by_command), (buyer, sellers), (buyer, imported)):
        shown = f"{api.get(f'{CHANGE_SETS}{pk}/')} {text_of(signed_in(api.user).get(f'{PAGE}{pk}/'))}"
        assert [word for word in ("sally", "bert", " box", ".csv", "Import of files") if word in shown] == []
