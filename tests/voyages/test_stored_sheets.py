"""A stored file gives the reader exactly what its export gives."""

import random

import numpy as np
import pandas as pd
import pytest

from mrv.errors import InputError
from mrv.records.folder import read_files
from mrv.records.parsing import tables
from mrv.records.parsing.rows import Cells
from mrv.times import TIME
from voyages.store import sheets
from voyages.store.readings import Readings

SHIP = b"""
imo = 1234567
name = "Stored"
type = "bulk_carrier"
gross_tonnage = 32000
sources = [{id = "ME", kind = "main_engine"}]
meters = [{id = "M1", source = "ME", unit = "kg"}]
"""
HEADER = ["Date_UTC", "Time_UTC", "Meter", "Fuel_Type", "Reading"]
REMARKS = ["=SUM(A1)", "'=quoted", "-5", "- a dash", "@home", 'two\nlines, "quoted"', "007", "Ωμέγα", "nan", "None"]


def reading(row: int, **cells: str) -> Cells:
    time = pd.Timestamp("2025-01-01") + pd.Timedelta(hours=row)
    when = {"Date_UTC": f"{time:%Y-%m-%d}", "Time_UTC": f"{time:%H:%M}"}
    return when | {"Meter": "M1", "Fuel_Type": "HFO", "Reading": str(row)} | cells


def as_readings(rows: dict[int, Cells]) -> Readings:
    cells = pd.DataFrame(list(rows.values()), dtype=object)
    return Readings.of(
        {head: cells[head] for head in cells}, rows=np.array(list(rows)), times=np.zeros(len(rows), TIME)
    )


def both_ways(rows: dict[int, Cells], in_blocks: dict[int, Cells]):
    """Return two functions that read the file: one from its export, and one as it is stored."""
    file = "meters.csv", HEADER, rows, as_readings(in_blocks) if in_blocks else None
    setup = {"ship.toml": SHIP}
    return (
        lambda: read_files(setup | {"meters.csv": sheets.file_bytes(*file)}),
        lambda: read_files(setup, only_plain=True, stored=[sheets.sheet_for_reader(*file)]),
    )


@pytest.mark.parametrize("most_decimals", [0, 7, 14])
@pytest.mark.parametrize("share_in_blocks", [0, 0.7, 1])
def test_rows_and_readings_in_any_order_give_the_table_of_the_export(most_decimals, share_in_blocks, monkeypatch):
    monkeypatch.setattr(sheets, "_ROWS_AT_ONCE", 64)
    monkeypatch.setattr(tables, "_MOST_ROWS_COPIED", 100)
    chance = random.Random(most_decimals)
    rows, in_blocks = {}, {}
    for row in chance.sample(range(2, 500), 400):
        cells = reading(row, Reading=f"{10_000 * (row + chance.random()):.{chance.randint(0, most_decimals)}f}")
        if chance.random() < 0.5:
            cells[chance.choice(["Remarks", "REMARKS"])] = chance.choice(REMARKS)
        if chance.random() < 0.2:
            cells["Temperature_C"] = chance.choice(["-0", "-3", "+4", "15", "1e1"][: 2 + most_decimals])
        (in_blocks if chance.random() < share_in_blocks else rows)[row] = cells

    exported, stored = (read() for read in both_ways(rows, in_blocks))

    assert len(stored.meters) == 400
    pd.testing.assert_frame_equal(stored.meters, exported.meters, check_exact=True)
    assert stored.findings == exported.findings


@pytest.mark.parametrize("text", ["12,5", "1.2.3", "-", "nan", "inf", "=1+1", "1e400", "0x10", "1_000", "٣"])
@pytest.mark.parametrize("is_in_block", [False, True])
def test_a_cell_that_is_no_number_is_refused_at_its_row(text, is_in_block):
    rows = {row: reading(row) for row in (2, 3, 9)} | {5: reading(5, Reading=text)}
    _, read_stored = both_ways({}, rows) if is_in_block else both_ways(rows, {})

    with pytest.raises(InputError) as refusal:
        read_stored()

    assert [(fault.file, fault.row, fault.column) for fault in refusal.value.faults] == [("meters.csv", 5, "Reading")]
