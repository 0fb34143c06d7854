"""A yard's pages of volumes and of corrections for trim and list, joined into one table in the plain form."""

import csv
import io
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrv.errors import Fault, InputError, quoted
from mrv.records import units
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.formats.loading import read_sheets
from mrv.records.formats.sheets import Sheet
from mrv.records.parsing import booklet_pages as heads
from mrv.records.parsing.booklet_pages import Page, PageColumn
from mrv.records.parsing.mappings import Column, Mapping
from mrv.records.parsing.placeholders import is_placeholder
from mrv.records.parsing.tables import Parser
from mrv.records.parsing.tidying.steps import tidy_tank_table
from mrv.records.settings.ship import Tank

_SIDES = {"trim": ("stern", "head"), "list": ("starboard", "port")}
_VOLUME = re.compile(r"(net |gross |total )?(vol|volume|capacity)")
_REMARKS = re.compile(r"(remark|note|comment)s?", re.IGNORECASE)


class Meaning(NamedTuple):
    """What a column of a page holds."""

    kind: str  # "trim", "list", or "" for the volume on an even keel
    size: float = 0.0
    side: str = ""
    unit: str = "m3"
    is_correction: bool = False
    is_subtracted: bool = False


class Key(NamedTuple):
    kind: str  # as in the plain form, or "trim_m3" for a volume to add
    size: float  # in the tank's own sign


def joined_pages(sheet: Sheet, pages: list[Page], tank: Tank, mapping: Mapping) -> str:
    """Return the table as CSV, with the signs that the tank's settings give. Raise InputError."""
    columns: list[tuple[Page, PageColumn, Meaning, pd.Series]] = []
    for before, page in zip([None, *pages], pages, strict=False):
        if page.gauge != pages[0].gauge:
            raise _error(sheet, page, "some pages are by sounding and some by ullage. Give all of them by one.")
        earlier = {column.head: meaning for other, column, meaning, _ in columns if other is before}
        meanings = {}
        for column in page.columns:
            # A page that only repeats the heads continues the page before.
            if len(column.words) == 1 and column.head in earlier:
                meanings[column] = earlier[column.head]
            elif not heads.is_hydrostatic(column.head) and not _REMARKS.fullmatch(column.head):
                meanings[column] = _meaning(sheet, page, column)
        figures = _figures(sheet, page, meanings, mapping)
        columns += [(page, column, meaning, figures[column]) for column, meaning in meanings.items()]
    _refuse_rules_of_no_page(sheet, pages, [column for _, column, meaning, _ in columns if meaning.is_subtracted])
    for kind in _SIDES:
        _require_signs(sheet, tank, kind, [(page, column, meaning) for page, column, meaning, _ in columns])
    by_key: dict[Key, pd.Series] = {}
    for page, column, meaning, values in columns:
        key = _key(meaning, tank)
        if key in by_key:
            values = pd.concat([by_key[key], values])
            if (values.groupby(level=0).nunique() > 1).any():
                cause = "another column has other figures for the same readings. Keep only this tank's pages."
                raise _error(sheet, page, cause, column.head)
        by_key[key] = values.groupby(level=0).first()
    _refuse_unsigned_corrections(sheet, by_key)
    return _as_csv(sheet, pages[0].gauge, by_key)


def _error(sheet: Sheet, page: Page, cause: str, head: str = "") -> InputError:
    return InputError([Fault(sheet.file, cause, page.header_row, head)])


