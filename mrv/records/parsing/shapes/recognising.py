"""Finds a sheet's shape from its heads and values. What a single head means is for the caller to say."""

import re
from collections.abc import Callable, Sequence
from operator import attrgetter

import pandas as pd

from mrv.errors import quoted
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.notation.dates import written_date
from mrv.records.parsing import ship_names
from mrv.records.parsing.forms import FormSheet, form_in
from mrv.records.parsing.layouts import first_rows
from mrv.records.parsing.mappings import Column
from mrv.records.parsing.shapes import targets
from mrv.records.parsing.shapes.form_heads import recognise_form
from mrv.records.parsing.shapes.fuel_heads import recognise_deliveries, recognise_fuel_rows
from mrv.records.parsing.shapes.shape import Evidence, Shape
from mrv.records.parsing.shapes.voyage_heads import recognise_voyages
from mrv.records.parsing.words import VOID, yes_or_no

__all__ = ["Shape", "form_in", "shape_of"]

_STATUS = re.compile(r"\b(status|state|approval|validity|validation)\b")
_UNFINISHED = re.compile(r"draft|pending|open|unsubmitted|not submitted|in progress|entwurf|test", re.IGNORECASE)
_MOST_MARKS = 12
_ROWS_COMPARED = 400


def shape_of(
    sheet: Sheet,
    cells: pd.DataFrame,
    fuels: Fuels,
    column_of: Callable[[str], Column | None],
    siblings: Sequence[Sheet] = (),
) -> Shape:
    """Return the keys of a mapping that the sheet's shape needs.

    `sheet` begins at its header, and `cells` are its texts by head. `column_of` gives the log's column for a head.
    `siblings` are the sheets that are mapped with it.
    """
    evidence, shape = Evidence(cells, fuels, column_of), Shape()
    _recognise_marks(evidence, shape)
    if isinstance(sheet, FormSheet):
        recognise_form(sheet, evidence, shape)
    else:
        recognise_fuel_rows(evidence, shape)
    recognise_deliveries(evidence, shape)
    if not isinstance(sheet, FormSheet):
        recognise_voyages(evidence, shape)
    _recognise_ships(sheet, evidence, shape, siblings)
    return shape


def _recognise_marks(evidence: Evidence, shape: Shape) -> None:
    """Find the columns that mark rows as void, by a word such as "Rejected" or by a yes under "Deleted"."""
    skip_rows = {}
    for head, words in evidence.words.items():
        texts = evidence.texts[head]
        if len(texts) > _MOST_MARKS:
            continue
        if VOID.fullmatch(words.removeprefix("is ")):
            marks = [text for text in texts if yes_or_no(text)]
        elif _STATUS.search(words):
            marks = list(filter(VOID.fullmatch, texts))
            for text in filter(_UNFINISHED.fullmatch, texts):
                advice = "We assume so. If not, add the word to skip_rows."
                shape.questions.append(f"Do the rows count whose {head} is {quoted(text)}? {advice}")
        else:
            continue
        if marks:
            skip_rows[head] = tuple(marks)
            shape.columns[head] = Column(column="")
    if skip_rows:
        shape.keys["skip_rows"] = skip_rows


def _recognise_ships(sheet: Sheet, evidence: Evidence, shape: Shape, siblings: Sequence[Sheet]) -> None:
    head = targets.ship_column(list(evidence.cells))
    if head and ship_names.may_name_ships(head, evidence.texts[head]):
        is_log = shape.is_log or any(evidence.target_of(other) == "Distance" for other in evidence.cells)
        has_numbers = evidence.mostly(head, re.compile(r"(IMO\W*)?\d{7}").fullmatch, 1)
        if has_numbers and "IMO" not in map(evidence.target_of, evidence.cells):
            shape.columns[head] = Column(column="IMO")
        elif is_log:
            shape.columns[head] = Column(column=targets.SHIP_NAME)
        return
    if "IMO" in map(evidence.target_of, evidence.cells) or _title(sheet):
        return
    for source, name_of in (("sheet_name", attrgetter("tab")), ("file_name", ship_names.file_stem)):
        if rival := _rival_ship(sheet, siblings, name_of):
            shape.keys["ship_in"] = source
            shape.questions.append(
                f"Are {quoted(name_of(sheet))} and {quoted(name_of(rival))} two ships? We assume so, because "
                "they have the same heads and report on the same days. If they are one ship, remove ship_in."
            )
            return


def _title(sheet: Sheet) -> bool:
    return any(ship_names.name_in_title(row) for _, row in first_rows(sheet, sheet.header_row - sheet.header_height))


def _rival_ship(sheet: Sheet, siblings: Sequence[Sheet], name_of: Callable[[Sheet], str]) -> Sheet | None:
    """Find a sheet that has the same heads and some of the same days, under what may be another ship's name."""
    name = _as_a_ship(name_of(sheet))
    if not name:
        return None
    heads, days = _heads_and_days(sheet, sheet.header_row)
    for other in siblings:
        if other.is_hidden or _as_a_ship(name_of(other)) in ("", name):
            continue
        other_heads, other_days = _heads_and_days(other, sheet.header_row)
        if other_heads == heads and len(days & other_days) > 1:
            return other
    return None


def _as_a_ship(name: str) -> str:
    if number := ship_names.imo_in(name):
        return str(number)
    return ship_names.without_content_words(name) if ship_names.may_be_a_name(name) else ""


def _heads_and_days(sheet: Sheet, header_row: int) -> tuple[list[str], set[tuple[int, ...]]]:
    rows = [row for _, row in first_rows(sheet, header_row + _ROWS_COMPARED)][header_row - 1 :] or [[]]
    days = set()
    for row in rows[1:]:
        for written in filter(None, map(written_date, row[:12])):
            if not written.is_serial:
                days.add(tuple(written.numbers))
    return rows[0], days
