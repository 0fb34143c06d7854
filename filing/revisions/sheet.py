"""The entry sheet: a report's figures in the order of the template, as they are typed into THETIS-MRV."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TypedDict

from mrv.blocks import Block, Cell, Part
from mrv.wording import Number


class Line(TypedDict):
    part: str
    table: str
    item: str
    value: str  # a number has a decimal point, and no mark between its thousands


def entry_sheet(parts: Sequence[Part]) -> list[Line]:
    return [
        Line(part=part.heading, table=block.title, item=item, value=_typed(cell))
        for part in parts
        for block in part.blocks
        if part.letter and block.is_filed
        for item, cell in _items(block)
    ]


def _items(block: Block) -> Iterator[tuple[str, Cell]]:
    names = [_typed(row[0]) for row in block.rows]
    for at, (name, (_, *cells)) in enumerate(zip(names, block.rows, strict=True)):
        # One fuel may have a line for each engine class.
        name += f" ({names[: at + 1].count(name)})" * (names.count(name) > 1)
        for head, cell in zip(block.heads[1:] or [""], cells, strict=True):
            if cell is not None:
                yield ": ".join(filter(None, (name, head))), cell


def _typed(cell: Cell) -> str:
    if isinstance(cell, Number):
        return str(cell).replace("\u00a0", "")
    return f"{cell:%Y-%m-%d %H:%M}" if isinstance(cell, datetime) else cell or ""


def changed_lines(before: Sequence[Line], after: Sequence[Line]) -> list[tuple[str, str, str]]:
    """Name, before and after."""
    old, new = (
        {(line["part"], f"{line['table']} · {line['item']}"): line["value"] for line in sheet}
        for sheet in (before, after)
    )
    return [(key[1], old.get(key, ""), new.get(key, "")) for key in new | old if old.get(key) != new.get(key)]