def _meaning(sheet: Sheet, page: Page, column: PageColumn) -> Meaning:
    size, unit = heads.size_in(column.head), heads.unit_of_figures(column)
    if size is None:
        words, unit_in_head = units.in_words(column.head)
        if _VOLUME.fullmatch(words) and (unit_in_head or unit) in units.VOLUMES:
            return Meaning("", unit=unit_in_head or unit)
        cause = 'this head is not a trim, a list or "Volume (m3)". Rename or remove it.'
        raise _error(sheet, page, cause, column.head)
    kind = heads.kind_of(column)
    if not kind:
        cause = 'nothing says whether this is a trim or a list. Put a title over it, such as "Trim correction (cm)".'
        raise _error(sheet, page, cause, column.head)
    is_correction = heads.is_correction(column)
    if kind == "trim" and unit in ("", *units.VOLUMES) and _has_volumes_on_even_keel(page, column):
        is_correction = False  # Yards also give the title "Trim correction" to volumes that are corrected for trim.
    if not unit and (is_correction or kind == "list"):
        cause = (
            "nothing says whether these figures correct the reading or the volume. "
            f'Put "{kind.title()} correction (cm)" or "{kind.title()} correction (m3)" over them.'
        )
        raise _error(sheet, page, cause, column.head)
    if not is_correction and kind == "trim" and unit not in units.VOLUMES:
        unit = "m3"  # Figures that are no volumes are refused when the table is parsed.
    title = next((words for words in column.words if heads.SUBTRACTED.search(words)), "")
    is_subtracted = heads.kind_of(PageColumn(0, (title,))) == kind and not re.search(r"\badd", title, re.IGNORECASE)
    return Meaning(kind, size, heads.side_of(column, kind), unit, is_correction or kind == "list", is_subtracted)


def _has_volumes_on_even_keel(page: Page, column: PageColumn) -> bool:
    """Say whether the column for no trim, under the same title, has figures. A correction would be 0 there."""
    for other in page.columns:
        if heads.size_in(other.head) == 0 and other.words[1:] == column.words[1:] and heads.kind_of(other) == "trim":
            return any(re.search("[1-9]", row[other.position]) for row in page.rows[-1:] + page.rows[:1])
    return False


def _figures(
    sheet: Sheet, page: Page, meanings: dict[PageColumn, Meaning], mapping: Mapping
) -> dict[PageColumn, pd.Series]:
    """Read a page's columns in cm or m³, by the reading in cm."""
    if page.gauge_unit not in ("cm", *units.FACTORS["cm"]):
        word = page.gauge.removesuffix("_cm")
        raise _error(sheet, page, f'the readings have no unit. Head their column "{word} (cm)" or "{word} (m)".')
    names, settings = {}, {page.gauge: Column(column=page.gauge, unit=page.gauge_unit)}
    for column, meaning in meanings.items():
        names[column] = f"column {column.position + 1}"
        ours = "m3" if meaning.unit in units.VOLUMES else "cm"
        settings[names[column]] = Column(column=f"{column.position + 1}_{ours}", unit=meaning.unit)
    text = io.StringIO()
    positions = [page.gauge_position, *(column.position for column in meanings)]
    rows = [[row[position] for position in positions] for row in page.rows]
    csv.writer(text, delimiter=page.separator).writerows([list(settings), *rows])
    block = replace(sheet, header=list(settings), text=text.getvalue(), separator=page.separator, merges=(), stacks=())
    block = replace(block, start=0, header_row=1)
    try:
        plain = tidy_tank_table(block, mapping.model_copy(update={"columns": settings}), str)
        cells = read_sheets(plain.encode(), "table.csv")[0]
        parser = Parser(sheet.file, cells.numeric_cells)
        gauge_cm = parser.numbers(page.gauge, required=True)
        values = {column: parser.numbers(settings[name].column) for column, name in names.items()}
        if parser.faults:
            raise InputError(parser.faults)
    except InputError as error:
        sheet_heads = {name: column.head for column, name in names.items()}
        sheet_heads |= {settings[name].column: column.head for column, name in names.items()}
        raise InputError(
            replace(
                fault, row=(fault.row or 2) + page.first_row - 2, column=sheet_heads.get(fault.column, fault.column)
            )
            for fault in error.faults
        ) from None
    if len(set(gauge_cm)) < len(gauge_cm):
        raise _error(sheet, page, "a reading is there twice on this page. Remove one.", page.gauge)
    figures = {}
    for column, numbers in values.items():
        sign = -1 if meanings[column].is_subtracted else 1
        figures[column] = pd.Series(np.where(is_placeholder("Volume_m3", numbers), np.nan, sign * numbers), gauge_cm)
    return figures


def _refuse_rules_of_no_page(sheet: Sheet, pages: list[Page], subtracted: list[PageColumn]) -> None:
    """Refuse a note on subtracting, unless it is the title of the figures that it is about."""
    titles = {words for column in subtracted for words in column.words}
    for number, (_, row) in enumerate(replace(sheet, separator=pages[0].separator).rows(), start=1):
        for text in map(str.strip, row):
            if heads.SUBTRACTED.search(text) and text not in titles:
                cause = (
                    f"{quoted(text)} leaves open which corrections are subtracted. Give each the sign with which it "
                    'is added and remove this note, or put a title such as "Trim correction (cm), subtract" over them.'
                )
                raise InputError([Fault(sheet.file, cause, number)])


