"""Spreadsheets, turned into the text that a CSV file would hold, so that one parser serves both."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from mrv.errors import Fault, InputError
from mrv.records.formats.archives import member_bytes, opened
from mrv.records.formats.file_names import OLE_MARK, ZIP_MARK, Sheet, sheet_of
from mrv.records.formats.grids import Grid, Merge, is_blank
from mrv.records.formats.limits import require_grid, require_within
from mrv.records.notation.cells import Percentage, is_percent_format

Rows = list[list[Any]]
_EXCEL_DAY_ONE = datetime(1900, 1, 1)
# A number as text, in need of a decimal mark.
_MARKED = re.compile(r"\s*[+-]?(\d[\d.,]*,\d+|\d{1,3}(\.\d{3})+)[\s%]*")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    """Each sheet that holds something."""
    try:
        grids = _grids(data, name)
    except (InputError, MemoryError):
        raise
    except Exception:  # Damage shows as any error at all.
        cause = "this is not a readable workbook. Open it and save it again, without a password."
        raise InputError([Fault(name, cause)]) from None
    sheets, size = [], 0
    for tab, grid in grids.items():
        if not grid.rows:
            continue
        texts = [value for row in grid.rows for value in row if type(value) is str]
        # Many cells may share one long text, which takes room only now.
        require_within(name, "bytes when unpacked", size := size + sum(map(len, texts)))
        merges = grid.filled_merges()
        require_within(name, "cells in a workbook", sum(merge.cell_count for merge in merges))
        exact = set[str]() if any(map(_MARKED.fullmatch, set(texts))) else None
        text = io.StringIO()
        csv.writer(text).writerows(_lines(grid.rows, exact))
        sheet = sheet_of(name if len(grids) == 1 else f"{name} [{tab}]", text.getvalue().replace("\0", ""), ",")
        sheet = replace(sheet, is_workbook=True, is_hidden=grid.is_hidden, merges=merges)
        sheets.append(sheet if exact is None else replace(sheet, exact=frozenset(exact)))
    return sheets


def _grids(data: bytes, name: str) -> dict[str, Grid]:
    if data.startswith(OLE_MARK):
        return dict(_xls_grids(data, name))
    if not data.startswith(ZIP_MARK):
        raise ValueError
    with opened(data, name) as archive:
        parts = {member.filename: member_bytes(archive, member) for member in archive.infolist()}
    if "content.xml" in parts:
        from mrv.records.formats.ods import ods_grids

        return ods_grids(parts["content.xml"], name)
    from mrv.records.formats.excel import excel_grids

    return excel_grids(parts, name)


def _xls_grids(data: bytes, name: str) -> Iterator[tuple[str, Grid]]:
    import xlrd

    def value(cell: Any) -> Any:
        kind, held = cell.ctype, cell.value
        if kind == xlrd.XL_CELL_NUMBER and cell.xf_index in percent:
            return Percentage(held)
        if kind == xlrd.XL_CELL_DATE and -1 < held < 100_000:
            return timedelta(days=held) if held < 61 else xlrd.xldate_as_datetime(held, book.datemode)
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(held, "#ERROR!")
        if is_blank(held):
            return ""
        return bool(held) if kind == xlrd.XL_CELL_BOOLEAN else held

    cells = 0
    options = {"on_demand": True, "ragged_rows": True, "formatting_info": True}
    with xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options) as book:
        formats = {key for key, own in book.format_map.items() if is_percent_format(own.format_str or "")}
        percent = {style.xf_index for style in book.xf_list if style.format_key in formats}
        require_within(name, "sheets", book.nsheets)
        for sheet in map(book.sheet_by_index, range(book.nsheets)):
            rows = _trimmed([_trimmed(list(map(value, row))) for row in sheet.get_rows()])
            merges = [Merge(top + 1, bottom, left + 1, right) for top, bottom, left, right in sheet.merged_cells]
            grid = Grid(rows, merges, is_hidden=bool(sheet.visibility))
            require_grid(name, len(rows), grid.width)
            require_within(name, "cells in a workbook", cells := cells + len(rows) * grid.width)
            yield sheet.name, grid
            book.unload_sheet(sheet.name)


def _trimmed(items: list[Any]) -> list[Any]:
    """Without the cells, or rows, at its end that have only a format."""
    while items and items[-1] in ("", []):
        items.pop()
    return items


def _lines(rows: Rows, exact: set[str] | None) -> Iterator[Iterable[str]]:
    width = max(map(len, rows))
    for row in rows:
        line = [value if type(value) is str else _as_text(value) for value in row]
        if exact is not None:
            for at in (at for at, value in enumerate(row) if isinstance(value, float)):
                digits, sign, _ = line[at].partition("%")
                digits += "0" * bool(_LIKE_THOUSANDS.fullmatch(digits))  # to differ from the same typed as text
                line[at] = digits + sign
                exact.add(digits)
        yield line + [""] * (width - len(line))


def _as_text(value: object) -> str:
    if isinstance(value, Percentage):
        return f"{100 * value:.15g}%"
    if isinstance(value, float):
        return f"{value:.15g}"  # as Excel shows it
    if isinstance(value, datetime):
        # Excel keeps times as fractions of a day.
        value = (min(value, datetime(9999, 1, 1)) + timedelta(milliseconds=500)).replace(microsecond=0)
        # On its first day, only the column tells 25 hours from one o'clock.
        if value > _EXCEL_DAY_ONE:
            return value.isoformat(" ")
        return "24:00:00" if value == _EXCEL_DAY_ONE else f"{value:%H:%M:%S}"
    if isinstance(value, date) and value.year == _EXCEL_DAY_ONE.year:  # whole days of a duration
        return _as_text(datetime.combine(value, time()))
    if isinstance(value, time):
        return _as_text(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        sign = "-" if value < timedelta() else ""
        minutes, seconds = divmod(round(abs(value).total_seconds()), 60)
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
