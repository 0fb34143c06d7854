"""Each regime's page and API: every sum opens down to its records, in a draft and in a frozen revision."""

import json
import re

import pytest

from filing.common.case import ship_case
from filing.revisions.sheet import entry_sheet
from filing.submission import services as submission
from fleet.access import access_to
from mrv.findings.place import Place
from mrv.records.folder import read_folder
from mrv.regimes import Sum
from mrv.regimes.registry import regimes
from mrv.report import make_report, reporting_period
from reports.annual.api.regime_serializers import SECTIONS
from reports.annual.regime_drilldown import OpenSum
from reports.documents.emissions.parts import report_parts
from reports.management.terminal import summary
from tests.support.api import YEAR, Api
from tests.support.ships import SHARED, arrival, departure, event, needs_shared, report_of
from tests.support.stored import IMO, VOYAGES, engaged_verifier, person, stored_ship
from tests.support.web import links_of, signed_in, submit, text_of

pytestmark = pytest.mark.django_db
REGIMES = f"/ships/{IMO}/reports/2025/regimes/"
# Outside the EEA throughout, with a stop for fuel in Colombo.
FAR_EAST = [
    departure("2025-03-01 12:00", "SGSIN", "LKCMB", cargo=50000),
    arrival("2025-03-05 12:00", "LKCMB", nm=1500, ME=100, AE=8),
    departure("2025-03-06 12:00", "LKCMB", "AEJEA", "TakingBunkers", cargo=50000, AE=2),
    arrival("2025-03-12 12:00", "AEJEA", nm=1900, ME=130, AE=12),
    departure("2025-03-14 12:00", "AEJEA", "SGSIN", cargo=0, AE=5),
]


def assert_every_sum_opens_to_its_total(report):
    checked = set()
    for key, outcome in report.outcomes.items():
        cells = [cell for block in outcome.blocks() for row in block.rows[:12] for cell in row]
        for cell in (cell for cell in [*cells, *dict(outcome.headlines).values()] if isinstance(cell, Sum)):
            assert re.fullmatch(r"[\w-]+", cell.opens)
            opened = OpenSum.of(report, key, cell.opens)
            legs = opened.legs()
            assert sum(leg["amount"] for leg in legs) == pytest.approx(cell.value, abs=1e-6), (key, cell.opens)
            if legs and (key, opened.amounts.is_of_entries) not in checked:
                checked.add((key, opened.amounts.is_of_entries))
                rows = opened.leg(lambda places: {}, legs[-1]["kind"], legs[-1]["number"])["rows"]
                assert sum(row["amount"] for row in rows) == pytest.approx(legs[-1]["amount"])
    assert {key for key, _ in checked} >= {"eu_ets", "fueleu", "dcs", "cii", "eeoi"}


def test_every_sum_opens_to_its_total():
    assert_every_sum_opens_to_its_total(report_of(**VOYAGES))


@needs_shared
def test_and_so_it_does_for_a_whole_year():
    records = read_folder(SHARED / "cases/container-2026-method-c")
    assert_every_sum_opens_to_its_total(make_report(records, reporting_period(2026), with_checks=False))


def test_a_verifier_gets_from_each_regime_to_a_record():
    stored_ship()
    client = signed_in(engaged_verifier(person("office")))
    pages = {url: client.get(url) for url in links_of(client.get(f"/ships/{IMO}/reports/2025/"), "/regimes/")}
    assert list(pages) == [f"{REGIMES}{regime.key}/" for regime in regimes()]
    assert "1 July 2026" in text_of(pages[f"{REGIMES}uk_ets/"])
    for key in ("eu_ets", "fueleu", "dcs", "cii", "eeoi"):
        page = pages[f"{REGIMES}{key}/"]
        for step in (rf"/{key}/[\w-]+/$", r"/(voyage|stay)/\d+/", r"/ledger/\d+/", r"/records/\d+/$"):
            page = client.get(links_of(page, step)[0])
            assert page.status_code == 200, (key, step)
    assert "Allowances to surrender (t CO₂e)" in text_of(client.get(f"/ships/{IMO}/?year=2025"))
    # The first ledger row is of 2024.
    for path in (
        "x/",
        "uk_ets/fuel/",
        "eu_ets/x/",
        "eu_ets/fuel/voyage/1/",
        "eu_ets/fuel/x/2/",
        "eu_ets/fuel/ledger/1/",
    ):
        assert client.get(REGIMES + path).status_code == 404, path


@pytest.mark.parametrize("ship", [{}, {"type": "offshore_ship", "gross_tonnage": 9000}])
def test_fuel_outside_eu_mrv_opens_in_dcs_even_if_the_ship_has_no_account(ship):
    log = [row | {"Date_UTC": row["Date_UTC"].replace("2025", "2024")} for row in FAR_EAST]
    stored_ship(ship=ship, log=log)
    client = signed_in(person("office"))
    page = client.get(f"/ships/{IMO}/reports/2024/regimes/dcs/")
    assert (page.context["report"].account is None) == bool(ship)
    whole = next(cell["url"] for table in page.context["tables"] for row in table["rows"] for cell in row
                 if cell["text"] == "257.00")  # fmt: skip
    figure = client.get(whole)
    assert [(leg["origin"], leg["destination"], leg["amount"]) for leg in figure.context["page"]] == [
        ("SGSIN", "AEJEA", 252),
        ("AEJEA", "AEJEA", 5),
    ]
    leg = client.get(links_of(figure, "/voyage/")[0])
    assert [stop["port"] for stop in leg.context["stops"]] == ["LKCMB"]
    assert "Colombo (LKCMB)" in text_of(leg)
    entry = client.get(links_of(leg, "/ledger/")[0])
    assert (entry.context["entry"]["amount"], entry.context["figure"]["total"]) == (8, 257)


