"""What a study finds: figures, tables and charts, and how far they hold."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from mrv.blocks import Block, Cell
from mrv.times import stamp
from mrv.wording import Number


def plain(value: Any) -> Any:
    """Return the value in a form that JSON can hold. NaN becomes None."""
    if isinstance(value, datetime):
        return stamp(value)
    if value is None or isinstance(value, str | int):
        return value
    return float(value) if math.isfinite(value) else None


def _cell(value: Any, decimals: int, if_missing: str) -> Cell:
    if plain(value) is None:
        return if_missing
    return value if isinstance(value, str | datetime) else Number(float(value), decimals)


@dataclass(frozen=True)
class Figure:
    key: str
    name: str  # with its unit
    value: Any
    decimals: int = 1
    band: Sequence[Any] = ()  # the two ends of its 90 % range
    if_missing: str = "–"  # what is shown when there is no value

    @property
    def shown(self) -> Cell:
        return _cell(self.value, self.decimals, self.if_missing)

    @property
    def ends(self) -> list[Cell]:
        """Return the ends of the band as they are shown, or nothing if both look the same as the value."""
        ends = [_cell(end, self.decimals, self.if_missing) for end in self.band]
        return ends if any(str(end) != str(self.shown) for end in ends) else []


@dataclass(frozen=True)
class Column:
    key: str
    head: str
    values: Any
    decimals: int = 1
    if_missing: str = "–"


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    columns: Sequence[Column]
    note: str = ""
    is_turned: bool = False  # documents show its rows as columns
    is_long: bool = False  # only the JSON and the workbook have it

    def records(self) -> list[dict[str, Any]]:
        keys = [column.key for column in self.columns]
        rows = zip(*(column.values for column in self.columns), strict=True)
        return [dict(zip(keys, map(plain, row), strict=True)) for row in rows]

    def block(self) -> Block:
        lines: list[Sequence[Cell]] = []
        for column in self.columns:
            cells = [_cell(value, column.decimals, column.if_missing) for value in column.values]
            lines.append([column.head, *cells])
        if not self.is_turned:
            lines = list(zip(*lines, strict=True))
        heads, *rows = lines
        return Block(self.title, rows, [str(head) for head in heads], self.note)


@dataclass(frozen=True)
class Series:
    name: str  # empty for one that the legend leaves out
    x: Any  # for bars, their names
    y: Any
    mark: Literal["line", "dashed", "dots", "band", "bars"] = "line"
    colour: int | None = None  # without one, its position in the chart decides
    low: Any = None  # of a band, whose `y` is its top


@dataclass(frozen=True)
class Chart:
    title: str  # with the unit of its values
    across: str
    series: Sequence[Series]
    scale: Literal["from_zero", "free", "log", "equal", "map"] = "from_zero"


@dataclass(frozen=True)
class Answer:
    figures: Sequence[Figure]
    tables: Sequence[Table]
    charts: Sequence[Chart]
    validity: Sequence[str]  # its uncertainty, and the range in which it holds
    warnings: Sequence[str] = ()  # where it is not what was asked for, or beyond that range
