"""Setting faulty cells and rows aside, so that the periods that do not rest on them can still be reported.

A calculation on such Records must begin with `mrv.ledger.fault_reach.period_ledger` or `Records.require_no_faults`.
"""

import csv
import io
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from mrv.errors import Fault, InputError
from mrv.records import schema
from mrv.records.formats.file_names import Files, is_text_file
from mrv.records.formats.limits import MOST_FAULTS
from mrv.records.formats.loading import read_sheets
from mrv.records.parsing.headers import header_in_one_row
from mrv.records.ship_records import Records, SetAside

SpoiltColumns = Collection[tuple[str, str]]  # each file and column that is faulty as a whole
# The faults by column, and then by the row's index. The column is empty where the whole row is faulty.
_FaultyCells = dict[str, dict[int, list[Fault]]]


def set_aside(records: Records, faults: Sequence[Fault], spoilt: SpoiltColumns = ()) -> Records | None:
    """Remove what the faults name. Return None if a fault has no date, and so may belong to any period."""
    # A column with too many faults to name is spoilt too, but its rows are known.
    with_known_rows = {(fault.file, fault.column) for fault in faults if fault.rows}
    whole_columns = set(spoilt) - with_known_rows
    date_columns = {table.clock[0] for table in schema.TABLES}
    if any(column in date_columns for _, column in whole_columns):
        return None
    whole_files = {file for file, _ in whole_columns}
    placed: set[Fault] = set()
    for table in schema.TABLES:
        rows = records.table(table.name)
        cells = _faulty_cells(rows, faults, whole_files)
        date_column = table.clock[0]
        for column, faults_by_row in cells.items():
            if column == date_column or rows.loc[list(faults_by_row), date_column].hasnans:
                return None
            placed.update(*faults_by_row.values())
        if cells:
            records = _without_cells(records, table, cells)
    return records if placed.issuperset(faults) else None


def _faulty_cells(rows: pd.DataFrame, faults: Sequence[Fault], whole_files: set[str]) -> _FaultyCells:
    indices_by_file: dict[str, dict[int, int]] = defaultdict(dict)
    for index, file, number in zip(rows.index, rows.file, rows.row, strict=True):
        indices_by_file[file][number] = index
    columns = {name.lower(): name for name in rows}
    cells: _FaultyCells = defaultdict(lambda: defaultdict(list))
    for fault in faults:
        indices = indices_by_file.get(fault.file, {})
        if fault.file in whole_files and (fault.column or fault.row in indices):
            numbers, column = tuple(indices), ""
        else:
            numbers, column = fault.rows or (fault.row or 0,), columns.get(fault.column.lower(), "")
        for number in numbers:
            if number in indices:
                cells[column][indices[number]].append(fault)
    return cells


def _without_cells(records: Records, table: schema.Table, cells: _FaultyCells) -> Records:
    """Drop the faulty rows. A log row loses only its faulty cell, because the others still say where the ship was."""
    rows = records.table(table.name)
    kept = rows.copy()
    dropped: set[int] = set()
    parts = []
    for column, faults_by_row in cells.items():
        indices = list(faults_by_row)
        faulty_rows = rows.loc[indices]
        may_be_emptied = table is schema.LOG and column not in ("", "IMO", *table.clock)
        # A cell that is empty already, and is still at fault, takes its row with it.
        is_dropped = not may_be_emptied or _was_emptied(records, column, faulty_rows)
        if is_dropped:
            dropped.update(indices)
        else:
            kept.loc[indices, column] = "" if rows[column].dtype == object else np.nan
        for _, rows_of_day in faulty_rows.groupby(faulty_rows[table.clock[0]].dt.floor("D")):
            faults = chain.from_iterable(faults_by_row[index] for index in rows_of_day.index)
            parts.append(SetAside(tuple(dict.fromkeys(faults)), table.name, rows_of_day, column, is_dropped))
    kept = kept.drop(list(dropped))
    # The versions of the plan refer to readings by their index, which must then stay as it is.
    if not any(table.name in span.unusable for span in records.spans):
        kept = kept.reset_index(drop=True)
    return replace(records, set_aside=(*records.set_aside, *parts), **{table.name: kept})


def _was_emptied(records: Records, column: str, rows: pd.DataFrame) -> bool:
    places = set(zip(rows.file, rows.row, strict=True))
    earlier = [part.rows for part in records.set_aside if part.table == "log" and part.column == column]
    return any(not places.isdisjoint(zip(part.file, part.row, strict=True)) for part in earlier)


def without_surplus_cells(files: Files, faults: Sequence[Fault]) -> tuple[dict[str, bytes], list[Fault]]:
    """Cut short the rows with more cells than heads, because one such row keeps its whole file from being read.

    Return the changed files and the faults of those rows, which can then be dated and set aside.
    """
    faults_by_file: dict[str, list[Fault]] = defaultdict(list)
    for fault in faults:
        if fault.row and not fault.column and is_text_file(fault.file) and fault.file in files:
            faults_by_file[fault.file].append(fault)
    shortened = {}
    row_faults = []
    for name, faults_of_file in faults_by_file.items():
        with suppress(InputError, csv.Error):
            sheet, _ = header_in_one_row(read_sheets(files[name], name)[0])
            rows = [row for _, row in sheet.rows(strict=True)]
            width = len(sheet.header)
            too_long = {number for number, row in enumerate(rows, start=1) if len(row) > width}
            if too_long == {fault.row for fault in faults_of_file} and len(faults_of_file) < MOST_FAULTS:
                text = io.StringIO()
                csv.writer(text, delimiter=sheet.separator).writerows(row[:width] for row in rows)
                shortened[name] = text.getvalue().encode()
                row_faults += faults_of_file
    return shortened, row_faults
