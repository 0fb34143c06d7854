"""The EU ETS statement from the command, the page and the API."""

import io
import json
from datetime import UTC, datetime

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from fleet.access import access_to
from mrv import cli
from tests.support.api import SHIP, Api
from tests.support.ships import write_ship
from tests.support.stored import IMO, VOYAGES, person, sell_ship, stored_ship
from tests.support.web import links_of, signed_in, text_of

PAGE = f"/ships/{IMO}/statement/"
# From Immingham, so half counts. It lies half in 2024 at 40 %, and half in 2025 at 70 %.
CROSSING_T = (20 * 3.114 + 2 * 3.206) / 2 * (0.4 + 0.7) / 2
ROTTERDAM_T = 3 * 3.206 * 0.7


@pytest.fixture
def run(tmp_path):
    folder = write_ship(tmp_path / "ship", **VOYAGES)

    def run(options):
        try:
            return cli.main(["statement", str(folder), "--out", str(tmp_path / "out"), *options.split()])
        except SystemExit as stop:
            return stop.code

    return run


def test_the_command_writes_a_voyages_cost_in_each_format(run, tmp_path, capsys):
    assert run("--price 80 --voyage 2025-01-01 --stays destination") == 0
    cost_eur = (CROSSING_T + ROTTERDAM_T) * 80
    assert json.loads((tmp_path / "out/statement.json").read_bytes())["cost_eur"] == pytest.approx(cost_eur)
    rows = load_workbook(tmp_path / "out/statement.xlsx").active.values
    assert next(row[1] for row in rows if row[:1] == ("Cost (EUR)",)) == pytest.approx(cost_eur)
    for text in (capsys.readouterr().out, PdfReader(tmp_path / "out/statement.pdf").pages[0].extract_text()):
        assert f"{cost_eur:.2f}" in "".join(text.split())


def test_the_last_day_of_a_period_is_included(run, tmp_path):
    assert run("--price 1 --from 2024-12-31 --until 2025-01-01 --format json") == 0
    written = json.loads((tmp_path / "out/statement.json").read_bytes())
    assert written["surrender_t"] == pytest.approx(CROSSING_T + ROTTERDAM_T / 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--price 80", "both ends"),
        ("--price 80 --voyage 2025-01-01 --from 2025-01-01 --until 2025-01-02", "both ends"),
        ("--price 80 --from 2025-01-01 --until 2025-01-02 --stays both", "only with"),
        ("--price 80 --from 0001-01-01 --until 2025-01-02", "year must"),
        ("--price 80 --voyage 2025-01-02", "no voyage"),
        ("--price -1 --voyage 2025-01-01", "not negative"),
        ("--price 1e308 --voyage 2025-01-01", "at most"),
        ("--price nan --voyage 2025-01-01", "not a price"),
    ],
)
def test_what_gives_no_statement_is_refused_with_its_cause(run, tmp_path, capsys, options, cause):
    assert run(options) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.django_db
def test_the_page_and_the_api_give_the_same_cost_and_files():
    stored_ship()
    client, api = signed_in(office := person("office")), Api(office)
    choices = client.get(f"{PAGE}?year=2025").context["form"].fields["voyage"].widget.choices
    assert choices[-1] == ("2024-12-31T12:00Z", "31 Dec 2024 12:00: Immingham (GBIMM) → Rotterdam (NLRTM)")
    page = client.get(PAGE, {"price_eur_t": "8,5", "voyage": choices[-1][0], "stays": "none", "start": "", "end": ""})
    assert f"Cost (EUR) {CROSSING_T * 8.5:.2f}" in text_of(page)
    file = client.get(links_of(page, "statement.xlsx")[0])
    assert f"statement-{IMO}-20241231-20250101.xlsx" in file["Content-Disposition"]
    asked = "?price_eur_t=8.5&start=2024-12-31T13:00%2B01:00&end=2025-01-01T12:00Z"
    assert api.get(f"{SHIP}statement/{asked}")["cost_eur"] == pytest.approx(CROSSING_T * 8.5)
    books = (
        load_workbook(io.BytesIO(download.content)) for download in (file, api.get(f"{SHIP}statement.xlsx{asked}"))
    )
    assert len({tuple(book.active.values) for book in books}) == 1
    for wrong, cause in (("price_eur_t=lots", "is not a number"), ("price_eur_t=0", "either a voyage")):
        page = client.get(f"{PAGE}?{wrong}")
        assert (page.status_code, cause in text_of(page)) == (422, True)
    assert "either a voyage" in api.get(f"{SHIP}statement.pdf?price_eur_t=1", status=400)["detail"]


@pytest.mark.django_db
def test_each_company_gets_a_statement_of_its_own_days_only():
    stored_ship()
    seller, buyer = Api(person("office")), Api(person("admin", "rival", "Rival"))
    sell_ship(access_to(seller.user, IMO), at=datetime(2025, 1, 3, 12, tzinfo=UTC), to="rival", reason="Sold")
    asked = f"{SHIP}statement/?price_eur_t=1&"
    for api, day, other, main_engine_t in ((seller, "03", "04", 24), (buyer, "04", "03", 25)):
        answer = api.get(f"{asked}voyage=2025-01-{day}T00:00Z")
        assert answer["surrender_t"] == pytest.approx((main_engine_t * 3.114 + 2 * 3.206) * 0.7)
        api.get(f"{asked}voyage=2025-01-{other}T00:00Z", status=400)
        assert (
            "beyond the days" in api.get(f"{asked}start=2025-01-02T00:00Z&end=2025-01-05T00:00Z", status=400)["detail"]
        )
