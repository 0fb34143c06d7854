"""Spreadsheets, turned into the text that a CSV file would hold, so that one parser serves both."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from mrv.errors import Fault, InputError
from mrv.records.formats.archives import ZIP_MARK, open_zip, read_member
from mrv.records.formats.grids import Grid, Percentage
from mrv.records.formats.limits import require_within
from mrv.records.formats.sheets import Sheet, sheet_of

OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_PART = "EncryptedPackage".encode("utf-16-le")
_EXCEL_DAY_ONE = datetime(1900, 1, 1)
# This is a number that was typed as text, and whose decimal mark has yet to be decided.
_NUMBER_WITH_MARKS = re.compile(r"\s*[(+-]?(\d[\d.,]*,\d+|\d{1,3}(\.\d{3})+)[\s%)-]*([°A-Za-z][\w/.) ]{0,12})?")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    """Return each sheet that holds something."""
    try:
        grids = _read_grids(data, name)
    except (InputError, MemoryError):
        raise
    except Exception:  # Damage shows as any error at all.
        cause = "this is not a readable workbook. Open it and save it again, without a password."
        raise InputError([Fault(name, cause)]) from None
    sheets = []
    size = 0
    for tab, grid in grids.items():
        if not grid.rows:
            continue
        texts = grid.texts()
        # Many cells may share one long text, which takes room only now.
        size += sum(map(len, texts))
        require_within(name, "bytes when unpacked", size)
        merges = grid.filled_merges()
        require_within(name, "cells in a workbook", sum(merge.cell_count for merge in merges))
        has_typed_numbers = any(map(_NUMBER_WITH_MARKS.fullmatch, set(texts)))
        sheet = _as_sheet(grid, name if len(grids) == 1 else f"{name} [{tab}]", has_typed_numbers=has_typed_numbers)
        sheets.append(replace(sheet, merges=merges, tab=tab))
    return sheets


def _read_grids(data: bytes, name: str) -> dict[str, Grid]:
    """Import each format's reader only when it is needed, because those libraries are slow to load."""
    if data.startswith(OLD_EXCEL_MARK) and _ENCRYPTED_PART in data:
        cause = "this workbook has a password, or a label that encrypts it. Save it again without a password."
        raise InputError([Fault(name, cause)])
    if data.startswith(OLD_EXCEL_MARK):
        from mrv.records.formats.xls import xls_grids

        return xls_grids(data, name)
    if not data.startswith(ZIP_MARK):
        raise ValueError("The file begins as no workbook does.")
    with open_zip(io.BytesIO(data), name) as archive:
        parts = {member.filename: read_member(archive, member, name) for member in archive.infolist()}
    if "xl/workbook.bin" in parts:
        raise InputError([Fault(name, "this is a binary workbook (.xlsb), which cannot be read. Save it as .xlsx.")])
    if "content.xml" in parts:
        from mrv.records.formats.ods import ods_grids

        return ods_grids(parts["content.xml"], name)
    from mrv.records.formats.excel import excel_grids

    return excel_grids(parts, name)


def _as_sheet(grid: Grid, file: str, *, has_typed_numbers: bool) -> Sheet:
    exact_numbers = set[str]() if has_typed_numbers else None
    text = io.StringIO()
    csv.writer(text).writerows(_text_rows(grid, exact_numbers))
    sheet = sheet_of(file, text.getvalue().replace("\0", ""), ",")
    exact = None if exact_numbers is None else frozenset(exact_numbers)
    return replace(sheet, is_workbook=True, is_hidden=grid.is_hidden, exact=exact)


def _text_rows(grid: Grid, exact_numbers: set[str] | None) -> Iterator[list[str]]:
    """Yield rows of equal width. The cells that the workbook holds as numbers are added to `exact_numbers`."""
    width = grid.width
    for row in grid.rows:
        texts = [value if type(value) is str else _as_text(value) for value in row]
        if exact_numbers is not None:
            for column, value in enumerate(row):
                if isinstance(value, float):
                    digits, percent_sign, _ = texts[column].partition("%")
                    if _LIKE_THOUSANDS.fullmatch(digits):
                        digits += "0"  # The number 1.234 must differ from the text 1.234, which may be 1234.
                    texts[column] = digits + percent_sign
                    exact_numbers.add(digits)
        yield texts + [""] * (width - len(texts))


def _as_text(value: object) -> str:
    if isinstance(value, Percentage):
        return f"{100 * value:.15g}%"
    if isinstance(value, float):
        return f"{value:.15g}"  # Excel shows so many digits.
    if isinstance(value, datetime):
        return _moment_text(value)
    if isinstance(value, date) and value.year == _EXCEL_DAY_ONE.year:  # This is a duration of whole days.
        return _moment_text(datetime.combine(value, time()))
    if isinstance(value, time):
        return _duration_text(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        return _duration_text(value)
    return str(value)


def _moment_text(moment: datetime) -> str:
    # Excel keeps times as fractions of a day, so they need rounding to the second.
    moment = (min(moment, datetime(9999, 1, 1)) + timedelta(milliseconds=500)).replace(microsecond=0)
    # On Excel's first day, only the column can tell 25 hours from one o'clock.
    if moment > _EXCEL_DAY_ONE:
        return moment.isoformat(" ")
    return "24:00:00" if moment == _EXCEL_DAY_ONE else f"{moment:%H:%M:%S}"


def _duration_text(duration: timedelta) -> str:
    sign = "-" if duration < timedelta() else ""
    minutes, seconds = divmod(round(abs(duration).total_seconds()), 60)
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
