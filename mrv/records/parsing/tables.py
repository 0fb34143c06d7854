"""From cells in the plain form to the typed tables of `Records`."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from functools import cache, lru_cache, partial
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike

from mrv.arrays import Array, Indices
from mrv.errors import Fault, quoted
from mrv.records import schema
from mrv.records.formats.columns import CodedTexts, Columns
from mrv.records.formats.limits import MOST_FAULTS
from mrv.records.fuels import Fuels
from mrv.records.log.columns import fuel_column, is_companion
from mrv.records.log.events import event_name
from mrv.records.notation import cells
from mrv.records.parsing.older_stocks import OLDER_STOCK, with_older_stocks
from mrv.records.schema import Table
from mrv.times import TIME

TIME_OF_AN_UNTIMED_DELIVERY = timedelta(hours=12)
_DURATION = "timedelta64[s]"
_EPOCH = date(1970, 1, 1)
_NO_TIME = np.iinfo(np.int64).min  # NumPy stores NaT as this number.
_ADDED_COLUMNS = ("time", "file", "row")
_MOST_ROWS_COPIED = 20_000


class UntidyError(Exception):
    """A cell is not in the plain form."""


class Parser:
    """Parses one sheet's columns. A cell that cannot be read becomes a fault, and is left empty."""

    def __init__(self, file: str, sheet_cells: pd.DataFrame | Columns, *, gives_up: bool = False) -> None:
        """A parser that `gives_up` raises UntidyError at its first fault."""
        self.file = file
        self.gives_up = gives_up
        self.row_numbers, self.cells = sheet_cells if isinstance(sheet_cells, Columns) else Columns.of(sheet_cells)
        self.faults: list[Fault] = []
        self.spoilt: set[str] = set()  # the columns with more faults than are named

    def column(
        self, name: str, parse: Callable[[str], object], empty: object, dtype: DTypeLike, *, required: bool = False
    ) -> np.ndarray:
        """Parse each distinct cell once. An empty or faulty cell gets the value `empty`."""
        codes, distinct = CodedTexts.of(self.cells[name])
        values = []
        causes = {}
        # An empty cell has the code -1, which picks the last value.
        for code, cell in chain(enumerate(distinct), [(-1, "")]):
            text = cell.strip()
            value = empty
            if text:
                try:
                    value = parse(text)
                except ValueError as error:
                    if self.gives_up:
                        raise UntidyError from None
                    causes[code] = _cause(text, error)
            elif required:
                causes[code] = "the cell is empty, and a value is needed."
            values.append(value)
        if causes:
            is_faulty = np.zeros(len(values), bool)
            is_faulty[list(causes)] = True
            self._refuse(name, np.flatnonzero(is_faulty[codes]), codes, causes)
        return np.array(values, dtype)[codes]

    def _refuse(self, name: str, positions: Indices, codes: Indices, causes: dict[int, str]) -> None:
        if len(positions) and self.gives_up:
            raise UntidyError
        for position in positions[:MOST_FAULTS]:
            self.faults.append(Fault(self.file, causes[codes[position]], int(self.row_numbers[position]), name))
        if len(positions) > MOST_FAULTS:
            # The last fault also stands for all the rows after it.
            last = self.faults.pop()
            cause = f"{last.cause} {len(positions) - MOST_FAULTS} more rows of this column have a fault."
            rows = tuple(self.row_numbers[positions[MOST_FAULTS - 1 :]].tolist())
            self.faults.append(Fault(self.file, cause, last.row, name, rows))
            self.spoilt.add(name)

    def numbers(self, name: str, *, required: bool = False) -> Array:
        column = self.cells[name]
        if isinstance(column, CodedTexts):
            return self.column(name, cells.number, np.nan, np.float64, required=required)
        if not self.gives_up and column.dtype == object and pd.api.types.infer_dtype(column) == "string":
            # pandas may differ from Python in the 17th digit, and a tidied sheet must give the clean one's figures.
            numbers = pd.to_numeric(column, errors="coerce")
            if pd.isna(numbers).sum() == pd.isna(column).sum():
                column = numbers
        if column.dtype.kind in "if":
            values = np.asarray(column, np.float64)
            if not (np.abs(values) > cells.LARGEST_NUMBER).any() and not (required and np.isnan(values).any()):
                return values
        return self.column(name, cells.number, np.nan, np.float64, required=required)


def _cause(text: str, error: ValueError) -> str:
    """Name a formula's error as such, whatever the column should hold."""
    try:
        cells.refuse_formula_errors(text)
    except ValueError as formula_error:
        error = formula_error
    return f"{quoted(text)} {error}"


def is_quantity(table: Table, name: str, fuels: Fuels) -> bool:
    """Say whether a column is read as numbers."""
    return name in table.numbers or (table is schema.LOG and bool(fuel_column(name, fuels) or OLDER_STOCK.match(name)))


def parse_table(parser: Parser, table: Table, fuels: Fuels) -> pd.DataFrame:
    """Parse cells that stand under our own names of the columns."""
    columns = {}
    for head in parser.cells:
        name = f"{head}_" if head in _ADDED_COLUMNS else head
        columns[name] = _parse_column(parser, table, head, fuels)
    if table is schema.LOG:
        columns = with_older_stocks(columns)
    return _complete_table(table, columns, parser.file, parser.row_numbers)


