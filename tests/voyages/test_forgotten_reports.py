"""A report that is entered after the next one may take its hours and figures out of that one."""

import pytest

from tests.support.board import NOON, STEADY, Officer
from tests.support.ships import event
from voyages.models import Record

pytestmark = pytest.mark.django_db
FORGOTTEN = "2025-03-22 12:00"


def officer_after(**cells):
    return Officer(log=[*STEADY, event("2025-03-23 12:00", **cells)])


def later():
    return Record.objects.get(time__day=23)


def figures(record):
    return [record.cells.get(name) for name in ("Distance", "ME_Consumption_HFO", "AE_Consumption_MGO")]


@pytest.mark.parametrize("stated", [{}, {"Time_Since_Previous_Report": 48}])
def test_the_form_offers_to_split_the_later_report_and_keeps_its_history(stated):
    officer = officer_after(nm=578, ME=48.3, AE=4.1, **stated)
    assert (
        "290 nm · Main engine, HFO 24.3 t · Generators, MGO 2.1 t"
        in officer.refusal("noon", FORGOTTEN, **NOON)["later_report"]
    )
    officer.send("noon", FORGOTTEN, later_report="split", **NOON)
    assert figures(later()) == ["290", "24.3", "2.1"]
    assert later().cells.get("Time_Since_Previous_Report") == ("24" if stated else None)
    first, second = later().versions.all()
    assert (figures(first), second.by.username) == (["578", "48.3", "4.1"], "officer")
    assert "22 Mar 2025 12:00" in second.reason


def test_the_officer_may_say_that_the_later_report_covers_only_its_own_time():
    officer = officer_after(nm=330, ME=34, AE=2)
    officer.send("noon", FORGOTTEN, later_report="keep", **NOON)
    assert later().version == 1


@pytest.mark.parametrize("cells", [{"ME": 24.5}, {"ME": 34, "Time_Since_Previous_Report": 24}])
def test_a_later_report_that_plainly_covers_one_day_raises_no_question(cells):
    officer_after(nm=290, AE=2, **cells).send("noon", FORGOTTEN, **NOON)
    assert later().version == 1


def test_a_refused_report_splits_nothing():
    officer = officer_after(nm=578, ME=48.3, AE=4.1)
    assert "Distance" in officer.refusal("noon", FORGOTTEN, later_report="split", **NOON | {"Distance": "5000"})
    assert later().version == 1
