"""Every figure opens: total, voyages, ledger rows, and the readings."""

import re
from datetime import datetime

import pytest

from mrv.records.folder import read_folder
from mrv.regimes.eu_mrv.breakdown import by_leg, contributions, is_of_leg
from mrv.report import make_report, reporting_period
from mrv.sample.fleet import write_fleet
from mrv.wording import Number
from reports.documents.emissions.parts import mrv_parts
from reports.documents.wording import Figure
from tests.support.ships import SHARED, needs_shared
from tests.support.stored import IMO, engaged_verifier, import_folder, person, stored_ship
from tests.support.web import links_of, signed_in, submit, text_of

REPORT = f"/ships/{IMO}/reports/2025/"
# These lead to the rows that they describe, and are no sums of them.
NO_SUMS = re.compile("factor|Slip|density|Voyages with|stays with|Ledger entries")


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    return write_fleet(tmp_path_factory.mktemp("fleet"), datetime(2026, 1, 2))


def assert_every_figure_is_the_sum_of_its_rows(report):
    account, checked = report.account, 0
    for block in (block for part in mrv_parts(report) if part.letter in "CD" for block in part.blocks):
        for row in block.rows:
            for head, cell in zip(block.heads or ("", ""), row, strict=True):
                if not isinstance(cell, Number) or "Uncertainty" in head:
                    continue
                assert isinstance(cell, Figure), (row[0], head)
                total = by_leg(account, contributions(account, cell.opens)).amount.sum()
                if per := cell.opens.per:
                    scale = {"distance_nm": 1e3, "sea_h": 1}.get(per, 1e6)
                    total *= scale / contributions(account, cell.opens.divisor).amount.sum()
                if not NO_SUMS.search(f"{head} {row[0]}"):
                    assert total == pytest.approx(cell.value, rel=1e-9, abs=1e-9), (row[0], head)
                    checked += 1
    assert checked > 30
    rows = contributions(account, Figure(0).opens)
    for leg in by_leg(account, rows).as_frame().itertuples():
        assert rows.amount[is_of_leg(rows, leg.kind, leg.number)].sum() == pytest.approx(leg.amount)


@pytest.mark.parametrize("ship", range(6))
def test_every_figure_is_the_sum_of_its_rows_by_any_method(fleet, ship):
    assert_every_figure_is_the_sum_of_its_rows(make_report(read_folder(fleet[ship]), reporting_period(2025)))


@needs_shared
@pytest.mark.parametrize(("case", "year"), [("real-capesize-2018", 2018), ("checks-faulty-1", 2025)])
def test_and_so_it_is_with_real_and_with_faulty_records(case, year):
    assert_every_figure_is_the_sum_of_its_rows(
        make_report(read_folder(SHARED / "cases" / case), reporting_period(year))
    )


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("ship", "reading"),
    [(0, "HFO_ROB"), (1, "Tank"), (2, "Reading"), (3, "CO2_pct"), (4, "Volume_m3|MGO_ROB"), (5, "_ROB")],
)
def test_a_verifier_gets_from_the_total_to_a_reading_even_one_of_the_year_before(fleet, ship, reading):
    imo = import_folder(fleet[ship])[0].imo
    client = signed_in(engaged_verifier(person("office"), imo=imo))
    assert client.get(f"/ships/{imo}/").status_code == 200
    page = client.get(f"/ships/{imo}/reports/2025/")
    for step in (r"figure/\?quantity=co2_t$", r"/(voyage|stay)/\d+/", r"/ledger/\d+/"):
        page = client.get(links_of(page, step)[0])
    records = [client.get(url) for url in links_of(page, r"/records/\d+/$")]
    assert {record.status_code for record in records} == {200}
    assert any(re.search(reading, " ".join(record.context["record"].cells)) for record in records)


@pytest.mark.django_db
class TestOnePlainShip:
    @pytest.fixture
    def client(self):
        stored_ship()
        return signed_in(person("office"))

    def test_each_number_of_the_report_is_a_link_that_opens(self, client):
        page = client.get(REPORT)
        assert not re.search(r'<td class="right[^"]*">[\d-]', page.content.decode())
        assert {client.get(url).status_code for url in links_of(page, "figure/|setup/")} == {200}

    def test_the_steps_show_their_arithmetic(self, client):
        # Half of the crossing's 20 t of HFO and 2 t of MGO falls in 2025.
        figure = client.get(f"{REPORT}figure/?part=arriving")
        [crossing] = figure.context["page"]
        assert (crossing["start"], crossing["end"]) == (datetime(2025, 1, 1), datetime(2025, 1, 1, 12))
        assert (crossing["category"], crossing["amount"]) == ("arriving", pytest.approx(10 * 3.114 + 3.206))
        assert "Immingham (GBIMM) → Rotterdam (NLRTM)" in text_of(figure)
        leg = client.get(links_of(figure, "/voyage/")[0])
        entry = text_of(client.get(links_of(leg, "/ledger/")[-1]))
        assert "ME burnt 10.000 t of HFO" in entry
        assert "Opening stock of HFO (t) 1 000.000 + Delivered 0.000 − Closing stock 980.000 = Used 20.000" in entry

    def test_transport_work_opens_to_the_rows_of_the_log_and_the_departures_cargo(self, client):
        leg = client.get(links_of(client.get(f"{REPORT}figure/?quantity=work_mass"), "/voyage/")[-1])
        first = leg.context["rows"][0]
        assert [first[name] for name in ("hours", "distance_nm", "cargo", "amount")] == [24, 288, 70_000, 20_160_000]
        departure = leg.context["ends"][0]["record"]
        assert (first["record"].row, departure.row, departure.cells["Event"]) == (8, 7, "Departure")
        assert {first["record"].get_absolute_url(), departure.get_absolute_url()} <= set(links_of(leg, "/records/"))

    def test_a_link_from_before_a_correction_does_not_open_another_row(self, client):
        [link, *_] = links_of(client.get(f"{REPORT}figure/"), "/voyage/")
        submit(client, f"/ships/{IMO}/setup/particulars/", flag="Malta")
        page = client.get(link, follow=True)
        assert page.request["PATH_INFO"] == f"{REPORT}figure/"
        assert [message.level_tag for message in page.context["messages"]][-1] == "warning"

    @pytest.mark.parametrize(
        "path",
        [
            "figure/?quantity=time",
            "figure/?part=x",
            "figure/?side=freight",
            "figure/?per=co2_t",
            "voyage/99/",
            "port/1/",
            "ledger/1/",
            "report.exe",
            "figure/?quantity=sea_h&method=A",
        ],
    )
    def test_what_the_report_lacks_is_not_found(self, client, path):
        assert client.get(REPORT + path).status_code == 404

    @pytest.mark.parametrize(("suffix", "opening"), [("pdf", b"%PDF"), ("xlsx", b"PK"), ("json", b"{")])
    def test_the_report_is_downloaded(self, client, suffix, opening):
        file = client.get(f"{REPORT}report.{suffix}")
        assert (file.content.startswith(opening), f"{IMO}-2025.{suffix}" in file["Content-Disposition"]) == (True, True)
