"""The log as typed columns, and what a trial of a decision shares with the ledger that it starts from."""

from datetime import datetime

import numpy as np
import pytest

from mrv.law import current_law
from mrv.ledger.build import build_ledger
from mrv.records.decisions import Decision, DecisionKind
from mrv.records.log.table import HEADS
from mrv.records.schema import LOG, OBSERVED
from tests.support.daily import day, voyage
from tests.support.ships import departure, report_of


def events_of(*rows):
    return report_of(log=voyage({}, *rows)).ledger.events


def test_each_column_of_the_schema_has_a_field_and_each_field_has_a_known_head():
    assert set(LOG.columns) <= set(HEADS.values()) <= {*LOG.columns, *OBSERVED}
    assert len(set(HEADS.values())) == len(HEADS)


def test_an_observation_is_read_as_a_number_and_kept_as_it_was_typed():
    events = events_of({"ME": 20, "Wind_Force_Bft": "5"}, {"ME": 20, "Wind_Force_Bft": "calm"})
    assert events.wind_bft.tolist() == pytest.approx([np.nan, 5, np.nan], nan_ok=True)
    assert events.by_head["Wind_Force_Bft"].tolist() == ["", "5", "calm"]


def test_a_column_that_is_replaced_by_its_head_changes_its_field_in_the_copy_only():
    events = events_of({"ME": 20, "Wind_Force_Bft": "5"})
    changed = events.with_columns(
        {
            "Distance": np.array([0.0, 250.0]),
            "Wind_Force_Bft": np.array(["", "7"], object),
            "ME_Consumption_HFO": np.array([0.0, 18.0]),
        }
    )
    assert (changed.distance_nm[1], changed.wind_bft[1], changed.fuel_t["ME_Consumption_HFO"][1]) == (250, 7, 18)
    assert (events.distance_nm[1], events.wind_bft[1], events.fuel_t["ME_Consumption_HFO"][1]) == (300, 5, 20)


def test_a_trial_of_a_decision_leaves_no_trace_in_the_log_that_it_starts_from():
    ledger = report_of(log=[*voyage({}, {"ME": 20}, {"ME": 20}), departure(day(4), "ESALG", "ITGOA", AE=2)]).ledger
    moved = Decision(
        kind=DecisionKind.START,
        stay_time=datetime(2025, 3, 4),
        start=datetime(2025, 3, 3, 12),
    )

    def build(*trial):
        return build_ledger(ledger.records, current_law(), trial=trial, prepared_log=ledger.prepared_log)

    assert build(moved).itinerary.stays[1].start == datetime(2025, 3, 3, 12)
    again = build().itinerary
    assert (again.stays, again.findings) == (ledger.itinerary.stays, ledger.itinerary.findings)
