"""From text files, workbooks and ZIP files to sheets of cells. Nothing here knows what a column means."""

import codecs
import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from mrv.errors import Fault, InputError, quoted
from mrv.frames import array_of
from mrv.records.formats.grids import Merge
from mrv.records.formats.limits import LIMITS, require_grid, require_within

Files = Mapping[str, bytes]  # by path within the folder, with forward slashes
SHIP_FILE, MAPPINGS_FILE = "ship.toml", "files.toml"
TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
EXCEL_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
SEPARATORS = ",;\t|"
MOST_TITLE_ROWS, MOST_FAULTS = 50, 200
ZIP_MARK, OLE_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_POINT_AND_THREE_DIGITS = re.compile(r"\.(?<!\b0\.)(?<!\d{4}\.)\d{3}(?!\d)")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@dataclass(frozen=True)
class Sheet:
    file: str  # with the sheet's name, in a workbook of several
    header: list[str]
    text: str  # the whole sheet as CSV
    separator: str = ","
    header_row: int = 1
    start: int = 0  # of the header, in `text`
    code_page: str = ""  # if it had to be guessed
    is_workbook: bool = False
    # The cells that a workbook holds as numbers, where it also has numbers typed as text.
    exact: frozenset[str] | None = None
    is_hidden: bool = False
    merges: tuple[Merge, ...] = ()
    # Of a header of several rows: each column's cells from the top down. `header_row` is the last of those rows.
    stacks: tuple[tuple[str, ...], ...] = ()
    is_turned: bool = False  # Its rows are the columns of the sheet as it was saved.

    @property
    def header_height(self) -> int:
        return len(self.stacks[0]) if self.stacks else 1

    @property
    def has_plain_layout(self) -> bool:
        return self.header_row == 1 and not self.merges and not self.is_turned

    @property
    def point_is_decimal(self) -> bool:
        """Whether 1.234 is a decimal number unless the file shows otherwise, as in all that we write."""
        return self.exact is None and (self.separator == "," or self.file.lower().rstrip("]").endswith(".tsv"))

    @property
    def may_have_thousands(self) -> bool:
        return not self.point_is_decimal and bool(_POINT_AND_THREE_DIGITS.search(self.text, self.start))

    def rows(self, start: int = 0, *, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
        """Each row's place in `text`, and its cells. Raises csv.Error."""
        end = start

        def lines() -> Iterator[str]:
            nonlocal end
            for line in _LINE.finditer(self.text, start):
                end = line.end()
                yield line[0]

        place = start
        for row in csv.reader(lines(), delimiter=self.separator, skipinitialspace=True, strict=strict):
            yield place, row
            place = end

    def beginnings(self) -> Iterator["Sheet"]:
        """The sheet with each of its first rows as the header, and with each separator that the row has."""
        for separator in dict.fromkeys(self.separator + SEPARATORS):
            with suppress(csv.Error):
                rows = replace(self, separator=separator).rows()
                for number, (start, row) in enumerate(islice(rows, MOST_TITLE_ROWS), start=1):
                    if 1 < len(row) <= LIMITS["columns"]:
                        header = [head.strip() for head in row]
                        yield replace(self, header=header, separator=separator, header_row=number, start=start)

    def from_row(self, number: int) -> "Sheet":
        own = (sheet for sheet in self.beginnings() if sheet.header_row == number)
        return max(own, key=lambda sheet: len(sheet.header), default=self)

    def cells(self, numeric: Collection[str], least_columns: int = 0) -> pd.DataFrame:
        """The rows that hold something, indexed as a spreadsheet numbers them. An empty cell is NaN.

        A `numeric` column comes as numbers if it holds nothing else. All others stay text,
        so that note 007 is not note 7.
        """
        self._refuse_repeated_heads()
        names = [head or f"column {place + 1}" for place, head in enumerate(self.header)]
        data = self.text[self.start :].encode()
        if len(data) * max(len(names), least_columns) > LIMITS["cells"] or len(data) > LIMITS["rows"]:
            self._refuse_too_many(np.frombuffer(data, np.uint8), max(len(names), least_columns))
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)  # pandas would drop a long row's last cells
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            try:
                cells = pd.read_csv(
                    io.BytesIO(data),
                    sep=self.separator,
                    header=0,
                    names=names,
                    index_col=False,
                    dtype={name: object for name in names if name not in numeric},
                    keep_default_na=False,
                    na_values=[""],
                    skip_blank_lines=False,
                    skipinitialspace=True,
                )
            except (ValueError, OverflowError, pd.errors.ParserWarning):
                raise InputError(self._broken_rows()) from None
        cells.index = np.arange(len(cells)) + self.header_row + 1
        is_empty = np.ones(len(cells), bool)
        for name in names:
            if not (is_empty := is_empty & pd.isna(array_of(cells, name))).any():
                return cells
        return cells[~is_empty]

    def _refuse_too_many(self, data: np.ndarray, columns: int) -> None:
        def count(letter: str) -> int:
            return sum(int(np.count_nonzero(part == ord(letter))) for part in np.array_split(data, 64))

        require_grid(self.file, max(count("\n"), count("\r")), columns)
        require_within(self.file, "cells", count(self.separator) if len(data) > LIMITS["cells"] else 0)

    def _refuse_repeated_heads(self) -> None:
        heads = [head.lower() or f"column {at + 1}" for at, head in enumerate(self.header)]
        counts = Counter(heads)
        if repeated := [head for head, own in zip(self.header, heads, strict=True) if counts[own] > 1]:
            cause = "this column is there twice. Remove one."
            raise InputError(Fault(self.file, cause, self.header_row, head) for head in repeated if head)

    def _broken_rows(self) -> list[Fault]:
        faults, number = [], self.header_row - 1
        try:
            for number, (_, row) in enumerate(self.rows(self.start, strict=True), start=self.header_row):
                if len(row) > len(self.header):
                    advice = "Look for a decimal comma." if self.separator == "," else "Give each column a head."
                    faults.append(
                        Fault(self.file, f"{len(row)} cells under {len(self.header)} heads. {advice}", number)
                    )
                if len(faults) == MOST_FAULTS:
                    break
        except csv.Error:
            faults.append(Fault(self.file, "a quotation mark opens here and does not close.", number + 1))
        return faults or [Fault(self.file, "this is not a readable CSV file.")]


