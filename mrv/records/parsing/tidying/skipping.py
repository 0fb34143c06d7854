"""Rows that are no records of this ship. Each kind is named in a note; any row in doubt stays, and is refused."""

import re
from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from mrv.errors import Fault, quoted
from mrv.findings import catalogue
from mrv.records import schema, units
from mrv.records.log.events import ARRIVAL, DEPARTURE, TOTAL, key
from mrv.records.notation.cells import has_its_check_digit
from mrv.records.notation.clock_times import written_time
from mrv.records.notation.dates import written_date
from mrv.records.notation.numbers import as_ascii
from mrv.records.parsing.heads import head_key
from mrv.records.parsing.layouts import first_rows
from mrv.records.parsing.reader import Reading, rows_named
from mrv.records.parsing.tidying.draft import Work, recoded
from mrv.records.parsing.tidying.figures import NOT_REPORTED
from mrv.records.schema import Table

_FIGURE = re.compile(r"[-+]?[.,]?\d[\d.,' ]*(e[-+]?\d+)?", re.IGNORECASE)
_NOTHING = re.compile(r"0+([.,]0*)?|nil", re.IGNORECASE)
_RULES = "-–—=_ "  # a cell of only these is drawn, not written
_ROWS_JUDGED = 10_000  # a sheet with more undated rows has another trouble than totals


def skip_titles(reading: Reading) -> None:
    sheet, titles = reading.sheet, []
    for number, (_, row) in zip(range(1, sheet.header_row - sheet.header_height + 1), sheet.rows(), strict=False):
        filled = [cell.strip() for cell in row if cell.strip()]
        if len(filled) * 2 > max(len(sheet.header), 6) and any(map(written_date, filled)):
            cause = f"this looks like a record, but the header is in row {sheet.header_row}. Put the header first."
            if sum(bool(_FIGURE.fullmatch(cell)) for cell in filled) > 1:
                reading.faults.append(Fault(sheet.file, cause, number))
        titles += [number] * bool(filled)
    if titles:
        reading.note(f"Skipped {rows_named(titles)}: above the header.", "titles", catalogue.SKIPPED_ROWS)


def skip_repeated_headers(work: Work, header: list[str]) -> None:
    """While the columns are still the sheet's own, and in its order."""
    if work.reading.sheet.stacks:
        _skip_repeated_stacks(work)
    cells, keys = work.cells, list(map(head_key, header))
    first = next((at for at, own in enumerate(keys) if own), 0)
    heads = [
        text for text in cells.iloc[:, first].unique() if text and not text[0].isdigit() and head_key(text) in keys
    ]
    repeats, known = [], set(keys) - {""}
    for number, *row in cells[cells.iloc[:, first].isin(heads)][:_ROWS_JUDGED].itertuples(name=None):
        if (own := list(map(head_key, row))) == keys:
            repeats.append(number)
        elif len(known.intersection(own)) > max(len(known) / 2, 1):
            cause = "another header begins here, with other columns. Give each table a sheet or file of its own."
            work.reading.faults.append(Fault(work.reading.sheet.file, cause, number))
            work.cells = work.cells.loc[: number - 1]
            break
    work.skip(work.cells.index.isin(repeats), "the header again")


def _skip_repeated_stacks(work: Work) -> None:
    sheet, width = work.reading.sheet, len(work.cells.columns)
    is_repeat = np.zeros(len(work.cells), bool)
    for _, row in first_rows(sheet, sheet.header_row)[-sheet.header_height :]:
        is_repeat |= (work.cells.to_numpy() == np.array([*row, *[""] * width][:width], object)).all(axis=1)
    work.skip(is_repeat, "the header again")


def skip_rows_of_other_tables(work: Work, table: Table, own_columns: list[str]) -> None:
    """In a sheet of several tables, a row belongs to this one only if it has something in this table's own columns."""
    own_columns = [name for name in own_columns if name not in (*table.clock, "IMO")]
    required = {name for need in table.required for name in need.split("|")} - {"Fuel_Type"}
    names = [name for name in own_columns if table is not schema.LOG and work.target(name) in required] or own_columns
    if not names:
        return
    # A day with no delivery often has 0 or "nil". A tank that is sounded at 0 has been read.
    may_be_zero = table in (schema.BUNKERS, schema.ELECTRICITY)

    def says_something(text: str) -> bool:
        return text.lower() not in ("", *NOT_REPORTED) and not (may_be_zero and _NOTHING.fullmatch(text))

    work.cells = work.cells[np.any([recoded(work.cells[name], says_something, bool) for name in names], axis=0)]


def skip_other_rows(work: Work, table: Table, figures: Collection[str]) -> None:
    """Totals, units and remarks."""
    cells, day = work.cells, table.clock[0]
    if day not in cells:
        return
    undated = recoded(cells[day], lambda text: written_date(text) is None, bool)
    labelled = recoded(cells["Event"], lambda text: bool(TOTAL.fullmatch(text)), bool) if "Event" in cells else False
    kinds: dict[str, list[int]] = {}
    for number, *texts in cells[undated | labelled][:_ROWS_JUDGED].itertuples(name=None):
        row = {name: text for name, text in zip(cells, texts, strict=True) if text.strip(_RULES) and name != "IMO"}
        label = cells.IMO[number] if "IMO" in cells and not _FIGURE.fullmatch(cells.IMO[number]) else ""
        label = label.strip(_RULES)
        if kind := _kind(work, table, {"IMO": label, **row} if label else row, figures, number):
            kinds.setdefault(kind, []).append(number)
    for kind, numbers in kinds.items():
        work.skip(work.cells.index.isin(numbers), kind)


