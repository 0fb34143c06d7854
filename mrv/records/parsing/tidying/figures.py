"""A sheet's columns of numbers. What 1,234 is, its column decides, or else the sheet's other columns."""

import re
from collections import Counter
from collections.abc import Collection
from decimal import Decimal

import numpy as np
import pandas as pd

from mrv.records import units
from mrv.records.notation import cells
from mrv.records.notation.numbers import MARKS, Figures, with_mark
from mrv.records.parsing.parsed_sheet import rows_named
from mrv.records.parsing.placeholders import is_placeholder
from mrv.records.parsing.tidying.draft import SheetDraft, advice_to_set, map_distinct

NOT_REPORTED = ("-", "--", "–", "—", "n/a", "n.a.", "null", "none")
_HOURS = re.compile(r"(?:1900-01-(\d\d) )?(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_PERCENT = re.compile(r"(.*\d)\s?%")
_HEAD_OF_NAMES = re.compile(r"number|(^|[\W_])(id|no)($|\W)|remark|bdn|type|grade|port|code", re.IGNORECASE)


def tidy_figures(draft: SheetDraft, names: Collection[str], further: Collection[str] = ()) -> None:
    """Rewrite the columns as plain numbers. The `further` ones count only where they look so, and give no fault."""
    for name in names:
        _replace_words(draft, name)
        if units.unit_of(draft.target(name)) == "pct":
            percentages = filter(None, map(_PERCENT.fullmatch, draft.distinct(name)))
            draft.replace(name, {match[0]: match[1] for match in percentages})
    exact = draft.parsed.sheet.exact or ()
    columns = {name: Figures(draft.distinct(name), exact) for name in names}
    marks_in_sheet = set[str]().union(*(figures.marks for figures in columns.values()))
    for name, figures in columns.items():
        if in_doubt := _settle(draft, figures, marks_in_sheet):
            _refuse_doubtful(draft, name, in_doubt[0], figures)
        draft.replace(name, figures.plain | _durations_as_hours(draft, name))
    for name in further:
        texts = draft.distinct(name)
        if not _HEAD_OF_NAMES.search(name) and any("," in text for text in texts):
            figures = Figures(texts, exact)
            _settle(draft, figures, marks_in_sheet)
            if len(figures.plain) * 2 > len(texts):
                draft.replace(name, figures.plain)
    _note_marks(draft, columns.values(), marks_in_sheet)


def _mark_that_is_set(draft: SheetDraft) -> str:
    sheet = draft.parsed.sheet
    if sheet.is_workbook and sheet.exact is None:
        return ""  # A workbook's own numbers have no marks to set.
    return MARKS.get(draft.mapping.decimal, "")


def _settle(draft: SheetDraft, figures: Figures, marks_in_sheet: set[str]) -> list[str]:
    """Read a column's doubtful cells with the best evidence of the decimal mark, and return those left in doubt."""
    marks = figures.marks or marks_in_sheet
    if set_mark := _mark_that_is_set(draft):
        is_contradicted = marks and set_mark not in marks
        return figures.settle("" if is_contradicted else set_mark, is_certain=True)
    if not marks and draft.parsed.sheet.point_is_decimal and all("." in text for text in figures.doubtful.values()):
        marks = {"."}
    return figures.settle("".join(marks) if len(marks) == 1 else "", is_certain=False)


def _refuse_doubtful(draft: SheetDraft, name: str, text: str, figures: Figures) -> None:
    by_point, by_comma = with_mark(figures.doubtful[text], "."), with_mark(figures.doubtful[text], ",")
    advice = advice_to_set("decimal", *MARKS)
    if draft.mapping.decimal:
        advice = "The decimal mark that is set is not this file's."
    draft.refuse_column(name, text, f"may be {by_point} or {by_comma}, and the file does not show which. {advice}")


def _note_marks(draft: SheetDraft, columns: Collection[Figures], marks_in_sheet: set[str]) -> None:
    has_doubtful = any(figures.doubtful for figures in columns)
    has_commas = "," in marks_in_sheet or (has_doubtful and _mark_that_is_set(draft) == ",")
    marks = "a decimal comma" if has_commas else "a decimal point"
    if any(map(_has_thousands, columns)):
        draft.parsed.note(f"Numbers are read with {marks} and thousands marks.", "numbers")
    elif has_commas:
        draft.parsed.note(f"Numbers are read with {marks}.", "numbers")


def _has_thousands(figures: Figures) -> bool:
    settled = [figures.plain[text] for text in figures.doubtful if text in figures.plain]
    return figures.shows_thousands or any("." not in number for number in settled)


def _replace_words(draft: SheetDraft, name: str) -> None:
    texts = [text for text in draft.distinct(name) if not text[-1].isdigit()]
    for words, value, meaning in ((NOT_REPORTED, "", "not reported"), (("nil",), "0", "0")):
        matching = [text for text in texts if text.lower() in words]
        if matching:
            rows = rows_named(draft.cells.index[draft.cells[name].isin(matching)].tolist())
            draft.parsed.note(f'{draft.head(name)} is "{matching[0]}" in {rows}, which is read as {meaning}.', name)
            draft.replace(name, dict.fromkeys(matching, value))


def empty_placeholders(draft: SheetDraft) -> None:
    """Empty cells such as -9999 before they are converted or added up, after which nobody could tell them."""
    columns_per_target = Counter(column.target for column in draft.mapped.values())
    for name, column in draft.mapped.items():
        is_converted = column.unit not in ("", units.unit_of(column.target))
        if not is_converted and columns_per_target[column.target] == 1:
            continue
        values = pd.to_numeric(draft.cells[name], errors="coerce").to_numpy(np.float64)
        placeholders = is_placeholder(column.target, values)
        if is_converted and units.split_rate(column.unit)[0] != "t":  # 9999 litres may be true.
            placeholders &= values < 0
        if placeholders.any():
            texts = draft.cells[name][placeholders]
            rows = rows_named(texts.index.tolist())
            message = f"{column.head} is {texts.iloc[0]} in {rows}, which is read as not reported."
            draft.warn_of_guess(name, message, f"placeholder in {column.head}")
            draft.replace(name, dict.fromkeys(texts, ""))


def _durations_as_hours(draft: SheetDraft, name: str) -> dict[str, str]:
    """Read durations written as 23:30. From a day on, Excel may keep one as a moment in January 1900."""
    if units.unit_of(draft.target(name)) != "h" or draft.mapped_unit(name) not in ("", "h"):
        return {}
    hours_by_text = {}
    for text in draft.distinct(name):
        if match := _HOURS.fullmatch(text):
            days, hours, minutes, seconds = map(int, match.groups("0"))
            hours_by_text[text] = f"{24 * days + hours + minutes / 60 + seconds / 3600:.8g}"
    return hours_by_text


def convert_column(draft: SheetDraft, name: str, zero: Decimal, factor: Decimal) -> None:
    def convert(text: str) -> str:
        return _plain_text((Decimal(text) - zero) * factor) if is_usable_number(text) else text

    if zero or factor != 1:
        draft.put(name, map_distinct(draft.cells[name], convert))


def add_cells(first: str, second: str) -> str:
    """Add two cells. One that is not a number is returned as it is, for the parser to name."""
    for text in (first, second):
        if text and not is_usable_number(text):
            return text
    if first and second:
        return _plain_text(Decimal(first) + Decimal(second))
    return first or second


def is_usable_number(text: str) -> bool:
    exponent = text.lower().partition("e")[2]
    return cells.is_number(text) and len(exponent) < 5 and abs(float(text)) <= cells.LARGEST_NUMBER


def _plain_text(value: Decimal) -> str:
    return f"{float(value):.12g}"
