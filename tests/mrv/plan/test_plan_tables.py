"""The plan's tables, what a plan lacks, and which changes need reassessment."""

from dataclasses import replace
from datetime import datetime

import pytest

from mrv.law import current_law
from mrv.plan.comparison import compare
from mrv.plan.copying import copied_sections
from mrv.plan.gaps import plan_gaps
from mrv.plan.parts import plan_tables
from mrv.plan.reassessment import grounds, last_accepted
from mrv.plan.table import DRAFT
from mrv.records.settings.plan import Plan
from tests.support.faults import assert_fault
from tests.support.plans import COMPLETE, METER, TANK, TANK_TABLE, TEXTS, draft_of, editions_of, with_text
from tests.support.ships import SOURCES, faults_in, plan_files
from tests.support.stored import VOYAGES

ME, AE, BOILER = COMPLETE["sources"]
GAS_ENGINE = ME | {"class": "lng_otto_medium", "fuels": ["LNG"]}
TEMPLATE = (
    "A B.1 B.2 B.3 B.4 B.5 B.6 B.7 B.8 B.9 C.1 C.2.1 C.2.2 C.2.3 C.2.4 C.2.5 C.2.6 C.2.7 C.2.8 C.2.9 C.2.10 C.2.11 "
    "C.2.12 C.3 C.4 C.5 C.6 D.1 D.2 D.3 D.4 E.1 E.2 E.3 E.4 E.5 E.6 E.7 E.8 F.1 F.2"
)


def rows(edition, subject):
    return next([tuple(row) for row in table.rows] for table in plan_tables(edition) if table.subject == subject)


def since_version_1(start=None, status="approved", **changes):
    editions = editions_of(plan_files(("2025-01-01", COMPLETE, status)), **changes)
    return grounds(editions[1], editions[None], start)


def test_every_table_of_the_template_is_there_in_its_order():
    assert list(dict.fromkeys(table.number for table in plan_tables(draft_of()))) == TEMPLATE.split()


def test_factors_and_slip_are_the_laws_and_a_certificate_vouches_only_for_what_it_states():
    factors = [{"fuel": "LNG", "certificate": "7", "slip_pct": 1.2}, {"fuel": "MGO", "certificate": "8", "n2o": 0.0001}]
    sources = [GAS_ENGINE, BOILER | {"fuels": ["LNG", "MGO"]}]
    assert rows(draft_of(sources=sources), "Methane slip")[0][3:] == ("3.1 %", "Default")
    edition = draft_of(sources=sources, plan={"method": "A", "factors": factors})
    assert [row[3:] for row in rows(edition, "Methane slip")] == [("1.2 %", "Certificate 7"), ("0 %", "Default")]
    assert [row[1:] for row in rows(edition, "Emission factors")] == [
        ("2.75", "0", "0.00011", "Default"),
        ("3.206", "0.00005", "0.0001", "Certificate 8"),
    ]


def test_a_source_that_lists_no_fuel_takes_those_of_the_records():
    assert [row[-1] for row in rows(draft_of(sources=SOURCES), "Emission sources")] == ["HFO", "MGO", "HFO, MGO"]


def test_uncertainty_is_the_default_or_combined_from_the_ships_parts():
    assert rows(draft_of(), "Uncertainty")[0][1] == "±7.5 %"
    draft = draft_of(plan={"method": "A", "uncertainty_pct": {"A": {"notes": 3, "stock": 4}}})
    assert rows(draft, "Uncertainty")[0][1] == "±5 %"


