"""Many findings of one kind become a group, which hides nothing and weighs no less."""

import csv
import io
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from mrv.doubt import groups
from mrv.doubt.groups import MOST_SINGLE_FINDINGS, explained_and_grouped
from mrv.doubt.questions import Level
from mrv.evidence.single_findings import findings_csv, with_members
from mrv.explanations import Explanations, finding_key, naming_cells
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from tests.support import packs
from tests.support.loggers import logged_meter
from tests.support.ships import arrival, departure, findings, report_of, write_ship

mrv = packs.mrv
STRAY = catalogue.METER_READING


def explanation_of(finding):
    return naming_cells(finding, 2025) | {"Explanation": "The logger restarted."}


def grouped(singles, report):
    return tuple(explained_and_grouped(singles, Explanations(report.ledger.records, 2025)))


def many(start, at_stake_t, count=30):
    """Return findings that are a minute apart."""
    singles = []
    for minute in range(count):
        time, place = start + timedelta(minutes=minute), Place("=meters.csv", minute + 2)
        singles.append(Finding(STRAY, "warning", "=Odd.", time, place, subject="in", at_stake_t=at_stake_t))
    return singles


def test_findings_up_to_the_limit_stay_single():
    report = report_of(**logged_meter(MOST_SINGLE_FINDINGS * 10, stray_every=10))
    assert [finding.count for finding in findings(report, STRAY)] == [1] * MOST_SINGLE_FINDINGS


def test_a_group_has_the_findings_that_would_be_listed_without_it(monkeypatch):
    folder = logged_meter(400, stray_every=10)
    report = report_of(**folder)
    [group] = findings(report, STRAY)
    assert group.message.startswith("Found 40 times, from 1 Mar 2025 01:12 to 4 Mar 2025 22:48. The first: Meter")
    monkeypatch.setattr(groups, "MOST_SINGLE_FINDINGS", 1000)
    ungrouped = report_of(**folder)
    assert (group.count, set(report.single_findings)) == (40, set(ungrouped.findings))
    assert (report.figures(), report.standings) == (ungrouped.figures(), ungrouped.standings)


def test_the_report_is_no_larger_with_ten_times_the_findings():
    small, large = (report_of(**logged_meter(count, stray_every=10)) for count in (400, 4000))
    assert (findings(small, STRAY)[0].count, findings(large, STRAY)[0].count) == (40, 400)
    assert len(large.as_json()) < 1.05 * len(small.as_json())


def test_a_group_adds_up_its_tonnes_and_lists_the_worst_first():
    singles = many(datetime(2025, 3, 2), 0.5)
    singles[7] = replace(singles[7], at_stake_t=9.0)
    [group] = grouped(singles, report_of(**logged_meter(4)))
    assert (group.at_stake_t, group.members[0], group.time) == (23.5, singles[7], singles[0].time)
    assert group.message.endswith("The worst is on 2 Mar 2025 00:07, with 9.0 t at stake.")


def test_a_grave_finding_is_not_hidden_among_mild_ones():
    report, singles = report_of(**logged_meter(4)), many(datetime(2025, 3, 2), 0.0)
    singles[20] = replace(singles[20], is_impossible=True)
    assert replace(report, findings=grouped(singles, report)).standings["mrv"].level is Level.UNUSABLE


@pytest.mark.parametrize(("inside_t", "level"), [([], Level.SOUND), ([0.001], Level.SOUND), ([5], Level.DOUBTFUL)])
def test_a_group_weighs_on_a_regime_with_the_members_that_touch_it(inside_t, level):
    log = [
        departure("2025-03-01 00:00", "MACAS", "MAPTM", cargo=50000),
        arrival("2025-03-02 00:00", "MAPTM", nm=170, ME=14),
        departure("2025-03-03 00:00", "MAPTM", "NLRTM", cargo=40000),
        arrival("2025-03-08 00:00", "NLRTM", nm=1400, ME=110),
    ]
    report, singles = report_of(log=log), many(datetime(2025, 3, 1, 6), 0.1)
    for tonnes in inside_t:
        singles += many(datetime(2025, 3, 5), tonnes, count=1)
    [question] = [
        question for question in replace(report, findings=grouped(singles, report)).questions if question.finding
    ]
    # No single one of the thirty is material, but together they are.
    assert "dcs" in question.regimes
    assert ("eu_ets" in question.regimes) == (level is Level.DOUBTFUL)


def test_an_explanation_of_one_member_still_holds():
    folder = logged_meter(400, stray_every=10)
    member = findings(report_of(**folder), STRAY)[0].members[3]
    group, single = findings(report_of(**folder, explanations=[explanation_of(member)]), STRAY)
    assert (group.count, group.explanation) == (39, "")
    assert (finding_key(single, 2025), single.explanation) == (finding_key(member, 2025), "The logger restarted.")


@pytest.mark.parametrize("step", [392, 395])
def test_an_explanation_of_a_group_does_not_cover_a_new_or_changed_finding(step):
    folder = logged_meter(400, stray_every=10)
    folder["explanations"] = [explanation_of(findings(report_of(**folder), STRAY)[0])]
    [group] = findings(report_of(**folder), STRAY)
    assert {finding.explanation for finding in (group, *group.members)} == {"The logger restarted."}
    folder["meters"][step]["Reading"] = 17
    report = report_of(**folder)
    [group] = findings(report, STRAY)
    [earlier] = Explanations(report.ledger.records, 2025).for_other_values(group)
    assert (group.explanation, earlier.text) == ("", "The logger restarted.")


def test_the_members_come_back_whole_from_their_file():
    [group] = grouped(many(datetime(2025, 3, 2), 0.1), report_of(**logged_meter(4)))
    content = findings_csv([group])
    assert b",=" not in content
    [restored] = with_members([replace(group, members=(), span=None)], content)
    assert restored.members == group.members


def test_the_command_lists_every_finding_on_request(tmp_path, mrv):
    ship = write_ship(tmp_path / "ship", **logged_meter(400, stray_every=10))
    mrv("report", ship, "--year", 2025, "--format", "json", "--out", tmp_path / "out", "--all-findings")
    rows = csv.DictReader(io.StringIO((tmp_path / "out" / "findings.csv").read_text(encoding="utf-8")))
    assert [int(row["Row"]) for row in rows if row["Check"] == STRAY] == list(range(7, 402, 10))


@pytest.mark.parametrize(
    ("check", "severity", "reported", "level"),
    [
        (catalogue.RECORD_GAP, "warning", 24.0, Level.DOUBTFUL),
        (catalogue.STOCK_BALANCE, "error", 900.0, Level.DOUBTFUL),
    ],
)
def test_a_group_weighs_as_its_members_where_the_reported_value_decides(check, severity, reported, level):
    report = report_of(**logged_meter(400))
    singles = [
        replace(finding, check=check, severity=severity, reported=reported)
        for finding in many(datetime(2025, 3, 2), 3.0)
    ]
    [group] = grouped(singles, report)
    for shown in (tuple(singles), (group,)):
        assert replace(report, findings=shown).standings["mrv"].level is level
