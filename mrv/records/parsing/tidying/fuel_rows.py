"""A row for each fuel or consumer. The rows of one report become one record, which has the number of the first."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from functools import reduce

import pandas as pd

from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.records import schema
from mrv.records.fuels import Fuels
from mrv.records.log.columns import is_amount
from mrv.records.log.events import DEPARTURE, TOTAL, event_name, key
from mrv.records.notation.dates import written_date
from mrv.records.parsing.fuel_heads import fuel_head
from mrv.records.parsing.mappings import mapping_key
from mrv.records.parsing.parsed_sheet import rows_named
from mrv.records.parsing.rows import Cells
from mrv.records.parsing.shapes import targets
from mrv.records.parsing.shapes.targets import CONSUMER, FUEL
from mrv.records.parsing.tidying.draft import MappedColumn, SheetDraft, map_distinct
from mrv.records.parsing.tidying.figures import add_cells
from mrv.records.parsing.tidying.zones import ZONE_COLUMNS
from mrv.records.parsing.words import consumer_named

# The rows of one report have these cells in common.
_REPORT = (*schema.LOG.clock, *ZONE_COLUMNS, "Event", "Event_Id", "IMO", targets.SHIP_NAME)
_OF_A_CONSUMER = re.compile(r".+_Consumption", re.IGNORECASE)
_SUM = "-"  # A mapping has this for the fuel or the consumer of rows whose tonnes do not count.
_MOST_REPORTS_OF_A_DAY = 50
_ROUNDING_T = Decimal("0.051")


def has_fuel_rows(draft: SheetDraft) -> bool:
    return draft.parsed.table is schema.LOG and bool(_naming_columns(draft))


def _naming_columns(draft: SheetDraft) -> list[str]:
    return [name for name in (FUEL, CONSUMER) if name in draft.mapped]


def _is_total(text: str) -> bool:
    return len(text.split()) <= 3 and bool(TOTAL.fullmatch(text))


def fill_continued_rows(draft: SheetDraft) -> dict[int, int]:
    """Give a row with a fuel or a consumer the date, time and event that only the row above has.

    Return the first row of the report that each such row continues.
    """
    date_column = schema.LOG.clock[0]
    if not has_fuel_rows(draft) or date_column not in draft.cells:
        return {}
    naming = _naming_columns(draft)
    common = [name for name in _REPORT if name in draft.cells]
    rows = draft.cells.to_dict("index")
    first_rows: dict[int, int] = {}
    for number, row in rows.items():
        above = rows.get(number - 1)
        if above is None or not any(row[name] for name in naming):
            continue
        if any(row[name] not in ("", above[name]) for name in common):
            continue
        if any(_is_total(text) for name, text in row.items() if name not in naming):
            continue
        if written_date(above[date_column]) is None:
            row[date_column] = next(filter(_is_total, above.values()), "")  # The totals have a row for each fuel too.
        else:
            first_rows[number] = first_rows.get(number - 1, number - 1)
            row.update({name: row[name] or above[name] for name in (*common, *naming)})
    if rows:
        draft.cells = pd.DataFrame(list(rows.values()), draft.cells.index, dtype=object)
    return first_rows


@dataclass
class _Report:
    """The cells of one report's rows, by the column that they go to."""

    # Figures of different fuels or consumers add up. Each has its row, by the sheet's words for those.
    parts: dict[str, dict[tuple[str, ...], tuple[int, str]]] = field(default_factory=lambda: defaultdict(dict))
    others: dict[str, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))  # each text's first row
    unread: dict[str, str] = field(default_factory=dict)
    totals: list[tuple[int, str, str]] = field(default_factory=list)  # row, column of `cells`, and fuel
    words: set[tuple[str, ...]] = field(default_factory=set)  # the fuel and the consumer of each row


