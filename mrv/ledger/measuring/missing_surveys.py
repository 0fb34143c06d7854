"""The log's cargo figure in place of a custody transfer survey that is missing."""

from typing import NamedTuple

import numpy as np

from mrv.arrays import Indices, Times
from mrv.findings import catalogue
from mrv.findings.place import Place
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.surveys import NO_RECORD, Surveys
from mrv.ledger.tables import Stays
from mrv.records.log.events import TRANSFERS
from mrv.records.log.table import Events
from mrv.times import hours_between, moment, spoken

_SECOND = np.timedelta64(1, "s")
# Both are shares of the largest volume: a change that is cargo work, and the most that boils off in a day.
_CARGO_WORK, _MOST_BOIL_OFF = 0.03, 0.005


class _MissingSurvey(NamedTuple):
    time: np.datetime64
    kind: str
    volume_m3: float  # by the log; it may be NaN
    event: int


def with_stand_ins(inputs: LedgerInputs, surveys: Surveys, stays: Stays) -> Surveys:
    """Return the surveys, with a row for each one that a call with cargo work lacks."""
    missing = _missing_surveys(inputs.events, surveys, stays)
    if not missing:
        return surveys
    stand_ins = _stand_ins(inputs.events, surveys, missing)
    complete = Surveys.concatenate([surveys, stand_ins])
    complete = complete.take(np.argsort(complete.time, kind="stable"))
    _remark(inputs, stand_ins, complete.time)
    return complete


def _missing_surveys(events: Events, surveys: Surveys, stays: Stays) -> list[_MissingSurvey]:
    calls = stays.take(stays.is_cargo_call)
    if not len(calls):
        return []
    call_of_survey = _nearest_call(events, stays, surveys.time)
    missing = []
    # The surveys of a call that has not ended may still come.
    for call in np.flatnonzero(~np.isnat(calls.departure)):
        is_at_call = call_of_survey == call
        kinds, times = surveys.kind[is_at_call].tolist(), surveys.time[is_at_call]
        lacks_opening = "opening" not in kinds and not np.isnat(calls.arrival[call])
        lacks_closing = "closing" not in kinds
        if not (lacks_opening or lacks_closing):
            continue
        first, last = calls.first_event[call], calls.last_event[call]
        arriving_m3, leaving_m3 = _arriving_m3(events, calls, first), events.cargo_m3[calls.declaring_event[call]]
        if not kinds and not _has_cargo_work(surveys, events.time[first], leaving_m3 - arriving_m3):
            continue
        if lacks_opening:
            missing.append(_MissingSurvey(min([events.time[first], *(times - _SECOND)]), "opening", arriving_m3, first))
        if lacks_closing:
            missing.append(_MissingSurvey(max([events.time[last], *(times + _SECOND)]), "closing", leaving_m3, last))
    return missing


def _stand_ins(events: Events, surveys: Surveys, missing: list[_MissingSurvey]) -> Surveys:
    times = np.array([survey.time for survey in missing], surveys.time.dtype)
    kinds = np.array([survey.kind for survey in missing], object)
    log_rows = [survey.event for survey in missing]
    # A passage begins and ends with much the same density, so its other survey gives it.
    following = np.searchsorted(surveys.time, times)
    partner = np.clip(np.where(kinds == "opening", following - 1, following), 0, len(surveys) - 1)
    return Surveys(
        record=np.full(len(missing), NO_RECORD),
        file=events.file[log_rows],
        row=events.row[log_rows],
        time=times,
        kind=kinds,
        volume_m3=np.array([survey.volume_m3 for survey in missing]),
        density_kg_m3=surveys.density_kg_m3[partner],
        is_density_stated=~np.isnan(surveys.density_kg_m3[partner]),
        nitrogen_fraction=np.full(len(missing), np.nan),
    )


def _nearest_call(events: Events, stays: Stays, times: Times) -> Indices:
    """Return the call nearest to each time. A transfer at sea has surveys too, and is numbered after the calls."""
    is_call = stays.is_cargo_call
    transfers = np.flatnonzero(np.isin(events.kind, TRANSFERS))
    transfers = transfers[np.append(~is_call, True)[stays.holding(transfers)]]
    start = events.time[np.append(stays.first_event[is_call], transfers)]
    end = events.time[np.append(stays.last_event[is_call], transfers)]
    return np.maximum(start - times[:, None], times[:, None] - end).argmin(axis=1)


def _arriving_m3(events: Events, calls: Stays, arrival_event: int) -> float:
    """Return the log's last cargo figure since the ship left the call before, or NaN."""
    departure_event = calls.last_event[calls.last_event <= arrival_event].max(initial=0)
    logged_m3 = events.cargo_m3[departure_event : arrival_event + 1]
    return float(np.append(np.nan, logged_m3[~np.isnan(logged_m3)])[-1])


def _has_cargo_work(surveys: Surveys, time: np.datetime64, logged_change_m3: float) -> bool:
    """Judge by the log's change of cargo, or else by the surveys before and after this time."""
    times, volume_m3 = surveys.time, surveys.volume_m3
    if not np.isnan(logged_change_m3):
        return bool(abs(logged_change_m3) > _CARGO_WORK * volume_m3.max())
    following = int(np.searchsorted(times, time))
    if not 0 < following < len(times):
        return False
    days = hours_between(times[following - 1], times[following]) / 24
    change_m3 = abs(volume_m3[following] - volume_m3[following - 1])
    return bool(change_m3 > (_CARGO_WORK + _MOST_BOIL_OFF * days) * volume_m3.max())


def _remark(inputs: LedgerInputs, stand_ins: Surveys, all_times: Times) -> None:
    # Where meters measure the boil-off, a survey gives only the cargo.
    check = catalogue.CARGO_MISSING if inputs.ship.plan.boil_off == "meters" else catalogue.SURVEY_MISSING
    for row, (time, kind) in enumerate(zip(stand_ins.time, stand_ins.kind, strict=True)):
        position = int(np.searchsorted(all_times, time))
        span = moment(all_times[max(position - 2, 0)]), moment(all_times[min(position + 1, len(all_times) - 1)])
        outcome = "The log's figures stand in."
        if np.isnan(stand_ins.volume_m3[row]):
            outcome = "The log has no cargo volume for it."
        message = f"The {kind} survey of {spoken(time)} is missing. {outcome} Add the survey."
        inputs.add_finding(Place.of_event(stand_ins, row), check, "warning", message, subject=kind, span=span)