def _kind(work: Work, table: Table, row: dict[str, str], figures: Collection[str], number: int) -> str:
    numbers = [text for name, text in row.items() if name in figures and _FIGURE.fullmatch(as_ascii(text))]
    names = [name for name in table.filled if name in table.texts]
    is_named = bool(names) and all(name in row and not TOTAL.fullmatch(row[name]) for name in names)
    is_call = key(row.get("Event", "")) in (ARRIVAL, DEPARTURE)
    is_dated = written_date(row.get(table.clock[0], "")) is not None
    is_timed = len(table.clock) > 1 and written_time(row.get(table.clock[1], "")) is not None
    # A remark such as "Average speed low" is no label.
    short = [] if is_timed else [text for text in row.values() if len(text.split()) <= 2]
    labels = [*list(row.values())[:1], row.get("Event", ""), *short]
    if any(map(TOTAL.fullmatch, labels)) and not (is_named or is_call or (is_dated and is_timed)):
        return "totals"
    if is_dated or is_timed or is_call:
        return ""
    if (
        not numbers
        and number <= work.reading.sheet.header_row + 2
        and _are_units(work, row, figures, number, units.unit_of)
    ):
        return "units"
    words = [text for text in row.values() if not _FIGURE.fullmatch(as_ascii(text))]
    # A date that we cannot read is no remark.
    has_digits = re.match(r"\W*\d", row.get(table.clock[0], ""))
    if not any(re.search("[1-9]", text) for text in numbers) and len(words) <= 2 and not is_named and not has_digits:
        return "no date and no figure"
    return ""


def _are_units(
    work: Work, row: dict[str, str], figures: Collection[str], number: int, unit_of: Callable[[str], str]
) -> bool:
    named = {name: unit for name in figures if (unit := units.unit_named(row.get(name, "")))}
    for name in (name for name in figures if named and row.get(name, "").strip(_RULES)):
        mapped = work.sources[name][1].unit if name in work.sources else ""
        if (ours := mapped or unit_of(work.target(name))) in ("", named.get(name)):
            continue
        if name in named:
            cause = f"{quoted(row[name])} is not {ours}, in which this column is read. Give its unit in a mapping."
            work.reading.refuse_column(work.head(name), cause, number)
        elif not mapped:
            message = (
                f"{quoted(row[name])} under {work.head(name)} is no unit that we know. The column is read in {ours}."
            )
            work.warn_of_guess(name, message, f"unit of {name}")
    return bool(named)


def skip_tank_remarks(work: Work, unit_of: Callable[[str], str]) -> None:
    """The rows of a tank's table that have no figure at all."""
    has_figure = np.any(
        [recoded(work.cells[name], lambda text: bool(_FIGURE.fullmatch(as_ascii(text))), bool) for name in work.cells],
        axis=0,
    )
    for number, row in work.cells[~has_figure][:_ROWS_JUDGED].iterrows():
        _are_units(work, dict(row), list(work.cells), number, unit_of)
    work.skip(~has_figure, "no figure")


def skip_sums(work: Work, table: Table, figures: Collection[str]) -> None:
    """A last row with no date and no label, whose figures are the sums of their columns."""
    cells = work.cells
    if len(cells) < 3 or any(cells[name].iloc[-1] for name in cells if name in table.columns and name not in figures):
        return
    values = cells[[name for name in figures if cells[name].iloc[-1]]].apply(pd.to_numeric, errors="coerce")
    if values.size and np.allclose(values.iloc[-1], values.iloc[:-1].sum(), rtol=1e-3, atol=0.05):
        work.skip(cells.index == cells.index[-1], "totals")


def imo_number(text: str) -> str:
    match = re.fullmatch(r"(?:IMO\W*)?(\d)[., ']?(\d{3})[., ']?(\d{3})(?:[.,]0+)?", as_ascii(text), re.IGNORECASE)
    return "".join(match.groups()) if match else text


def skip_other_ships(work: Work, imo: int, *, among_ships: bool) -> None:
    """In a file of several ships. A number that is there once, and whose check digit is wrong, is a slip and stays."""
    if "IMO" not in work.cells:
        if among_ships and len(work.cells):
            cause = "these files are of several ships, so each row needs this column. Send this one for its ship alone."
            work.reading.refuse_column("IMO", cause)
        return
    counts = work.cells.IMO[work.cells.IMO.str.fullmatch(r"\d{7}", flags=re.ASCII)].value_counts()
    others = [own for own, rows in counts.items() if own != str(imo) and (rows > 1 or has_its_check_digit(int(own)))]
    if among_ships or (others and len(counts) > 1):
        work.refuse("IMO", work.cells.IMO == "", "there are several ships here, so each row needs its IMO number.")
        named = ", ".join(sorted(others)[:5]) + " and more" * (len(others) > 5)
        # One row alone may be ours, mistyped.
        is_stray = not among_ships and any(counts[own] == 1 for own in others)
        work.skip(work.cells.IMO.isin(others), f"of other ships (IMO {named})", warns=is_stray)