def test_a_starting_text_fits_the_method_and_is_a_draft_until_confirmed():
    shown = dict(rows(draft_of(procedures=None), "Fuel bunkered and fuel in tanks"))
    assert shown["Status"] == DRAFT
    assert "Under method A" in shown["Description"]
    assert "Under method B" not in shown["Description"]
    assert "Status" not in dict(rows(draft_of(), "Fuel bunkered and fuel in tanks"))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"contact": {"phone": "1"}}, ["B.2 contact.email", "B.2 contact.name"]),
        ({"sources": [ME, BOILER]}, ["B.3 sources"]),  # the log has the generators' fuel
        ({"sources": [ME | {"fuels": ["LNG"]}, AE]}, ["B.5 sources.ME.class"]),
        ({"plan": None}, ["C.2.1 plan.method"] * 3),
        ({"plan": {"method": "B"}}, ["C.2.4 tanks"]),
        ({"plan": {"method": "C"}, "meters": [METER]}, ["C.2.4 meters"] * 2),
        ({"tanks": [TANK | {"gauge": ""}]}, ["C.2.4 tanks.1.gauge"]),
        ({"plan": {"method": "D"}}, ["C.2.4 procedures.exhaust_monitors", "C.2.7 plan.uncertainty_pct"]),
        ({"type": "lng_carrier", "sources": [GAS_ENGINE, AE]}, ["C.2.1 plan.boil_off"]),
        ({"type": "ro_pax_ship"}, ["C.2.9 plan.ropax_split"]),
        ({"plan": {"method": "A", "cargo": "teu"}}, ["C.5 plan.cargo"]),
        ({"plan": {"method": "A", "backup_method": "A"}}, ["D.1 plan.backup_method"]),
        ({"plan": {"method": "A", "backup_method": "C"}}, ["D.1 meters"]),
        (with_text("no_backup", text=""), ["D.1 plan.backup_method"]),
        (with_text("distance", description=""), ["C.4 procedures.distance.description"]),
        (with_text("distance", confirmed=False), ["C.4 procedures.distance"]),
    ],
)
def test_a_gap_names_its_table_and_the_setting_that_cures_it(changes, expected):
    assert [f"{gap.table} {gap.place.setting}" for gap in plan_gaps(draft_of(**changes))] == expected


def test_a_comparison_names_table_field_and_both_values():
    (change,) = compare(draft_of(), draft_of(**with_text("distance", responsible="Mate")))
    assert list(vars(change).values()) == ["C.4", "Distance travelled", "Responsible person or post", "Master", "Mate"]


def test_no_choice_that_a_version_fixes_can_change_unseen():
    others = {
        "method": "B", "backup_method": "C", "uncertainty_pct": {"A": 2}, "density": "on_board", "mass_basis": "air",
        "standard_density_t_m3": {"HFO": 0.9}, "factors": [{"fuel": "LFO", "certificate": "1", "wtt_g_mj": 9}],
        "boil_off": "ctms", "boil_off_in_port": "meters", "cargo": "units", "second_cargo": "volume",
        "default_weights_t": {"car": 1}, "stowage": {"car": {"area_m2": 8, "height_m": 2}}, "ropax_split": "mass",
        "passenger_vehicles_t": {"car": 1}, "deck_use": "actual", "uk_ets_exclusion": "public_service_ship",
        "fueleu_allocation": "best_first",
    }  # fmt: skip
    areas = dict.fromkeys(("passenger_area_m2", "freight_area_m2", "hanging_deck_area_m2", "lane_width_m"), 9)
    edition = draft_of(type="ro_pax_ship")

    def under(choices):
        return replace(edition, ship=edition.ship.model_copy(update={"plan": Plan.model_validate(choices)}))

    unseen = []
    for name, info in Plan.model_fields.items():
        usual = areas | {"ropax_split": "mass" if name == "passenger_weight_t" else "area"}
        usual |= {"fueleu_propulsion_power_kw": 9}
        other = others.get(name, not info.default if isinstance(info.default, bool) else 0.5)
        unseen += [name] * (not compare(under(usual), under(usual | {name: other})))
    assert unseen == []


def test_a_tank_table_is_compared_by_its_figures_and_not_its_layout():
    def with_table(text):
        return draft_of(tanks=[TANK], files={"tanks/1.csv": text})

    usual = with_table(TANK_TABLE)
    assert not compare(usual, with_table(TANK_TABLE.replace(",", ";")))
    assert [change.field for change in compare(usual, with_table(TANK_TABLE.replace(",1000", ",999")))] == [
        "1: Tank table"
    ]