def _parse_column(parser: Parser, table: Table, name: str, fuels: Fuels) -> np.ndarray:
    required = name in table.filled
    if is_quantity(table, name, fuels):
        return parser.numbers(name, required=required)
    if name in table.moments:
        return parser.column(name, cells.moment, None, TIME, required=required)
    # NumPy converts dates and durations slowly, so those go by their number of seconds.
    if name in (table.clock[0], *table.dates):
        return parser.column(name, _day_s, _NO_TIME, np.int64, required=required).view(TIME)
    if name in table.clock:
        return parser.column(name, _time_of_day_s, _NO_TIME, np.int64, required=required).view(_DURATION)
    return parser.column(name, _text_parser(table, name), "", object, required=required)


@lru_cache(maxsize=4096)
def _day_s(text: str) -> int:
    return (cells.day(text) - _EPOCH).days * 86_400


def _time_of_day_s(text: str) -> int:
    return int(cells.time_of_day(text).total_seconds())


def _text_parser(table: Table, name: str) -> Callable[[str], str]:
    if name in table.ports:
        return cells.place if table is schema.LOG else cells.port
    if name in table.choices:
        return partial(cells.choice, choices=table.choices[name])
    if name in table.texts or is_companion(name):
        return _event if name == "Event" else cells.name
    return cells.unguarded


def _event(text: str) -> str:
    return event_name(cells.name(text))


def _complete_table(table: Table, columns: dict[str, np.ndarray], file: str, row_numbers: Indices) -> pd.DataFrame:
    """Add the columns that the sheet lacks, so that no calculation has to ask whether one is there."""
    size = len(row_numbers)
    lacking = {name: _empty_column(table, name, size) for name in table.columns if name not in columns}
    columns = lacking | columns
    time = columns[table.clock[0]]
    for name in table.clock[1:]:
        is_untimed = np.isnat(columns[name]) & table.may_be_untimed
        time = time + np.where(is_untimed, np.timedelta64(TIME_OF_AN_UNTIMED_DELIVERY, "s"), columns[name])
    files = _repeated(file, object, size)
    return _data_frame(columns | {"time": time, "file": files, "row": row_numbers}, size)


def _empty_column(table: Table, name: str, size: int) -> np.ndarray:
    if name in table.numbers:
        return _repeated(np.nan, np.float64, size)
    if name in (table.clock[0], *table.dates, *table.moments):
        return _repeated(None, TIME, size)
    if name in table.clock:
        return _repeated(None, _DURATION, size)
    return _repeated("", object, size)


def _repeated(value: object, dtype: DTypeLike, size: int) -> np.ndarray:
    """Make a column of one value. A long one is a view that takes no memory, and cannot be written to."""
    once = np.array([value], dtype)
    return np.broadcast_to(once, size) if size > _MOST_ROWS_COPIED else once.repeat(size)


def _data_frame(columns: Mapping[str, np.ndarray], size: int) -> pd.DataFrame:
    """Keep text as plain objects, because pandas' string type checks every cell again at each step."""
    if size > _MOST_ROWS_COPIED:
        series = {name: pd.Series(values, dtype=values.dtype, copy=False) for name, values in columns.items()}
        return pd.DataFrame(series, copy=False)
    # A small table is quicker to make, and to take rows from, if the columns of one type lie in one array.
    names_by_type = defaultdict(list)
    for name, values in columns.items():
        names_by_type[values.dtype].append(name)
    index = pd.RangeIndex(size)
    parts = []
    for dtype, names in names_by_type.items():
        values = np.array([columns[name] for name in names], dtype)
        parts.append(pd.DataFrame(values.T, index, pd.Index(names, object), dtype, copy=False))
    frame = pd.concat(parts, axis=1, sort=False)
    # pandas would keep the heads in Arrow, where looking one up takes twice as long.
    frame.columns = pd.Index(list(chain.from_iterable(names_by_type.values())), object)
    return frame


def empty_table(table: Table) -> pd.DataFrame:
    return _shared_empty_table(table.name).copy(deep=False)


@cache
def _shared_empty_table(name: str) -> pd.DataFrame:
    return _complete_table(schema.BY_NAME[name], {}, "", np.zeros(0, np.int64))


def join_tables(table: Table, parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Join the rows of several sheets. Where heads differ only in letter case, the first spelling counts."""
    if not parts:
        return empty_table(table)
    if len(parts) == 1:
        return parts[0]
    heads: list[str] = []
    for part in reversed(parts):
        # A sheet's own column Time, File or Row is not another spelling of the one that we add.
        heads += [name for name in part if name not in _ADDED_COLUMNS]
    first_spelling = {name.lower(): name for name in heads}
    renamed = {name: first_spelling[name.lower()] for name in heads}
    joined = pd.concat([part.rename(columns=renamed) for part in parts], ignore_index=True)
    return joined.fillna({name: "" for name in joined if joined[name].dtype == object})
