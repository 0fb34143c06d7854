"""Other people's files. None of them is in this repository, so these tests skip without them."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from mrv.law import current_law
from mrv.ledger.factors import FactorTable
from mrv.records import schema
from mrv.records.folder import read_folder
from mrv.records.formats.loading import read_sheets
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.log.columns import fuel_column
from mrv.records.parsing.tank_tables import parse_tank_table
from mrv.records.parsing.unused_columns import misspelt_columns
from mrv.records.settings.plan import Plan
from mrv.records.settings.ship import Source, Tank
from mrv.regimes.common.emissions import with_gases
from mrv.report import make_report, reporting_period
from tests.support.raw_export import MAPPING
from tests.support.ships import SHARED, arrival, departure, needs_shared, report_of

pytestmark = needs_shared
FUELS = Fuels(current_law(), Plan())


def test_our_gases_give_the_published_co2_equivalent_of_2024():
    published = pd.read_csv(SHARED / "data/emsa/publication-2024-subset.csv")
    fuel_t, co2_t, co2eq_t = (
        published[f"Total {name} [m tonnes]"] for name in ("fuel consumption", "CO₂ emissions", "CO₂eq emissions")
    )
    burnt_oil = (co2_t / fuel_t).between(3.114, 3.206)
    assert burnt_oil.sum() == 8642

    law, day = current_law(), date(2024, 1, 1)
    log = [departure("2025-03-01 00:00", "NLRTM", "DEHAM"), arrival("2025-03-02 00:00", "DEHAM", ME=1)]
    first = np.zeros(len(published), np.intp)
    entries = replace(
        report_of(log=log).ledger.entries.take(first), tonnes=fuel_t.to_numpy(), measured_co2_t=co2_t.to_numpy()
    )
    factors = FactorTable(law, Plan(), day).of("HFO", Source(id="ME", kind="main_engine"))
    ours = with_gases(entries, [factors], first, law.value("eu_mrv.gases", day))
    assert ((ours.co2eq_t / co2eq_t - 1).abs() <= 0.0002)[burnt_oil].mean() > 0.99


def test_the_real_capesize_meets_its_verified_report_within_materiality():
    folder = SHARED / "cases/real-capesize-2018"
    verified = json.loads((folder / "expected.json").read_text())["mrv"]
    ours = make_report(read_folder(folder), reporting_period(2018)).mrv
    assert {name: ours["co2_t"][name] for name in verified["co2_t"]} == pytest.approx(verified["co2_t"], rel=0.05)
    assert ours["distance_nm"] == pytest.approx(verified["distance_nm"], rel=0.05)


def test_the_capesizes_raw_export_meets_its_verified_report_with_few_questions(tmp_path):
    case = SHARED / "cases/real-capesize-2018"
    for path in (case / "ship.toml", SHARED / "data/capesize-own-layout.csv"):
        (tmp_path / path.name).write_bytes(path.read_bytes())
    (tmp_path / "files.toml").write_text(MAPPING)
    verified = json.loads((case / "expected.json").read_text())["mrv"]
    report = make_report(read_folder(tmp_path), reporting_period(2018))
    assert report.mrv["co2_t"]["total"] == pytest.approx(verified["co2_t"]["total"], rel=0.05)
    assert report.mrv["distance_nm"] == pytest.approx(verified["distance_nm"], rel=0.05)
    assert [(voyage["from"], voyage["to"]) for voyage in report.mrv["voyages"]] == [
        ("AUHPT", "NLRTM"),
        ("NLRTM", "FRDKK"),
        ("FRDKK", "USORF"),
    ]
    assert report.standings["mrv"].level == "doubtful"
    assert len(report.questions) <= 10


def test_a_real_yards_table_is_read_with_its_own_sign_of_trim():
    path = SHARED / "data/yard-tank-table.csv"
    table = parse_tank_table(
        read_sheets(path.read_bytes(), path.name)[0], Tank(id="1", table=path.name, trim_positive="head")
    )
    book = pd.read_csv(path, index_col=0)
    expected_m3 = (book.loc[[100, 102], ["trim -1", "trim -1.5"]].mean(axis=None)) + book.loc[
        [100, 102], "list 2"
    ].mean()
    assert table.volume_m3(101, 1.25, 2) == pytest.approx(expected_m3)


def test_every_current_ovd_fuel_code_maps_to_its_eu_code():
    codes = pd.read_csv(SHARED / "data/ovd-tables/ovd_3_13_fuel_codes.csv").dropna(subset="eu_uk_code")
    codes = codes[codes.ovd_code != "Other"]
    assert [FUELS[FUELS.code(name)].eu_code for name in codes.ovd_code] == list(codes.eu_uk_code)


def test_no_ovd_column_is_taken_for_an_unknown_fuel_or_a_misspelling():
    fields = pd.read_csv(SHARED / "data/ovd-tables/ovd_3_13_fields.csv")
    for name in fields.field[fields.file == "log-abstract"]:
        column = fuel_column(name, FUELS)
        assert column is None or column.companion or FUELS.code(column.fuel), name
        assert not list(misspelt_columns(Sheet("log.csv", [name], ""), schema.LOG, FUELS))
