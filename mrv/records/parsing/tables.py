"""From sheets of cells to the typed tables of `Records`."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from difflib import get_close_matches
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from mrv import arrays
from mrv.arrays import Array
from mrv.errors import Fault, quoted
from mrv.findings import Finding, catalogue
from mrv.findings.place import Place
from mrv.frames import array_of, frame, names_of
from mrv.records import schema
from mrv.records.formats.limits import MOST_FAULTS
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.log.columns import fuel_column, is_companion
from mrv.records.log.events import event_name
from mrv.records.notation import cells
from mrv.records.parsing.heads import columns_of_stem, likely_fuel_column, may_be_fuel
from mrv.records.parsing.older_stocks import OLDER_STOCK, with_older_stocks
from mrv.records.schema import Table
from mrv.times import TIME

_EPOCH, _NO_TIME = date(1970, 1, 1), np.iinfo(np.int64).min
_OWN_COLUMNS = ("time", "file", "row")
TIME_OF_AN_UNTIMED_DELIVERY = timedelta(hours=12)
_USUAL_FUEL_COLUMNS = [
    *(f"{user}_Consumption_{fuel}" for user in ("ME", "AE", "Boiler") for fuel in ("HFO", "LFO", "MGO", "MDO", "LNG")),
    *(f"{user}_Consumption" for user in ("ME", "AE", "Boiler")),
]


class UntidyError(Exception):
    """A cell is not in the plain form."""


class Parser:
    """Parses one sheet's columns. A cell that cannot be read becomes a fault, and is left empty."""

    def __init__(self, file: str, raw: pd.DataFrame, *, gives_up: bool = False) -> None:
        """One that `gives_up` raises UntidyError at its first fault."""
        self.file, self.raw, self.gives_up = file, raw, gives_up
        self.faults: list[Fault] = []
        self.spoilt: set[str] = set()  # the columns with more faults than are named

    def column(self, name: str, parse: Callable[[str], Any], empty: Any, dtype: Any, *, filled: bool = False) -> Any:
        codes, distinct = pd.factorize(array_of(self.raw, name))
        values, causes = [], {}
        for code, text in enumerate([*(str(value).strip() for value in distinct.tolist()), ""]):
            try:
                values.append(parse(text) if text else empty)
                if filled and not text:
                    causes[code] = "the cell is empty, and a value is needed."
            except ValueError as error:
                if self.gives_up:
                    raise UntidyError from None
                values.append(empty)
                causes[code] = _cause(text, error)
        codes = np.where(codes < 0, len(distinct), codes)
        faulty = np.flatnonzero(np.isin(codes, list(causes)) if causes else ())
        if len(faulty) and self.gives_up:
            raise UntidyError
        for count, at in enumerate(faulty[:MOST_FAULTS], start=1):
            more = len(faulty) - count if count == MOST_FAULTS else 0
            cause = causes[codes[at]] + f" {more} more rows of this column have a fault." * bool(more)
            rows = tuple(self.raw.index[faulty[count - 1 :]].tolist()) if more else ()
            self.faults.append(Fault(self.file, cause, int(self.raw.index[at]), name, rows))
            self.spoilt |= {name} if more else set()
        return _typed(values, dtype)[codes]

    def numbers(self, name: str, *, filled: bool = False) -> Array:
        column = array_of(self.raw, name)
        if not self.gives_up and self.raw[name].dtype == object and pd.api.types.infer_dtype(column) == "string":
            # pandas may differ from Python in the 17th digit, and a tidied sheet must give the clean one's figures.
            numbers = pd.to_numeric(column, errors="coerce")
            column = numbers if pd.isna(numbers).sum() == pd.isna(column).sum() else column
        if column.dtype.kind in "if":
            values = np.asarray(column, np.float64)
            if not (np.abs(values) > cells.LARGEST_NUMBER).any() and not (filled and np.isnan(values).any()):
                return values
        return self.column(name, cells.number, np.nan, np.float64, filled=filled)


def _typed(values: list[Any], dtype: Any) -> Any:
    """numpy converts days and times of day slowly, one by one."""
    if type(values[0]) is date:
        return np.array([_NO_TIME if own is None else (own - _EPOCH).days * 86_400 for own in values]).view(TIME)
    if type(values[0]) is timedelta:
        return np.array([_NO_TIME if own is None else int(own.total_seconds()) for own in values]).view(dtype)
    return np.array(values, dtype=dtype)


def _cause(text: str, error: ValueError) -> str:
    try:
        cells.refuse_formula_errors(text)
    except ValueError as spoilt:
        error = spoilt
    return f"{quoted(text)} {error}"


def is_quantity(table: Table, name: str, fuels: Fuels) -> bool:
    return name in table.numbers or (table is schema.LOG and bool(fuel_column(name, fuels) or OLDER_STOCK.match(name)))


def parse_table(parser: Parser, table: Table, fuels: Fuels) -> pd.DataFrame:
    """For cells under our own names of the columns."""
    columns = {
        f"{name}_" if name in _OWN_COLUMNS else name: _parse_column(parser, table, name, fuels)
        for name in names_of(parser.raw)
    }
    columns = with_older_stocks(columns) if table is schema.LOG else columns
    return _complete(table, columns, parser.file, parser.raw.index.to_numpy())


