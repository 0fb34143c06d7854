"""A workbook's merged cells. A state, such as a date or a trim, holds for each row. An amount counts once."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.errors import Fault, quoted
from mrv.records import schema
from mrv.records.log.columns import is_amount
from mrv.records.log.events import TOTAL
from mrv.records.notation import cells
from mrv.records.parsing.reader import rows_named
from mrv.records.parsing.rows import row_time
from mrv.records.parsing.tidying.draft import Work
from mrv.records.schema import Table

_NEVER_SHARED = ("Mass", "Count", "Voyages", "Electrical_Work")  # The rows without one are refused, or report none.
_ZERO = re.compile(r"0+([.,]0*)?")


@dataclass(frozen=True)
class Block:
    """A merged cell among the records, by the rows and columns of `Work.cells`."""

    rows: list[int]
    names: list[str]


def fill_merged_cells(work: Work, table: Table, figures: Collection[str]) -> list[Block]:
    """Gives the log's merged amounts, which can be shared only when the rows' times are known."""
    blocks = _blocks(work)
    if table is schema.LOG and blocks:
        _join_rows_of_one_report(work, blocks, figures)
        blocks = _blocks(work)
    amounts, filled_rows = [], set[int]()
    for block in blocks:
        names = _columns_that_share(work, table, block, figures)
        value, target = work.cells.at[block.rows[0], block.names[0]], work.target(block.names[0])
        rows = block.rows[:1] if target in _NEVER_SHARED else block.rows
        if table is schema.LOG and is_amount(target) and not _ZERO.fullmatch(value):
            rows = block.rows[:1]
            if len(block.rows) > 1:
                amounts.append(Block(block.rows, [target]))
        if len(rows) * len(names) > 1:
            filled_rows.update(rows)
            for row in rows:
                for name in names:
                    work.cells.at[row, name] = value
    if filled_rows:
        message = f"A merged cell holds for each cell that it covers, in {rows_named(sorted(filled_rows))}."
        work.reading.note(message, "merged cells")
    return amounts


def _blocks(work: Work) -> list[Block]:
    """Without the rows that hold nothing of their own, and the rows of totals."""
    if not work.reading.sheet.merges:
        return []
    numbers = set(work.cells.index)
    for name in work.cells:
        labels = [text for text in work.distinct(name) if len(text.split()) <= 2 and TOTAL.fullmatch(text)]
        numbers -= set(work.cells.index[work.cells[name].isin(labels)])
    blocks = []
    for merge in work.reading.sheet.merges:
        if merge.first_row in numbers and merge.first_column in work.places:
            rows = [row for row in range(merge.first_row, merge.last_row + 1) if row in numbers]
            places = range(merge.first_column, merge.last_column + 1)
            blocks.append(Block(rows, [work.places[place] for place in places if place in work.places]))
    return blocks


def _columns_that_share(work: Work, table: Table, block: Block, figures: Collection[str]) -> list[str]:
    """Of a cell that is merged across, the columns for which it holds. A remark stays in the first."""
    value = work.cells.at[block.rows[0], block.names[0]]
    targets = [work.target(name) for name in block.names]
    if all(target in table.ports for target in targets) or all(target.startswith("Draft_") for target in targets):
        return block.names
    if all(name in figures for name in block.names) and _ZERO.fullmatch(value):
        return block.names
    covered = [work.head(name) for name in block.names if name in figures]
    if len(covered) > 1 and block.names[0] in figures and cells.is_number(value.replace(",", ".")):
        cause = f"{quoted(value)} is merged across {' and '.join(covered)}. Give each column its own figure."
        work.reading.faults.append(Fault(work.reading.sheet.file, cause, block.rows[0], covered[0]))
    return block.names[:1]


def _join_rows_of_one_report(work: Work, blocks: list[Block], figures: Collection[str]) -> None:
    """Rows under one merged time and event are one report. As two, the later would replace the earlier."""
    clock = [name for name in schema.LOG.clock if name in work.cells]
    for block in blocks:
        if not clock or clock[-1] not in block.names:
            continue
        first, *others = block.rows
        for row in others:
            if any(work.cells.at[row, name] for name in (*clock, "Event") if name in work.cells):
                break
            _move_up(work, row, first, figures)
            work.cells = work.cells.drop(index=row)


def _move_up(work: Work, row: int, first: int, figures: Collection[str]) -> None:
    for name, text in work.cells.loc[row].items():
        above = work.cells.at[first, name]
        if text and above and (name in figures or name in schema.LOG.columns):
            cause = f"this row shares its merged time with row {first}, which has this cell too. Keep one row."
            work.reading.faults.append(Fault(work.reading.sheet.file, cause, row, work.head(name)))
        elif text:
            work.cells.at[first, name] = f"{above} {text}".strip()


def share_merged_amounts(work: Work, amounts: list[Block]) -> None:
    """By the hours that each row covers. For cells in the plain form."""
    if not amounts or not set(schema.LOG.clock) <= set(work.cells):
        return
    clocks = work.cells[list(schema.LOG.clock)].to_dict("records")
    times = pd.to_datetime(pd.Series([row_time(schema.LOG, clock) for clock in clocks], work.cells.index))
    seconds = times.sort_values(kind="stable").diff().dt.total_seconds().fillna(0)
    shared_rows: dict[str, list[int]] = {}
    for block in amounts:
        rows, name = [row for row in block.rows if row in seconds.index], block.names[0]
        texts = [text for text in work.cells.loc[rows, name] if text]
        weights = seconds[rows].to_numpy()
        if texts and all(map(cells.is_number, texts)) and weights.sum():
            shares = sum(map(float, texts)) * weights / np.sum(weights)
            work.cells.loc[rows, name] = [f"{share:.12g}" for share in shares]
        shared_rows.setdefault(name, []).extend(rows)
    for name, rows in shared_rows.items():
        message = f"{name} is merged over {rows_named(rows)}. Each figure counts once, shared by its rows' hours."
        work.warn_of_guess(name, message, f"merged {name}")
