"""Whether a sheet's dates have the day or the month first."""

import numpy as np
import pandas as pd

from mrv.arrays import Times
from mrv.records.notation.dates import WrittenDate, possible_orders, written_date
from mrv.records.parsing.tidying.draft import SheetDraft, advice_to_set, map_distinct
from mrv.records.schema import Table

_HOURS = "Time_Since_Previous_Report"


def date_columns(draft: SheetDraft, table: Table) -> list[str]:
    return [name for name in dict.fromkeys((table.clock[0], *table.dates, *table.moments)) if name in draft.cells]


def written_dates(draft: SheetDraft, table: Table) -> dict[str, WrittenDate]:
    """Read the cells of all the columns of dates, and leave out those that are no dates."""
    texts: set[str] = set()
    for name in date_columns(draft, table):
        texts.update(draft.distinct(name))
    dates = {}
    for text in sorted(texts):
        if written := written_date(text):
            dates[text] = written
    return dates


def date_order(draft: SheetDraft, table: Table, dates: dict[str, WrittenDate]) -> str:
    """Return the order of day, month and year. If that is in doubt, add a fault and return ""."""
    unclear = {text: written for text, written in dates.items() if not written.is_clear}
    orders = [draft.mapping.dates] if draft.mapping.dates else possible_orders(unclear.values())
    if len(orders) > 1 and _HOURS in draft.cells:
        orders = [order for order in orders if _fits_the_hours(draft, table, dates, order)] or orders
    if len(orders) == 1:
        if unclear:
            draft.parsed.note(f"Dates such as {next(iter(unclear))} are read {orders[0].replace('_', ' ')}.", "dates")
        return orders[0]
    for name in date_columns(draft, table):
        for text in draft.distinct(name):
            if text not in unclear:
                continue
            days = dict.fromkeys(filter(None, map(unclear[text].day, orders)))
            if len(days) > 1:
                choices = " or ".join(f"{day.day} {day:%B %Y}" for day in days)
                cause = f"may be {choices}, and no other row shows which. {advice_to_set('dates', *orders)}"
                draft.refuse_column(name, text, cause)
                draft.parsed.spoilt |= {*date_columns(draft, table), *table.clock}
                return ""
    return orders[0]


def _days(column: pd.Series, dates: dict[str, WrittenDate], order: str) -> Times:
    return map_distinct(column, lambda text: dates[text].day(order) if text in dates else None, "M8[D]")


def _fits_the_hours(draft: SheetDraft, table: Table, dates: dict[str, WrittenDate], order: str) -> bool:
    """Say whether most steps from one day to another are as long as their rows say, to within a day."""
    days = _days(draft.cells[table.clock[0]], dates, order)
    hours = pd.to_numeric(draft.cells[_HOURS], errors="coerce").to_numpy(np.float64)
    rows = np.argsort(days, kind="stable")
    longest_h = pd.Series(hours[rows]).groupby(days[rows]).max()
    steps_h = np.diff(longest_h.index.to_numpy()) / np.timedelta64(1, "h")
    stated_h = longest_h.to_numpy()[1:]
    return bool(len(steps_h)) and bool(np.mean(steps_h <= stated_h + 24) > 0.8)


def refuse_exchanged_dates(draft: SheetDraft, name: str, dates: dict[str, WrittenDate], order: str) -> None:
    """Refuse a column that was opened in a spreadsheet set to the other order.

    That makes dates of the days up to the 12th, with day and month exchanged, and leaves the other days as text.
    """
    in_column = {text: dates[text] for text in draft.distinct(name) if text in dates}
    clear = {text: written for text, written in in_column.items() if written.is_clear}
    if not clear or len(clear) == len(in_column):
        return
    exchanged = {}
    for text, written in clear.items():
        year, month, day = written.numbers
        if day > 12:
            return
        exchanged[text] = WrittenDate((year, day, month))
    column = draft.cells[name]
    if _days_back_and_forth(column, in_column | exchanged, order) < _days_back_and_forth(column, in_column, order):
        example = next(text for text in clear if exchanged[text].numbers != clear[text].numbers)
        cause = (
            "fits its neighbours only with day and month exchanged, as a spreadsheet does to the days up to the 12th. "
            "Send the file as it was before that, or correct these dates."
        )
        draft.refuse_column(name, example, cause)


def _days_back_and_forth(column: pd.Series, dates: dict[str, WrittenDate], order: str) -> int:
    """Add up the steps from each row's date to the next one's. The sum is least where the rows are in order."""
    days = _days(column, dates, order)
    return int(np.abs(np.diff(days[~np.isnat(days)]).astype(np.int64)).sum())
