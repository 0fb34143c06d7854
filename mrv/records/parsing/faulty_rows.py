"""Setting faulty cells and rows aside, so that the periods that do not rest on them can still be reported.

A calculation on such Records must begin with `mrv.ledger.fault_reach.period_ledger` or `Records.require_no_faults`.
"""

import csv
import io
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.errors import Fault, InputError
from mrv.records import schema
from mrv.records.formats.file_names import Files, is_text_file
from mrv.records.formats.limits import MOST_FAULTS
from mrv.records.formats.loading import read_sheets
from mrv.records.parsing.headers import header_in_one_row
from mrv.records.ship_records import Records, SetAside

Spoilt = Collection[tuple[str, str]]  # each file and column that is faulty as a whole


def set_aside(records: Records, faults: Sequence[Fault], spoilt: Spoilt = ()) -> Records | None:
    """The records without what the faults name. None if a fault has no date, and so may belong to any period."""
    # A column with too many faults to name is spoilt too, but its rows are known.
    counted = {(fault.file, fault.column) for fault in faults if fault.rows}
    whole_columns = [place for place in spoilt if place not in counted]
    date_columns = {table.clock[0] for table in schema.TABLES}
    if any(column in date_columns for _, column in whole_columns):
        return None
    whole_files = {file for file, _ in whole_columns}
    placed: set[Fault] = set()
    for table in schema.TABLES:
        rows = records.table(table.name)
        cells = _faulty_cells(rows, faults, whole_files)
        if not cells:
            continue
        if any(
            column == table.clock[0] or rows.loc[list(named), table.clock[0]].hasnans for column, named in cells.items()
        ):
            return None
        placed.update(fault for named in cells.values() for row_faults in named.values() for fault in row_faults)
        records = _without(records, table, cells)
    return records if placed.issuperset(faults) else None


def _faulty_cells(
    rows: pd.DataFrame, faults: Sequence[Fault], whole_files: set[str]
) -> dict[str, dict[int, list[Fault]]]:
    """The faults by column and by the row's index. The column is empty where the whole row is faulty."""
    by_file: dict[str, dict[int, int]] = defaultdict(dict)
    for index, file, number in zip(rows.index, rows.file, rows.row, strict=True):
        by_file[file][number] = index
    columns = {name.lower(): name for name in rows}
    cells: dict[str, dict[int, list[Fault]]] = defaultdict(lambda: defaultdict(list))
    for fault in faults:
        indices = by_file.get(fault.file, {})
        numbers, column = fault.rows or (fault.row or 0,), columns.get(fault.column.lower(), "")
        if fault.file in whole_files and (fault.column or fault.row in indices):
            numbers, column = tuple(indices), ""
        for number in numbers:
            if number in indices:
                cells[column][indices[number]].append(fault)
    return cells


def _without(records: Records, table: schema.Table, cells: dict[str, dict[int, list[Fault]]]) -> Records:
    """A log row loses only its faulty cell, because its other cells still say where the ship was."""
    rows = records.table(table.name)
    kept, dropped, parts = rows.copy(), set[int](), []
    for column, named in cells.items():
        indices = list(named)
        is_emptied = table is schema.LOG and column not in ("", "IMO", *table.clock)
        # A cell that is empty already, and is still at fault, takes its row with it.
        is_emptied = is_emptied and not _was_emptied(records, column, rows.loc[indices])
        if is_emptied:
            kept.loc[indices, column] = "" if rows[column].dtype == object else np.nan
        else:
            dropped.update(indices)
        faulty = rows.loc[indices]
        for _, of_day in faulty.groupby(faulty[table.clock[0]].dt.floor("D")):
            faults = tuple(dict.fromkeys(fault for index in of_day.index for fault in named[index]))
            parts.append(SetAside(faults, table.name, of_day, column, is_dropped=not is_emptied))
    # The versions of the plan refer to readings by their index, which must then stay as it is.
    keeps_index = any(table.name in span.unusable for span in records.spans)
    kept = kept.drop(list(dropped))
    remaining = {table.name: kept if keeps_index else kept.reset_index(drop=True)}
    return replace(records, set_aside=(*records.set_aside, *parts), **remaining)


def _was_emptied(records: Records, column: str, rows: pd.DataFrame) -> bool:
    places = set(zip(rows.file, rows.row, strict=True))
    earlier = (part.rows for part in records.set_aside if part.table == "log" and part.column == column)
    return any(not places.isdisjoint(zip(part.file, part.row, strict=True)) for part in earlier)


def without_surplus_cells(files: Files, faults: Sequence[Fault]) -> tuple[dict[str, bytes], list[Fault]]:
    """One row with more cells than heads keeps its whole file from being read.

    Gives those files with such rows cut short, so that the rows can be dated and set aside, and the rows' faults.
    """
    by_file: dict[str, list[Fault]] = defaultdict(list)
    for fault in faults:
        if fault.row and not fault.column and is_text_file(fault.file) and fault.file in files:
            by_file[fault.file].append(fault)
    shortened, row_faults = {}, []
    for name, named in by_file.items():
        with suppress(InputError, csv.Error):
            sheet = header_in_one_row(read_sheets(files[name], name)[0])[0]
            rows, width = [row for _, row in sheet.rows(strict=True)], len(sheet.header)
            too_long = {number for number, row in enumerate(rows, start=1) if len(row) > width}
            if too_long == {fault.row for fault in named} and len(named) < MOST_FAULTS:
                text = io.StringIO()
                csv.writer(text, delimiter=sheet.separator).writerows(row[:width] for row in rows)
                shortened[name] = text.getvalue().encode()
                row_faults += named
    return shortened, row_faults
