"""Where a sheet's header is, and which table that makes it."""

import re
from dataclasses import replace
from pathlib import PurePath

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


def _keys(sheet: Sheet) -> set[str]:
    return {head_key(spelling) for head in sheet.header for spelling in (head, units.split_unit(head)[0])}


def _recognised(keys: set[str]) -> Table | None:
    def likeness(table: Table) -> int:
        marks = sum(key(mark) in keys for mark in table.marks)
        return marks and marks + any(key(name) in keys for name in table.clock)

    best = max(schema.TABLES, key=likeness)
    return best if likeness(best) >= 2 else None


def _has_required_columns(keys: set[str], table: Table) -> bool:
    return all(keys.intersection(map(key, need.split("|"))) for need in table.required)


def is_complete(sheet: Sheet, table: Table) -> bool:
    return _has_required_columns(_keys(sheet), table)


def complete_tables(sheet: Sheet) -> list[Table]:
    keys = _keys(sheet)
    return [table for table in schema.TABLES if _has_required_columns(keys, table)]


def located(sheet: Sheet, fuels: Fuels) -> tuple[Sheet, Table | None]:
    """The sheet from its header on, and its table. With most columns missing, the file's or sheet's name tells."""
    found, table = _upright(sheet, fuels)
    if table and is_complete(found, table):
        return found, table
    for turned in turned_sheets(sheet):
        turned, turned_table = _upright(turned, fuels)
        if turned_table and has_records(turned) and _merit(turned, turned_table, fuels) > _merit(found, table, fuels):
            return turned, turned_table
    return found, table or schema.BY_NAME.get(PurePath(sheet.file.rpartition(" [")[2].rstrip("]")).stem.lower())


def _upright(sheet: Sheet, fuels: Fuels) -> tuple[Sheet, Table | None]:
    """A header of several rows is taken only where it names more of our columns than any one row does."""
    found, table = header_in_one_row(sheet)
    if table:
        candidates = stacked_headers_within(found, found.header_row + MOST_HEADER_ROWS - 1)
    else:
        candidates = stacked_headers(sheet)
    best = None
    for stacked in candidates:
        keys = _keys(stacked) | {head_key(head) for stack in stacked.stacks for head in words_and_unit(stack)[0]}
        if not (stacked_table := _recognised(keys)):
            continue
        best = best or _merit(found, table, fuels)
        named = _with_our_heads(stacked, stacked_table, fuels)
        if (merit := _merit(named, stacked_table, fuels)) > best:
            found, table, best = named, stacked_table, merit
    return found, table


def header_in_one_row(sheet: Sheet) -> tuple[Sheet, Table | None]:
    if (table := _recognised(_keys(sheet))) and is_complete(sheet, table):
        return sheet, table
    candidates = [
        (len(keys & known_heads(table.name).keys()), beginning, table)
        for beginning in sheet.header_candidates()
        if (table := _recognised(keys := _keys(beginning)))
    ]
    # A title may have a few of the words too.
    most = max((count for count, *_ in candidates), default=0)
    return next(((beginning, table) for count, beginning, table in candidates if count * 2 > most), (sheet, None))


def _our_column(head: str, table: Table, fuels: Fuels) -> str:
    stem = units.split_unit(head)[0]
    return column_named(stem, table, fuels) or column_named(head, table, fuels) or short_head(head, table)[0]


def _merit(sheet: Sheet, table: Table | None, fuels: Fuels) -> tuple[int, int, int]:
    """More of our columns; then more units from above the heads, which would else be skipped; then fewer rows."""
    names = [_our_column(head, table, fuels) for head in sheet.header] if table else []
    units_above = sum(
        bool(name and units.split_unit(head)[1] and words_and_unit(stack[:-1])[1])
        for name, head, stack in zip(names, sheet.header, sheet.stacks, strict=False)
    )
    return len(set(names) - {""}), units_above, -sheet.header_height


def _with_our_heads(sheet: Sheet, table: Table, fuels: Fuels) -> Sheet:
    tops = [words_and_unit(stack)[0][:1] for stack in sheet.stacks]
    header = [
        _our_head(stack, table, fuels, has_top_alone=tops.count(top) == 1)
        for stack, top in zip(sheet.stacks, tops, strict=True)
    ]
    return replace(sheet, header=header)


def _our_head(stack: tuple[str, ...], table: Table, fuels: Fuels, *, has_top_alone: bool) -> str:
    """The head that a column would have in a header of one row."""
    words, unit = words_and_unit(stack)
    for first in range(len(words)):
        head = " ".join(words[first:])
        is_whole = all(map(_SAYS_CONSUMPTION.search, words[:first]))
        if not _our_column(joined_head((head, unit)), table, fuels):
            head = likely_fuel_column(head, fuels) if table is schema.LOG and is_whole and len(words) > 1 else ""
        if head:
            # The unit of a group may have reached a column beside it that is of another kind.
            our_unit = units.unit_of(_our_column(head, table, fuels))
            is_own_unit = first == 0 or words_and_unit(stack[-1:])[1]
            keeps_unit = is_own_unit or units.converts(units.unit_named(unit), our_unit)
            return joined_head((head, unit)) if keeps_unit else head
    # Under a head that is whole by itself stands a remark, such as "hh:mm".
    if has_top_alone and words and _our_column(words[0], table, fuels):
        return joined_head((words[0], unit))
    return joined_head(stack)
