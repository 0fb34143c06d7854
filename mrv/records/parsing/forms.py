"""A report form, in which each value has a label. It is read as a sheet of one header and one record.

A label has its value beside it or under it. In a small grid, such as fuels by consumers, a value has two labels.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from mrv.records import units
from mrv.records.formats.sheets import SEPARATORS, Sheet
from mrv.records.notation.dates import written_date
from mrv.records.parsing.layouts import first_rows
from mrv.records.parsing.ship_names import SHIP_HEAD, name_in_title
from mrv.records.parsing.words import consumer_named, may_name_fuel, plain_words

BETWEEN_LABELS = " / "
_MOST_ROWS, _MOST_COLUMNS = 300, 60
_FEWEST_FIELDS = 4
_TABLE_SHARE = 0.6  # With this share of the labels in one row above their values, the sheet is a table of one record.
_REPEATED_SHARE = 0.8
_VALUE = re.compile(r"[-+−(]?[.,]?\d.*|[NSEW] ?\d+\W.*|-+|[–—]|nil|n/a", re.IGNORECASE)
_LABEL_WITH_A_NUMBER = re.compile(r"\d+[.)] +[^\W\d]{4}.*")
_WORD_OF_A_LABEL = re.compile(
    r"\b(date|datum|time|zeit|zone|vessel|ship|imo|voy(age)?|type|event|(next|last) port|port of|from|to|dist(ance)?"
    r"|lat(itude)?|long?(itude)?|speed|cargo|draught|draft|wind|hours|rob|cons(umption|umed)?|remarks?|master|rpm"
    r"|received|position|course|et[ad])\b|^(port|report)$"
)
_INLINE = re.compile(r"([^\W\d][^:]{0,60})(?<![+-]\d\d)(?<![+-]\d):\s*(\S.*)")


@dataclass(frozen=True)
class FormSheet(Sheet):
    below: frozenset[str] = frozenset()  # the heads whose values stand under their labels
    label_rows: tuple[int, ...] = ()  # the row of the form in which each column's value stands
    stray_rows: tuple[int, ...] = ()  # the rows with a figure that has no label
    second_form_row: int = 0
    sentences: tuple[tuple[int, str], ...] = ()  # what is neither a label nor a value, each with its row

    def header_candidates(self) -> Iterator[Sheet]:
        yield self


class _Field(NamedTuple):
    row: int
    label: str
    value: str
    section: str
    is_below: bool = False


def _key(label: str) -> str:
    return plain_words(units.split_unit(label.strip(" :"))[0])


def _is_value(text: str) -> bool:
    if _LABEL_WITH_A_NUMBER.fullmatch(text):
        return written_date(text) is not None
    return bool(_VALUE.fullmatch(text)) or written_date(text) is not None


def _is_date(text: str) -> bool:
    written = written_date(text)
    return written is not None and not written.is_serial


def _with_unit(label: str, *unit_texts: str) -> str:
    """Add the first unit that one of these texts gives, unless the label has one."""
    for text in unit_texts:
        unit = units.unit_named(text) or units.split_unit(text)[1]
        if unit and not units.split_unit(label)[1]:
            return f"{label} ({unit})"
    return label


def _names_fuel_or_consumer(text: str) -> bool:
    return len(text.split()) <= 4 and (may_name_fuel(text) or bool(consumer_named(text)))


class _FormReader:
    """Goes down the rows. `known` are a mapping's heads, each with whether its value is under it."""

    def __init__(self, rows: list[list[str]], known: Mapping[str, bool]) -> None:
        self.rows = [{column: text for column, text in enumerate(row) if text} for row in rows]
        self.known_below = {_key(head) for head, is_below in known.items() if is_below}
        self.known_heads = set(map(_key, known))
        self.known = {_key(label) for head in known for label in (head, *head.split(BETWEEN_LABELS))}
        self.fields: list[_Field] = []
        self.stray: list[tuple[int, str]] = []
        self.section = ""
        number = 0
        while number < len(self.rows):
            number += self._grid(number) or self._labels_above(number) or self._labels_beside(number)

    def _is_surely_label(self, text: str) -> bool:
        if _is_value(text):
            return False
        return text.endswith(":") or _key(text) in self.known or bool(units.split_unit(text)[1])

    def _is_label(self, text: str) -> bool:
        if _is_value(text) or len(text.split()) > 6 or name_in_title([text]):
            return False
        return self._is_surely_label(text) or bool(_WORD_OF_A_LABEL.search(plain_words(text)))

    def _add(self, number: int, label: str, value: str, *, is_below: bool = False) -> None:
        self.fields.append(_Field(number + 1, label.strip(" :"), value, self.section, is_below))

    def _grid(self, number: int) -> int:
        """Read a grid whose heads are in this row, and return how many rows it has, or 0."""
        heads, lines = dict(self.rows[number]), []
        below = self.rows[number + 1] if number + 1 < len(self.rows) else {}
        if not heads or not below or any(map(_is_value, heads.values())):
            return 0
        side = min(below)
        corner = heads.pop(side, "")
        if not heads or min(heads) < side:
            return 0
        for row in self.rows[number + 1 :]:
            if not self._is_line_of_grid(row, side, heads):
                break
            lines.append(row)
        labels = [row[side] for row in lines]
        if not any(map(_names_fuel_or_consumer, labels)):
            if sum(map(_names_fuel_or_consumer, heads.values())) < min(len(heads), 2):
                return 0
            if len(heads) == 1 and corner and not all(map(self._is_about_fuel, labels)):
                return 0
        elif len(heads) == 1 and not self._is_about_fuel(*heads.values()):
            return 0
        if not lines:
            return 0
        title, self.section = self.section, corner if self._is_about_fuel(corner) else self.section
        for offset, row in enumerate(lines, start=1):
            for column, head in heads.items():
                label = BETWEEN_LABELS.join(units.split_unit(text.strip(" :"))[0] for text in (row[side], head))
                unit_texts = (head, row[side], row[max(row)], corner, title)
                self._add(number + offset, _with_unit(label, *unit_texts), row.get(column, ""))
        self.section = ""
        return len(lines) + 1

    def _is_about_fuel(self, text: str) -> bool:
        is_measure = re.search(
            r"\b(cons\w*|used|burn\w*|r ?o ?b|remain\w*|stock|received|bunker\w*)\b", plain_words(text)
        )
        return bool(is_measure or units.unit_named(text)) or _names_fuel_or_consumer(text)

    def _is_line_of_grid(self, row: dict[int, str], side: int, heads: dict[int, str]) -> bool:
        if not row or min(row) != side or _is_value(row[side]):
            return False
        cells = {column: text for column, text in row.items() if column != side and not units.unit_named(text)}
        if not cells.keys() <= heads.keys() or any(map(_is_date, cells.values())):
            return False
        is_named = _names_fuel_or_consumer(row[side]) or plain_words(row[side]).startswith("total")
        if not any(map(_names_fuel_or_consumer, heads.values())) or all(map(consumer_named, heads.values())):
            if not is_named and not may_name_fuel(row[side]) and len(cells) < 2:
                return False
        elif not is_named and not self._is_about_fuel(row[side]) and len(cells) < 2:
            return False
        # A word among the figures, such as a note's number, leaves a line what it is. A row of words begins another.
        return any(map(_is_value, cells.values())) or (not cells and (is_named or _key(row[side]) in self.known))

    def _labels_above(self, number: int) -> int:
        labels = self.rows[number]
        values = self.rows[number + 1] if number + 1 < len(self.rows) else {}
        if not labels or any(map(_is_value, labels.values())):
            return 0
        if not any(_key(text) in self.known_below for text in labels.values()):
            if not values or not values.keys() <= labels.keys():
                return 0
            if sum(map(self._is_label, labels.values())) * 2 <= len(labels) and not all(
                map(_is_value, values.values())
            ):
                return 0
            first = values[min(values)]
            is_beside = self._is_label(first) or (len(labels) == 1 and not _is_value(first))
            if is_beside and not (SHIP_HEAD.fullmatch(_key(labels[min(labels)])) and not self._is_label(first)):
                return 0
        for column, label in labels.items():
            self._add(number + 1, label, values.get(column, ""), is_below=True)
        self.stray += [
            (number + 2, text) for column, text in values.items() if column not in labels and _is_value(text)
        ]
        return 2

    def _labels_beside(self, number: int) -> int:
        cells = list(self.rows[number].items())
        if not cells:
            self.section = ""
        elif len(cells) == 1 and not _is_value(cells[0][1]) and not _INLINE.fullmatch(cells[0][1]):
            text = cells[0][1]
            if name := name_in_title([text]):
                self._add(number, "Vessel", name)
                return 1
            if _key(text) not in self.known_heads and not _names_fuel_or_consumer(text):
                self.section = text.strip(" :")
                return 1
        while cells:
            column, label = cells.pop(0)
            if _is_value(label):
                self.stray.append((number + 1, label))
            elif (inline := _INLINE.fullmatch(label)) and _key(label) not in self.known:
                self._add(number, inline[1], inline[2])
            else:
                unit = self._take_unit(cells)
                value = cells.pop(0)[1] if cells and self._is_value_of_label(column, cells) else ""
                self._add(number, _with_unit(label.strip(" :"), unit, self._take_unit(cells)), value)
        return 1

    def _take_unit(self, cells: list[tuple[int, str]]) -> str:
        return cells.pop(0)[1] if cells and units.unit_named(cells[0][1]) else ""

    def _is_value_of_label(self, label_column: int, cells: list[tuple[int, str]]) -> bool:
        """Tell a label's value from the next label, which follows it where the value was left out."""
        (column, text), *later = cells
        if _is_value(text):
            return True
        if self._is_surely_label(text) or (later and _is_value(later[0][1])):
            return False
        return column == label_column + 1 or not self._is_label(text)

    @cached_property
    def second_form_row(self) -> int:
        """Return the row at which the labels begin again, or 0."""
        labels, repeats = set(), []
        for field in self.fields:
            if _key(field.label) in labels:
                repeats.append(field.row)
            labels.add(_key(field.label))
        return repeats[0] if len(repeats) >= _REPEATED_SHARE * len(labels) > 0 else 0

    def heads(self) -> list[str]:
        """Put its section's title before each label that does not tell by itself what its value is."""
        counts = Counter(_key(field.label) for field in self.fields if not self.second_form_row)
        heads = []
        for field in self.fields:
            stem, label = units.split_unit(field.label)[0], field.label
            is_bare = all(map(_names_fuel_or_consumer, stem.split(BETWEEN_LABELS)))
            is_bare = is_bare and not re.search(r"cons|r ?o ?b|used|burn|receiv|bunkered|dens", plain_words(stem))
            if field.section and _key(field.section) != _key(label) and (is_bare or counts[_key(label)] > 1):
                label = _with_unit(f"{units.split_unit(field.section)[0]}{BETWEEN_LABELS}{label}", field.section)
            heads.append(label)
        return heads


