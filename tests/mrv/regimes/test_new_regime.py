"""The docs on regimes are followed to the letter: the files are taken from the pages themselves."""

import io
import re
import shutil
import sys
from datetime import UTC, datetime

import pytest
from django.utils import timezone
from openpyxl import load_workbook

import mrv.law
import mrv.regimes
from mrv.regimes.registry import regimes
from reports.documents.emissions.page import report_html
from reports.management.terminal import summary
from tests.support.api import YEAR, Api
from tests.support.ships import ROOT, arrival, departure, report_of
from tests.support.stored import IMO, VOYAGES, person, stored_ship
from tests.support.web import links_of, signed_in, text_of

GUIDE = (ROOT / "docs/contributing/adding-a-regime.md").read_text("utf-8")
MANUAL = (ROOT / "docs/reference/regimes.md").read_text("utf-8")


def restart():
    mrv.law.current_law.cache_clear()
    regimes.cache_clear()


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A folder that stands in for the installed one, for the law and for further regimes."""
    shutil.copytree(mrv.law.__path__[0], tmp_path / "mrv/law")
    (tmp_path / "mrv/regimes").mkdir()
    monkeypatch.setattr(mrv.law, "__file__", str(tmp_path / "mrv/law/__init__.py"))
    monkeypatch.setattr(mrv.regimes, "__path__", [*mrv.regimes.__path__, str(tmp_path / "mrv/regimes")])
    yield tmp_path
    sys.modules.pop("mrv.regimes.port_levy", None)
    restart()


@pytest.mark.django_db
def test_one_module_and_one_data_file_put_a_regime_everywhere(package, monkeypatch):
    files = re.findall(r"^`(mrv/\S+)`\n\n```\w+\n(.*?)```", GUIDE, re.MULTILINE | re.DOTALL)
    assert len(files) == 2
    for name, text in files:
        (package / name).write_text(text, "utf-8")
    restart()
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 1, 10, tzinfo=UTC))
    report = stored_ship() and report_of(**VOYAGES)
    assert "Levy (EUR): 37.50" in summary(report, [], colour=False)
    assert "An invented act, section 1" in report_html(report)
    assert "year 2025" in report_html(report_of(2024, **VOYAGES))
    assert "port_levy.rate_eur_t" in report_of(2031, **VOYAGES).not_covered["port_levy"]

    api = Api(person("office"))
    assert api.get(f"{YEAR}report/")["port_levy"] == {"fuel_t": 3, "levy_eur": 37.5}
    assert ("Levy (EUR)", 37.5) in load_workbook(io.BytesIO(api.get(f"{YEAR}report.xlsx").content))["Port levy"].values
    assert api.get(f"{YEAR}regimes/port_levy/figures/levy/")["legs"][0]["origin"] == "NLRTM"
    assert {"day": "2026-02-15", "what": "Port levy for 2025 paid"} in api.results("fleet/2025/deadlines/")
    client = signed_in(api.user)
    page = client.get(f"/ships/{IMO}/?year=2025")
    for step in ("/port_levy/$", "/port_levy/levy/", "/stay/", "/ledger/"):
        page = client.get(links_of(page, step)[0])
        assert "37.50" in text_of(page)


def test_an_entry_in_the_law_brings_norway_into_fueleu(package, monkeypatch):
    log = [
        departure("2027-08-01 00:00", "NOOSL", "NLRTM", cargo=9),
        arrival("2027-08-03 00:00", "NLRTM", nm=550, ME=40),
    ]
    before_mj = report_of(2027, log=log).outcomes["fueleu"].figures["energy_mj"]
    monkeypatch.setenv("MRV_DATA_DIR", str(package))
    (package / "law-amendments.toml").write_text(
        re.search(r"\[\[fueleu.eea_outside]]\n.*?(?=```)", MANUAL, re.DOTALL)[0]
    )
    restart()
    after_mj = report_of(2027, log=log).outcomes["fueleu"].figures["energy_mj"]
    assert (before_mj, after_mj) == pytest.approx((20 * 40_500, 40 * 40_500))
