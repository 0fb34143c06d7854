"""Reading a tracking file's columns of times and numbers, as its many providers write them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times
from mrv.errors import Fault, InputError, quoted
from mrv.records.notation.dates import possible_orders, written_date
from mrv.records.notation.positions import Axis, written_angle
from mrv.times import FIRST_YEAR, LAST_YEAR, TIME

_FAULTS_SHOWN = 10
_NOT_GIVEN = ("", "-", "na", "n/a", "nan", "null", "none")
_ISO = r"\d{4}[-/]?\d\d?[-/]?\d\d?[T ]\d\d?:?\d\d"
_DATE_AND_TIME = r"\S+ \d\d?:\d\d"
_FIRST, _END = pd.Timestamp(FIRST_YEAR, 1, 1), pd.Timestamp(LAST_YEAR + 1, 1, 1)


@dataclass(frozen=True)
class Column:
    file: str
    head: str
    cells: pd.Series  # They are indexed by row number.

    def refuse(self, is_bad: pd.Series, cause: str) -> None:
        """Raise InputError if any row is bad. It names only the first few, as a wrong format affects every row."""
        rows = is_bad.index[is_bad.to_numpy(bool)]
        faults = [
            Fault(self.file, f"{quoted(self.cells[row])} {cause}", int(row), self.head) for row in rows[:_FAULTS_SHOWN]
        ]
        if len(rows) > _FAULTS_SHOWN:
            more = f"the same in {len(rows) - _FAULTS_SHOWN} more rows, from here on."
            faults.append(Fault(self.file, more, int(rows[_FAULTS_SHOWN]), self.head))
        if faults:
            raise InputError(faults)


def _filled_texts(cells: pd.Series) -> pd.Series:
    text = cells.dropna().astype(str).str.strip()
    return text[~text.str.lower().isin(_NOT_GIVEN)]


def numbers(column: Column, axis: Axis | None = None) -> Array:
    """Read numbers, with NaN for an empty cell. With an `axis`, a position such as 51°30.5'N is a number too."""
    if column.cells.dtype.kind in "fi":
        return column.cells.to_numpy(np.float64)
    values = pd.to_numeric(column.cells.astype(str), errors="coerce").astype(np.float64)
    # No position or speed has thousands, so a comma is a decimal comma.
    text = _filled_texts(column.cells[values.isna()]).str.replace(",", ".")
    rest = pd.to_numeric(text, errors="coerce").astype(np.float64)
    if axis and rest.isna().any():
        angles = text[rest.isna()]
        rest = rest.fillna(angles.map({angle: _angle_deg(angle, axis) for angle in angles.unique()}))
    column.refuse(rest.isna(), "is not a position in degrees." if axis else "is not a number.")
    return values.fillna(rest).to_numpy(np.float64)


def _angle_deg(text: str, axis: Axis) -> float:
    """Return NaN for text that is not an angle. One beyond the pole is kept, because AIS gives 91° for no position."""
    angle = written_angle(text, axis)
    if angle is None or not angle.side or not angle.has_valid_minutes:
        return np.nan
    return angle.signed_degrees


def times(column: Column) -> Times:
    """Read times as UTC, with NaT for an empty cell. A time with no offset is taken to be in UTC."""
    text = _filled_texts(column.cells)
    is_number = text.iloc[:100].str.fullmatch(r"\d+(\.\d*)?")
    if len(text) and is_number.mean() > 0.5:
        parsed, example = _unix_times(text), "Unix seconds such as 1740830400"
    else:
        parsed, example = _written_times(column, text), "2025-03-01T12:00:00Z"
    column.refuse(~parsed.between(_FIRST, _END), f"is not a date with a time of day. Write it as {example}.")
    return parsed.reindex(column.cells.index).to_numpy().astype(TIME)


def _unix_times(text: pd.Series) -> pd.Series:
    count = pd.to_numeric(text, errors="coerce")
    # A count that is too large for seconds is in milliseconds.
    seconds = count.where(count < _END.timestamp(), count / 1000)
    return pd.to_datetime(seconds.where(seconds.between(0, _END.timestamp())).round(), unit="s")


def _written_times(column: Column, text: pd.Series) -> pd.Series:
    text = text.str.removesuffix(" UTC")
    is_iso = text.str.match(_ISO)
    if not is_iso.all():
        text = pd.concat([text[is_iso], _year_first(column, text[~is_iso])]).reindex(text.index)
    return pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce").dt.tz_localize(None)


def _year_first(column: Column, text: pd.Series) -> pd.Series:
    """Rewrite the dates as 2025-03-01, in the order that the whole column shows. A faulty date becomes NaN."""
    text = text[text.str.match(_DATE_AND_TIME)]
    if text.empty:
        return text
    days, clocks = text.str.replace(r" .*", "", regex=True), text.str.replace(r"^\S+", "", regex=True)
    dates = {}
    for day in days.unique():
        if written := written_date(day):
            dates[day] = written
    order, *other_orders = possible_orders(dates.values())
    if other_orders:
        doubtful = days.isin([day for day, date in dates.items() if date.day(order) != date.day(other_orders[0])])
        cause = "may be day or month first. Write the dates as 2025-03-01."
        is_first_doubtful = doubtful & (doubtful.cumsum() == 1)
        column.refuse(is_first_doubtful, cause)
    iso_days = {day: str(date.day(order)) for day, date in dates.items() if date.day(order)}
    return days.map(iso_days).astype("str") + clocks
