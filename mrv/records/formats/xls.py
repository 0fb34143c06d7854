"""The workbooks of Excel 97 to 2003, read by xlrd."""

import io
from datetime import timedelta
from typing import Any

import xlrd

from mrv.records.formats.grids import Grid, Merge, Percentage, is_blank, is_percent_format
from mrv.records.formats.limits import require_grid, require_within

_FIRST_TRUE_DATE = 61  # Excel's count of days is wrong before 1 March 1900, so a smaller value is a duration.


def xls_grids(data: bytes, name: str) -> dict[str, Grid]:
    """Return the sheets by their names. Damage raises any kind of error."""
    grids = {}
    cell_count = 0
    options = {"on_demand": True, "ragged_rows": True, "formatting_info": True}
    with xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options) as book:
        require_within(name, "sheets", book.nsheets)
        percent_styles = _percent_styles(book)
        for number in range(book.nsheets):
            sheet = book.sheet_by_index(number)
            grid = _grid(sheet, percent_styles, book.datemode)
            require_grid(name, len(grid.rows), grid.width)
            cell_count += len(grid.rows) * grid.width
            require_within(name, "cells in a workbook", cell_count)
            grids[sheet.name] = grid
            book.unload_sheet(sheet.name)
    return grids


def _percent_styles(book: xlrd.Book) -> set[int]:
    formats = {key for key, form in book.format_map.items() if is_percent_format(form.format_str or "")}
    return {style.xf_index for style in book.xf_list if style.format_key in formats}


def _grid(sheet: xlrd.sheet.Sheet, percent_styles: set[int], date_mode: int) -> Grid:
    rows = []
    for row in sheet.get_rows():
        rows.append(_trimmed([_value(cell, percent_styles, date_mode) for cell in row]))
    merges = [Merge(top + 1, bottom, left + 1, right) for top, bottom, left, right in sheet.merged_cells]
    return Grid(_trimmed(rows), merges, is_hidden=bool(sheet.visibility))


def _value(cell: xlrd.sheet.Cell, percent_styles: set[int], date_mode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percent_styles:
        return Percentage(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and -1 < cell.value < 100_000:
        if cell.value < _FIRST_TRUE_DATE:
            return timedelta(days=cell.value)
        return xlrd.xldate_as_datetime(cell.value, date_mode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return "" if is_blank(cell.value) else cell.value


def _trimmed(cells_or_rows: list[Any]) -> list[Any]:
    """Remove the cells or rows at the end that have only a format."""
    while cells_or_rows and cells_or_rows[-1] in ("", []):
        cells_or_rows.pop()
    return cells_or_rows