@pytest.mark.parametrize(
    ("changes", "points"),
    [
        (with_text("distance", responsible="Mate"), ""),
        (with_text("documentation", description="Kept for ever"), ""),
        ({"company": COMPLETE["company"] | {"name": "Acme Lines"}}, ""),
        ({"company": COMPLETE["company"] | {"name": "Buyer", "imo_number": "0000002"}}, "a"),
        ({"sources": [ME, AE, BOILER, BOILER | {"id": "Second"}]}, "b"),
        ({"sources": [ME | {"fuels": ["HFO", "MGO", "LNG"]}, AE, BOILER]}, "b"),
        ({"sources": [ME, AE]}, "c"),
        ({"plan": {"method": "A", "density": "laboratory"}}, "c"),
        ({"plan": {"method": "A", "factors": [{"fuel": "HFO", "source": "ME", "certificate": "1", "n2o": 0}]}}, "c"),
        (with_text("distance", description="By the log"), "c"),
        ({"plan": {"method": "A", "mass_basis": "air"}, "start": datetime(2025, 1, 1)}, "cd"),
        ({"status": "under_revision"}, "e"),
    ],
)
def test_article_7_names_the_ground_and_only_a_new_company_needs_no_assessment(changes, points):
    reasons = since_version_1(**changes)
    assert {ground.point for ground in reasons} == set(points)
    assert any(ground.needs_assessment for ground in reasons) == (points not in ("", "a"))


def test_a_change_is_measured_from_the_last_version_that_the_verifier_accepted():
    statuses = ("approved", "modified", "submitted_to_verifier", "withdrawn")
    editions = editions_of(plan_files(*(("2025-01-01", None, status) for status in statuses)))
    assert last_accepted(editions[None].history).number == 2


def test_a_sister_takes_the_plan_and_keeps_its_serial_numbers_certificates_and_instruments():
    certified = [{"fuel": "HFO", "certificate": "1", "n2o": 0}]
    model = {
        "sources": [ME | {"serial_number": "1"}],
        "meters": [METER],
        "plan": {"method": "C", "factors": certified},
        "procedures": TEXTS | {"ship_notes": {"text": "First of her class"}},
    }
    own_meter = METER | {"id": "Own", "source": "AE"}
    sister = {"sources": [{"id": "ME", "serial_number": "2"}, AE, BOILER], "meters": [own_meter]}
    copied = copied_sections(model, sister, current_law(), with_instruments=False)
    assert copied["sources"] == [ME | {"serial_number": "2"}, AE]
    assert copied["plan"] == {"method": "C"}
    assert copied["procedures"].keys() == TEXTS.keys() - {"stock_gauges"}
    assert "meters" not in copied
    assert copied_sections(model, sister, current_law(), with_instruments=True)["meters"] == [METER, own_meter]


@pytest.mark.parametrize(
    ("changes", "file", "setting", "telling_part"),
    [
        ({"plans/1/ship.toml": None}, "plans/1/ship.toml", "", "plans/versions.toml"),
        (
            {"plans/1/ship.toml": "imo = 7654321\nname = 'X'\ntype = 'other'\ngross_tonnage = 1"},
            "plans/1/ship.toml",
            "imo",
            "7654321",
        ),
        (
            {"plans/versions.toml": "[[versions]]\nnumber = 1\nfrom = 2025-01-01\n" * 2},
            "plans/versions.toml",
            "",
            "2 times",
        ),
        (
            {"plans/versions.toml": "[[versions]]\nnumber = 1\nfrom = 'soon'"},
            "plans/versions.toml",
            "versions[1].from",
            "soon",
        ),
    ],
)
def test_a_fault_in_the_versions_files_is_named(changes, file, setting, telling_part):
    files = plan_files(("2025-01-01", None), ("2025-06-01", None)) | changes
    (fault,) = faults_in(files={name: text for name, text in files.items() if text}, log=VOYAGES["log"])
    assert_fault(fault, (file, None, setting), telling_part)
