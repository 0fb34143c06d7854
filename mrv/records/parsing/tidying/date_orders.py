"""Whether a sheet's dates have the day or the month first."""

import numpy as np
import pandas as pd

from mrv.arrays import Times
from mrv.records.notation.dates import WrittenDate, possible_orders, written_date
from mrv.records.parsing.tidying.draft import Work, recoded, setting
from mrv.records.schema import Table

_HOURS = "Time_Since_Previous_Report"


def date_columns(work: Work, table: Table) -> list[str]:
    return [name for name in dict.fromkeys((table.clock[0], *table.dates, *table.moments)) if name in work.cells]


def written_dates(work: Work, table: Table) -> dict[str, WrittenDate]:
    texts = {text for name in date_columns(work, table) for text in work.distinct(name)}
    return {text: written for text in sorted(texts) if (written := written_date(text))}


def date_order(work: Work, table: Table, written: dict[str, WrittenDate]) -> str:
    """Empty if it is in doubt, which is a fault."""
    unclear = {text: own for text, own in written.items() if not own.is_clear}
    orders = [work.mapping.dates] if work.mapping.dates else possible_orders(unclear.values())
    if len(orders) > 1 and _HOURS in work.cells:
        orders = [order for order in orders if _fits_the_hours(work, table, written, order)] or orders
    if len(orders) == 1:
        if unclear:
            work.reading.note(f"Dates such as {next(iter(unclear))} are read {orders[0].replace('_', ' ')}.", "dates")
        return orders[0]
    for name in date_columns(work, table):
        for text in (text for text in work.distinct(name) if text in unclear):
            if len(days := dict.fromkeys(filter(None, map(unclear[text].day, orders)))) > 1:
                readings = " or ".join(f"{day.day} {day:%B %Y}" for day in days)
                cause = f"may be {readings}, and no other row shows which. {setting('dates', *orders)}"
                work.refuse_column(name, text, cause)
                work.reading.spoilt |= {*date_columns(work, table), *table.clock}
                return ""
    return orders[0]


def _days(work: Work, name: str, written: dict[str, WrittenDate], order: str) -> Times:
    return recoded(work.cells[name], lambda text: written[text].day(order) if text in written else None, "M8[D]")


def _fits_the_hours(work: Work, table: Table, written: dict[str, WrittenDate], order: str) -> bool:
    """Whether each step from one day to another is as long as its row says, to within a day."""
    days = _days(work, table.clock[0], written, order)
    hours = pd.to_numeric(work.cells[_HOURS], errors="coerce").to_numpy(np.float64)
    rows = np.argsort(days, kind="stable")
    longest_h = pd.Series(hours[rows]).groupby(days[rows]).max()
    steps_h = np.diff(longest_h.index.to_numpy()) / np.timedelta64(1, "h")
    stated_h = longest_h.to_numpy()[1:]
    return bool(len(steps_h)) and bool(np.mean(steps_h <= stated_h + 24) > 0.8)


def refuse_turned_dates(work: Work, name: str, written: dict[str, WrittenDate], order: str) -> None:
    """A spreadsheet set to the other order makes dates of the days up to the 12th, turned, and leaves the rest text."""
    own = {text: written[text] for text in work.distinct(name) if text in written}
    clear = {text: one for text, one in own.items() if one.is_clear}
    if not clear or len(clear) == len(own) or any(one.numbers[2] > 12 for one in clear.values()):
        return
    turned = {text: WrittenDate((one.numbers[0], one.numbers[2], one.numbers[1])) for text, one in clear.items()}

    def wandering(dates: dict[str, WrittenDate]) -> int:
        days = _days(work, name, dates, order)
        return int(np.abs(np.diff(days[~np.isnat(days)]).astype(np.int64)).sum())

    if wandering(own | turned) < wandering(own):
        text = next(text for text in clear if turned[text].numbers != clear[text].numbers)
        cause = (
            "fits its neighbours only with day and month exchanged, as a spreadsheet does to the days up to the 12th."
        )
        work.refuse_column(name, text, f"{cause} Send the file as it was before that, or correct these dates.")
