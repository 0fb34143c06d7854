"""From a sheet as a ship or an office saved it to the plain form, with each row at its own number.

A format is decided from whole columns. What was assumed or skipped becomes a note, and what is in doubt a fault.
A cell that is not understood stays as it is, for the parser to name.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from mrv.errors import Fault, InputError
from mrv.records import schema
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.notation.positions import AXES, position_cells
from mrv.records.parsing.heads import column_named, head_key, unique
from mrv.records.parsing.mappings import Mapping
from mrv.records.parsing.parts import Part
from mrv.records.parsing.reader import Reader, Reading, note_short_rows
from mrv.records.parsing.rows import table_bytes, text_rows
from mrv.records.parsing.tables import is_quantity
from mrv.records.parsing.tidying import columns, skipping, translating
from mrv.records.parsing.tidying.clocks import UTC_OFFSET, part_events_of_one_minute, tidy_clocks
from mrv.records.parsing.tidying.date_orders import written_dates
from mrv.records.parsing.tidying.draft import Work, recoded
from mrv.records.parsing.tidying.figures import NOT_REPORTED, empty_placeholders, tidy_figures
from mrv.records.parsing.tidying.local_times import refuse_local_times
from mrv.records.parsing.tidying.merged_cells import fill_merged_cells, share_merged_amounts
from mrv.records.schema import Table

_REMARKS = re.compile(r"(remark|note|comment)s?", re.IGNORECASE)
_UNSEEN = re.compile(r"^[\s\u200b-\u200f\ufeff]+|(?<![\s\u200b-\u200f\ufeff])[\s\u200b-\u200f\ufeff]+$")


def opened(reading: Reading, mapping: Mapping, least_columns: int = 0) -> Work:
    """The sheet's own columns, without titles and repeated headers."""
    sheet = reading.sheet
    raw = replace(sheet, header=unique(sheet.header)).cells((), least_columns)
    cells = pd.DataFrame({name: recoded(raw[name].fillna(""), _stripped) for name in raw}, raw.index, dtype=object)
    work = Work(reading, mapping, cells[(cells.to_numpy() != "").any(axis=1)])
    skipping.skip_titles(reading)
    skipping.skip_repeated_headers(work, sheet.header)
    return work


def _stripped(text: str) -> str:
    return text.strip() if text.isascii() else _UNSEEN.sub("", text)


def target_named(column: str, table: Table, fuels: Fuels) -> str:
    """Our spelling of a column that a mapping may name."""
    further = {head_key(name): name for name in (UTC_OFFSET, "Voyage_Number", "Bunker_Port")}
    return further.get(head_key(column)) or column_named(column, table, fuels)


def tidy(reading: Reading, part: Part, names: list[str], reader: Reader) -> pd.DataFrame:
    """An empty cell is NaN. Raises InputError for a mapping that cannot be used."""
    assert part.table
    table, mapping = part.table, reader.mappings.completed(part.mapping)

    def named(column: str) -> str:
        return target_named(column, table, reader.fuels)

    def is_figure(name: str) -> bool:
        return name != "IMO" and is_quantity(table, name, reader.fuels)

    work = opened(reading, mapping, len(table.columns))
    written = work.cells
    columns.name_columns(work, part, names, named, is_figure)
    columns.query_stacked_heads(work, reader.fuels)
    refuse_local_times(work, table)
    if mapping.columns:
        reading.note(f"This is read with {mapping.title}.", "mapping")
    figures = [name for name in work.cells if is_figure(work.target(name))]
    merged_amounts = fill_merged_cells(work, table, figures)
    skipping.skip_rows_of_other_tables(work, table, columns.own_columns(work, part))
    skipping.skip_other_rows(work, table, figures)
    note_short_rows(reading, written.loc[work.cells.index].iloc[:, -1].replace("", None))
    dates = written_dates(work, table)
    if "IMO" in work.cells:
        work.put("IMO", recoded(work.cells.IMO, skipping.imo_number))
    if reader.imo:
        skipping.skip_other_ships(work, reader.imo, among_ships=reader.among_ships)
    tidy_figures(work, figures, [name for name in work.cells if name not in (*figures, *table.columns, *AXES)])
    skipping.skip_sums(work, table, figures)
    empty_placeholders(work)
    columns.refuse_soundings_in_metres(work)
    translating.convert_units(work)
    translating.add_constants(work, named)
    tidy_clocks(work, table, written_dates(work, table) | dates if mapping.constants else dates)
    translating.translate_names(work, table)
    if table is schema.LOG:
        share_merged_amounts(work, merged_amounts)
        _split_positions(work)
        part_events_of_one_minute(work)
    return work.cells.where(work.cells != "")


def _split_positions(work: Work) -> None:
    for axis in AXES:
        if axis not in work.cells:
            continue
        work.replace(axis, {text: "" for text in work.distinct(axis) if text.lower() in NOT_REPORTED})
        names, found, causes = AXES[axis].columns, {}, dict[str, list[str]]()
        for text in work.distinct(axis):
            try:
                found[text] = position_cells(text, AXES[axis])
            except ValueError as error:
                causes.setdefault(str(error), []).append(text)
        # The log's own three columns go first.
        is_open = work.cells.get(names[0], pd.Series("", work.cells.index)) == ""
        for cause, texts in causes.items():
            work.refuse(axis, is_open & work.cells[axis].isin(texts), cause)
        written = work.cells.pop(axis)
        for place, name in enumerate(names):
            parts = written.map({text: own[place] for text, own in found.items()}).astype(object).fillna("")
            work.put(name, parts.where(is_open & (parts != ""), work.cells.get(name, "")))


def tidy_tank_table(sheet: Sheet, mapping: Mapping, named: Callable[[str], str], gauges: Sequence[str]) -> str:
    """As CSV, with the gauge first."""
    work = opened(reading := Reading(sheet), mapping)
    translating.rename(work, list(map(named, work.cells)), named, lambda _: False)
    gauge = next((name for name in work.cells if name in gauges), None)
    if gauge is None:
        raise InputError([Fault(sheet.file, "a tank table has this column.", sheet.header_row, " or ".join(gauges))])
    if twice := [name for name in work.cells if re.search(r" \((\d+|unused)\)$", name)]:
        raise InputError([Fault(sheet.file, "this column is there twice. Remove one.", sheet.header_row, twice[0])])
    others = [name for name in work.cells if name != gauge and work.distinct(name)]
    work.cells = work.cells[[gauge, *(name for name in others if not _REMARKS.fullmatch(name))]]
    skipping.skip_tank_remarks(work, tank_unit)
    tidy_figures(work, list(work.cells))
    empty_placeholders(work)
    translating.convert_units(work, tank_unit)
    if reading.faults:
        raise InputError(reading.faults)
    return table_bytes("table.csv", *text_rows(work.cells)).decode()


def tank_unit(column: str) -> str:
    return "cm" if "_cm" in column else "m3"
