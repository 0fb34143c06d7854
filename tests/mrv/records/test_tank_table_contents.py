"""A tank's table holds volumes, and not another page of the yard's booklet."""

import pytest
from pytest import approx

from tests.support import tanks
from tests.support.daily import day
from tests.support.ships import faults_of, report_of


def with_table(text):
    folder = tanks.folder([tanks.sounding(day(0), 400), tanks.sounding(day(1), 380)])
    (path,) = {tank["table"] for tank in folder["ship"]["tanks"]}
    return folder | {"files": {path: text}}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sounding_cm,trim -1,trim 0,trim 1\n0,-1,0,1\n500,-2,0,2\n1000,-3,0,3\n", "are not volumes"),
        ("Sounding_cm,trim 0,trim 1\n0,0,1\n500,0,2\n1000,0,3\n", "are not volumes"),
        ("Sounding_cm,trim 1\n0,1\n300,2.5\n600,2.1\n1000,1.8\n", "are not volumes"),
        ("Sounding_cm,Volume_m3\n0,1000\n500,500\n1000,0\n", "If the first column is Ullage_cm"),
        ("Ullage_cm,Volume_m3\n0,0\n500,500\n1000,1000\n", "If the first column is Sounding_cm"),
        ("Sounding_cm,trim 0,list 1\n0,0,2\n500,500,503\n1000,1000,1000\n", "list 1: these are whole volumes"),
    ],
)
def test_a_page_that_holds_no_volumes_is_refused(text, words):
    assert words in faults_of(**with_table(text))[0]


def test_a_slip_or_a_placeholder_in_one_cell_leaves_the_table_usable():
    rows = {cm: cm for cm in range(0, 1001, 100)} | {700: 70, 900: -9999}
    text = "Sounding_cm,Volume_m3\n" + "".join(f"{cm},{m3}\n" for cm, m3 in rows.items())
    assert report_of(**with_table(text)).mrv["fuel_t"] == {"HFO": approx(20 * tanks.HFO)}


@pytest.mark.parametrize(
    "header",
    [
        "Sounding (cm),Trim (m),,Heel\n,0,2,1\n",
        "Tank 1\n,Trim,,List\nSounding_cm,0,2,1\n",
        "Sounding_cm,Trim,Trim,List\n,0,2,1\n",
    ],
)
def test_trims_may_stand_in_a_row_of_their_own(header):
    report = report_of(**with_table(header + "0,0,0,0\n1000,1000,960,10\n"))
    table = next(iter(report.ledger.records.tank_tables.values()))
    assert table.volume_m3(500, 1, 1) == approx(495)