def _parse_column(parser: Parser, table: Table, name: str, fuels: Fuels) -> Any:
    filled = name in table.filled
    if is_quantity(table, name, fuels):
        return parser.numbers(name, filled=filled)
    if name in table.moments:
        return parser.column(name, cells.moment, None, TIME, filled=filled)
    if name in (table.clock[0], *table.dates):
        return parser.column(name, cells.day, None, TIME, filled=filled)
    if name in table.clock:
        return parser.column(name, cells.time_of_day, None, "timedelta64[s]", filled=filled)
    parse: Callable[[str], str] = cells.unguarded
    if name in table.ports:
        parse = cells.place if table is schema.LOG else cells.port
    elif name in table.choices:
        parse = partial(cells.choice, choices=table.choices[name])
    elif name in table.texts or is_companion(name):
        parse = _event if name == "Event" else cells.name
    return parser.column(name, parse, "", object, filled=filled)


def _event(text: str) -> str:
    return event_name(cells.name(text))


def _complete(table: Table, columns: dict[str, Any], file: str, rows: Any) -> pd.DataFrame:
    """Add the columns that the sheet lacks, so that no calculation has to ask whether one is there."""
    blanks: dict[str, tuple[Any, Any]] = {
        **dict.fromkeys(table.columns, ("", object)),
        **dict.fromkeys(table.numbers, (np.nan, np.float64)),
        **dict.fromkeys(table.clock[1:], (None, "timedelta64[s]")),
        **dict.fromkeys((table.clock[0], *table.dates, *table.moments), (None, TIME)),
    }
    columns = {
        name: arrays.filled(len(rows), *blank) for name, blank in blanks.items() if name not in columns
    } | columns
    time = columns[table.clock[0]]
    for name in table.clock[1:]:
        untimed = np.isnat(columns[name]) & table.may_be_untimed
        time = time + np.where(untimed, np.timedelta64(TIME_OF_AN_UNTIMED_DELIVERY, "s"), columns[name])
    columns |= {"time": time, "file": arrays.filled(len(rows), file), "row": rows}
    return frame(columns)


def empty_table(table: Table) -> pd.DataFrame:
    return _empty(table.name).copy(deep=False)


@cache
def _empty(name: str) -> pd.DataFrame:
    return _complete(schema.BY_NAME[name], {}, "", np.zeros(0, np.int64)).copy()


def join_tables(table: Table, parts: list[pd.DataFrame]) -> pd.DataFrame:
    if len(parts) < 2:
        return parts[0] if parts else empty_table(table)
    # A sheet's own column Time, File or Row is no other spelling of ours.
    heads = [name for part in reversed(parts) for name in part if name not in _OWN_COLUMNS]
    first_spelling = {name.lower(): name for name in heads}
    renamed = {name: first_spelling[name.lower()] for name in heads}
    joined = pd.concat([part.rename(columns=renamed) for part in parts], ignore_index=True)
    return joined.fillna({name: "" for name in joined if joined[name].dtype == object})


def unused_short_heads(sheet: Sheet, table: Table, rows: pd.DataFrame) -> Iterator[Finding]:
    """A head such as "Water" that may be several columns, or that has figures where our own column has none."""
    for head in sheet.header:
        names = [] if head in table.columns or head not in rows else columns_of_stem(head, table)[0]
        if not names:
            continue
        has_figure = pd.to_numeric(rows[head], errors="coerce").notna()
        if (has_figure & rows[names].isna().all(axis=1)).any():
            message = f"The column {quoted(head)} is not used. If it is {' or '.join(names)}, put its figures there."
            place = Place(sheet.file, sheet.header_row)
            yield Finding(catalogue.UNKNOWN_COLUMN, "warning", message, place=place, column=head)


def misspelt_columns(sheet: Sheet, table: Table, fuels: Fuels) -> Iterator[Finding]:
    """Further columns are welcome, but one that is nearly a known one probably holds figures that should count."""
    expected = [*table.columns, *(_USUAL_FUEL_COLUMNS if table is schema.LOG else [])]
    heads = {head.lower() for head in sheet.header}
    absent = {name.lower(): name for name in expected if name.lower() not in heads}
    for head in sheet.header:
        if head in table.columns or head in schema.OBSERVED or is_quantity(table, head, fuels):
            continue
        close = [absent[name] for name in get_close_matches(head.lower(), absent, n=1, cutoff=0.92)]
        if meant := "".join(close) or (table is schema.LOG and likely_fuel_column(head, fuels)):
            message = f"The column {quoted(head)} is not used. If it is {meant}, rename it."
        elif table is schema.LOG and may_be_fuel(head) and not is_companion(head):
            message = f"The column {quoted(head)} is not used. If it is fuel, map it to its consumer and fuel."
        else:
            continue
        yield Finding(
            catalogue.UNKNOWN_COLUMN, "warning", message, place=Place(sheet.file, sheet.header_row), column=head
        )
