"""Any document's parts and lists as the sheets of a workbook."""

import io
import textwrap
from collections.abc import Sequence
from datetime import datetime
from itertools import count, zip_longest
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from mrv import __version__
from mrv.blocks import Cell, Part
from mrv.spreadsheets import mark_as_calculated, put_text
from mrv.wording import Number
from reports.documents.emissions.listings import Column
from reports.documents.tables import is_result

_BOLD = Font("Calibri", 11, bold=True)
_TITLE = Font("Calibri", 14, bold=True, color="12436D")
_NOTE = Font("Calibri", 11, italic=True, color="55616E")
_STRUCK = Font("Calibri", 11, strike=True, color="55616E")
_HEAD_FILL = PatternFill("solid", fgColor="EEF2F6")
_LEFT, _RIGHT = (Alignment(horizontal=side, vertical="top", wrap_text=True) for side in ("left", "right"))
_WIDEST, _LONGEST_NAME = 110, 31
_LINE_PT, _TALLEST_PT = 15, 409


def new_book(title: str) -> Workbook:
    book = Workbook(write_only=True)
    book.properties.creator, book.properties.title = f"ship-mrv {__version__}", title
    return book


def book_bytes(book: Workbook) -> bytes:
    mark_as_calculated(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _new_sheet(book: Workbook, name: str) -> Any:
    sheet = book.create_sheet(name[:_LONGEST_NAME])
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    return sheet


def _cell(sheet: Any, value: Cell, **styles: Any) -> Any:
    if isinstance(value, Number):
        cell = WriteOnlyCell(sheet, float(value.value))
        cell.number_format = "#,##0" + ("." + "0" * value.decimals) * bool(value.decimals)
    elif isinstance(value, datetime):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = "yyyy-mm-dd hh:mm"
    else:
        put_text(cell := WriteOnlyCell(sheet), value)
    for name, style in styles.items():
        setattr(cell, name, style)
    return cell


def write_part(
    book: Workbook, part: Part, subtitle: str, *, notice: str = "", is_text: bool = False, widths: Sequence[int] = ()
) -> None:
    """In a part that `is_text`, numbers too are set flush left."""
    sheet = _new_sheet(book, f"{part.letter} {part.title}".strip())
    sheet.sheet_view.showGridLines = False
    _set_widths(sheet, widths := widths or [50, *([46] if is_text else [20] * 9)])
    numbers = count(1)

    def append(cells: list[Any]) -> None:
        # LibreOffice does not fit a row to its wrapped text, and would show only the first line.
        wrapped = ((cell.value, width) for cell, width in zip(cells, widths, strict=False) if cell.alignment.wrap_text)
        lines = max((_lines(text, width) for text, width in wrapped if isinstance(text, str)), default=1)
        number = next(numbers)
        if lines > 1:
            sheet.row_dimensions[number].height = min(lines * _LINE_PT, _TALLEST_PT)
        sheet.append(cells)

    append([_cell(sheet, part.heading, font=_TITLE)])
    append([_cell(sheet, subtitle, font=_NOTE)])
    if notice:
        append([_cell(sheet, notice, font=_BOLD)])
    # Wrapped text would be held in the first column, so each line has a row and runs across the sheet.
    for line in textwrap.wrap(part.caution, _WIDEST):
        append([_cell(sheet, line, font=_BOLD)])
    for block in part.blocks:
        sides = [
            _RIGHT if any(isinstance(cell, Number) for cell in column) else _LEFT
            for column in zip(*block.rows, strict=True)
        ]
        sides = sides if sides and not is_text else [_LEFT] * max(len(block.heads), len(sides))
        append([])
        if block.title:
            append([_cell(sheet, block.title, font=_BOLD)])
        if block.heads:
            heads = zip(block.heads, sides, strict=True)
            append([_cell(sheet, head, font=_BOLD, fill=_HEAD_FILL, alignment=side) for head, side in heads])
        for row in block.rows:
            font = {"font": _BOLD} if block.has_total and row is block.rows[-1] else {}
            cells = [_cell(sheet, cell, alignment=side, **font) for cell, side in zip(row, sides, strict=True)]
            for cell, value in zip(cells, row, strict=True):
                if part.is_unusable and is_result(value):
                    cell.font = _STRUCK
            append(cells)
        if block.note:
            append([_cell(sheet, block.note, font=_NOTE)])


def _lines(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text.splitlines())


def write_listing(book: Workbook, name: str, columns: Sequence[Column]) -> None:
    sheet = _new_sheet(book, name)
    cells = [[_listed(value, column.decimals) for value in pd.Series(column.values).tolist()] for column in columns]
    longest = [
        max(map(len, [*column.head.split(), *(str(cell or "") for cell in own)]))
        for column, own in zip(columns, cells, strict=True)
    ]
    _set_widths(sheet, [min(max(length, 8) + 3, _WIDEST) for length in longest])
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(cells[0]) + 1}"
    sheet.row_dimensions[1].height = 46
    sheet.append([_cell(sheet, column.head, font=_BOLD, fill=_HEAD_FILL, alignment=_LEFT) for column in columns])
    wraps = [{"alignment": _LEFT} if length > _WIDEST else {} for length in longest]
    for row in zip(*cells, strict=True):
        sheet.append([_cell(sheet, cell, **wrap) if cell else None for cell, wrap in zip(row, wraps, strict=True)])


def widths_for(part: Part) -> list[int]:
    """Each column as wide as its longest cell, within reason."""
    rows = [row for block in part.blocks for row in block.rows]
    longest = (max(len(str(cell or "")) for cell in column) for column in zip_longest(*rows))
    return [min(max(length + 2, 18), 50) for length in longest]


def _listed(value: Any, decimals: int | None) -> Cell:
    if pd.isna(value):
        return None
    return value if decimals is None else Number(value, decimals)


def _set_widths(sheet: Any, widths: Sequence[int]) -> None:
    for number, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = width
