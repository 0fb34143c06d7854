"""A batch of readings as a logger sent it, and what became of each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fleet.errors import Problem, RefusedError
from mrv.errors import quoted
from mrv.records import schema
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells, usual_name
from voyages.models import SetAsideReading

Cause = SetAsideReading.Cause
MOST_READINGS = 10_000
LONGEST_CELL = 200
# The last of these stands for bytes that were not UTF-8.
_UNREADABLE_LETTER = re.compile("[\0\ud800-\udfff\ufffd]")


@dataclass(frozen=True)
class Batch:
    table: schema.Table
    logger: str
    columns: Sequence[str]  # in their usual spelling
    rows: Sequence[Any]  # as they were sent, so one may be no list of cells at all


@dataclass(frozen=True)
class NotStored:
    """Why a reading of a batch was not stored."""

    code: str  # a `Cause`, or OVERRULED
    message: str
    field: str = ""
    record: int | None = None  # the id of the stored record that stands in its way


# The reading is in a record's history already, so nothing is lost and nobody has to look at it.
OVERRULED = "overruled"


def batch_of(table_name: str, logger: str, heads: Sequence[str], rows: Sequence[Any]) -> Batch:
    """Refuse wrong columns. They are a fault of the logger's set-up, and would spoil every reading alike."""
    table = schema.BY_NAME[table_name]
    known = [*table.columns, REMARKS]
    columns = [usual_name(table, head) for head in heads]
    causes = []
    for position, column in enumerate(columns):
        if column not in known:
            causes.append(f"{quoted(column)} is not a column of {table.name}. There are: {', '.join(known)}.")
        elif column in columns[:position]:
            causes.append(f"{column} is there twice.")
    for required in table.required:
        if set(required.split("|")).isdisjoint(columns):
            causes.append(f"{required.replace('|', ' or ')} is missing.")
    if causes:
        raise RefusedError(Problem(cause, "columns") for cause in causes)
    return Batch(table, logger, columns, rows)


def cells_of(row: Any, columns: Sequence[str]) -> Cells | NotStored:
    """Return a row's cells without the empty ones, or why it has none that can be stored."""
    if not isinstance(row, list):
        return NotStored(Cause.UNREADABLE, "This is not a row of cells.")
    if len(row) != len(columns):
        return NotStored(Cause.UNREADABLE, f"There are {len(row)} cells for {len(columns)} columns.")
    cells = {}
    for column, value in zip(columns, row, strict=True):
        if value is None:
            continue
        if not isinstance(value, str):
            return NotStored(Cause.UNREADABLE, "A cell is text, a number or null.", column)
        if len(value) > LONGEST_CELL:
            return NotStored(Cause.UNREADABLE, f"A cell has at most {LONGEST_CELL} characters.", column)
        if _UNREADABLE_LETTER.search(value):
            message = f"{quoted(value)} has a character that is damaged, or is not in UTF-8."
            return NotStored(Cause.UNREADABLE, message, column)
        if text := value.strip():
            cells[column] = text
    return cells
