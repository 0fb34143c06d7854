"""Pages and documents are no larger with ten times the readings or findings, and still lead to each of them."""

import csv
import io
import re
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from django.db import transaction

from filing.sample import services as sampling
from mrv.blocks import Block
from mrv.errors import InputError
from mrv.evidence import workings
from mrv.evidence.workings import workings_csv
from mrv.findings import Finding, catalogue
from reports.documents.emissions import listings
from reports.documents.emissions.page import report_html
from reports.documents.tables import block_table
from tests.support.api import YEAR, Api
from tests.support.documents import rows_of, sheets_of
from tests.support.filing import HOME, NAMED, case_of, people_of, submit
from tests.support.loggers import DAILY_T, DAYS, logged_meter, logged_tank
from tests.support.ships import plan_files, report_of
from tests.support.stored import IMO, person, stored_ship
from tests.support.web import links_of, signed_in, text_of
from tests.support.web import submit as submit_form

REPORT = f"/ships/{IMO}/reports/2025/"
RECORD_LINK = r"/records/\d+/$"


@pytest.fixture
def low_limit(monkeypatch):
    for module in (listings, workings):
        monkeypatch.setattr(module, "MOST_LISTED_ROWS", 50)


def filable(folder):
    ship = NAMED | folder["ship"]
    files = folder.get("files", {}) | plan_files(("2024-01-01", ship, "approved"))
    return stored_ship(**folder | {"ship": ship, "files": files})


def on_all_pages(client, address, pattern):
    """Return the links of every page of a list."""
    links, pages, number = [], [address], 1
    while pages:
        response = client.get(pages[0] if number == 1 else address.partition("?")[0] + pages[0])
        links += links_of(response, pattern)
        number += 1
        pages = links_of(response, rf"\bpage={number}\b")
    return links


def test_the_workbook_adds_up_dense_soundings_by_day(low_limit):
    small, large = (sheets_of(report_of(**logged_tank(count))) for count in (96, 960))
    assert [sheet.max_row for sheet in small] == [sheet.max_row for sheet in large]
    rows = list(large["Measurements"].values)
    note = " ".join(row[0] for row in rows[: -DAYS - 1])
    assert "960 measurements, which is more than 50. So each row adds up one day" in note
    days = [dict(zip(rows[-DAYS - 1], row, strict=True)) for row in rows[-DAYS:]]
    assert [day["Fuel measured (t)"] for day in days] == pytest.approx([DAILY_T] * DAYS, abs=0.001)
    assert [day["Opening (t)"] - day["Closing (t)"] for day in days] == pytest.approx([DAILY_T] * DAYS, abs=0.001)
    assert (days[1]["Measurements"], days[1]["Rows"]) == (240, "soundings.csv rows 242 to 482 (241 readings)")
    assert "961 soundings" in large["Soundings"]["A1"].value
    entry = rows_of(large["Ledger"])[1]
    assert (entry["Measurements"], entry["Measurements' rows"]) == ("241 to 480 (240 measurements)", days[1]["Rows"])


def test_the_workings_add_up_dense_soundings_by_day(low_limit):
    small, large = (workings_csv(report_of(**logged_tank(count))) for count in (96, 960))
    assert len(large) < 1.2 * len(small)
    rows = [row for row in csv.DictReader(io.StringIO(large.decode())) if row["Subject"] == "HFO tonnes"]
    assert [float(row["Value"]) for row in rows] == pytest.approx([DAILY_T] * DAYS, abs=0.001)


def test_the_workings_are_compared_in_the_form_that_the_pack_has(monkeypatch):
    report = report_of(**logged_tank(96))
    single = workings_csv(report)
    monkeypatch.setattr(workings, "MOST_LISTED_ROWS", 50)
    by_day = workings_csv(report)
    assert workings_csv(report, like=single) == single != by_day == workings_csv(report, like=by_day)


def test_the_pdf_lists_the_most_urgent_findings_and_counts_the_others():
    report, pages = report_of(**logged_meter(4)), []
    for count in (120, 1200):
        findings = []
        for number in range(count):
            time = datetime(2025, 3, 2) + timedelta(minutes=number)
            findings.append(Finding(catalogue.METER_GAP, "warning", f"Gap {number}.", time, at_stake_t=number))
        pages.append(report_html(replace(report, findings=tuple(findings))))
    assert len(pages[1]) < 1.05 * len(pages[0])
    assert ("Gap 1199." in pages[1], "Gap 1100." in pages[1], "Gap 1099." in pages[1]) == (True, True, False)
    for words in ("The 100 most urgent of 1 200 findings", "The other 1 100, by check", "50 most urgent of 1200 q"):
        assert words in " ".join(pages[1].split())


@pytest.mark.django_db
@pytest.mark.parametrize("folder", [lambda count: logged_meter(count, stray_every=6), logged_tank], ids=["C", "B"])
def test_no_page_grows_with_ten_times_the_readings(folder):
    pages = ["", "findings/", "questions/", "performance/", "figure/", "voyage/1/", "ledger/2/", "report.json"]
    addresses = [f"/ships/{IMO}/?year=2025", "/inbox/?year=2025", *(REPORT + page for page in pages)]
    addresses += [f"/api/v1/{YEAR}{path}" for path in ("report/", "findings/", "questions/", "entries/2/")]
    addresses += [HOME + page for page in ("", "desk/", "sample/", "sample/1/", "sample/1/records/")]
    sizes = []
    for count in (240, 2400):
        with transaction.atomic():
            people = people_of(filable(folder(count)))
            submit(people.office)
            client = signed_in(people.verifier)
            responses = {address: client.get(address) for address in addresses}
            assert {response.status_code for response in responses.values()} == {200}
            sizes.append({address: len(response.getvalue()) for address, response in responses.items()})
            transaction.set_rollback(True)
    small, large = sizes
    assert {address: size for address, size in large.items() if size > 1.15 * small[address]} == {}


