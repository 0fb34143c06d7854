"""Python's side of the examples that tests/browser/test_shared_rules.py runs in JavaScript."""

from datetime import datetime

import pytest
from django.core.exceptions import ValidationError

from fleet.web import typed
from mrv.times import spoken
from mrv.wording import Number
from tests.support.board import BOARD, NOON, STEADY, Officer
from tests.support.shared_rules import EXAMPLES
from voyages.board.forms.events import NoonForm
from voyages.board.profile import profile_of

PARSERS = {"number": typed.number, "large": typed.large_number, "cargo": typed.cargo, "count": typed.count}


@pytest.mark.parametrize("example", EXAMPLES["numbers"], ids=str)
def test_a_number_is_read_or_refused(example):
    try:
        value = float(PARSERS[example["kind"]](example["text"]))
    except ValidationError:
        value = None
    assert value == example["value"]


@pytest.mark.parametrize("example", EXAMPLES["positions"], ids=str)
def test_a_position_is_read_or_refused(example):
    try:
        cells = list(typed.position(example["text"], example["axis"]).values())
    except ValidationError:
        cells = None
    assert cells == example["cells"]


@pytest.mark.parametrize("example", EXAMPLES["figures"], ids=str)
def test_a_figure_is_shown_with_spaces_between_its_thousands(example):
    assert str(Number(example["value"], example["decimals"])) == example["shown"]


@pytest.mark.parametrize("example", EXAMPLES["moments"], ids=str)
def test_a_time_is_shown_with_the_name_of_its_month(example):
    assert spoken(datetime.fromisoformat(example["utc"])) == example["shown"]


@pytest.mark.django_db
def test_ships_time_becomes_utc_or_is_refused():
    profile = profile_of(Officer().ship)
    for example in EXAMPLES["times"]:
        form = NoonForm(profile, {"date": example["date"], "time": example["text"], "offset": example["offset_min"]})
        form.is_valid()
        assert (form.utc_time and f"{form.utc_time:%Y-%m-%dT%H:%M}") == example["utc"], example


@pytest.mark.django_db
def test_a_report_gets_its_caution_from_the_server():
    officer = Officer(log=STEADY)
    for example in EXAMPLES["cautions"]:
        values = officer.filled("noon", f"{example['date']} 12:00", **NOON | example["values"])
        cautions = officer.client.post(f"{BOARD}noon/figures/", values).json()["cautions"]
        assert {severity for severity, _ in cautions} == {example["severity"]} - {None}, (example, cautions)
