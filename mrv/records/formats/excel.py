"""Excel's workbooks, read by openpyxl.

Its `load_workbook` gives either formulas or their values, and merged cells only with every cell in memory.
So its parser is called here, which gives all three in one pass and can be stopped at a limit.
"""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.xml.constants import ARC_CORE, REL_NS, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring, iterparse

from mrv.records.formats.grids import Grid, Merge, Percentage, is_blank, is_percent_format, unsaved
from mrv.records.formats.limits import LIMITS, require_grid, require_within
from mrv.spreadsheets import is_calculated_sheet

_MERGE_TAG = f"{{{SHEET_MAIN_NS}}}mergeCell"
_DAY_ZERO_OF_1900 = datetime(1899, 12, 31)
# Excel's "Strict Open XML" differs only in these names, and openpyxl knows only the usual ones.
_STRICT_NAMESPACES = {
    "http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS,
    "http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS,
}


def excel_grids(parts: dict[str, bytes], name: str) -> dict[str, Grid]:
    """Return the sheets by their names. `parts` are the files in the workbook. Damage raises any kind of error."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of the features that it could not save again.
        reader = ExcelReader(_repack(parts), read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        require_within(name, "sheets", len(reader.parser.sheets))
        reader.read_strings()
        apply_stylesheet(reader.archive, reader.wb)
        grids, cell_count = {}, 0
        for sheet in reader.parser.sheets:
            # Charts, dialogs and macros have sheets too, and an old module of macros has one with no part.
            is_worksheet = sheet.id and reader.parser.rels[sheet.id].Type.endswith("/worksheet")
            if not is_worksheet or is_calculated_sheet(parts.get(ARC_CORE, b""), sheet.name):
                grids[sheet.name] = Grid()
                continue
            xml = reader.archive.read(reader.parser.rels[sheet.id].target)
            _refuse_long_rows(xml, name)
            grid = _SheetParser(xml, reader).grid(name, cell_count)
            grid.is_hidden = sheet.state != "visible"
            grids[sheet.name] = grid
            cell_count += len(grid.rows) * grid.width
    return grids


def _repack(parts: dict[str, bytes]) -> io.BytesIO:
    """Pack the parts whose sizes have been checked. From the original file, openpyxl would unpack any amount."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, part in parts.items():
            for strict, usual in _STRICT_NAMESPACES.items():
                part = part.replace(strict.encode(), usual.encode())
            archive.writestr(path, part)
    return content


def _refuse_long_rows(xml: bytes, name: str) -> None:
    """Check before parsing, because openpyxl holds a whole row in memory before its cells can be counted."""
    longest = LIMITS["bytes in one line"]
    for start in range(xml.find(b"sheetData"), xml.rfind(b"sheetData") - longest, longest):
        if xml.find(b"row", start, start + longest) < 0:
            require_within(name, "bytes in one line", longest + 1)


def _percent_styles(book: Any) -> set[int]:
    formats = BUILTIN_FORMATS | dict(enumerate(book._number_formats, start=BUILTIN_FORMATS_MAX_SIZE))
    percent_formats = {number for number, code in formats.items() if is_percent_format(code)}
    return {number for number, style in enumerate(book._cell_styles) if style.numFmtId in percent_formats}


def _asks_for_calculation(reader: Any) -> bool:
    """Read the setting itself, because openpyxl's property is also true where the workbook does not say so."""
    settings = fromstring(reader.archive.read(reader.parser.workbook_part_name)).find("{*}calcPr")
    return settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")


class _SheetParser(WorkSheetParser):
    def __init__(self, xml: bytes, reader: Any) -> None:
        book = reader.wb
        formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
        super().__init__(io.BytesIO(xml), reader.shared_strings, data_only=True, epoch=book.epoch, **formats)
        self.percent_styles = _percent_styles(book)
        self.asks_for_calculation = _asks_for_calculation(reader)
        self.zero_formulas: dict[tuple[int, int], str] = {}  # by row and column
        self.calculated_columns: set[int] = set()
        self.merges: list[Merge] = []

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        formula = element.findtext(FORMULA_TAG)
        if formula is not None:
            saved = element.findtext(VALUE_TAG)
            is_text = element.get("t") == "inlineStr" or (element.get("t") == "str" and saved is not None)
            if not saved and not is_text:
                cell["value"] = unsaved(f"={formula}")
            elif saved in ("0", "0.0") and self.asks_for_calculation:
                self.zero_formulas[cell["row"], cell["column"]] = formula
            elif saved:
                self.calculated_columns.add(cell["column"])
        return cell

    def grid(self, name: str, earlier_cells: int) -> Grid:
        rows: list[list[Any]] = []
        width = 0
        for cells in self._rows():
            for cell in cells:
                if is_blank(cell["value"]):
                    continue
                row, column = cell["row"], cell["column"]
                if row > len(rows) or column > width:
                    height, width = max(row, len(rows)), max(column, width)
                    require_grid(name, height, width, "cells in a workbook")
                    require_within(name, "cells in a workbook", earlier_cells + height * width)
                    rows += [[] for _ in range(height - len(rows))]
                values = rows[row - 1]
                values += [""] * (column - len(values))
                values[column - 1] = self._value(cell)
        self._mark_uncalculated_zeros(rows)
        return Grid(rows, self.merges)

    def _mark_uncalculated_zeros(self, rows: list[list[Any]]) -> None:
        # A program that cannot calculate saves 0 for each formula, and asks Excel to calculate on opening.
        for (row, column), formula in self.zero_formulas.items():
            if column not in self.calculated_columns:
                rows[row - 1][column - 1] = unsaved(f"={formula}")

    def _rows(self) -> Iterator[list[dict[str, Any]]]:
        """Stand in for `parse`, which also reads filters and print settings, and fails on some that Excel accepts."""
        for _, element in iterparse(self.source):
            if element.tag == ROW_TAG:
                # A sheet may be formatted down to its last row, and parsing all those cells would take minutes.
                if not any(map(len, element)):
                    row_number = element.get("r")
                    element.clear()
                    if row_number is not None:
                        element.set("r", row_number)  # The next row may count from this one.
                yield self.parse_row(element)[1]
                self.row_dimensions.clear()  # A million empty rows may each have a height.
                element.clear()
            elif element.tag == _MERGE_TAG:
                cells = CellRange(element.get("ref"))
                self.merges.append(Merge(cells.min_row, cells.max_row, cells.min_col, cells.max_col))

    def _value(self, cell: dict[str, Any]) -> Any:
        value = cell["value"]
        if type(value) in (int, float):
            number = value + 0.0  # Excel shows -0 as 0.
            return Percentage(number) if cell["style_id"] in self.percent_styles else number
        if isinstance(value, datetime) and self.epoch == MAC_EPOCH and value.year <= MAC_EPOCH.year:
            # These are times such as 24:00 or -3:30, in a workbook that counts its days from 1904.
            if value < MAC_EPOCH:
                return value - MAC_EPOCH
            value = _DAY_ZERO_OF_1900 + (value - MAC_EPOCH)
        if isinstance(value, datetime) and value.time() == time():
            return value.date()
        if isinstance(value, str):
            return value.replace("_x000D_", "\r")
        return value
