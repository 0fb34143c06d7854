"""From a sheet's heads to our names, keeping each column's place in the sheet."""

from collections.abc import Callable

import pandas as pd

from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.records import schema, units
from mrv.records.fuels import Fuels
from mrv.records.parsing.heads import head_key, renamed_short_heads, unique
from mrv.records.parsing.layouts import joined_head, words_and_unit
from mrv.records.parsing.mappings import Column
from mrv.records.parsing.parts import Part
from mrv.records.parsing.tidying import translating
from mrv.records.parsing.tidying.draft import Work

_DEEPEST_TANK_M = 40


def name_columns(
    work: Work, part: Part, names: list[str], named: Callable[[str], str], adds_up: Callable[[str], bool]
) -> None:
    """`names` has each column's name without a mapping. The columns of the sheet's other tables are left out."""
    assert part.table
    heads = list(work.cells)
    mapped = work.mapping.targets
    kept = [at for at, head in enumerate(heads) if head.casefold() not in part.other_heads]
    work.cells = work.cells.iloc[:, kept]
    translating.rename(work, [names[at] for at in kept], named, adds_up)
    places = [at + 1 for at in kept if mapped.get(heads[at].casefold()) != ""]
    work.places = dict(zip(places, work.cells, strict=True))
    for name, (head, unit) in renamed_short_heads(heads, names, part.table).items():
        if name in work.cells and name not in work.sources:
            work.sources[name] = head, Column(column=name, unit=unit)
            if unit != units.unit_of(name):
                how = f"converted from {unit}" if unit else "in the unit of that name"
                work.reading.note(f"{quoted(head)} is read as {name}, {how}.", f"head of {name}")


def own_columns(work: Work, part: Part) -> list[str]:
    """In a sheet of several tables, the columns that only this one reads."""
    heads = unique(part.sheet.header)
    return [name for place, name in work.places.items() if heads[place - 1].casefold() in part.own_heads]


def query_stacked_heads(work: Work, fuels: Fuels) -> None:
    """Says how a header of several rows was read, and warns of what in it was not understood."""
    sheet, table = work.reading.sheet, work.reading.table
    if not sheet.stacks or work.mapping.columns:
        return
    assert table
    readings = []
    for place, name in work.places.items():
        stack = sheet.stacks[place - 1]
        words, head = words_and_unit(stack)[0], quoted(joined_head(stack))
        unit = units.unit_of(name)
        is_ours = name in table.columns or bool(unit)
        if len(words) > 1 and unit and head_key(words[0]) == head_key(name):
            message = f"{quoted(words[-1])} under {name} is no unit that we know. The column is read in {unit}."
            work.warn_of_guess(name, message, f"unit of {name}")
        elif len(words) > 1 and is_ours and head_key(words[-1]) != head_key(name):
            readings.append(f"{head} is {name}")
        elif not is_ours and table is schema.LOG and any(map(fuels.code, words)):
            message = f"The column {head} is not used. If it is fuel, map it to its consumer and fuel."
            work.reading.note(message, name, catalogue.UNKNOWN_COLUMN, warns=True)
    first_row = sheet.header_row - sheet.header_height + 1
    work.reading.note(f"Rows {first_row}-{sheet.header_row} are one header. {'; '.join(readings)}".strip(), "header")


def refuse_soundings_in_metres(work: Work) -> None:
    """Under a head with no unit, 2.76 is more likely metres than centimetres. For cells that are plain numbers."""
    for name in ("Sounding_cm", "Ullage_cm"):
        if name not in work.sources or work.sources[name][1].unit or head_key(work.head(name)) != head_key(name[:-3]):
            continue
        levels = pd.to_numeric(work.cells[name], errors="coerce")
        if 0 < levels.max() < _DEEPEST_TANK_M:
            cause = f'may be metres or centimetres. Head the column "{name[:-3]} (m)" or "{name[:-3]} (cm)".'
            work.refuse_column(name, work.cells[name][levels.idxmax()], cause)