@pytest.mark.django_db
def test_a_measurement_shows_its_ends_and_leads_to_every_reading():
    stored_ship(**logged_meter(960))
    office = person("office")
    client, api = signed_in(office), Api(office)
    entry = client.get(f"{REPORT}ledger/2/")
    assert re.search(r"· 5024\b.*· 5048\b.*Show all 241 records", text_of(entry))
    [address] = links_of(entry, "/measurements/")
    assert len(set(on_all_pages(client, address, RECORD_LINK))) == 241
    [measurement] = api.get(f"{YEAR}entries/2/")["measurements"]
    assert (measurement["record_count"], len(measurement["records"])) == (241, 2)
    listed = api.get(f"{YEAR}measurements/{measurement['measurement']}/records/")
    assert (listed["count"], listed["results"][0]["id"]) == (241, measurement["records"][0]["id"])
    assert client.get(links_of(client.get(address), RECORD_LINK)[50]).status_code == 200
    for number in (0, 5, 10**30):
        assert client.get(f"{REPORT}measurements/{number}/").status_code == 404


@pytest.mark.django_db
def test_the_pages_of_an_entry_add_up_to_it():
    stored_ship(**logged_tank(192))
    api = Api(person("office"))
    pages = [api.get(f"{YEAR}entries/2/?page={number}") for number in (1, 2, 3)]
    assert ([len(page["measurements"]) for page in pages], pages[0]["measurement_count"]) == ([20, 20, 8], 48)
    shares_t = [measurement["share_t"] for page in pages for measurement in page["measurements"]]
    assert sum(shares_t) == pytest.approx(pages[0]["tonnes"])
    api.get(f"{YEAR}entries/2/?page=4", status=404)
    assert "41 to 48 of 48" in text_of(signed_in(api.user).get(f"{REPORT}ledger/2/?page=3"))


@pytest.mark.django_db
def test_a_group_opens_to_each_finding_and_is_explained_once():
    people = people_of(filable(logged_meter(600, stray_every=10)))
    client, api = signed_in(people.office), Api(people.office)
    [address] = links_of(client.get("/inbox/?year=2025"), "group=")
    records = set(on_all_pages(client, address, RECORD_LINK))
    assert len(records) == 60
    assert "runs backwards" in text_of(client.get(max(records)))
    [group] = api.results(f"{YEAR}findings/?check=meter-reading")
    members = api.get(f"{YEAR}findings/?group={group['key']}")
    assert (group["count"], members["count"]) == (60, 60)

    api.post(f"{YEAR}explanations/", {"finding": members["results"][9]["key"], "explanation": "A test run."})
    api.get(f"{YEAR}findings/?group={group['key']}", status=404)
    assert "That group has changed" in text_of(client.get(address, follow=True))
    [address] = links_of(client.get(f"{REPORT}findings/"), "group=")
    submit_form(client, links_of(client.get(address), "/explain/")[0], explanation="The logger restarted.")
    explained = api.results(f"{YEAR}findings/?check=meter-reading")
    assert [(row["count"], row["explanation"]) for row in explained] == [
        (59, "The logger restarted."),
        (1, "A test run."),
    ]

    submit(people.office)
    verifier = signed_in(people.verifier)
    [address] = links_of(verifier.get(f"{HOME}desk/"), "group=")
    assert len(records.intersection(on_all_pages(verifier, address, RECORD_LINK))) == 59
    voyage = text_of(verifier.get(f"{HOME}sample/1/"))
    assert "25 most urgent of the voyage's 6" in voyage
    assert "Further findings: 22" in voyage


@pytest.mark.django_db
def test_a_verifier_reaches_every_reading_of_a_sampled_voyage():
    people = people_of(filable(logged_meter(400)))
    submit(people.office)
    client, api = signed_in(people.verifier), Api(people.verifier)
    assert "Show all 406 records" in text_of(client.get(f"{HOME}sample/1/"))
    raising = on_all_pages(client, f"{HOME}sample/1/records/", r"\?record=")
    assert len(set(raising)) == api.get(f"{YEAR}filing/sample/1/records/")["count"] == 406
    assert client.get(raising[200]).status_code == 200
    # Stored ticks rest on the first and the last 75 records of each file.
    sample = sampling.sample_of(case_of(people.verifier))
    rows = [record.row for record in sample.records(sample.find(1).voyage) if record.table == "meters"]
    assert rows == [*range(2, 77), *range(328, 403)]


def test_a_refusal_counts_the_faults_beyond_the_first_of_a_column():
    folder = logged_meter(600)
    for reading in folder["meters"]:
        reading["Pressure_bar"] = -1
    folder["meters"][300]["N2_mol_pct"] = 150
    with pytest.raises(InputError) as refusal:
        report_of(**folder)
    *listed, rarer, rest = str(refusal.value).splitlines()
    assert (len(refusal.value.faults), len(listed)) == (602, 50)
    assert rarer.startswith("meters.csv row 302, N2_mol_pct")
    assert rest == "meters.csv, Pressure_bar: and 551 more, from row 52 to row 602."


@pytest.mark.parametrize(("text", "is_long"), [("Meter jumps. " * 20, True), ("Meter " + "x" * 200, False)])
def test_only_a_cell_with_a_very_long_word_is_measured_letter_by_letter(text, is_long):
    [[cell]] = block_table(Block("", [(text,)], ("Finding",)))["rows"]
    assert ("long" in cell["style"].split()) == is_long
