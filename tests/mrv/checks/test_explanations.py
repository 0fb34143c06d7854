"""Which finding an explanation belongs to, and how the documents show it."""

import io
import json
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from mrv.explanations import naming_cells
from mrv.findings.wording import amount
from reports.documents.emissions.output import render
from reports.documents.emissions.page import report_html
from reports.management.terminal import summary
from tests.support import planted as plant
from tests.support.planted import finding, thirsty_log
from tests.support.ships import at, faults_of, report_of
from tests.support.stored import VOYAGES

planted = plant.planted
THIRST = at("2025-01-04 12:00", Check="thirst", Subject="ME_Consumption_HFO", Reported=250, Explanation="Towing")


def report_with(*explanations, year=2025, log=VOYAGES["log"], **folder):
    tables = {"explanations": explanations} if explanations else {}
    return report_of(year, log=log, bunkers=VOYAGES["bunkers"], **tables, **folder)


def explaining(explained, text="Known", year=2025):
    return naming_cells(explained, year) | {"Explanation": text}


def explanations_of(report):
    return [finding.explanation for finding in report.findings]


def test_an_explanation_survives_a_refit_and_changes_no_figure(planted):
    row = explaining(finding(reported=0.1 + 0.2, expected=20.0))
    planted.append(finding(reported=0.3, expected=22.5, message="Other words.", at_stake_t=9.0))
    assert explanations_of(report_with(row)) == ["Known"]
    assert report_with(row).mrv == report_with().mrv


@pytest.mark.parametrize(
    "change",
    [{"reported": 30.01}, {"reported": None}, {"subject": "MGO"}, {"check": "other"}, {"time": datetime(2025, 1, 3)}],
)
def test_an_explanation_is_only_for_its_check_time_subject_and_reported_value(planted, change):
    explained = {"subject": "HFO", "reported": 30.0}
    planted.append(finding(**explained | change))
    assert explanations_of(report_with(explaining(finding(**explained)))) == [""]


def test_a_finding_with_no_time_is_explained_for_one_year(planted):
    planted.append(finding(time=None))
    row = at("2025-01-01 00:00", Check="planted", Explanation="Known")
    assert [explanations_of(report_with(row, year=year)) for year in (2024, 2025)] == [[""], ["Known"]]


def test_findings_at_one_time_are_told_apart_by_column_or_value_and_else_share_the_explanation(planted):
    details = [{"column": "A"}, {"column": "B"}, {"reported": 1.0}, {"reported": 2.0}, {}, {}]
    planted += [finding(message=str(number), **fields) for number, fields in enumerate(details)]
    rows = [explaining(planted[number], f"Why {number}") for number in (1, 2, 4)]
    assert explanations_of(report_with(*rows)) == ["", "Why 1", "Why 2", "", "Why 4", "Why 4"]


def test_a_later_row_replaces_an_earlier_one_and_seconds_do_not_count(planted):
    planted.append(finding(time=datetime(2025, 1, 4, 11, 59, 30)))
    rows = [at("2025-01-04 11:59", Check="planted", Explanation=text) for text in ("First", "Second")]
    assert explanations_of(report_with(*rows)) == ["Second"]


def test_an_explanation_needs_its_text():
    [fault] = faults_of(**VOYAGES, explanations=[THIRST | {"Explanation": ""}])
    assert "explanations.csv" in fault
    assert "Explanation" in fault


def test_report_json_has_plain_numbers_whatever_a_check_computed(planted):
    planted.append(finding(reported=np.float32(2.5), expected=np.inf, at_stake_t=np.nan, subject=np.str_("HFO")))
    [shown] = json.loads(report_with().as_json())["findings"]
    assert [shown[name] for name in ("reported", "expected", "at_stake_t", "subject")] == [2.5, None, 0, "HFO"]


def test_each_document_has_the_values_the_explanation_and_the_changed_thresholds(planted):
    report = report_with(THIRST, log=thirsty_log(250, Remarks="Gale"), ship={"checks": {"drift_pct": 77}})
    for text in (report_html(report), summary(report, [], colour=False)):
        assert "Reported 250 t, expected 24 t; 226.0 t at stake" in text
        assert ("Towing" in text, "1 warning (1 explained)" in text) == (True, True)
    assert ("Gale" in report_html(report), "drift_pct" in report_html(report)) == (True, True)
    book = openpyxl.load_workbook(io.BytesIO(render(report, "xlsx", print)))
    assert list(book["Findings"].values)[1][-6:] == (250, 24, "t", 226, "Gale", "Towing")
    assert [row[:2] for row in book["Thresholds"].values][1:] == [("drift_pct", 77)]


def test_a_value_keeps_four_digits_and_all_before_the_point():
    shown = [amount(value) for value in (0, 0.99123, 24.0, 21.456, -9999, 1234567.8, 100)]
    assert shown == ["0", "0.9912", "24", "21.46", "-9\u00a0999", "1\u00a0234\u00a0568", "100"]


def test_findings_on_the_ship_as_a_whole_are_explained_one_by_one():
    ship = {"colour": "red", "funnel": "blue"}
    first, _ = (finding for finding in report_with(ship=ship).findings if finding.check == "unknown-setting")
    explained = [finding for finding in report_with(explaining(first), ship=ship).findings if finding.explanation]
    assert [(finding.check, finding.subject) for finding in explained] == [("unknown-setting", "colour")]
