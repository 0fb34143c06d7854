"""Where a sheet's header is, and which table that makes it."""

import re
from dataclasses import replace
from functools import cache
from pathlib import PurePath
from typing import NamedTuple

from mrv.records import schema, units
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.log.events import key
from mrv.records.parsing.heads import column_named, head_key, known_heads, likely_fuel_column, short_head
from mrv.records.parsing.layouts import (
    MOST_HEADER_ROWS,
    has_records,
    joined_head,
    stacked_headers,
    stacked_headers_within,
    turned_sheets,
    words_and_unit,
)
from mrv.records.schema import Table

_SAYS_CONSUMPTION = re.compile(r"\bcons(umption|umed)?\b", re.IGNORECASE)


class _Merit(NamedTuple):
    """How good a way of reading the header is. The fields count in this order, and more is better."""

    known_columns: int
    units_above_heads: int  # These would be skipped as a title if the header had fewer rows.
    minus_height: int


def locate_header(sheet: Sheet, fuels: Fuels) -> tuple[Sheet, Table | None]:
    """Return the sheet from its header on, and its table. With most columns missing, the sheet's name tells."""
    upright, table = _best_header(sheet, fuels)
    if table and is_complete(upright, table):
        return upright, table
    for candidate in turned_sheets(sheet):
        turned, turned_table = _best_header(candidate, fuels)
        if turned_table and has_records(turned) and _merit(turned, turned_table, fuels) > _merit(upright, table, fuels):
            return turned, turned_table
    sheet_name = PurePath(sheet.file.rpartition(" [")[2].rstrip("]")).stem
    return upright, table or schema.BY_NAME.get(sheet_name.lower())


def is_complete(sheet: Sheet, table: Table) -> bool:
    """Say whether the header has all the columns that the table requires."""
    return _has_required_columns(_head_keys(sheet), table)


def complete_tables(sheet: Sheet) -> list[Table]:
    keys = _head_keys(sheet)
    return [table for table in schema.TABLES if _has_required_columns(keys, table)]


def _head_keys(sheet: Sheet) -> set[str]:
    """Return the key of each head, with and without its unit."""
    keys = set()
    for head in sheet.header:
        stem, _ = units.split_unit(head)
        keys |= {head_key(head), head_key(stem)}
    return keys


def _has_required_columns(keys: set[str], table: Table) -> bool:
    return all(not keys.isdisjoint(_keys_of_choices(required)) for required in table.required)


@cache
def _keys_of_choices(required: str) -> list[str]:
    return [key(name) for name in required.split("|")]


def _recognise_table(keys: set[str]) -> Table | None:
    """Know a table by two of its own columns, or by one of them and its date or time."""

    def likeness(table: Table) -> int:
        marks = len(keys.intersection(map(key, table.marks)))
        has_clock = not keys.isdisjoint(map(key, table.clock))
        return marks + 1 if marks and has_clock else marks

    best = max(schema.TABLES, key=likeness)
    return best if likeness(best) >= 2 else None


def _best_header(sheet: Sheet, fuels: Fuels) -> tuple[Sheet, Table | None]:
    """Take a header of several rows only where it names more of our columns than any one row does."""
    best, table = header_in_one_row(sheet)
    if table:
        candidates = stacked_headers_within(best, best.header_row + MOST_HEADER_ROWS - 1)
    else:
        candidates = stacked_headers(sheet)
    best_merit = None
    for stacked in candidates:
        keys = _head_keys(stacked)
        for stack in stacked.stacks:
            keys.update(map(head_key, words_and_unit(stack)[0]))
        stacked_table = _recognise_table(keys)
        if stacked_table is None:
            continue
        if best_merit is None:
            best_merit = _merit(best, table, fuels)
        renamed = _with_our_heads(stacked, stacked_table, fuels)
        merit = _merit(renamed, stacked_table, fuels)
        if merit > best_merit:
            best, table, best_merit = renamed, stacked_table, merit
    return best, table


def header_in_one_row(sheet: Sheet) -> tuple[Sheet, Table | None]:
    """Return the sheet from the first row that is the header of a table, and that table."""
    table = _recognise_table(_head_keys(sheet))
    if table and is_complete(sheet, table):
        return sheet, table
    candidates = []
    for candidate in sheet.header_candidates():
        keys = _head_keys(candidate)
        if table := _recognise_table(keys):
            candidates.append((len(keys & known_heads(table.name).keys()), candidate, table))
    # A title may have a few of the words too, so a row needs more than half as many as the best one.
    most = max((count for count, _, _ in candidates), default=0)
    for count, candidate, table in candidates:
        if count * 2 > most:
            return candidate, table
    return sheet, None


def _our_column(head: str, table: Table, fuels: Fuels) -> str:
    stem, _ = units.split_unit(head)
    return column_named(stem, table, fuels) or column_named(head, table, fuels) or short_head(head, table)[0]


def _merit(sheet: Sheet, table: Table | None, fuels: Fuels) -> _Merit:
    names = [_our_column(head, table, fuels) for head in sheet.header] if table else []
    units_above_heads = 0
    for name, head, stack in zip(names, sheet.header, sheet.stacks, strict=False):
        if name and units.split_unit(head)[1] and words_and_unit(stack[:-1])[1]:
            units_above_heads += 1
    return _Merit(len(set(names) - {""}), units_above_heads, -sheet.header_height)


def _with_our_heads(sheet: Sheet, table: Table, fuels: Fuels) -> Sheet:
    top_heads = [words_and_unit(stack)[0][:1] for stack in sheet.stacks]
    header = []
    for stack, top_head in zip(sheet.stacks, top_heads, strict=True):
        header.append(_our_head(stack, table, fuels, has_top_alone=top_heads.count(top_head) == 1))
    return replace(sheet, header=header)


def _our_head(stack: tuple[str, ...], table: Table, fuels: Fuels, *, has_top_alone: bool) -> str:
    """Return the head that a column would have in a header of one row. The upper heads are dropped one by one."""
    words, unit = words_and_unit(stack)
    for dropped in range(len(words)):
        head = " ".join(words[dropped:])
        if not _our_column(joined_head((head, unit)), table, fuels):
            has_lost_no_meaning = all(map(_SAYS_CONSUMPTION.search, words[:dropped]))
            if table is not schema.LOG or not has_lost_no_meaning or len(words) == 1:
                continue
            head = likely_fuel_column(head, fuels)
        if head:
            # The unit of a group may have reached a column beside it that is of another kind.
            our_unit = units.unit_of(_our_column(head, table, fuels))
            is_its_own_unit = dropped == 0 or words_and_unit(stack[-1:])[1]
            keeps_unit = is_its_own_unit or units.converts(units.unit_named(unit), our_unit)
            return joined_head((head, unit)) if keeps_unit else head
    # What stands under a head that is complete by itself is a remark, such as "hh:mm".
    if has_top_alone and words and _our_column(words[0], table, fuels):
        return joined_head((words[0], unit))
    return joined_head(stack)