class _Joiner:
    def __init__(self, draft: SheetDraft, figures: Collection[str], fuels: Fuels) -> None:
        self.draft, self.figures, self.fuels = draft, figures, fuels
        self.naming = _naming_columns(draft)
        self.by_row = [name for name in draft.cells if self._is_of_its_row(name)]
        # Fuel that the mapping does not read is added up, so that the question about it has its whole sum.
        self.unread = [name for name in draft.cells if name not in (*draft.mapped, *figures) and fuel_head(name, fuels)]
        self.common = [name for name in draft.cells if name not in (*self.by_row, *self.naming, *self.unread)]
        self.codes = self._fuel_codes() if FUEL in self.naming else {}
        self.consumers = self._consumers() if CONSUMER in self.naming else {}

    def _is_of_its_row(self, name: str) -> bool:
        """Say whether a column's cells are about their row's fuel or consumer, and not about the whole report."""
        if name not in self.draft.mapped:
            return False
        if name in (targets.CONSUMPTION, targets.STOCK, targets.RECEIVED) and FUEL not in self.naming:
            cause = f"{name} needs a column that is mapped to {FUEL}. Or choose a column of ours that names the fuel."
            self.draft.parsed.refuse_column(self.draft.head(name), cause)
            return True
        if FUEL in self.naming and (_OF_A_CONSUMER.fullmatch(name) or name == targets.NOTE_NUMBER):
            return True
        if name in (targets.CONSUMPTION, targets.STOCK, targets.RECEIVED):
            return True
        return CONSUMER in self.naming and targets.is_burnt(name)

    def _fuel_codes(self) -> dict[str, str]:
        names = {key(text): ours for text, ours in self.draft.mapping.fuels.items()}
        codes = {}
        for text in self.draft.distinct(FUEL):
            name = names.get(key(text), _SUM if _is_total(text) else text)
            codes[text] = _SUM if name == _SUM else self.fuels.code(name) or ""
            if not codes[text] and self._has_tonnes(FUEL, text):
                advice = f'Give its fuel under fuels in {self.draft.mapping.title}, or "-" if it is none.'
                self.draft.refuse_column(FUEL, text, f"is not a known fuel. {advice}")
        return codes

    def _consumers(self) -> dict[str, str]:
        names = {key(text): ours for text, ours in self.draft.mapping.consumers.items()}
        consumers = {}
        for text in self.draft.distinct(CONSUMER):
            consumers[text] = names.get(key(text)) or (_SUM if _is_total(text) else consumer_named(text))
            if not consumers[text] and self._has_tonnes(CONSUMER, text):
                advice = f"Say under consumers in {self.draft.mapping.title} whether it is ME, AE, Boiler or another."
                self.draft.refuse_column(CONSUMER, text, f"is not a known consumer. {advice}")
        return consumers

    def _has_tonnes(self, naming_column: str, text: str) -> bool:
        cells = self.draft.cells
        return any(map(_says_something, cells.loc[cells[naming_column] == text, self.by_row].to_numpy().ravel()))

    def reports(self) -> dict[int, _Report]:
        """Gather the rows into reports, by the number of each one's first row."""
        naming_the_report = [name for name in _REPORT if name in self.draft.cells]
        by_time: dict[tuple[str, ...], list[_Report]] = defaultdict(list)
        reports = {}
        for number, row in self.draft.cells.to_dict("index").items():
            rivals = by_time[tuple(row[name].casefold() for name in naming_the_report)]
            # Rows with only a date may be several reports of that day.
            report = next((rival for rival in rivals if _is_timed(row) or self._fits(rival, row)), None)
            if report is None:
                report = reports[number] = _Report()
                rivals.append(report)
                del rivals[:-_MOST_REPORTS_OF_A_DAY]
            self._add(report, number, row)
        return reports

    def _fits(self, report: _Report, row: Cells) -> bool:
        """Say whether a report lacks this row's fuel and consumer, and agrees with its distance and hours."""
        if tuple(row[name] for name in self.naming) in report.words:
            return False
        for name in filter(is_amount, report.others):
            texts = filter(_says_something, report.others[name])
            if _says_something(row[name]) and not all(_are_equal(text, row[name]) for text in texts):
                return False
        return True

    def _add(self, report: _Report, number: int, row: Cells) -> None:
        report.words.add(tuple(row[name] for name in self.naming))
        for name in self.common:
            if row[name]:
                report.others[name].setdefault(row[name], number)
        for name in self.unread:
            report.unread[name] = add_cells(report.unread.get(name, ""), row[name])
        fuel_word, consumer_word = (row[name] if name in self.naming else "" for name in (FUEL, CONSUMER))
        code, consumer = self.codes.get(fuel_word, ""), self.consumers.get(consumer_word, "")
        for name in filter(row.get, self.by_row):
            fuel = name.partition("_")[2] if name.startswith(f"{targets.CONSUMPTION}_") else code
            is_burnt = targets.is_burnt(name) or bool(_OF_A_CONSUMER.fullmatch(name))
            if is_burnt and (consumer == _SUM or (fuel == _SUM and _is_total(fuel_word))):
                report.totals.append((number, name, fuel))
            elif fuel and fuel != _SUM:
                words = (key(fuel_word), key(consumer_word), name) if is_burnt else (key(fuel_word),)
                self._add_part(report, _column_for(name, fuel, consumer), words, number, name, row[name])
            elif FUEL in self.naming and not fuel_word and _says_something(row[name]):
                cause = "the cell is empty, and this row has tonnes. Name their fuel."
                self.draft.parsed.refuse_row(number, cause, self.draft.head(FUEL))

    def _add_part(
        self, report: _Report, column: str, words: tuple[str, ...], number: int, name: str, text: str
    ) -> None:
        first_row, first_text = report.parts[column].get(words, (number, ""))
        is_burnt = len(words) > 1
        if not first_text or (not _says_something(first_text) and _says_something(text)):
            report.parts[column][words] = number, text
        elif _says_something(text) and (is_burnt or not _are_equal(text, first_text)):
            cause = (
                f"{quoted(text)} is a second figure for this fuel in one report, after {quoted(first_text)} in row "
                f"{first_row}. Remove one, or leave it out with skip_rows. If both count, map the column that tells "
                "them apart to Consumer, Event or Time_UTC."
            )
            self.draft.parsed.refuse_row(number, cause, self.draft.head(name))

    def record(self, report: _Report) -> Cells:
        cells = {name: self._one_cell(name, texts) for name, texts in report.others.items()} | report.unread
        for column, parts in report.parts.items():
            texts = [text for _, text in parts.values()]
            if column.endswith("_BDN"):
                cells[column] = " + ".join(dict.fromkeys(texts))
            else:
                cells[column] = reduce(add_cells, texts, cells.get(column, ""))
        self._compare_totals(report)
        return cells

    def _one_cell(self, name: str, rows_by_text: dict[str, int]) -> str:
        """Return what the rows say of the whole report. They may repeat it, or have it once and else 0 or nothing."""
        first, *others = [text for text in rows_by_text if _says_something(text)] or list(rows_by_text)
        others = [text for text in others if not _are_equal(text, first)]
        if not others:
            return first
        if name not in self.figures and name not in schema.LOG.columns and not is_amount(name):
            return first if name in schema.OBSERVED else "; ".join([first, *others])
        cause = (
            f"{quoted(others[0])} differs from {quoted(first)} in row {rows_by_text[first]}, which is of the same "
            "report. Give it once, or the same on each row. If these are two reports, map their Event or Time_UTC."
        )
        self.draft.parsed.refuse_row(rows_by_text[others[0]], cause, self.draft.head(name))
        return first

    def _compare_totals(self, report: _Report) -> None:
        """Refuse a row of totals that has more than the other rows, because the rest would be lost with it."""
        for number, name, fuel in report.totals:
            parts_t = Decimal()
            for column, parts in report.parts.items():
                if targets.CONSUMPTION in column and (fuel == _SUM or column.endswith(f"_{fuel}")):
                    parts_t += sum(_number(text) or 0 for _, text in parts.values())
            text = self.draft.cells.at[number, name]
            if (_number(text) or 0) > parts_t * Decimal("1.01") + 2 * _ROUNDING_T:
                cause = (
                    f"{quoted(text)} is a total, but the other rows of this report have only {parts_t} t. "
                    "Add the rows that are missing, or correct the total."
                )
                self.draft.parsed.refuse_row(number, cause, self.draft.head(name))


