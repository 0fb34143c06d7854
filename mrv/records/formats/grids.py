"""A workbook's sheet as its reader gives it, whatever the workbook's format."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

UNSAVED_MARK = " (no saved value)"


class Percentage(float):
    """A workbook's cell that holds 0.052 and shows 5.2 %."""


def is_percent_format(code: str) -> bool:
    """Say whether a number format multiplies by 100. A sign in quotation marks or after a backslash is only shown."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def unsaved(formula: str) -> str:
    """Return the text that stands for a formula with no saved value, so that the parser can refuse it."""
    return formula + UNSAVED_MARK


def is_blank(value: object) -> bool:
    """Count a stray space as blank, because one in the sheet's last row must not make the table that large."""
    return value is None or (isinstance(value, str) and not value.strip())


class Merge(NamedTuple):
    """Cells that are shown as one, whose value is in the first. Rows and columns count from 1."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int

    @property
    def cell_count(self) -> int:
        return (self.last_row - self.first_row + 1) * (self.last_column - self.first_column + 1)

    def turned(self) -> "Merge":
        return Merge(self.first_column, self.last_column, self.first_row, self.last_row)


@dataclass
class Grid:
    rows: list[list[Any]] = field(default_factory=list)  # an empty cell is ""
    merges: list[Merge] = field(default_factory=list)
    is_hidden: bool = False

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def texts(self) -> list[str]:
        """List the cells that hold text."""
        texts: list[str] = []
        for row in self.rows:
            texts += [value for value in row if type(value) is str]
        return texts

    def filled_merges(self) -> tuple[Merge, ...]:
        """Return the merges that hold a value, cut off where the sheet's values end."""
        height, width = len(self.rows), self.width
        merges = []
        for first_row, last_row, first_column, last_column in sorted(self.merges):
            row = self.rows[first_row - 1] if first_row <= height else []
            if first_column <= len(row) and row[first_column - 1] != "":
                merges.append(Merge(first_row, min(last_row, height), first_column, min(last_column, width)))
        return tuple(merges)