def test_a_schedules_sums_open_to_its_routes_and_those_of_dcs_to_the_log():
    route = {"First_Day": "2025-01-01", "Last_Day": "2025-12-31", "Voyage_From": "DEPUT", "Voyage_To": "DKROF"}
    route |= {"Voyages": 400, "Distance_nm": 10, "Hours_At_Sea": 1, "Hours_At_Berth": 1, "Total_Cargo": 4000}
    log = [event("2025-01-01 00:00", HFO_ROB=900), event("2026-01-01 00:00", HFO_ROB=100)]
    report = report_of(ship={"plan": {"method": "A", "per_voyage_exemption": True}}, log=log, schedule=[route])
    assert report.account.ledger.is_scheduled
    [leg] = OpenSum.of(report, "eu_ets", "fuel").legs()
    assert (leg["origin"], leg["destination"], leg["amount"]) == ("DEPUT", "DKROF", pytest.approx(800))
    [row] = OpenSum.of(report, "fueleu", "energy").leg(lambda places: {}, "voyage", 1)["rows"]
    assert row["place"] == Place("schedule.csv", 2)


def test_a_frozen_revision_opens_to_its_own_figures_and_records(monkeypatch):
    noon, office = stored_ship().records.filter(table="log").last(), person("office")
    client, case = signed_in(office), ship_case(access_to(office, IMO), 2025)
    monkeypatch.setattr(submission, "checklist", lambda case: [])
    submission.submit(case)
    assert [row.filing for row in client.get("/ships/?year=2025").context["page"]] == ["submitted"]
    submission.reopen(case.refreshed(), reason="Misread")
    submit(client, f"{noon.get_absolute_url()}correct/", reason="Misread", **{"cell-ME_Consumption_HFO": "35"})
    assert [row.filing for row in client.get("/ships/?year=2025").context["page"]] == ["draft"]
    for pinned, burnt in (("?revision=1", "25"), ("", "35")):
        page = client.get(f"{REGIMES}eu_ets/{pinned}")
        for step in ("/eu_ets/fuel/", "/voyage/", "/ledger/"):
            page = client.get(links_of(page, step)[-1])
        assert page.context["entry"]["tonnes"] == pytest.approx(float(burnt))
        assert page.context["entry"]["record"].cells["ME_Consumption_HFO"] == burnt
    totals = [
        Api(office).get(f"{YEAR}regimes/eu_ets/figures/fuel/?revision={revision}")["total"] for revision in (1, "draft")
    ]
    assert totals[1] - totals[0] == pytest.approx(10)


def test_the_api_has_the_same_steps():
    stored_ship()
    api, base = Api(person("office")), f"{YEAR}regimes/"
    listed = {regime["key"]: regime for regime in api.results(base)}
    assert (listed["eu_ets"]["part"], listed["uk_ets"]["headlines"]) == ("E", [])
    assert "1 July 2026" in api.get(f"{base}uk_ets/figures/fuel/", status=409)["detail"]
    ets = api.get(f"{base}eu_ets/")
    assert ets["figures"] == api.get(f"{YEAR}report/")["eu_ets"]
    cell = ets["tables"][0]["rows"][-1][-1]
    figure = api.get(address := f"{base}eu_ets/figures/{cell['opens']}/")
    # Half of the crossing is in 2025, and half of that is in scope.
    crossing_t = (10 * 3.114 + 3.206) / 2 * 0.7
    assert (figure["total"], figure["legs"][0]["amount"]) == pytest.approx((cell["value"], crossing_t))
    entry = api.get(f"{address}legs/voyage/2/")["entries"][-1]
    opened = api.get(f"{address}entries/{entry['entry']}/")
    assert (opened["amount"], opened["measurements"][0]["opening_t"]) == (pytest.approx(10 * 3.114 * 0.35), 1000)
    [interval] = api.get(f"{base}fueleu/figures/balance/legs/voyage/2/")["intervals"]
    assert (str(interval["place"]), [entry["tonnes"] for entry in interval["entries"]]) == ("log.csv row 6", [1, 10])
    api.get(f"{base}x/", status=404)


def test_the_schema_describes_only_what_each_section_has():
    log = [row | {"Date_UTC": row["Date_UTC"].replace("2025-03", "2026-09")} for row in FAR_EAST]
    written = json.loads(report_of(2026, log=log).as_json())
    for key, described in SECTIONS.items():
        assert described(data=written[key]).is_valid(), key


def test_of_the_regimes_only_part_e_is_filed_and_the_terminal_needs_no_tables(monkeypatch):
    report = report_of(**VOYAGES)
    assert {line["part"][:6] for line in entry_sheet(report_parts(report))} == {f"Part {letter}" for letter in "ABCDE"}
    for outcome in report.outcomes.values():
        monkeypatch.setitem(vars(outcome), "blocks", pytest.fail)
    shown = summary(report, [], colour=False)
    assert f"Allowances to surrender (t CO₂e): {report.outcomes['eu_ets'].figures['surrender_t']:.2f}" in shown
    assert "1 July 2026" in shown