def _require_signs(sheet: Sheet, tank: Tank, kind: str, columns: list[tuple[Page, PageColumn, Meaning]]) -> None:
    """Require that the heads name their sides, or that the tank's settings say which side is positive."""
    tilted = [(page, column, meaning) for page, column, meaning in columns if meaning.kind == kind and meaning.size]
    for page, column, meaning in tilted:
        on_page = [other for other_page, _, other in tilted if other_page is page]
        signs = {other.size > 0 for other in on_page if other.side == meaning.side}
        if any(other.side for other in on_page) and (not meaning.side or len(signs) > 1):
            cause = f"it is not clear which side this {kind} is to. Name the side in each head, or in none."
            raise _error(sheet, page, cause, column.head)
        if not meaning.side and f"{kind}_positive" not in tank.model_fields_set:
            choices = " or ".join(f'{kind}_positive = "{side}"' for side in _SIDES[kind])
            cause = f"yards differ in the sign of {kind}. Set {choices} for tank {quoted(tank.id)} in {SHIP_FILE}."
            raise _error(sheet, page, cause, column.head)


def _key(meaning: Meaning, tank: Tank) -> Key:
    size = meaning.size
    if meaning.side:
        size = abs(size) if meaning.side in (tank.trim_positive, tank.list_positive) else -abs(size)
    if meaning.unit not in units.VOLUMES:
        return Key(f"{meaning.kind}_cm", size + 0.0)
    return Key("trim_m3" if meaning.kind == "trim" and meaning.is_correction else meaning.kind, size + 0.0)


def _refuse_unsigned_corrections(sheet: Sheet, by_key: dict[Key, pd.Series]) -> None:
    """Refuse corrections that have one sign to both sides, because the level at a pipe cannot move so."""
    for kind in ("trim_cm", "trim_m3", "list_cm", "list"):
        columns = {key.size: values for key, values in by_key.items() if key.kind == kind and key.size}
        if columns and min(columns) < 0 < max(columns):
            medians = [columns[size].median() for size in (min(columns), max(columns))]
            if medians[0] * medians[1] > 0 and all(columns[size].min() >= 0 for size in columns):
                cause = (
                    f"the corrections for {kind[:4]} are positive to both sides, so their signs are missing. "
                    "Give each the sign with which it is added."
                )
                raise InputError([Fault(sheet.file, cause)])


def _as_csv(sheet: Sheet, gauge: str, by_key: dict[Key, pd.Series]) -> str:
    """Write each column at the readings of all pages. Between its own rows, a column is interpolated as ever."""
    gauge_cm = np.unique(np.concatenate([np.empty(0), *(values.index for values in by_key.values())]))
    table = {key: np.interp(gauge_cm, values.index, values, np.nan, np.nan) for key, values in by_key.items()}
    if not any(key.kind in ("", "trim") for key in table):
        cause = 'these are only corrections, and not volumes. Add the page of volumes, with the head "Volume (m3)".'
        raise InputError([Fault(sheet.file, cause)])
    to_add_m3 = {key.size: table.pop(key) for key in list(table) if key.kind == "trim_m3"}
    if to_add_m3:
        even_keel_m3 = table.pop(Key("", 0.0), None)
        if even_keel_m3 is None or np.nan_to_num(to_add_m3.get(0.0, 0.0)).any():
            cause = "corrections in m³ for trim need one column of volumes on an even keel, where they are 0."
            raise InputError([Fault(sheet.file, cause)])
        for size, correction_m3 in (to_add_m3 | {0.0: np.zeros(len(gauge_cm))}).items():
            table[Key("trim", size)] = np.maximum(even_keel_m3 + correction_m3, 0)
    elif Key("", 0.0) in table and any(key.kind == "trim" for key in table):
        table.setdefault(Key("trim", 0.0), table.pop(Key("", 0.0)))
    named = {f"{key.kind} {key.size:g}" if key.kind else "Volume_m3": values for key, values in table.items()}
    return str(pd.DataFrame({gauge: gauge_cm} | named).to_csv(index=False, float_format="%.12g"))