def _read(sheet: Sheet, known: Mapping[str, bool]) -> _FormReader | None:
    """Return None for a sheet that is too large for a form."""
    readers = []
    for separator in sheet.separator if sheet.is_workbook else dict.fromkeys(sheet.separator + SEPARATORS):
        rows = [row for _, row in first_rows(replace(sheet, separator=separator), _MOST_ROWS + 1)]
        if len(rows) <= _MOST_ROWS and 1 < max(map(len, rows), default=0) <= _MOST_COLUMNS:
            readers.append((sum(len(row) > 1 for row in rows), separator, rows))
    if not readers:
        return None
    return _FormReader(max(readers, key=lambda reader: reader[0])[2], known)


def _as_sheet(sheet: Sheet, form: _FormReader) -> FormSheet:
    heads, text = form.heads(), io.StringIO()
    csv.writer(text, delimiter=sheet.separator).writerows([heads, [field.value for field in form.fields]])
    in_fields = {text for field in form.fields for text in (field.label, field.value)}
    sentences = []
    for number, row in enumerate(form.rows, start=1):
        for cell in row.values():
            inline = _INLINE.fullmatch(cell)
            if " " in cell and cell not in in_fields and not (inline and inline[2] in in_fields):
                sentences.append((number, cell))
    return FormSheet(
        sheet.file,
        heads,
        text.getvalue(),
        sheet.separator,
        sentences=tuple(sentences),
        code_page=sheet.code_page,
        is_workbook=sheet.is_workbook,
        exact=sheet.exact,
        is_hidden=sheet.is_hidden,
        tab=sheet.tab,
        below=frozenset(head for head, field in zip(heads, form.fields, strict=True) if field.is_below),
        label_rows=tuple(field.row for field in form.fields),
        second_form_row=form.second_form_row,
        stray_rows=tuple(dict.fromkeys(row for row, text in form.stray if re.search("[1-9]", text))),
    )


def flattened(sheet: Sheet, heads: Mapping[str, bool]) -> FormSheet | None:
    """Read a sheet as the form that has these heads. Each is True if its value stands under its label."""
    if isinstance(sheet, FormSheet):
        return sheet
    form = _read(sheet, heads)
    if form is None or len(form.fields) < 2:
        return None
    is_a_table = sum(_is_date(text) for _, text in form.stray) > 1
    return None if is_a_table else _as_sheet(sheet, form)


def form_in(sheet: Sheet) -> FormSheet | None:
    """Return the sheet as one header and one record if it is a form, and None if it is a table or neither."""
    form = _read(sheet, {})
    if form is None:
        return None
    filled = [field for field in form.fields if field.value]
    dated = Counter(_key(field.label) for field in filled if _is_date(field.value))
    if len(filled) < _FEWEST_FIELDS or not dated or max(dated.values()) > 1:
        return None
    if any(_is_date(text) for _, text in form.stray) or len(form.stray) * 4 > len(filled):
        return None
    rows_below = Counter(field.row for field in form.fields if field.is_below)
    if max(rows_below.values(), default=0) >= _TABLE_SHARE * len(form.fields):
        return None
    return _as_sheet(sheet, form)