def _is_timed(row: Cells) -> bool:
    date_column, time_column = schema.LOG.clock
    if row.get(time_column):
        return True
    written = written_date(row.get(date_column, ""))
    return bool(written and written.clock)


def _column_for(name: str, fuel: str, consumer: str) -> str:
    if name == targets.NOTE_NUMBER:
        return f"{fuel}_Received_BDN"
    if not targets.is_burnt(name):
        return targets.with_fuel(name, fuel)
    # The column of consumers may also say that a row's tonnes are a stock or a delivery.
    if consumer in ("", targets.CONSUMPTION, targets.STOCK, targets.RECEIVED):
        return targets.with_fuel(consumer or targets.CONSUMPTION, fuel)
    return f"{consumer}_Consumption_{fuel}"


def _number(text: str) -> Decimal | None:
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 100 else None


def _says_something(text: str) -> bool:
    return bool(text) and _number(text) != 0


def _are_equal(text: str, other: str) -> bool:
    number = _number(text)
    return mapping_key(text) == mapping_key(other) or (number is not None and number == _number(other))


def join_fuel_rows(draft: SheetDraft, as_saved: pd.DataFrame, figures: Collection[str], fuels: Fuels) -> None:
    """Make one record of each report's rows. The figures must be in the plain form, and in our units."""
    if draft.parsed.table is not schema.LOG:
        return
    joiner = _Joiner(draft, figures, fuels)
    if not joiner.naming:
        draft.cells = draft.cells.drop(columns=joiner.by_row)
        return
    whole_rows = pd.concat([draft.cells, as_saved.loc[draft.cells.index]], axis=1, ignore_index=True)
    draft.skip(whole_rows.duplicated(), "the same as an earlier row", warns=True)
    reports = joiner.reports()
    records = [joiner.record(report) for report in reports.values()]
    names = dict.fromkeys(
        [*joiner.common, *joiner.unread, *(column for report in reports.values() for column in report.parts)]
    )
    message = f"The {len(draft.cells)} rows are {len(records)} reports. Each has the number of its first row."
    draft.parsed.note(message, "fuel rows")
    if total_rows := sorted({number for report in reports.values() for number, _, _ in report.totals}):
        message = f"The fuel burnt in {rows_named(total_rows)} is not counted again: totals."
        draft.parsed.note(message, "fuel totals", catalogue.SKIPPED_ROWS)
    rows = [[record.get(name, "") for name in names] for record in records]
    draft.cells = pd.DataFrame(rows, pd.Index(list(reports), int), list(names), dtype=object)
    for name in filter(targets.is_received, names):
        draft.mapped.setdefault(name, MappedColumn(name, name))


