"""EMSA's publication: how it is read, and a ship's place in it."""

import io
import json
from dataclasses import asdict
from typing import get_args

import pandas as pd
import pytest

from mrv.errors import InputError
from mrv.records.folder import read_folder
from mrv.records.settings.ship import ShipType
from mrv.report import make_report, reporting_period
from mrv.verification.peers import Publication, emsa_type, place_among_peers, read_publication
from tests.support.emsa import HEADS, fleet, line
from tests.support.faults import assert_fault
from tests.support.ships import SHARED, arrival, departure, needs_shared, report_of

EMSA = SHARED / "data" / "emsa"


def published(*lines, name="emsa.csv", **layout):
    return read_publication(pd.DataFrame(lines).to_csv(index=False, **layout).encode(), name)


def report(fuel_t=100, **folder):
    """1000 nm in 100 h with 50,000 t on board."""
    log = [
        departure("2025-03-01 00:00", "NLRTM", "PTSIE", cargo=50_000),
        arrival("2025-03-05 04:00", "PTSIE", nm=1000, ME=fuel_t),
    ]
    return report_of(log=log, **folder)


def by_key(placement):
    return {indicator.key: indicator for indicator in placement.indicators}


def test_a_ship_is_placed_among_the_others_of_its_type():
    others = [line(50, type="Oil tanker"), line(imo=1234567, co2=300, co2_nm=999)]
    placement = place_among_peers(report(), published(*fleet(), *others))
    co2 = by_key(placement)["co2_kg_nm"]
    assert (placement.year, placement.ship_type, placement.peers) == (2025, "Bulk carrier", 21)
    assert (co2.p5, co2.p25, co2.p50, co2.p75, co2.p95) == (301, 305, 310, 315, 319)
    assert (co2.value, co2.percentile) == pytest.approx((311.4, 100 * 12 / 21))
    assert (co2.published, placement.own.distance_nm) == (999, 1000)
    assert placement.own.co2_difference_pct == pytest.approx(3.8)
    assert len(placement.indicators) == 8
    for indicator in placement.indicators:
        assert indicator.value == pytest.approx(indicator.p50, rel=0.2), indicator.name
    assert "np." not in repr(placement)
    json.dumps(asdict(placement), allow_nan=False)


@pytest.mark.parametrize(("fuel_t", "is_outlier"), [(50, True), (103, False), (150, True)])
def test_an_outlier_lies_beyond_the_fences(fuel_t, is_outlier):
    assert by_key(place_among_peers(report(fuel_t), published(*fleet())))["co2_kg_nm"].is_outlier is is_outlier


def test_text_is_missing_and_zero_or_absurd_figures_are_left_out():
    odd = [line(30 + place, work=work) for place, work in enumerate(["Division by zero!", "N/A", 0, 6000])]
    publication = published(*fleet(), *odd)
    work = by_key(place_among_peers(report(), publication))["co2_g_mass_nm"]
    assert publication.ships.co2_g_mass_nm.isna().sum() == 2
    assert (work.peers, work.left_out, work.p95) == (21, 2, 6)


def test_technical_efficiency_is_compared_with_its_own_kind_only():
    placement = place_among_peers(report(ship={"eedi": 4.0}), published(*fleet()))
    assert "efficiency_g_t_nm" not in by_key(placement)
    assert "Technical efficiency (EEDI)" in placement.notes[-1]


def test_the_totals_of_part_of_a_year_are_not_placed():
    keys = by_key(place_among_peers(report(end="2025-07-01"), published(*fleet()))).keys()
    assert keys & {"co2_t", "sea_h", "speed_kn"} == {"speed_kn"}


def test_a_ship_outside_the_regulation_has_no_place():
    placement = place_among_peers(report(ship={"gross_tonnage": 3000}), published(*fleet()))
    assert (placement.indicators, placement.peers) == ((), 21)
    assert len(placement.notes) == 1


def test_a_cruise_ship_is_a_passenger_ship_unless_the_publication_has_her_subtype():
    assert emsa_type("cruise_ship", ["Passenger ship"]) == "Passenger ship"
    assert emsa_type("cruise_ship", ["Passenger ship", "Passenger ship (Cruise)"]) == "Passenger ship (Cruise)"


