"""An LNG carrier's cargo is the volume that it discharges later, before it next loads."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Mask, Times, carried_forward
from mrv.findings import catalogue
from mrv.grouping import first_rows
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.surveys import Surveys
from mrv.ledger.tables import Intervals, Stays
from mrv.measurement.cargo import still_to_discharge_m3
from mrv.records.log.events import TRANSFERS
from mrv.records.log.table import Events
from mrv.tables import Table


@dataclass(frozen=True, eq=False)
class _Operations(Table):
    """Each row is one loading or discharge."""

    start: Times
    end: Times
    discharged_m3: Array  # negative for loading, and NaN if it is not known
    has_stand_in: Mask  # a figure of the log stands in for one of its two surveys


def discharged_m3(inputs: LedgerInputs, stays: Stays, surveys: Surveys, intervals: Intervals) -> tuple[Array, Mask]:
    """Return each interval's cargo, and where that is an estimate. A survey counts before the log's volume."""
    surveyed = _surveyed_operations(surveys)
    operations = _Operations.concatenate([surveyed, _unsurveyed_operations(inputs.events, stays, surveyed)])
    # An operation is placed at its end, since an opening survey may come before the Arrival.
    operations = operations.take(np.argsort(operations.end, kind="stable"))
    following = np.searchsorted(operations.end, intervals.end)

    cargo_m3 = np.append(still_to_discharge_m3(operations.discharged_m3), 0.0)[following]
    is_unknown = np.append(np.isnan(operations.discharged_m3), True)[following] & (intervals.voyage >= 0)
    for event in intervals.event[is_unknown][first_rows(intervals.voyage[is_unknown])].tolist():
        message = (
            "No survey and no cargo volume in the log say what was discharged at the end of this voyage, so it is not "
            "counted as cargo. Enter the surveys or the cargo volume."
        )
        inputs.remark(event, catalogue.CARGO_MISSING, "warning", message)
    has_stand_in = np.append(operations.has_stand_in, False)[following]
    return cargo_m3, is_unknown | (has_stand_in & (cargo_m3 > 0))


def _surveyed_operations(surveys: Surveys) -> _Operations:
    times, volume_m3 = surveys.time, surveys.volume_m3
    is_opening = surveys.kind == "opening"
    is_stand_in = surveys.is_stand_in
    opening = np.flatnonzero(is_opening[:-1] & ~is_opening[1:])
    closing = opening + 1
    return _Operations(
        start=times[opening],
        end=times[closing],
        discharged_m3=volume_m3[opening] - volume_m3[closing],
        has_stand_in=is_stand_in[opening] | is_stand_in[closing],
    )


def _unsurveyed_operations(events: Events, stays: Stays, surveyed: _Operations) -> _Operations:
    """Return the calls and the transfers at sea that no surveys cover, with the log's change of volume."""
    calls = stays.take(stays.is_cargo_call & ~np.isnat(stays.arrival))
    arriving_m3 = np.where(np.isnat(calls.departure), np.nan, events.cargo_m3[calls.first_event])
    at_calls_m3 = arriving_m3 - events.cargo_m3[calls.last_event]

    transfers = np.flatnonzero(np.isin(events.kind, TRANSFERS))
    transfers = transfers[(stays.holding(transfers) < 0) & (transfers > 0)]
    at_sea_m3 = carried_forward(events.cargo_m3)[transfers - 1] - events.cargo_m3[transfers]
    has_volume = ~np.isnan(at_sea_m3)  # One transfer may have two rows.
    transfers, at_sea_m3 = transfers[has_volume], at_sea_m3[has_volume]

    logged = _Operations(
        start=np.append(calls.start, events.time[transfers - 1]),
        end=np.append(calls.end, events.time[transfers]),
        discharged_m3=np.append(at_calls_m3, at_sea_m3),
        has_stand_in=np.zeros(len(calls) + len(transfers), bool),
    )
    opened_by_end = np.searchsorted(surveyed.start, logged.end, "right")
    closed_before_start = np.searchsorted(surveyed.end, logged.start, "left")
    return logged.take(opened_by_end <= closed_before_start)
