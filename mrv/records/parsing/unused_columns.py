"""Further columns are welcome, but one that is nearly a known one probably holds figures that should count."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import product

import pandas as pd

from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.records import schema
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.log.columns import is_companion
from mrv.records.parsing.heads import columns_of_stem, likely_fuel_column, may_be_fuel
from mrv.records.parsing.tables import is_quantity
from mrv.records.schema import Table

USUAL_FUELS = ("HFO", "LFO", "MGO", "MDO", "LNG")
_USUAL_CONSUMERS = ("ME", "AE", "Boiler")
USUAL_CONSUMPTION_COLUMNS = [f"{user}_Consumption_{fuel}" for user, fuel in product(_USUAL_CONSUMERS, USUAL_FUELS)]
_CONSUMPTION_BY_NOTE = [f"{user}_Consumption" for user in _USUAL_CONSUMERS]


def unused_short_heads(sheet: Sheet, table: Table, rows: pd.DataFrame) -> Iterator[Finding]:
    """Warn of a head such as "Water" that has figures where the columns that it may stand for have none."""
    for head in sheet.header:
        if head in table.columns:
            continue
        names, _ = columns_of_stem(head, table)
        if not names or head not in rows:
            continue
        has_figure = pd.to_numeric(rows[head], errors="coerce").notna()
        if (has_figure & rows[names].isna().all(axis=1)).any():
            yield _unused_column(sheet, head, f"If it is {' or '.join(names)}, put its figures there.")


def misspelt_columns(sheet: Sheet, table: Table, fuels: Fuels) -> Iterator[Finding]:
    """Warn of each head that resembles a column which the sheet lacks, or that may be a column of fuel."""
    expected = list(table.columns)
    if table is schema.LOG:
        expected += USUAL_CONSUMPTION_COLUMNS + _CONSUMPTION_BY_NOTE
    heads = {head.lower() for head in sheet.header}
    absent = {name.lower(): name for name in expected if name.lower() not in heads}
    for head in sheet.header:
        if head in table.columns or head in schema.OBSERVED or is_quantity(table, head, fuels):
            continue
        if close := get_close_matches(head.lower(), absent, n=1, cutoff=0.92):
            yield _unused_column(sheet, head, f"If it is {absent[close[0]]}, rename it.")
        elif table is not schema.LOG:
            continue
        elif fuel_column := likely_fuel_column(head, fuels):
            yield _unused_column(sheet, head, f"If it is {fuel_column}, rename it.")
        elif may_be_fuel(head) and not is_companion(head):
            yield _unused_column(sheet, head, "If it is fuel, map it to its consumer and fuel.")


def _unused_column(sheet: Sheet, head: str, advice: str) -> Finding:
    message = f"The column {quoted(head)} is not used. {advice}"
    return Finding(catalogue.UNKNOWN_COLUMN, "warning", message, place=Place(sheet.file, sheet.header_row), column=head)
