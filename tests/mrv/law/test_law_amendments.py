"""The user's own entries in the law's lists live in the data folder, and go into every backup and pack."""

from datetime import date

import pytest

from mrv.law import current_law
from reports.cache.staleness import program_digest
from tests.support import packs
from tests.support.packs import files_of
from tests.support.ships import arrival, departure, report_of, write_ship

mrv = packs.mrv
NAME = "law-amendments.toml"
ROUTE = """[[fueleu.exempt_routes]]
from = 2025-01-01
source = "A notice"
value = [{ article = "2(4)", between = ["ESLPA"], and = ["ESSCT"] }]
"""
LOG = [departure("2025-08-01 00:00", "ESLPA", "ESSCT", cargo=9), arrival("2025-08-01 05:00", "ESSCT", nm=55, ME=4)]


@pytest.fixture
def amend(tmp_path, monkeypatch):
    """Writes the file, or removes it, and forgets the law as a restart does."""
    folder = tmp_path / "data"
    folder.mkdir()
    monkeypatch.setenv("MRV_DATA_DIR", str(folder))

    def write(text=None, encoding="utf-8"):
        (folder / NAME).unlink(missing_ok=True)
        if text is not None:
            (folder / NAME).write_text(text, encoding)
        current_law.cache_clear()
        program_digest.cache_clear()

    yield write
    write()


def test_an_entry_counts_before_the_releases_of_the_same_day_and_renews_stored_results(amend):
    before_mj, digest = report_of(log=LOG).outcomes["fueleu"].figures["energy_mj"], program_digest()
    amend(ROUTE, "utf-8-sig")
    assert (before_mj, report_of(log=LOG).outcomes["fueleu"].figures["energy_mj"]) == (2 * 40_500, 0)
    assert program_digest() != digest


def test_an_island_is_added_and_a_list_of_ports_is_replaced_from_its_day(amend):
    islands = len(current_law().table("eu_ets.islands"))
    dated = 'from = 2027-03-01\nsource = "An act"\nvalue = '
    amend(
        f'[[eu_ets.islands]]\n{dated}{{ Amorgos = ["GRAIG"] }}\n'
        f'[[eu_mrv.transhipment_ports]]\n{dated}{{ ports = ["MAPTM"] }}'
    )
    listed = [current_law().value("eu_mrv.transhipment_ports", date(2027, month, 1)) for month in (2, 3)]
    assert (listed[0]["ports"], listed[1]) == (["EGPSE", "MAPTM"], {"ports": ["MAPTM"], "confusable": {}})
    assert len(current_law().table("eu_ets.islands")) == islands + 1


def test_a_pack_holds_the_entries_and_replays_where_they_are_not_installed(amend, mrv, tmp_path):
    amend(ROUTE)
    (tmp_path / "ship").mkdir()
    folder = write_ship(tmp_path / "ship", log=LOG)
    assert mrv("pack", folder, "--year", 2025, "--out", tmp_path / "out", "--format", "json")[0] == 0
    assert files_of(tmp_path / "out/evidence.zip")[f"law/{NAME}"].decode() == ROUTE
    amend()
    status, output = mrv("verify", tmp_path / "out/evidence.zip")
    assert (status, "fueleu.exempt_routes" in output) == (0, True)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("fueleu.exempt_routes", "exempt_routes", "[[eu_ets.islands]]"),
        ("2025-01-01", '"2025-01-01"', "entry 1 of fueleu.exempt_routes: from:"),
        ('"ESLPA"', '"Las Palmas"', "value.between:"),
        ("source", "until = 2024-01-01\nsource", "until:"),
        ("value", "values", "values:"),
        ("}]", "}", "TOML"),
    ],
)
def test_a_mistake_in_the_file_is_named_and_no_figure_is_given(amend, mrv, tmp_path, old, new, words):
    amend(ROUTE.replace(old, new))
    status, output = mrv("report", tmp_path, "--year", 2025, "--out", tmp_path / "out")
    assert (status, NAME in output, words in output) == (2, True, True), output
