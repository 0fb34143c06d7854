"""Writing a document's parts and long tables as the sheets of a workbook."""

import io
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from mrv import __version__
from mrv.blocks import Block, Cell, Part
from mrv.spreadsheets import mark_as_calculated, put_text
from mrv.wording import Number
from reports.documents.tables import columns_with_numbers, is_result

_BOLD = Font("Calibri", 11, bold=True)
_TITLE = Font("Calibri", 14, bold=True, color="12436D")
_NOTE = Font("Calibri", 11, italic=True, color="55616E")
_STRUCK = Font("Calibri", 11, strike=True, color="55616E")
_HEAD_FILL = PatternFill("solid", fgColor="EEF2F6")
_LEFT = Alignment(horizontal="left", vertical="top", wrap_text=True)
_RIGHT = Alignment(horizontal="right", vertical="top", wrap_text=True)
_WIDEST_COLUMN = 110
_LONGEST_SHEET_NAME = 31
_LINE_HEIGHT_PT = 15
_TALLEST_ROW_PT = 409
_TEXT_WIDTHS = (50, 46)
_FIGURE_WIDTHS = (50, 20, 20, 20, 20, 20, 20, 20, 20, 20)


@dataclass(frozen=True)
class Column:
    """One column of a long table."""

    head: str
    values: Any  # a list or an array
    decimals: int | None = None  # None for text and times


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
    sheet = book.create_sheet(name[:_LONGEST_SHEET_NAME])
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    return sheet


def _cell(sheet: Any, value: Cell, **styles: Any) -> Any:
    if isinstance(value, Number):
        cell = WriteOnlyCell(sheet, float(value.value))
        cell.number_format = f"#,##{0:.{value.decimals}f}"
    elif isinstance(value, datetime):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = "yyyy-mm-dd hh:mm"
    else:
        cell = WriteOnlyCell(sheet)
        put_text(cell, value)
    for name, style in styles.items():
        setattr(cell, name, style)
    return cell


def write_part(
    book: Workbook, part: Part, subtitle: str, *, notice: str = "", is_text: bool = False, widths: Sequence[int] = ()
) -> None:
    """Add a sheet with the part's blocks. In a part that `is_text`, numbers are aligned to the left too."""
    sheet = _new_sheet(book, f"{part.letter} {part.title}".strip())
    sheet.sheet_view.showGridLines = False
    if not widths:
        widths = _TEXT_WIDTHS if is_text else _FIGURE_WIDTHS
    _set_widths(sheet, widths)

    rows = [[_cell(sheet, part.heading, font=_TITLE)], [_cell(sheet, subtitle, font=_NOTE)]]
    if notice:
        rows.append([_cell(sheet, notice, font=_BOLD)])
    # Wrapped text would stay inside the first column, so each line gets a row and runs across the sheet.
    for line in textwrap.wrap(part.caution, _WIDEST_COLUMN):
        rows.append([_cell(sheet, line, font=_BOLD)])
    for block in part.blocks:
        rows.append([])
        rows += _block_rows(sheet, block, is_text=is_text, is_unusable=part.is_unusable)

    for row_number, cells in enumerate(rows, start=1):
        # LibreOffice does not fit a row to its wrapped text, and would show only the first line.
        line_count = _line_count(cells, widths)
        if line_count > 1:
            sheet.row_dimensions[row_number].height = min(line_count * _LINE_HEIGHT_PT, _TALLEST_ROW_PT)
        sheet.append(cells)


def _block_rows(sheet: Any, block: Block, *, is_text: bool, is_unusable: bool) -> list[list[Any]]:
    alignments = []
    for has_numbers in columns_with_numbers(block):
        alignments.append(_RIGHT if has_numbers and not is_text else _LEFT)

    rows = []
    if block.title:
        rows.append([_cell(sheet, block.title, font=_BOLD)])
    if block.heads:
        heads = zip(block.heads, alignments, strict=True)
        rows.append([_cell(sheet, head, font=_BOLD, fill=_HEAD_FILL, alignment=side) for head, side in heads])
    for values in block.rows:
        cells = []
        for value, alignment in zip(values, alignments, strict=True):
            cell = _cell(sheet, value, alignment=alignment)
            if is_unusable and is_result(value):
                cell.font = _STRUCK
            elif block.has_total and values is block.rows[-1]:
                cell.font = _BOLD
            cells.append(cell)
        rows.append(cells)
    if block.note:
        rows.append([_cell(sheet, block.note, font=_NOTE)])
    return rows


def _line_count(cells: list[Any], widths: Sequence[int]) -> int:
    """Return how many lines the tallest cell of a row needs."""
    most_lines = 1
    for cell, width in zip(cells, widths, strict=False):
        if cell.alignment.wrap_text and isinstance(cell.value, str):
            line_count = sum(len(textwrap.wrap(line, width)) or 1 for line in cell.value.splitlines())
            most_lines = max(most_lines, line_count)
    return most_lines


def write_listing(book: Workbook, name: str, columns: Sequence[Column], note: str = "") -> None:
    """Add a sheet with one long table, which has a filter and keeps its heads in view. A note stands above it."""
    sheet = _new_sheet(book, name)
    values_by_column = []
    text_lengths = []
    for column in columns:
        values = [_listed_value(value, column.decimals) for value in pd.Series(column.values).tolist()]
        values_by_column.append(values)
        text_lengths.append(_longest_text([*column.head.split(), *values]))
    _set_widths(sheet, [min(max(length, 8) + 3, _WIDEST_COLUMN) for length in text_lengths])

    note_lines = textwrap.wrap(note, _WIDEST_COLUMN)
    head_row = len(note_lines) + 1
    sheet.freeze_panes = f"A{head_row + 1}"
    sheet.print_title_rows = f"{head_row}:{head_row}"
    sheet.auto_filter.ref = f"A{head_row}:{get_column_letter(len(columns))}{head_row + len(values_by_column[0])}"
    sheet.row_dimensions[head_row].height = 46
    for line in note_lines:
        sheet.append([_cell(sheet, line, font=_BOLD)])
    sheet.append([_cell(sheet, column.head, font=_BOLD, fill=_HEAD_FILL, alignment=_LEFT) for column in columns])
    for row in zip(*values_by_column, strict=True):
        cells: list[Any] = []
        for value, text_length in zip(row, text_lengths, strict=True):
            if not value:
                cells.append(None)
            elif text_length > _WIDEST_COLUMN:
                cells.append(_cell(sheet, value, alignment=_LEFT))  # This alignment wraps the text.
            else:
                cells.append(_cell(sheet, value))
        sheet.append(cells)


def widths_for(part: Part) -> list[int]:
    """Return a width for each column that fits its longest cell, from 18 to 50 characters."""
    rows: list[Sequence[Cell]] = []
    for block in part.blocks:
        rows += block.rows
    return [min(max(_longest_text(column) + 2, 18), 50) for column in zip_longest(*rows)]


def _longest_text(values: Sequence[Cell]) -> int:
    return max(len(str(value or "")) for value in values)


def _listed_value(value: Any, decimals: int | None) -> Cell:
    if pd.isna(value):
        return None
    if decimals is None:
        return value
    return Number(value, decimals)


def _set_widths(sheet: Any, widths: Sequence[int]) -> None:
    for number, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = width
