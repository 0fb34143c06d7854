"""OpenDocument spreadsheets. The libraries for them lose error cells, or unfold any number of repeated cells."""

import io
import re
from datetime import datetime, timedelta
from typing import Any
from xml.etree import ElementTree

from mrv.records.formats.grids import Grid, Merge, is_blank
from mrv.records.formats.limits import require_grid, require_within
from mrv.records.notation.cells import Percentage, unsaved

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_grids(content: bytes, name: str) -> dict[str, Grid]:
    grids: dict[str, Grid] = {}
    grid, hidden_styles = Grid(), set()
    number = columns = earlier_cells = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table-row":
            repeats = max(int(element.get(f"{_TABLE}number-rows-repeated", 1)), 1)
            row = _row(element, name, number + 1, grid.merges)
            number += repeats
            if row:
                require_grid(name, number, columns := max(columns, len(row)))
                require_within(name, "cells in a workbook", earlier_cells + number * columns)
                grid.rows += [[]] * (number - repeats - len(grid.rows)) + [row] * repeats
            element.clear()
        elif element.tag == f"{_STYLE}style":
            if any(properties.get(f"{_TABLE}display") == "false" for properties in element):
                hidden_styles.add(element.get(f"{_STYLE}name", ""))
        elif element.tag == f"{_TABLE}table":
            grid.is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            grids[element.get(f"{_TABLE}name", "")] = grid
            require_within(name, "sheets", len(grids))
            earlier_cells += len(grid.rows) * columns
            grid, number, columns = Grid(), 0, 0
            element.clear()
    return grids


def _row(element: ElementTree.Element, name: str, row_number: int, merges: list[Merge]) -> list[Any]:
    """The row's values. The merged cells that begin in it are added to `merges`."""
    row: list[Any] = []
    number = 0
    for cell in element:
        repeats = max(int(cell.get(f"{_TABLE}number-columns-repeated", 1)), 1)
        number += repeats
        if not is_blank(value := _value(cell)):
            require_within(name, "columns", number)
            row += [""] * (number - repeats - len(row)) + [value] * repeats
            height, width = (max(int(cell.get(f"{_TABLE}number-{way}-spanned", 1)), 1) for way in ("rows", "columns"))
            if height * width > 1:
                for column in range(number - repeats + 1, number + 1):
                    merges.append(Merge(row_number, row_number + height - 1, column, column + width - 1))
    return row


def _value(cell: ElementTree.Element) -> Any:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if cell.get(_CALC_TYPE) == "error":
        return shown if (shown := _shown(cell)).startswith(("#", "Err:")) else "#ERROR!"
    if kind in ("float", "percentage", "currency"):
        return (Percentage if kind == "percentage" else float)(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]).replace(tzinfo=None)
    if kind == "time" and (match := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if match[1] else 1)
    if formula and kind is None and cell.find(f"{_TEXT}p") is None:
        return unsaved(formula.removeprefix("of:"))
    return _shown(cell)


def _shown(cell: ElementTree.Element) -> str:
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " " * min(int(space.get(f"{_TEXT}c", 1)), 100)
    return "\n".join("".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p"))
