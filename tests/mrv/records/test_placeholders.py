"""A row of nines that cannot be a true figure is read as an empty cell."""

import pytest

from tests.support import tanks
from tests.support.daily import day
from tests.support.round_trip import assert_same_everywhere
from tests.support.saving import BUNKERS, LOG, figures, report_with, saved, subjects, table
from tests.support.ships import fault_places, findings, report_of, write_ship


def with_cell(text, row, column, cell):
    rows = table(text)
    rows[row - 1][rows[0].index(column)] = cell
    return saved(rows)


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        *(("HFO_ROB", cell) for cell in ("-9999", "-999", "-9999.00", "-999.9", "-99999", "-99", "9999", "999999")),
        *(("ME_Consumption_HFO", cell) for cell in ("-9999", "999.9", "9999")),
        *(("Distance", cell) for cell in ("-999", "9999")),
        ("Cargo_Mt", "-9999"),
        ("Draft_Actual_Aft", "-9999"),
    ],
)
def test_a_placeholder_gives_the_figures_of_an_empty_cell(column, cell):
    report = report_with({"log.csv": with_cell(LOG, 3, column, cell)})
    empty = report_with({"log.csv": with_cell(LOG, 3, column, "")})
    assert report.mrv == empty.mrv
    assert report.ledger.records.log[column].equals(empty.ledger.records.log[column])
    [finding] = findings(report, "placeholder")
    assert (str(finding.place), finding.column, finding.reported) == ("log.csv row 3", column, float(cell))


@pytest.mark.parametrize(
    ("column", "value"), [("HFO_ROB", 999.9), ("Cargo_Mt", 99999), ("Distance", 999), ("ME_Consumption_HFO", -9.9)]
)
def test_nines_that_may_be_true_are_kept(column, value):
    log = report_with({"log.csv": with_cell(LOG, 4, column, str(value))}).ledger.records.log
    assert log[column][2] == value


@pytest.mark.django_db
def test_a_stored_placeholder_stays_as_entered_and_does_not_count(tmp_path):
    files = {"log.csv": with_cell(LOG, 3, "HFO_ROB", "-9999"), "bunkers.csv": BUNKERS}
    ship = assert_same_everywhere(write_ship(tmp_path, files=files))
    assert ship.records.get(table="log", row=3).cells["HFO_ROB"] == "-9999"


def test_a_delivery_of_an_unknown_mass_is_refused():
    files = {"log.csv": LOG, "bunkers.csv": with_cell(BUNKERS, 2, "Mass", "-9999")}
    assert fault_places(files=files) == [("bunkers.csv", 2, "Mass")]


def test_a_tank_whose_gauge_gave_a_placeholder_was_not_read():
    rounds = [tanks.sounding(day(0), 400), tanks.sounding(day(1), -9999), tanks.sounding(day(2), 380)]
    report = report_of(**tanks.folder(rounds))
    assert report.mrv == report_of(**tanks.folder(rounds[::2])).mrv
    assert report.ledger.records.soundings.row.tolist() == [2, 4]


def test_a_placeholder_is_not_added_to_the_other_stocks_of_older_ovd():
    log = LOG.replace("HFO_ROB", "HFO_HS_ROB").replace("Draft_Actual_Aft", "HFO_LS_ROB")
    stocks = report_with({"log.csv": with_cell(log, 3, "HFO_HS_ROB", "-9999")}).ledger.records.log.HFO_ROB
    assert stocks.notna().tolist() == [True, False, False, True]


@pytest.mark.parametrize(
    "columns",
    [
        'Draft_Actual_Aft = {column = "AE_Consumption_HFO", unit = "kg"}',
        'Draft_Actual_Aft = "ME_Consumption_HFO", ME_Consumption_HFO = "ME_Consumption_HFO"',
    ],
)
def test_a_placeholder_is_neither_converted_nor_added_by_a_mapping(columns):
    def report(cell):
        mapping = f'mappings = [{{files = "log.csv", table = "log", columns = {{{columns}}}}}]'
        return report_of(files={"log.csv": with_cell(log, 3, "Draft_Actual_Aft", cell), "files.toml": mapping})

    log = LOG.replace("HFO_ROB", "Sludge")
    assert figures(report("-9999")) == figures(report(""))
    assert subjects(report("-9999"), "reading-assumed") == ["placeholder in Draft_Actual_Aft"]
