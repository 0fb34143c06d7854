"""The entry sheet: a report's figures in the order of the EU's template, as they are typed into THETIS-MRV."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TypedDict

from mrv.blocks import Block, Cell, Part
from mrv.wording import Number


class SheetLine(TypedDict):
    part: str
    table: str
    item: str
    value: str  # A number has a decimal point, and no mark between its thousands.


def entry_sheet(parts: Sequence[Part]) -> list[SheetLine]:
    """Return a line for each value in those parts and tables that the template has."""
    lines = []
    for part in parts:
        for block in part.blocks:
            if part.letter and block.is_filed:
                for name, cell in _named_cells(block):
                    lines.append(SheetLine(part=part.heading, table=block.title, item=name, value=_as_typed(cell)))
    return lines


def _named_cells(block: Block) -> Iterator[tuple[str, Cell]]:
    """Yield each cell that has a value, named after its row and its column."""
    rows_with_name = Counter(_as_typed(row[0]) for row in block.rows)
    rows_so_far = Counter[str]()
    for first_cell, *cells in block.rows:
        row_name = _as_typed(first_cell)
        # One fuel may have a row for each engine class, so equal names get a number.
        if rows_with_name[row_name] > 1:
            rows_so_far[row_name] += 1
            row_name = f"{row_name} ({rows_so_far[row_name]})"
        for head, cell in zip(block.heads[1:] or [""], cells, strict=True):
            if cell is not None:
                yield ": ".join(filter(None, (row_name, head))), cell


def _as_typed(cell: Cell) -> str:
    if isinstance(cell, Number):
        return str(cell).replace("\u00a0", "")
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    return cell or ""


def changed_lines(before: Sequence[Part], after: Sequence[Part]) -> list[tuple[str, str, str]]:
    """Return the name, the old value and the new value of each line that differs between two entry sheets.

    Both sheets are made here, by this program. A stored sheet is never compared, because its wording may be older.
    """
    old_values, new_values = _values_by_line(before), _values_by_line(after)
    changes = []
    for key in new_values | old_values:
        if old_values.get(key) != new_values.get(key):
            _, table, name = key
            changes.append((f"{table} · {name}", old_values.get(key, ""), new_values.get(key, "")))
    return changes


def _values_by_line(parts: Sequence[Part]) -> dict[tuple[str, str, str], str]:
    return {(line["part"], line["table"], line["item"]): line["value"] for line in entry_sheet(parts)}
