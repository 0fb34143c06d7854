"""A filed report is compared with today's as a whole, and by key."""

import json
import zipfile

import pytest

from filing.schemes.choice import scheme_of
from filing.submission import services as submission
from fleet.access import access_to
from fleet.setup.services import change_settings
from mrv.evidence.comparing import differences
from reports import frozen
from reports.documents.wording import GAS_NAMES
from tests.support import filing
from tests.support.filing import (
    HOME,
    SISTER,
    case_of,
    company_case,
    correct,
    engage_both,
    filable_ship,
    people_of,
    submit,
    submit_for_company,
)
from tests.support.ships import ROOT
from tests.support.stored import IMO
from tests.support.web import signed_in

draft, filed = filing.draft, filing.filed


def correct_setup(user, imo=IMO, **settings):
    ship = access_to(user, imo).ship
    change_settings(ship, settings, version=ship.setups.count(), reason="It was wrong", by=user)


def changed_figures(case):
    return submission.count_changed_figures(case, case.in_force)


def paths(before, after):
    return [difference.path for difference in differences(before, after, is_same_program=False)]


def test_a_section_an_entry_and_a_fuel_that_are_new_are_differences():
    hfo, lng = {"fuel": "HFO", "tonnes": 5.0}, {"fuel": "LNG", "tonnes": 2.0}
    before = {"name": "Old Name", "eu_ets": None, "mrv": {"fuel_t": {"HFO": 5.0}, "fuels": [hfo]}}
    after = {"name": "New Name", "eu_ets": {"surrender_t": 9.0}, "mrv": {"fuel_t": {"HFO": 5.0, "LNG": 2.0}}}
    after["mrv"]["fuels"] = [lng, hfo]
    expected = ["name", "eu_ets.surrender_t", "mrv.fuel_t.LNG", "mrv.fuels[LNG].fuel", "mrv.fuels[LNG].tonnes"]
    assert paths(before, after) == expected
    assert paths(after, before) == expected


def test_what_a_later_program_adds_or_rewords_is_no_difference():
    with zipfile.ZipFile(ROOT / "tests/formats/1/evidence.zip") as pack:
        before, after = (json.loads(pack.read("results/report.json")) for _ in range(2))
    after |= {"port_levy": {"levy_eur": 3.0}, "not_covered": {"uk_ets": "In other words."}}
    after["mrv"]["fuels"][0] |= {"batch": "B1", "name": "Residual oil", "factor_source": "Another article"}
    after["mrv"]["fuels"].reverse()
    assert paths(before, after) == []
    assert len(differences(before, after, is_same_program=True)) > 4


def test_a_regime_that_newly_applies_changes_the_filed_report(db):
    ship = filable_ship(type="general_cargo_ship", gross_tonnage=4900)
    people = people_of(ship)
    submit(people.office)
    assert changed_figures(case_of(people.office)) == 0
    correct_setup(people.office, gross_tonnage=5100)
    case = case_of(people.office)
    changed = {line.path: line for line in scheme_of(case).draft_differences(case, case.in_force)}
    assert (changed["eu_ets.surrender_t"].before, changed["eu_ets.surrender_t"].after > 100) == (None, True)
    assert signed_in(people.office).get(HOME).context["changed_figures"] == len(changed)
    assert "eu_ets.surrender_t" in [line[0] for line in submission.draft_changes(case)["regimes"]]


@pytest.mark.parametrize(
    ("setting", "line"),
    [
        ({"name": "Other Name"}, ("Ship · Name", "Test Ship", "Other Name")),
        ({"flag": "Greece"}, ("Ship · Flag", "not given", "Greece")),
        ({"port_of_registry": "Piraeus"}, ("Ship · Port of registry", "Valletta", "Piraeus")),
        ({"owner": {"address": "9 Quay"}}, ("Owner · Address", "2 Quay", "9 Quay")),
    ],
)
def test_a_corrected_particular_changes_the_filed_report(filed, setting, line):
    correct_setup(filed.office, **setting)
    case = case_of(filed.office)
    assert changed_figures(case) >= 1
    assert submission.draft_changes(case)["figures"] == [line]


def test_a_program_that_words_the_report_otherwise_changes_nothing(filed, monkeypatch):
    monkeypatch.setattr("filing.schemes.ship.changes.__version__", "99.0")
    monkeypatch.setitem(GAS_NAMES, "co2_t", "Carbon dioxide")
    case = case_of(filed.office)
    assert changed_figures(case) == 0
    assert not any(submission.draft_changes(case).values())


def test_a_revision_that_cannot_be_replayed_is_compared_by_key_and_shows_its_own_sheet(filed, monkeypatch):
    monkeypatch.setattr(frozen, "_replay", lambda digest: None)
    monkeypatch.setitem(GAS_NAMES, "co2_t", "Carbon dioxide")
    assert submission.draft_changes(case_of(filed.office))["figures"] == []
    submission.reopen(case_of(filed.office), reason="Distance")
    correct(filed.officer, "2025-01-03 12:00", Distance=298)
    assert ("mrv.distance_nm", "998", "1008") in submission.draft_changes(case_of(filed.office))["figures"]
    assert signed_in(filed.office).get(f"{HOME}sheet/?revision=1").context["lines"] == filed.revision.sheet


def test_a_renamed_ship_changes_the_company_report_only_by_its_name(filed):
    filable_ship(imo=SISTER, name="Sister")
    engage_both(filed.office, imo=SISTER)
    submit(filed.office, imo=SISTER)
    submit_for_company(filed.office)
    correct_setup(filed.office, SISTER, name="Zephyr")
    assert changed_figures(company_case(filed.office, filed.office)) == 0
    submission.reopen(case_of(filed.office, imo=SISTER), reason="Name")
    submit(filed.office, imo=SISTER)
    changes = submission.draft_changes(company_case(filed.office, filed.office))
    assert changes["figures"] == [(f"Ships · Name of IMO {SISTER}", "Sister", "Zephyr")]