def usual_file_name(name: str) -> str:
    """Notepad adds .txt, and Windows minds no letter case."""
    plain = name.lower().removesuffix(".txt")
    return plain if plain in (SHIP_FILE, MAPPINGS_FILE) else name


def holds_tables(name: str) -> bool:
    """Whether the tables are read from this file: it has some, or it says how to read them."""
    is_known = _suffix(name) in (*TEXT_SUFFIXES, *EXCEL_SUFFIXES, ".zip") or name == MAPPINGS_FILE
    # Office programs leave lock files whose names begin with these.
    return "/" not in name and is_known and not name.startswith((".", "~$"))


def is_text_file(name: str) -> bool:
    return _suffix(name) in TEXT_SUFFIXES


def is_archive(name: str) -> bool:
    return _suffix(name) == ".zip"


def visible_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """Without the hidden ones, unless there are no others."""
    return [sheet for sheet in sheets if not sheet.is_hidden] or sheets


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def read_text(data: bytes, name: str) -> str:
    return decoded(data, name)[0]


def decoded(data: bytes, name: str, encoding: str = "") -> tuple[str, str]:
    """The text, and its code page if that had to be guessed. `encoding` stands in for the guess."""
    require_within(name, "bytes", len(data))
    known, guessed = _declared(data), ""
    try:
        try:
            text = data.decode(known or "utf-8")
        except UnicodeDecodeError:
            if known:
                raise
            from mrv.records.formats.code_pages import likeliest

            guessed = "" if encoding else likeliest(data)
            text = data.decode(known := encoding or guessed)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError([Fault(name, f"this is not {known.removesuffix('-sig').upper()} text.", row)]) from None
    if "\0" in text:  # pandas would end the cell there
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError([Fault(name, "a NUL character: the file is damaged or is not text.", row)])
    return text.removesuffix("\x1a"), guessed


def _declared(data: bytes) -> str:
    """By a byte-order mark, or by the zeros that UTF-16 has in every other byte of a header."""
    if mark := next(filter(data.startswith, _MARKS), None):
        return _MARKS[mark]
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 8 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def read_sheets(data: bytes, name: str, encoding: str = "") -> list[Sheet]:
    """Each with its first row as the header. A file is taken for what it is, whatever its suffix says."""
    require_within(name, "bytes", len(data))
    if is_archive(name):
        return _archive_sheets(data, name, encoding)
    # Many programs export text under the suffix of old Excel.
    is_text = _suffix(name) not in EXCEL_SUFFIXES or (_suffix(name) == ".xls" and not data.lstrip().startswith(b"<"))
    if data.startswith((ZIP_MARK, OLE_MARK)) or not is_text:
        from mrv.records.formats.workbooks import workbook_sheets

        return workbook_sheets(data, name)
    text, code_page = decoded(data, name, encoding)
    half = LIMITS["bytes in one line"] // 2
    for at in range(0, len(text) - half, half):
        if text.find("\n", at, at + half) < 0 and text.find("\r", at, at + half) < 0:
            require_within(name, "bytes in one line", max(len(line[0]) for line in _lines_around(text, at, half)))
    first_line = match[0] if (match := _LINE.match(text)) else ""
    return [replace(sheet_of(name, text, max(SEPARATORS[:3], key=first_line.count)), code_page=code_page)]


def _lines_around(text: str, at: int, half: int) -> Iterator[re.Match[str]]:
    return _LINE.finditer(text, max(at - 2 * half, 0), at + 3 * half)


def _archive_sheets(data: bytes, name: str, encoding: str) -> list[Sheet]:
    """None for a ZIP of a whole ship folder, such as an export or an evidence pack: its tables are copies."""
    from mrv.records.formats.archives import unpacked

    members, sheets, size = unpacked(data, name), [], 0
    for path in () if SHIP_FILE in members else sorted(members):
        own = path.rpartition("/")[2]
        if own == MAPPINGS_FILE or is_archive(own):
            raise InputError([Fault(name, f"{quoted(path)} is not read within a ZIP file. Put it beside it.")])
        try:
            found = read_sheets(members[path], path, encoding) if holds_tables(own) else []
        except InputError as error:
            raise InputError(replace(fault, file=f"{name} [{fault.file}]") for fault in error.faults) from None
        sheets += [replace(sheet, file=f"{name} [{sheet.file}]") for sheet in found]
        require_within(name, "bytes when unpacked", size := size + sum(len(sheet.text) for sheet in found))
    return sheets


def sheet_of(file: str, text: str, separator: str) -> Sheet:
    sheet = Sheet(file, [], text, separator)
    try:
        header = next(sheet.rows(), (0, []))[1]
    except csv.Error:
        raise InputError([Fault(file, "a quotation mark opens here and does not close.", 1)]) from None
    require_within(file, "columns", len(header))
    return replace(sheet, header=[head.strip() for head in header])
