"""Columns of tonnes whose fuel is named in another column, as in "Fuel 1 type" and "Fuel 1 used"."""

import pandas as pd

from mrv.errors import quoted
from mrv.records.fuels import Fuels
from mrv.records.log.events import key
from mrv.records.parsing.mappings import mapping_key
from mrv.records.parsing.shapes import targets
from mrv.records.parsing.tidying.draft import SheetDraft
from mrv.records.parsing.tidying.figures import NOT_REPORTED
from mrv.records.parsing.tidying.marked_rows import saved_column

_NO_TONNES = r"[0.,]*|nil"


def split_by_fuel(draft: SheetDraft, as_saved: pd.DataFrame, figures: list[str], fuels: Fuels) -> list[str]:
    """Make a column for each fuel of such a column, and return the columns of figures as they are then."""
    fuel_heads = {mapping_key(head): column.fuel for head, column in draft.mapping.columns.items() if column.fuel}
    slots = {name: column for name, column in draft.mapped.items() if mapping_key(column.head) in fuel_heads}
    saved_heads = {mapping_key(head): head for head in as_saved}
    figures = [name for name in figures if name not in slots]
    for name, column in slots.items():
        wanted = fuel_heads[mapping_key(column.head)]
        if mapping_key(wanted) not in saved_heads:
            raise draft.mapping_error(column.head, f"fuel is {quoted(wanted)}, but no column has that head.")
        if not targets.lacks_its_fuel(column.target):
            raise draft.mapping_error(column.head, "fuel is only for Consumption, ROB, Received and the like.")
        del draft.mapped[name]
        tonnes, fuel_head = draft.cells.pop(name), saved_heads[mapping_key(wanted)]
        codes = _codes(draft, saved_column(draft, as_saved, fuel_head)[tonnes.index], tonnes, fuel_head, fuels)
        for code in filter(None, codes.unique()):
            target = targets.with_fuel(column.target, code)
            # It keeps a name of its own until it is added to the first column of that fuel.
            new_name = f"{target}\0{column.head}" if target in draft.cells else target
            draft.put(new_name, tonnes.where(codes == code, ""))
            draft.mapped[new_name] = column._replace(target=target)
            figures.append(new_name)
    return figures


def _codes(draft: SheetDraft, names: pd.Series, tonnes: pd.Series, head: str, fuels: Fuels) -> pd.Series:
    """Return each row's fuel, and refuse tonnes that have none. It is "" for what the mapping calls no fuel."""
    ours = {key(text): name for text, name in draft.mapping.fuels.items()}
    has_tonnes = ~tonnes.str.lower().str.fullmatch(_NO_TONNES) & ~tonnes.str.lower().isin(NOT_REPORTED)
    codes = {}
    for text in names.unique():
        name = ours.get(key(text), text)
        codes[text] = fuels.code(name) or ""
        rows = names.index[(names == text) & has_tonnes]
        if len(rows) and not codes[text] and ours.get(key(text)) != "-":
            cause = f"{quoted(text)} is not a known fuel. Give its fuel under fuels in {draft.mapping.title}."
            draft.parsed.refuse_column(head, cause if text else "this row has tonnes. Name their fuel.", rows[0])
    return names.map(codes)
