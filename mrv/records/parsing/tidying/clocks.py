"""A sheet's columns of dates and times, into UTC."""

from datetime import date
from itertools import count, islice

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times
from mrv.findings import catalogue
from mrv.records import schema
from mrv.records.notation.clock_times import (
    DAY_S,
    ClockTime,
    clock_text,
    column_times,
    utc_offset,
    written_time,
    zone_named,
)
from mrv.records.notation.dates import WrittenDate, written_date
from mrv.records.parsing.reader import rows_named
from mrv.records.parsing.tidying.date_orders import date_columns, date_order, refuse_turned_dates
from mrv.records.parsing.tidying.draft import Work, recoded
from mrv.records.schema import Table
from mrv.times import FIRST_YEAR, LAST_YEAR, TIME

UTC_OFFSET = "UTC_Offset"  # a mapping's name for the column with each row's hours ahead of UTC


def tidy_clocks(work: Work, table: Table, written: dict[str, WrittenDate]) -> None:
    """`written` may have more dates than the rows that are left: those of other ships."""
    order = date_order(work, table, written)
    if any(own.is_serial for own in written.values()):
        work.reading.note("Numbers among the dates are read as Excel's count of days from 1900.", "serial dates")
    for name in date_columns(work, table) if order else ():
        refuse_turned_dates(work, name, written, order)
        days = {text: day for text, own in written.items() if (day := own.day(order))}
        unfit = [text for text in work.distinct(name) if text in written and text not in days]
        how = "" if all(written[text].is_clear for text in unfit) else f", read {order.replace('_', ' ')}"
        work.refuse(name, work.cells[name].isin(unfit), f"is not a day of the calendar{how}.")
        if name in table.moments or (name == table.clock[0] and len(table.clock) > 1):
            _tidy_moments(work, table, name, days, {text: own.clock for text, own in written.items() if own.clock})
        else:
            work.replace(name, {text: day.isoformat() for text, day in days.items()})
    work.cells = work.cells.drop(columns=UTC_OFFSET, errors="ignore")


def _parts(column: pd.Series, times: dict[str, ClockTime]) -> tuple[Array, Array]:
    """The seconds since midnight and those ahead of UTC; NaN where there are none."""
    offsets = {text: offset.total_seconds() for text, (_, offset) in times.items() if offset is not None}
    since_s = recoded(column, lambda text: times[text][0] if text in times else np.nan, np.float64)
    return since_s, recoded(column, lambda text: offsets.get(text, np.nan), np.float64)


def _tidy_moments(work: Work, table: Table, name: str, days: dict[str, date], clocks: dict[str, str]) -> None:
    clock = "" if name in table.moments else table.clock[1]
    by_clock = {text: written_time(text) for text in set(clocks.values())}
    times = {text: time for text, own in clocks.items() if (time := by_clock[own])}
    days = {text: day for text, day in days.items() if (text in times or text not in clocks) and _is_in_range(day)}
    day = recoded(work.cells[name], days.get, "M8[D]").astype(TIME)
    since_s, ahead_s = _parts(work.cells[name], times)
    if clock in work.cells and work.distinct(clock):
        since_s, ahead_s = _with_time_column(work, name, clock, since_s, ahead_s)
    elif not clock or np.nansum(since_s) or np.nansum(ahead_s):
        if np.nansum(since_s) and len(bare := work.cells.index[np.isnan(since_s) & ~np.isnat(day)]):
            message = f"{work.head(name)} has no time of day in {rows_named(bare.tolist())}, and is read as 00:00."
            if work.mapping.time_of_day:
                work.reading.note(message, f"midnight in {name}", catalogue.READING_ASSUMED, warns=True)
            else:
                work.reading.note(message, f"midnight in {name}")
        since_s = np.nan_to_num(since_s)  # a spreadsheet shows no time at midnight
    elif work.mapping.time_of_day:
        since_s = np.full(len(day), (written_time(work.mapping.time_of_day) or (0,))[0], np.float64)
    elif table is schema.LOG and not _may_have_times_elsewhere(work, table):
        day, since_s = _shared_days(work, day)
        ahead_s = np.zeros(len(day))
    else:
        since_s = np.full(len(day), np.nan)
    timed = ~np.isnan(since_s) & ~np.isnat(day)
    local = day + np.where(timed, since_s, 0).astype("m8[s]")
    ahead_s = _offsets(work, clock if clock in work.cells else name, local, timed, ahead_s)
    moved = timed & (ahead_s != 0)
    utc = local - np.where(moved, ahead_s, 0).astype("m8[s]")
    day = np.where(moved, utc.astype("M8[D]").astype(TIME), day)
    since_s = np.where(moved, (utc - day) / np.timedelta64(1, "s"), since_s)
    day_texts = np.where(np.isnat(day), work.cells[name], recoded(pd.Series(day.astype(np.int64)), _day_text))
    clock_texts = recoded(pd.Series(np.nan_to_num(since_s, nan=-1)), lambda s: clock_text(int(s)) if s >= 0 else "")
    work.put(name, day_texts if clock else np.where(timed, day_texts + " " + clock_texts, day_texts))
    if clock and (clock in work.cells or timed.any()):
        work.put(clock, np.where(clock_texts != "", clock_texts, work.cells.get(clock, "")))


def _may_have_times_elsewhere(work: Work, table: Table) -> bool:
    """A column that we do not know may hold the times, in any zone. Only a mapping can say that it does not."""
    if work.mapping.columns:
        return False
    unknown = [name for name in work.cells if name not in table.columns and not name.startswith("Time_Elapsed")]
    return any("time" in name.lower() or work.cells[name].str.match(r"\d\d?:\d\d").any() for name in unknown)