def test_a_workbook_has_title_rows_and_its_partial_reports_are_no_peers():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        partial = [line(40), line(imo=1234567, period="2025 (1/1 - 21/10)")]
        for sheet, lines in {"2025 Full ERs": fleet(), "2025 Partial ERs": partial}.items():
            pd.DataFrame(lines).to_excel(book, sheet_name=sheet, startrow=2, index=False)
            book.sheets[sheet]["A1"] = "Ship"
    placement = place_among_peers(report(), read_publication(content.getvalue(), "emsa.xlsx"))
    assert (placement.peers, placement.own.partial, placement.own.co2_difference_pct) == (21, True, None)


def test_the_unit_in_the_head_is_followed():
    in_tonnes = line(co2_nm=None, **{"CO2 emissions per distance [m tonnes CO2 / n mile]": 0.3})
    assert published(in_tonnes, sep=";", decimal=",").ships.co2_kg_nm.tolist() == [300]


def test_the_compact_form_loses_nothing():
    publication = published(line(work="Division by zero!", period=None), name="emsa-2021.csv")
    loaded = Publication.from_bytes(publication.as_bytes())
    assert (loaded.year, loaded.ships.name[0]) == (2021, "NA")
    pd.testing.assert_frame_equal(loaded.ships, publication.ships)
    with pytest.raises(InputError, match="Upload it again"):
        Publication.from_bytes(b"something else")


@pytest.mark.parametrize(
    ("lines", "row", "column", "telling_part"),
    [
        ([{"Date_UTC": "2025-01-01"}], None, "", "THETIS-MRV"),
        ([line(co2=None)], 1, "", "Total CO₂"),
        ([line(co2="N/A")], None, "Total CO₂ emissions", "no ship"),
        ([line(), line(imo="tbc")], 3, "IMO Number", '"tbc"'),
        ([line(co2="12,345.6")], 2, "Total CO₂ emissions [m tonnes]", '"12,345.6"'),
        ([line(), line(1, period=2024)], None, "Reporting Period", "2024, 2025"),
        ([line(period=None)], None, "", "Reporting Period"),
        (
            [line(co2_nm=None, **{"CO₂ emissions per distance [kg / km]": 1})],
            1,
            "CO₂ emissions per distance [kg / km]",
            "unit",
        ),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(lines, row, column, telling_part):
    with pytest.raises(InputError) as refusal:
        published(*lines)
    assert_fault(refusal.value.faults[0], ("emsa.csv", row, column), telling_part)


@needs_shared
def test_every_years_heads_are_recognised():
    sheets = pd.read_csv(EMSA / "workbook-columns-2018-2024.csv").groupby("sheet")
    assert len(sheets) == 8
    for sheet, columns in sheets:
        cells = ["9000001", "Ship", "Bulk carrier", sheet[:4], "EIV (1 gCO₂/t·nm)", *columns.column_index[5:]]
        text = pd.DataFrame([cells], columns=columns.raw_field).to_csv(index=False)
        publication = read_publication(text.encode(), "emsa.csv")
        ship, heads = publication.ships.iloc[0], dict(zip(columns.column_index, columns.raw_field, strict=True))
        assert (publication.year, ship.imo, ship["name"], ship.isna().sum()) == (int(sheet[:4]), 9000001, "Ship", 0)
        assert heads[ship.co2_t] == HEADS["co2"]
        assert heads[ship.co2_kg_nm].endswith(HEADS["co2_nm"])
        assert heads[ship.co2_g_mass_nm].endswith(HEADS["work"])


@pytest.fixture(scope="module")
def year_2018():
    return read_publication((EMSA / "publication-2018.xlsx").read_bytes(), "publication.xlsx")


@needs_shared
def test_a_real_ship_is_found_near_her_published_line(year_2018):
    capesize = make_report(read_folder(SHARED / "cases" / "real-capesize-2018"), reporting_period(2018))
    placement = place_among_peers(capesize, year_2018)
    assert (placement.year, placement.peers, placement.notes) == (2018, 3845, ())
    assert abs(placement.own.co2_difference_pct) < 5
    assert by_key(placement)["co2_kg_nm"].percentile > 90 > 10 > by_key(placement)["co2_g_mass_nm"].percentile


@needs_shared
def test_every_type_has_its_name_in_the_publication(year_2018):
    names = {emsa_type(kind, year_2018.ships.ship_type.unique()) for kind in get_args(ShipType)}
    assert names == set(year_2018.ships.ship_type)


@needs_shared
def test_an_extract_made_in_r_is_read():
    publication = read_publication((EMSA / "publication-2024-subset.csv").read_bytes(), "publication-2024-subset.csv")
    assert (publication.year, len(publication.ships), publication.ships.co2_t.count()) == (2024, 9189, 9189)
