"""From a sheet's heads to our names, keeping each column's place in the sheet."""

from collections.abc import Callable

import pandas as pd

from mrv.errors import quoted
from mrv.records import schema, units
from mrv.records.parsing.heads import head_key, renamed_short_heads, unique_heads
from mrv.records.parsing.layouts import joined_head, words_and_unit
from mrv.records.parsing.parts import Part
from mrv.records.parsing.tidying import translating
from mrv.records.parsing.tidying.draft import MappedColumn, SheetDraft
from mrv.records.schema import Table

_DEEPEST_TANK_M = 40


def name_columns(
    draft: SheetDraft, part: Part, names: list[str], our_spelling: Callable[[str], str], adds_up: Callable[[str], bool]
) -> None:
    """Rename the columns, and drop those of the sheet's other tables. `names` apply where the mapping is silent."""
    assert part.table
    heads = list(draft.cells)
    targets = draft.mapping.targets
    kept = [position for position, head in enumerate(heads) if head.casefold() not in part.other_heads]
    draft.cells = draft.cells.iloc[:, kept]
    translating.rename(draft, [names[position] for position in kept], our_spelling, adds_up)
    numbers = [position + 1 for position in kept if targets.get(heads[position].casefold()) != ""]
    draft.names_by_number = dict(zip(numbers, draft.cells, strict=True))
    for name, (head, unit) in renamed_short_heads(heads, names, part.table).items():
        if name in draft.cells and name not in draft.mapped:
            draft.mapped[name] = MappedColumn(head, name, unit)
            if unit != units.unit_of(name):
                how = f"converted from {unit}" if unit else "in the unit of that name"
                draft.parsed.note(f"{quoted(head)} is read as {name}, {how}.", f"head of {name}")


def own_columns(draft: SheetDraft, part: Part) -> list[str]:
    """List the columns that only this table reads, in a sheet of several tables."""
    heads = unique_heads(part.sheet.header)
    return [name for number, name in draft.names_by_number.items() if heads[number - 1].casefold() in part.own_heads]


def explain_stacked_heads(draft: SheetDraft, table: Table) -> None:
    """Say how a header of several rows was read, and warn of what in it was not understood."""
    sheet = draft.parsed.sheet
    if not sheet.stacks or draft.mapping.columns:
        return
    explanations = []
    for number, name in draft.names_by_number.items():
        stack = sheet.stacks[number - 1]
        words, _ = words_and_unit(stack)
        head = quoted(joined_head(stack))
        unit = units.unit_of(name)
        is_ours = name in table.columns or bool(unit)
        if len(words) > 1 and unit and head_key(words[0]) == head_key(name):
            message = f"{quoted(words[-1])} under {name} is not a known unit. The column is read in {unit}."
            draft.warn_of_guess(name, message, f"unit of {name}")
        elif len(words) > 1 and is_ours and head_key(words[-1]) != head_key(name):
            explanations.append(f"{head} is {name}")
    first_row = sheet.header_row - sheet.header_height + 1
    message = f"Rows {first_row}-{sheet.header_row} are one header. {'; '.join(explanations)}"
    draft.parsed.note(message.strip(), "header")


def refuse_soundings_in_metres(draft: SheetDraft) -> None:
    """Refuse small levels under a head with no unit, because 2.76 is more likely metres than centimetres."""
    for name in schema.GAUGES:
        gauge = name.removesuffix("_cm")
        if name not in draft.mapped or draft.mapped_unit(name) or head_key(draft.head(name)) != head_key(gauge):
            continue
        if name in draft.cell_units:
            continue
        levels = pd.to_numeric(draft.cells[name], errors="coerce")
        if 0 < levels.max() < _DEEPEST_TANK_M:
            cause = f'may be metres or centimetres. Head the column "{gauge} (m)" or "{gauge} (cm)".'
            draft.refuse_column(name, draft.cells[name][levels.idxmax()], cause)