def _is_in_range(day: date) -> bool:
    return FIRST_YEAR <= day.year <= LAST_YEAR


def _day_text(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s").astype("M8[D]"))


def _with_time_column(work: Work, name: str, clock: str, since_s: Array, ahead_s: Array) -> tuple[Array, Array]:
    """A date's own time stands in for an empty cell. It must not contradict one, unless it is a bare midnight."""
    texts = work.distinct(clock)
    times = column_times(texts)
    # Some sheets have the whole moment in both columns.
    whole = {text: own for text in texts if text not in times and (own := written_date(text)) and own.clock}
    repeats = set(work.cells[clock][work.cells[clock] == work.cells[name]]) if whole else set()
    for text, own in whole.items():
        if (text in repeats or own.numbers[0] <= 1904) and (time := written_time(own.clock)):
            times[text] = time
    own_s, own_ahead_s = _parts(work.cells[clock], times)
    says_more = (np.nan_to_num(since_s) != 0) | (np.nan_to_num(ahead_s) != 0)
    differs = says_more & ~np.isnan(own_s) & (own_s // 60 != since_s // 60)
    work.refuse(clock, differs, f"is not the time that {work.head(name)} has.")
    from_date = says_more & (work.cells[clock] == "").to_numpy()
    return np.where(from_date, since_s, own_s), np.where(np.isnan(own_ahead_s) & says_more, ahead_s, own_ahead_s)


def _offsets(work: Work, name: str, local: Times, timed: np.ndarray, ahead_s: Array) -> Array:
    """Seconds ahead of UTC: as written with the time, else in the column of offsets, else by the mapping's zone."""
    if UTC_OFFSET in work.cells:
        by_row_s = recoded(work.cells[UTC_OFFSET], _offset_s, np.float64)
        work.refuse(UTC_OFFSET, timed & np.isnan(by_row_s) & np.isnan(ahead_s), "needs the hours ahead of UTC, as +8.")
        ahead_s = np.where(np.isnan(ahead_s), by_row_s, ahead_s)
    elif work.mapping.time_zone:
        zoned = pd.DatetimeIndex(local).tz_localize(zone_named(work.mapping.time_zone), "NaT", "NaT")
        by_zone_s = (local - zoned.tz_convert(None).to_numpy()) / np.timedelta64(1, "s")
        cause = f"comes twice or never as the clocks change in {work.mapping.time_zone}. Add its offset, as +02:00."
        work.refuse(name, timed & np.isnan(by_zone_s) & np.isnan(ahead_s), cause)
        ahead_s = np.where(np.isnan(ahead_s), by_zone_s, ahead_s)
    if np.any(ahead_s[timed] != 0, where=~np.isnan(ahead_s[timed])):
        bare = work.cells.index[timed & np.isnan(ahead_s)]
        message = "Local times are converted to UTC."
        if len(bare):
            message += f" The {len(bare)} with no offset, from row {bare[0]} on, are taken as UTC."
            work.reading.note(message, "times", catalogue.READING_ASSUMED, warns=True)
        else:
            work.reading.note(message, "times")
    return np.nan_to_num(ahead_s)


def _offset_s(text: str) -> float:
    try:
        return utc_offset(text.replace(",", ".").replace("−", "-")).total_seconds()
    except ValueError:
        return np.nan


def _shared_days(work: Work, day: Times) -> tuple[Times, Array]:
    """Rows with only a date share their day and end with it, so that a year's sums are the sheet's own."""
    dated = day[~np.isnat(day)]
    if not len(dated):
        return day, np.full(len(day), np.nan)
    steps = np.diff(dated).astype(np.int64)
    by_day = pd.Series(0, range(len(day))).groupby(day.astype(np.int64))
    places = by_day.cumcount(ascending=bool((steps > 0).sum() >= (steps < 0).sum())).to_numpy()
    sizes = by_day.transform("size").to_numpy()
    ends = {size: _ends_s(size) for size in set(sizes)}
    since_s = np.array([ends[size][place] for size, place in zip(sizes, places, strict=True)], np.float64)
    # The first row needs a beginning, or its fuel would not count. Midnight itself may be an earlier file's last row.
    work.cells = work.cells.reindex([*work.cells.index, work.cells.index[-1] + 1], fill_value="")
    work.put(schema.TIME_ASSUMED, "yes")
    return np.append(day, dated.min()), np.append(since_s, 1)


def _ends_s(rows: int) -> list[int]:
    """By halving, so that a day that gains a row in a later file keeps the times that it had."""
    shares = (odd / 2**power for power in count() for odd in range(1, 2**power + 1, 2))
    return sorted(round(share * DAY_S) for share in islice(shares, rows))


def part_events_of_one_minute(work: Work) -> None:
    """OVD lets events share a minute if each has its Event_Id. Here they follow one another by a second."""
    cells, clock = work.cells, list(schema.LOG.clock)
    if not {"Event_Id", *clock} <= set(cells):
        return
    events = cells[(cells.Event_Id != "") & cells.Time_UTC.str.fullmatch(r"([01]\d|2[0-3]):\d\d")]
    numbers = pd.to_numeric(events.get("Sort_Number", events.Event_Id), errors="coerce")
    events = events.loc[numbers.sort_values(kind="stable").index, [*clock, "Event_Id"]]
    firsts = events.drop_duplicates()
    seconds = events.merge(firsts.assign(second=firsts.groupby(clock).cumcount()), "left").second.to_numpy()
    if len(later := events[(seconds > 0) & (seconds < 60)]):
        cells.loc[later.index, "Time_UTC"] = later.Time_UTC + [f":{own:02}" for own in seconds if 0 < own < 60]
        work.reading.note("Events of one minute, each with its Event_Id, are set a second apart.", "one minute")
