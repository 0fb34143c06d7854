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
from mrv.records.parsing.placeholders import is_placeholder
from mrv.records.parsing.reader import rows_named
from mrv.records.parsing.tidying.draft import Work, recoded, setting

NOT_REPORTED = ("-", "--", "–", "—", "n/a", "n.a.", "null", "none")
_HOURS = re.compile(r"(?:1900-01-(\d\d) )?(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_PERCENT = re.compile(r"(.*\d)\s?%")
_NAMED = re.compile(r"number|(^|[\W_])(id|no)($|\W)|remark|bdn|type|grade|port|code", re.IGNORECASE)


def tidy_figures(work: Work, names: Collection[str], further: Collection[str] = ()) -> None:
    """`further` columns are taken for numbers only where they look so, and never give a fault."""
    sheet, chosen = work.reading.sheet, MARKS.get(work.mapping.decimal, "")
    for name in names:
        _words_for_numbers(work, name)
        if units.unit_of(work.target(name)) == "pct":
            work.replace(name, {text: own[1] for text in work.distinct(name) if (own := _PERCENT.fullmatch(text))})
    columns = {name: Figures(work.distinct(name), sheet.exact or ()) for name in names}
    shown = {mark for figures in columns.values() for mark in figures.marks}
    # A workbook's own numbers have no marks to set.
    is_typed = sheet.is_workbook and sheet.exact is None

    def settle(figures: Figures) -> list[str]:
        marks = figures.marks or shown
        if chosen and not is_typed:
            return figures.settle("" if marks and chosen not in marks else chosen, is_certain=True)
        if not marks and sheet.point_is_decimal and all("." in own for own in figures.doubtful.values()):
            marks = {"."}
        return figures.settle("".join(marks) if len(marks) == 1 else "", is_certain=False)

    has_thousands = False
    for name, figures in columns.items():
        if left := settle(figures):
            one, other = (with_mark(figures.doubtful[left[0]], mark) for mark in ".,")
            advice = "The decimal mark that is set is not this file's." if chosen else setting("decimal", *MARKS)
            work.refuse_column(name, left[0], f"may be {one} or {other}, and the file does not show which. {advice}")
        has_thousands |= figures.shows_thousands or any("." not in figures.plain.get(t, ".") for t in figures.doubtful)
        work.replace(name, figures.plain | _hours(work, name))
    for name in further:
        texts = work.distinct(name)
        if not _NAMED.search(name) and any("," in text for text in texts):
            settle(figures := Figures(texts, sheet.exact or ()))
            work.replace(name, figures.plain if len(figures.plain) * 2 > len(texts) else {})
    has_commas = "," in shown or (
        chosen == "," and any(figures.doubtful for figures in columns.values()) and not is_typed
    )
    if has_commas or has_thousands:
        marks = "a decimal comma" if has_commas else "a decimal point"
        work.reading.note(f"Numbers are read with {marks}{' and thousands marks' * has_thousands}.", "numbers")


def _words_for_numbers(work: Work, name: str) -> None:
    texts = [text for text in work.distinct(name) if not text[-1].isdigit()]
    for words, value, meaning in ((NOT_REPORTED, "", "not reported"), (("nil",), "0", "0")):
        if found := [text for text in texts if text.lower() in words]:
            rows = rows_named(work.cells.index[work.cells[name].isin(found)].tolist())
            work.reading.note(f'{work.head(name)} is "{found[0]}" in {rows}, which is read as {meaning}.', name)
            work.replace(name, dict.fromkeys(found, value))


def empty_placeholders(work: Work) -> None:
    """Once it is converted or added to another column, nobody can see that -9999 was no figure."""
    targets = Counter(column.column for _, column in work.sources.values())
    for name, (head, column) in work.sources.items():
        is_converted = column.unit not in ("", units.unit_of(column.column))
        if not is_converted and targets[column.column] == 1:
            continue
        values = pd.to_numeric(work.cells[name], errors="coerce").to_numpy(np.float64)
        is_stand_in = is_placeholder(column.column, values)
        if is_converted:  # 9999 litres may be true.
            is_stand_in &= values < 0
        if is_stand_in.any():
            texts = work.cells[name][is_stand_in]
            message = f"{head} is {texts.iloc[0]} in {rows_named(texts.index.tolist())}, which is read as not reported."
            work.warn_of_guess(name, message, f"placeholder in {head}")
            work.replace(name, dict.fromkeys(texts, ""))


def _hours(work: Work, name: str) -> dict[str, str]:
    """Durations written as 23:30. From a day on, Excel may keep one as a moment in January 1900."""
    unit = work.sources[name][1].unit if name in work.sources else ""
    if units.unit_of(work.target(name)) != "h" or unit not in ("", "h"):
        return {}
    clocks = filter(None, map(_HOURS.fullmatch, work.distinct(name)))
    parts = {own[0]: map(int, own.groups("0")) for own in clocks}
    return {
        text: f"{24 * days + hours + minutes / 60 + seconds / 3600:.8g}"
        for text, (days, hours, minutes, seconds) in parts.items()
    }


def convert(work: Work, name: str, zero: Decimal, factor: Decimal) -> None:
    def converted(text: str) -> str:
        return _plain((Decimal(text) - zero) * factor) if _is_sound(text) else text

    if zero or factor != 1:
        work.put(name, recoded(work.cells[name], converted))


def add(one: str, other: str) -> str:
    """A cell that is no number stays, to be named."""
    faulty = [text for text in (one, other) if text and not _is_sound(text)]
    return faulty[0] if faulty else _plain(Decimal(one) + Decimal(other)) if one and other else one or other


def _is_sound(text: str) -> bool:
    return (
        cells.is_number(text) and len(text.lower().partition("e")[2]) < 5 and abs(float(text)) <= cells.LARGEST_NUMBER
    )


def _plain(value: Decimal) -> str:
    return f"{float(value):.12g}"
