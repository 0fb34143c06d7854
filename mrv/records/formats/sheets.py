"""A sheet of cells, whether it came from a text file or from a workbook."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd

from mrv.errors import Fault, InputError
from mrv.records.formats.columns import Columns
from mrv.records.formats.grids import Merge
from mrv.records.formats.limits import LIMITS, MOST_FAULTS, require_grid, require_within

SEPARATORS = ",;\t|"
MOST_TITLE_ROWS = 50
_LARGEST_READ_AT_ONCE = 2**20  # bytes. Reading in parts takes longer, and saves memory.
TEXT_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
REPEATED_COLUMN = "this column is there twice. Remove one."
_POINT_AND_THREE_DIGITS = re.compile(r"\.(?<!\b0\.)(?<!\d{4}\.)\d{3}(?!\d)")
_OPEN_QUOTATION = "a quotation mark opens here and does not close."


@dataclass(frozen=True)
class Sheet:
    file: str  # with the sheet's name, in a workbook of several
    header: list[str]
    text: str  # the whole sheet as CSV
    separator: str = ","
    header_row: int = 1
    start: int = 0  # where the header begins in `text`
    code_page: str = ""  # if it had to be guessed
    is_workbook: bool = False
    # These are the cells that a workbook holds as numbers, if it also has numbers that are typed as text.
    exact: frozenset[str] | None = None
    is_hidden: bool = False
    tab: str = ""  # its name in a workbook, also where it is the only sheet
    merges: tuple[Merge, ...] = ()
    # In a header of several rows, each column has a stack of heads from the top down. `header_row` is the last row.
    stacks: tuple[tuple[str, ...], ...] = ()
    is_turned: bool = False  # Its rows are the columns of the sheet as it was saved.
    respelt: tuple[tuple[str, str], ...] = ()  # Each is a head as it is written, and as a mapping and `header` have it.

    @property
    def header_height(self) -> int:
        return len(self.stacks[0]) if self.stacks else 1

    @property
    def has_plain_layout(self) -> bool:
        return self.header_row == 1 and not self.merges and not self.is_turned

    @property
    def point_is_decimal(self) -> bool:
        """Say whether 1.234 is a decimal number unless the file shows otherwise. It is so in all that we write."""
        return self.exact is None and (self.separator == "," or self.file.lower().rstrip("]").endswith(".tsv"))

    @property
    def may_have_thousands(self) -> bool:
        return not self.point_is_decimal and bool(_POINT_AND_THREE_DIGITS.search(self.text, self.start))

    def rows(self, start: int = 0, *, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
        """Yield where each row begins in `text`, and its cells. Raise csv.Error."""
        read_up_to = start

        def lines() -> Iterator[str]:
            nonlocal read_up_to
            for line in TEXT_LINE.finditer(self.text, start):
                read_up_to = line.end()
                yield line[0]

        row_start = start
        for row in csv.reader(lines(), delimiter=self.separator, skipinitialspace=True, strict=strict):
            yield row_start, row
            row_start = read_up_to

    def header_candidates(self) -> Iterator["Sheet"]:
        """Yield the sheet with each of its first rows as the header, and with each separator that the row has."""
        for separator in dict.fromkeys(self.separator + SEPARATORS):
            with suppress(csv.Error):
                rows = replace(self, separator=separator).rows()
                for number, (start, row) in enumerate(islice(rows, MOST_TITLE_ROWS), start=1):
                    if 1 < len(row) <= LIMITS["columns"]:
                        header = [head.strip() for head in row]
                        yield replace(self, header=header, separator=separator, header_row=number, start=start)

    def from_row(self, number: int) -> "Sheet":
        """Take this row as the header, with the separator that gives it the most columns."""
        candidates = [sheet for sheet in self.header_candidates() if sheet.header_row == number]
        return max(candidates, key=lambda sheet: len(sheet.header), default=self)

    def cells(self, numeric: Collection[str], least_columns: int = 0) -> pd.DataFrame:
        """Return the rows that hold something, indexed as a spreadsheet numbers them. An empty cell is NaN.

        A `numeric` column comes as numbers if it holds nothing else. All others stay text, so that note 007 is not
        note 7. The limit on cells counts at least `least_columns`, for a table that will be given so many.
        """
        self._refuse_repeated_heads()
        names = [head or f"column {number}" for number, head in enumerate(self.header, start=1)]
        data = self.text[self.start :].encode()
        self._refuse_too_many_cells(data, max(len(names), least_columns))
        cells = self._read_csv(data, names, numeric)
        cells.columns = pd.Index(names, object)  # pandas would keep them in Arrow, where looking one up is slower.
        cells.index = np.arange(len(cells)) + self.header_row + 1
        is_empty = np.ones(len(cells), bool)
        # One full column shows that no row is empty, and a column of numbers is the quickest to look through.
        first_numeric = [name for name in names if name in numeric][:1]
        for name in first_numeric + names:
            is_empty &= pd.isna(cells[name].to_numpy())
            if not is_empty.any():
                return cells
        return cells[~is_empty]

    def columns(self, numeric: Collection[str], least_columns: int = 0) -> Columns:
        """Return the `cells` for the parser."""
        return Columns.of(self.cells(numeric, least_columns))

    def short_rows(self, columns: Columns) -> list[int]:
        """Return the numbers of those rows among the `columns` that have fewer cells than there are heads."""
        width = len(self.header)
        *_, last_column = columns.by_head.values()
        separators_if_full = (width - 1) * (len(columns.row_numbers) + 1)
        if not pd.isna(last_column).any() or self.text.count(self.separator, self.start) >= separators_if_full:
            return []
        try:
            lengths = {number: len(row) for number, (_, row) in enumerate(self.rows(self.start), self.header_row)}
        except csv.Error:
            return []
        return [number for number in columns.row_numbers.tolist() if lengths.get(number, width) < width]

    @cached_property
    def numeric_cells(self) -> pd.DataFrame:
        """Give the cells of a sheet that should hold only numbers, such as a tank's table. They are read once."""
        return self.cells(self.header)

    def _read_csv(self, data: bytes, names: list[str], numeric: Collection[str]) -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)  # pandas would drop a long row's last cells.
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            try:
                return pd.read_csv(
                    io.BytesIO(data),
                    sep=self.separator,
                    header=0,
                    names=names,
                    index_col=False,
                    dtype={name: object for name in names if name not in numeric} or None,
                    low_memory=len(data) > _LARGEST_READ_AT_ONCE,
                    keep_default_na=False,
                    na_values=[""],
                    skip_blank_lines=False,
                    skipinitialspace=True,
                )
            except (ValueError, OverflowError, pd.errors.ParserWarning):
                raise InputError(self._broken_rows()) from None

    def _refuse_too_many_cells(self, data: bytes, columns: int) -> None:
        # A file has no more rows than bytes, so a small one needs no counting.
        if len(data) * columns <= LIMITS["cells"] and len(data) <= LIMITS["rows"]:
            return
        require_grid(self.file, max(_count_of("\n", data), _count_of("\r", data)), columns)
        if len(data) > LIMITS["cells"]:
            require_within(self.file, "cells", _count_of(self.separator, data))

    def _refuse_repeated_heads(self) -> None:
        names = [head.lower() or f"column {number}" for number, head in enumerate(self.header, start=1)]
        counts = Counter(names)
        repeated = [head for head, name in zip(self.header, names, strict=True) if counts[name] > 1]
        if repeated:
            raise InputError(Fault(self.file, REPEATED_COLUMN, self.header_row, head) for head in repeated if head)

    def _broken_rows(self) -> list[Fault]:
        """Find the rows that kept pandas from reading the sheet."""
        advice = "Look for a decimal comma." if self.separator == "," else "Give each column a head."
        faults = []
        number = self.header_row - 1
        try:
            for number, (_, row) in enumerate(self.rows(self.start, strict=True), start=self.header_row):
                if len(row) > len(self.header):
                    cause = f"{len(row)} cells under {len(self.header)} heads. {advice}"
                    faults.append(Fault(self.file, cause, number))
                if len(faults) == MOST_FAULTS:
                    break
        except csv.Error:
            faults.append(Fault(self.file, _OPEN_QUOTATION, number + 1))
        return faults or [Fault(self.file, "this is not a readable CSV file.")]


def _count_of(letter: str, data: bytes) -> int:
    """Count in parts, which is quicker than `bytes.count` and needs little memory."""
    parts = np.array_split(np.frombuffer(data, np.uint8), 64)
    return sum(int(np.count_nonzero(part == ord(letter))) for part in parts)


def sheet_of(file: str, text: str, separator: str) -> Sheet:
    """Make a sheet of CSV text, with its first row as the header."""
    sheet = Sheet(file, [], text, separator)
    try:
        _, header = next(sheet.rows(), (0, []))
    except csv.Error:
        raise InputError([Fault(file, _OPEN_QUOTATION, 1)]) from None
    require_within(file, "columns", len(header))
    return replace(sheet, header=[head.strip() for head in header])


def visible_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """Leave out the hidden sheets, unless there are no others."""
    return [sheet for sheet in sheets if not sheet.is_hidden] or sheets
