"""The model of one ship, laid over its records."""

from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Times, median
from mrv.errors import InputError
from mrv.frames import array_of
from mrv.law import Law
from mrv.ledger.build import build_ledger
from mrv.ledger.inputs.gathering import start_workings
from mrv.performance.burnt import Burnt, by_log_or_instruments, by_the_log
from mrv.performance.engine import calorific_value_mj_kg
from mrv.performance.expectation import Expectation
from mrv.performance.model import Model
from mrv.performance.observed import Observed, observe
from mrv.performance.vessel import vessel_of
from mrv.records.fuels import Fuels
from mrv.records.ship_records import Records
from mrv.times import stamp

_UNKNOWN_FUEL = 0.03  # heavy oil or gas oil


def rows_of(columns: Any, rows: Indices) -> Any:
    """These rows of every column in a dataclass or a dict."""
    if isinstance(columns, dict):
        return {name: rows_of(column, rows) for name, column in columns.items()}
    if is_dataclass(columns) and not isinstance(columns, type):
        return replace(
            columns, **{field.name: rows_of(getattr(columns, field.name), rows) for field in fields(columns)}
        )
    return columns[rows]


def expect(model: Model, log: Observed, burnt: Burnt, fuels: Fuels, known: np.ndarray) -> Expectation:
    """`known` marks the events whose fuel the fit may read. Of any other, not even the kind of fuel is read."""
    events = np.flatnonzero(log.at_sea)
    seen_mj_kg = np.where(known, burnt.calorific_mj_kg, np.nan)[events]
    seen = seen_mj_kg[~np.isnan(seen_mj_kg)]
    usual_mj_kg = median(seen) if len(seen) else calorific_value_mj_kg(fuels.code(model.vessel.usual_fuel) or "")
    deviation = np.sqrt(np.mean(np.square(np.log(seen / usual_mj_kg)))) if len(seen) else _UNKNOWN_FUEL
    return Expectation(
        model,
        rows_of(log, events),
        events,
        burnt.tonnes[events],
        np.where(np.isnan(seen_mj_kg), usual_mj_kg, seen_mj_kg),
        known[events],
        np.isnan(seen_mj_kg) * deviation,
    )


def expectation_of(records: Records, law: Law, fit_until: datetime | None = None) -> tuple[Expectation, Times]:
    """With the times of the log's events. With `fit_until`, the model is fitted to the rows before that time."""
    records.require_no_faults()
    work = start_workings(records, law)
    burnt = by_the_log(work.figures, "ME", len(work.events))
    if len(records.meters) or len(records.exhaust):
        with suppress(InputError):
            ledger = build_ledger(records, law)
            rows = np.searchsorted(work.times, array_of(ledger.events, "time"))
            burnt = by_log_or_instruments(ledger, "ME").summed(rows, len(work.times))
    model = Model(vessel_of(records.ship))
    known = work.times < np.datetime64(fit_until) if fit_until else np.zeros(len(work.times), bool)
    return expect(model, observe(work.events, model.vessel), burnt, work.fuels, known), work.times


def expected_fuel(found: Expectation, times: Times) -> pd.DataFrame:
    """A row for each of the log's at sea."""
    low_t, high_t = found.best.band()
    columns = {"expected_t": found.best.expected, "low_t": low_t, "high_t": high_t, "reported_t": found.reported_t}
    return pd.DataFrame({"time": [stamp(time) for time in times[found.events]], **columns})
