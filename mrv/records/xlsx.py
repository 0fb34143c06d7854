"""Excel's workbooks. calamine reads them, once it is sure that their cells fit into memory."""

import io
import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from mrv.records.cells import Percentage, is_percent_format, unsaved
from mrv.records.limits import LIMITS, require_grid, require_within

_CELL = rb"<(?:\w+:)?c"
_FILLED = re.compile(_CELL + rb"""\s[^<>]*?(?<=\s)r\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_UNPLACED = re.compile(_CELL + rb"(?![^<>]*\sr\s*=)[\s/>]")
_SHARED = re.compile(rb"""t\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*(\d+)""")
_STYLE = re.compile(rb"""\ss\s*=\s*["'](\d+)""")
_AT_ONCE = 100_000
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # built in


def xlsx_sheets(data: bytes, parts: dict[str, bytes], name: str) -> dict[str, list[list[Any]]]:
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    paths = {link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:] for link in links}
    listed = ElementTree.fromstring(parts["xl/workbook.xml"]).findall(".//{*}sheet")
    require_within(name, "sheets", len(listed))
    tabs = {
        sheet.attrib["name"]: parts[paths[next(value for key, value in sheet.items() if key.endswith("}id"))]]
        for sheet in listed
    }
    # calamine makes room for every cell up to the last, and a copy of each text.
    cells = 0
    for xml in tabs.values():
        rows, columns = _extent(xml, name)
        require_within(name, "cells in a workbook", cells := cells + rows * columns)
    for path in parts:
        if path.lower() == "xl/sharedstrings.xml":
            _refuse_swelling_texts(parts[path], list(tabs.values()), cells, name)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        sheets: dict[str, list[list[Any]]] = {
            tab: book.get_sheet_by_name(tab).to_python(skip_empty_area=False) for tab in tabs
        }
    percent = {own for path in parts if path.lower() == "xl/styles.xml" for own in _percent_styles(parts[path])}
    for tab, values in sheets.items():
        for row, column in _styled(tabs[tab], percent):
            if row < len(values) and column < len(values[row]) and type(values[row][column]) in (float, int):
                values[row][column] = Percentage(values[row][column])
        for row, column, shown in _spoilt_cells(tabs[tab]):
            values += [[] for _ in range(row + 1 - len(values))]
            values[row] += [""] * (column + 1 - len(values[row]))
            values[row][column] = shown
    return sheets


def _extent(xml: bytes, name: str) -> tuple[int, int]:
    rows = columns = 0
    found = (match.groups() for match in _FILLED.finditer(xml))
    while some := list(islice(found, _AT_ONCE)):
        letters, numbers = map(set, zip(*some, strict=True))
        rows = max(rows, *(int(number[:12]) for number in numbers))
        columns = max(columns, *(_column(own[:6].decode()) for own in letters))
        require_grid(name, rows, columns, "cells in a workbook")
    if _UNPLACED.search(xml):  # such a cell follows the one before it
        lines = re.split(rb"<(?:\w+:)?row\b", xml, maxsplit=LIMITS["rows"] + 1)[1:]
        numbers = {own[1] for line in lines if (own := re.match(rb"""[^>]*\sr\s*=\s*["'](\d{1,12})""", line))}
        rows = max(rows, *map(int, numbers), 0) + len(lines) - len(numbers)
        columns += max((len(_UNPLACED.findall(line)) for line in lines), default=0)
        require_grid(name, rows, columns, "cells in a workbook")
    return rows, columns


def _refuse_swelling_texts(shared: bytes, sheets: list[bytes], cells: int, name: str) -> None:
    declared = re.findall(rb"""ount\s*=\s*["'](\d{1,18})""", shared[:2000])
    require_within(name, "cells in a workbook", max(map(int, declared), default=0))
    starts = [match.start() for match in re.finditer(rb"<(?:\w+:)?si\b", shared)]
    sizes = [end - start for start, end in zip(starts, [*starts[1:], len(shared)], strict=False)]
    if max(sizes, default=0) * cells > LIMITS["bytes when unpacked"]:
        uses = Counter(int(match[1]) for xml in sheets for match in _SHARED.finditer(xml))
        require_within(name, "bytes when unpacked", sum(size * uses[number] for number, size in enumerate(sizes)))


def _cells(xml: bytes) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """Each with its row and column, from 0."""
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                column = _column(cell.get("r", "").rstrip("0123456789")) or column + 1
                yield row - 1, column - 1, cell
            element.clear()


def _percent_styles(xml: bytes) -> list[str]:
    styles = ElementTree.fromstring(xml)
    own = {code.get("numFmtId", ""): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = {key for key, code in (_PERCENT_FORMATS | own).items() if is_percent_format(code)}
    return [str(at) for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in formats]


def _styled(xml: bytes, styles: set[str]) -> Iterator[tuple[int, int]]:
    if styles and not styles.isdisjoint({"0", *(match[1].decode() for match in _STYLE.finditer(xml))}):
        yield from ((row, column) for row, column, cell in _cells(xml) if cell.get("s", "0") in styles)


def _spoilt_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Error cells and formulas with no saved value, which calamine shows as empty."""
    if not re.search(rb"""t=["']e["']|[<:]f[ >/]""", xml):
        return
    for row, column, cell in _cells(xml):
        value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and value is not None)
        if cell.get("t") == "e" or (formula is not None and not value and not is_text):
            require_grid("A sheet", row + 1, column + 1, "cells in a workbook")
            yield row, column, value or unsaved(f"={formula or ''}")


def _column(letters: str) -> int:
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return column