def book_fuel_of_no_consumer(draft: SheetDraft, fuels: Fuels) -> None:
    """Give such fuel to the main engine, or to the auxiliary engines on a row with no distance."""
    names = [name for name in draft.cells if name.startswith("Consumption_") and fuels.code(name.partition("_")[2])]
    if not names or not any(map(targets.is_burnt, draft.mapped)):
        return
    nothing = pd.Series("", draft.cells.index, object)
    distances, events = draft.cells.get("Distance", nothing), draft.cells.get("Event", nothing)
    lies_still = map_distinct(distances, lambda text: _number(text) == 0, bool)
    lies_still |= (distances == "").to_numpy() & map_distinct(events, _is_departure, bool)
    for name in names:
        tonnes = draft.cells.pop(name)
        zeros = tonnes.where(tonnes == "", "0")
        for consumer, is_its_row in (("ME", ~lies_still), ("AE", lies_still)):
            column, share = f"{consumer}_{name}", tonnes.where(is_its_row, zeros)
            draft.put(column, list(map(add_cells, draft.cells.get(column, nothing), share)))
    message = "Fuel with no consumer counts as the main engine's, or as the generators' where the ship lay still."
    if any(fuels[fuels.code(name.partition("_")[2]) or ""].form == "methane" for name in names):
        message += " The methane that slips depends on the engine, so give the fuel by consumer if you can."
        draft.parsed.note(message, "consumer", catalogue.READING_ASSUMED, warns=True)
    else:
        draft.parsed.note(message, "consumer")


def _is_departure(event: str) -> bool:
    return not TOTAL.fullmatch(event) and key(event_name(event)) == DEPARTURE
