"""A workbook's merged cells. A state, such as a date or a trim, holds for each row. An amount counts once."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.errors import quoted
from mrv.records import schema
from mrv.records.log.columns import is_amount
from mrv.records.log.events import TOTAL
from mrv.records.notation import cells
from mrv.records.parsing.parsed_sheet import rows_named
from mrv.records.parsing.rows import row_time
from mrv.records.parsing.shapes import targets
from mrv.records.parsing.tidying.draft import SheetDraft
from mrv.records.parsing.tidying.fuel_rows import has_fuel_rows
from mrv.records.schema import Table

_NEVER_SHARED = ("Mass", "Count", "Voyages", "Electrical_Work")  # The rows without one are refused, or report none.
_ZERO = re.compile(r"0+([.,]0*)?")


@dataclass(frozen=True)
class Block:
    """A merged cell among the records, by the rows and columns of `SheetDraft.cells`."""

    rows: list[int]
    names: list[str]


def fill_merged_cells(draft: SheetDraft, table: Table, figures: Collection[str]) -> list[Block]:
    """Fill the cells that a merge covers, and return the log's merged amounts, to be shared once times are known."""
    blocks = _blocks(draft)
    if table is schema.LOG and blocks and not has_fuel_rows(draft):
        _join_rows_of_one_report(draft, blocks, figures)
        blocks = _blocks(draft)
    amounts = []
    filled_rows: set[int] = set()
    for block in blocks:
        names = _columns_that_share(draft, table, block, figures)
        value, target = draft.cells.at[block.rows[0], block.names[0]], draft.target(block.names[0])
        is_mapped = block.names[0] in draft.mapped
        is_burnt = is_mapped and (targets.is_burnt(target) or target.endswith("_Consumption"))
        counts_once = (is_mapped and targets.is_received(target)) or (is_burnt and has_fuel_rows(draft))
        rows = block.rows[:1] if target in _NEVER_SHARED or counts_once else block.rows
        if table is schema.LOG and (is_amount(target) or is_burnt) and not counts_once and not _ZERO.fullmatch(value):
            rows = block.rows[:1]
            if len(block.rows) > 1:
                amounts.append(Block(block.rows, [target]))
        if len(rows) * len(names) > 1:
            filled_rows.update(rows)
            for row in rows:
                for name in names:
                    draft.cells.at[row, name] = value
    if filled_rows:
        message = f"A merged cell holds for each cell that it covers, in {rows_named(sorted(filled_rows))}."
        draft.parsed.note(message, "merged cells")
    return amounts


def _blocks(draft: SheetDraft) -> list[Block]:
    """List the merges, without the rows that hold nothing of their own and the rows of totals."""
    if not draft.parsed.sheet.merges:
        return []
    numbers = set(draft.cells.index)
    for name in draft.cells:
        labels = [text for text in draft.distinct(name) if len(text.split()) <= 2 and TOTAL.fullmatch(text)]
        numbers -= set(draft.cells.index[draft.cells[name].isin(labels)])
    blocks = []
    for merge in draft.parsed.sheet.merges:
        if merge.first_row in numbers and merge.first_column in draft.names_by_number:
            rows = [row for row in range(merge.first_row, merge.last_row + 1) if row in numbers]
            columns = range(merge.first_column, merge.last_column + 1)
            names = [draft.names_by_number[column] for column in columns if column in draft.names_by_number]
            blocks.append(Block(rows, names))
    return blocks


def _columns_that_share(draft: SheetDraft, table: Table, block: Block, figures: Collection[str]) -> list[str]:
    """Return the columns for which a cell holds that is merged across. A remark stays in the first."""
    value = draft.cells.at[block.rows[0], block.names[0]]
    ours = [draft.target(name) for name in block.names]
    if all(target in table.ports for target in ours) or all(target.startswith("Draft_") for target in ours):
        return block.names
    if all(name in figures for name in block.names) and _ZERO.fullmatch(value):
        return block.names
    covered = [draft.head(name) for name in block.names if name in figures]
    if len(covered) > 1 and block.names[0] in figures and cells.is_number(value.replace(",", ".")):
        cause = f"{quoted(value)} is merged across {' and '.join(covered)}. Give each column its own figure."
        draft.parsed.refuse_row(block.rows[0], cause, covered[0])
    return block.names[:1]


def _join_rows_of_one_report(draft: SheetDraft, blocks: list[Block], figures: Collection[str]) -> None:
    """Join the rows under one merged time and event. As two reports, the later would replace the earlier."""
    clock = [name for name in schema.LOG.clock if name in draft.cells]
    for block in blocks:
        if not clock or clock[-1] not in block.names:
            continue
        first, *others = block.rows
        for row in others:
            if any(draft.cells.at[row, name] for name in (*clock, "Event") if name in draft.cells):
                break
            _move_up(draft, row, first, figures)
            draft.cells = draft.cells.drop(index=row)


def _move_up(draft: SheetDraft, row: int, first: int, figures: Collection[str]) -> None:
    for name, text in draft.cells.loc[row].items():
        above = draft.cells.at[first, name]
        if text and above and (name in figures or name in schema.LOG.columns):
            cause = f"this row shares its merged time with row {first}, which has this cell too. Keep one row."
            draft.parsed.refuse_row(row, cause, draft.head(name))
        elif text:
            draft.cells.at[first, name] = f"{above} {text}".strip()


def share_merged_amounts(draft: SheetDraft, amounts: list[Block]) -> None:
    """Share each amount by the hours that its rows cover. The cells must be in the plain form."""
    if not amounts or not set(schema.LOG.clock) <= set(draft.cells):
        return
    clocks = draft.cells[list(schema.LOG.clock)].to_dict("records")
    times = pd.to_datetime(pd.Series([row_time(schema.LOG, clock) for clock in clocks], draft.cells.index))
    seconds = times.sort_values(kind="stable").diff().dt.total_seconds().fillna(0)
    shared_rows: dict[str, list[int]] = {}
    for block in amounts:
        rows, name = [row for row in block.rows if row in seconds.index], block.names[0]
        if len(rows) < 2 and has_fuel_rows(draft):
            continue  # Its rows were those of one report.
        texts = [text for text in draft.cells.loc[rows, name] if text]
        weights = seconds[rows].to_numpy()
        if texts and all(map(cells.is_number, texts)) and weights.sum():
            shares = sum(map(float, texts)) * weights / np.sum(weights)
            draft.cells.loc[rows, name] = [f"{share:.12g}" for share in shares]
        shared_rows.setdefault(name, []).extend(rows)
    for name, rows in shared_rows.items():
        message = f"{name} is merged over {rows_named(rows)}. Each figure counts once, shared by its rows' hours."
        draft.warn_of_guess(name, message, f"merged {name}")
