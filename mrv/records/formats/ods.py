"""OpenDocument spreadsheets. The libraries for them lose error cells, or unfold any number of repeated cells."""

import io
import re
from datetime import datetime, timedelta
from typing import Any
from xml.etree import ElementTree

from mrv.records.formats.grids import Grid, Merge, Percentage, is_blank, unsaved
from mrv.records.formats.limits import require_grid, require_within

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_grids(content: bytes, name: str) -> dict[str, Grid]:
    """Return the sheets by their names. Damage raises any kind of error."""
    grids: dict[str, Grid] = {}
    grid = Grid()
    hidden_styles = set()
    height = width = earlier_cells = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table-row":
            repeats = _count(element, "number-rows-repeated")
            row = _row_values(element, name, height + 1, grid.merges)
            height += repeats
            if row:
                width = max(width, len(row))
                require_grid(name, height, width)
                require_within(name, "cells in a workbook", earlier_cells + height * width)
                empty_rows = height - repeats - len(grid.rows)
                grid.rows += [[]] * empty_rows + [row] * repeats
            element.clear()
        elif element.tag == f"{_STYLE}style":
            if any(properties.get(f"{_TABLE}display") == "false" for properties in element):
                hidden_styles.add(element.get(f"{_STYLE}name", ""))
        elif element.tag == f"{_TABLE}table":
            grid.is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            grids[element.get(f"{_TABLE}name", "")] = grid
            require_within(name, "sheets", len(grids))
            earlier_cells += len(grid.rows) * width
            grid, height, width = Grid(), 0, 0
            element.clear()
    return grids


def _count(element: ElementTree.Element, attribute: str) -> int:
    return max(int(element.get(f"{_TABLE}{attribute}", 1)), 1)


def _row_values(element: ElementTree.Element, name: str, row_number: int, merges: list[Merge]) -> list[Any]:
    """Return the row's values, and add the merged cells that begin in it to `merges`."""
    row: list[Any] = []
    last_column = 0
    for cell in element:
        repeats = _count(cell, "number-columns-repeated")
        last_column += repeats
        value = _value(cell)
        if is_blank(value):
            continue
        require_within(name, "columns", last_column)
        empty_cells = last_column - repeats - len(row)
        row += [""] * empty_cells + [value] * repeats
        height, width = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        if height * width > 1:
            for column in range(last_column - repeats + 1, last_column + 1):
                merges.append(Merge(row_number, row_number + height - 1, column, column + width - 1))
    return row


def _value(cell: ElementTree.Element) -> object:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if cell.get(_CALC_TYPE) == "error":
        text = _shown_text(cell)
        return text if text.startswith(("#", "Err:")) else "#ERROR!"
    if kind == "percentage":
        return Percentage(cell.attrib[f"{_OFFICE}value"])
    if kind in ("float", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]).replace(tzinfo=None)
    if kind == "time":
        duration = _duration(cell.attrib[f"{_OFFICE}time-value"])
        if duration is not None:
            return duration
    if formula and kind is None and cell.find(f"{_TEXT}p") is None:
        return unsaved(formula.removeprefix("of:"))
    return _shown_text(cell)


def _duration(text: str) -> timedelta | None:
    """Read a duration of ISO 8601, such as PT23H30M."""
    match = _DURATION.fullmatch(text)
    if match is None:
        return None
    sign, days, hours, minutes, seconds = match.groups("0")
    duration = timedelta(days=float(days), hours=float(hours), minutes=float(minutes), seconds=float(seconds))
    return -duration if sign else duration


def _shown_text(cell: ElementTree.Element) -> str:
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " " * min(int(space.get(f"{_TEXT}c", 1)), 100)
    return "\n".join("".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p"))
