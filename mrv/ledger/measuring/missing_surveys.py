"""The log's cargo figure in place of a custody transfer survey that is missing."""

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Times
from mrv.findings import catalogue, finding_at
from mrv.frames import Row, among, array_of, where
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.timeline.voyages import holder_of
from mrv.records.log.events import TRANSFERS
from mrv.records.readings import survey_density_kg_m3
from mrv.times import hours_between, moment, spoken

NO_RECORD = -1  # the index of a row that stands in
_SECOND = np.timedelta64(1, "s")
# As shares of the largest volume: a change that is cargo work, and the most that boils off in a day.
_CARGO_WORK, _MOST_BOIL_OFF = 0.03, 0.005


def with_stand_ins(work: Workings, surveys: pd.DataFrame, stays: pd.DataFrame) -> pd.DataFrame:
    """The surveys, and a row for each one that a call with cargo work lacks. Its volume may be NaN."""
    calls = where(stays, array_of(stays, "cargo_call"))
    if calls.empty:
        return surveys
    times, kinds = array_of(surveys, "time"), array_of(surveys, "Survey")
    call_of_survey, numbers = _nearest_call(work, stays, times), np.arange(len(calls))
    # The surveys of a call that has not ended may still come.
    has_ended = ~np.isnat(array_of(calls, "departure"))
    lacks_opening = has_ended & ~np.isin(numbers, call_of_survey[kinds == "opening"])
    lacks_opening &= ~np.isnat(array_of(calls, "arrival"))
    lacks_closing = has_ended & ~np.isin(numbers, call_of_survey[kinds == "closing"])
    added = []
    for number in np.flatnonzero(lacks_opening | lacks_closing):
        call, at_call = Row(calls, number), call_of_survey == number
        arriving_m3, leaving_m3 = _arriving_m3(work, stays, call), array_of(work.events, "Cargo_M3")[call.declaring]
        if not at_call.any() and not _has_cargo_work(surveys, work.times[call.first], leaving_m3 - arriving_m3):
            continue
        if lacks_opening[number]:
            added.append(
                (min([work.times[call.first], *(times[at_call] - _SECOND)]), "opening", arriving_m3, call.first)
            )
        if lacks_closing[number]:
            added.append((max([work.times[call.last], *(times[at_call] + _SECOND)]), "closing", leaving_m3, call.last))
    if not added:
        return surveys
    rows = pd.DataFrame(added, columns=["time", "Survey", "Volume_m3", "event"], index=[NO_RECORD] * len(added))
    rows["time"] = rows.time.astype(times.dtype)
    # A passage begins and ends with much the same density, so its other survey gives it.
    following = np.searchsorted(times, array_of(rows, "time"))
    partner = np.clip(following - (array_of(rows, "Survey") == "opening"), 0, len(times) - 1)
    rows["Density_kg_m3"] = np.asarray(survey_density_kg_m3(surveys))[partner]
    for column in ("file", "row"):
        rows[column] = array_of(work.events, column)[array_of(rows, "event")]
    complete = pd.concat([surveys, rows.drop(columns="event")]).sort_values("time", kind="stable")
    _remark(work, rows, array_of(complete, "time"))
    return complete


def _nearest_call(work: Workings, stays: pd.DataFrame, times: Times) -> Indices:
    """For each survey. A transfer at sea has surveys too, and a number after those of the calls."""
    is_call = array_of(stays, "cargo_call")
    transfers = np.flatnonzero(among(array_of(work.events, "kind"), TRANSFERS))
    transfers = transfers[np.append(~is_call, True)[holder_of(stays, transfers)]]
    start, end = (work.times[np.append(array_of(stays, edge)[is_call], transfers)] for edge in ("first", "last"))
    return np.maximum(start - times[:, None], times[:, None] - end).argmin(axis=1)


def _arriving_m3(work: Workings, stays: pd.DataFrame, call: Row) -> float:
    """The last figure since the ship left the call before."""
    left = array_of(stays, "last")[array_of(stays, "cargo_call") & (array_of(stays, "last") <= call.first)]
    logged_m3 = array_of(work.events, "Cargo_M3")[left.max(initial=0) : call.first + 1]
    return float(np.append(np.nan, logged_m3[~np.isnan(logged_m3)])[-1])


def _has_cargo_work(surveys: pd.DataFrame, time: np.datetime64, logged_change_m3: float) -> bool:
    times, volume_m3 = array_of(surveys, "time"), array_of(surveys, "Volume_m3")
    if not np.isnan(logged_change_m3):
        return bool(abs(logged_change_m3) > _CARGO_WORK * volume_m3.max())
    following = int(np.searchsorted(times, time))
    if not 0 < following < len(times):
        return False
    days = hours_between(times[following - 1], times[following]) / 24
    change_m3 = abs(volume_m3[following] - volume_m3[following - 1])
    return bool(change_m3 > (_CARGO_WORK + _MOST_BOIL_OFF * days) * volume_m3.max())


def _remark(work: Workings, rows: pd.DataFrame, times: Times) -> None:
    check = catalogue.CARGO_MISSING if work.ship.plan.boil_off == "meters" else catalogue.SURVEY_MISSING
    for row in rows.itertuples():
        at = int(np.searchsorted(times, np.datetime64(moment(row.time))))
        span = moment(times[max(at - 2, 0)]), moment(times[min(at + 1, len(times) - 1)])
        stand_in = "The log has no Cargo_M3 for it" if pd.isna(row.Volume_m3) else "The log's figures stand in"
        message = f"The {row.Survey} survey of {spoken(row.time)} is missing. {stand_in}. Add the survey."
        work.findings.append(finding_at(row, check, "warning", message, subject=str(row.Survey), span=span))
