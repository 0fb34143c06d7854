"""What every step of building a ledger starts from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times, totals_if_given
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check, Severity
from mrv.frames import Row, array_of, arrays_of, coded, frame, where
from mrv.itinerary.days import times_within_days
from mrv.law import Law
from mrv.ledger.events.markers import with_shared_figures
from mrv.ledger.events.same_minute import log_in_order
from mrv.ledger.inputs.deliveries import Deliveries, read_deliveries
from mrv.ledger.inputs.negatives import with_corrections_applied
from mrv.ledger.inputs.outages import with_prepared_readings
from mrv.ledger.typed_timeline import typed_events
from mrv.records.fuels import BLEND, NITROGEN, Fuels, blend_stock
from mrv.records.log.events import key
from mrv.records.log.fuel import all_fuel_figures, fuel_codes, repeated_by_type
from mrv.records.log.table import Events
from mrv.records.schema import TIME_ASSUMED
from mrv.records.settings.ship import Ship
from mrv.records.ship_records import Records
from mrv.times import moment


@dataclass(frozen=True)
class Workings:
    records: Records
    law: Law
    fuels: Fuels
    events: pd.DataFrame  # the log by position, with `record` (its index in Records) and `kind` (the event's key)
    figures: pd.DataFrame  # the log's fuel figures, one to a row
    deliveries: Deliveries
    findings: list[Finding]

    @property
    def ship(self) -> Ship:
        return self.records.ship

    @cached_property
    def typed_events(self) -> Events:
        return typed_events(self.events)

    @cached_property
    def times(self) -> Times:
        return array_of(self.events, "time")

    def by_event(self, figures: pd.DataFrame) -> Array:
        """The tonnes of these figures at each event; NaN where it has none."""
        return totals_if_given(array_of(figures, "event"), array_of(figures, "tonnes"), len(self.events))

    def logged_t(self, first: int, last: int) -> float:
        """The log's consumption after event `first`, up to and including event `last`."""
        event, role, tonnes = (array_of(self.figures, name) for name in ("event", "role", "tonnes"))
        return max(float(tonnes[(event > first) & (event <= last) & (role == "consumption")].sum()), 0.0)

    def remark(self, event: int, check: Check, severity: Severity, message: str, **details: Any) -> None:
        self.findings.append(finding_at(Row(self.events, event), check, severity, message, **details))


def log_events(records: Records, law: Law, findings: list[Finding]) -> pd.DataFrame:
    """The log in order of time, without replaced rows, each with the figures of its own interval."""
    log = log_in_order(records.log, findings)
    kinds, names = coded(array_of(log, "Event"))
    columns = {"record": log.index.to_numpy(), "kind": np.array([key(name) for name in names], object)[kinds]}
    if TIME_ASSUMED in log:
        columns["time"] = times_within_days(log)
    return with_shared_figures(frame(arrays_of(log) | columns), Fuels(law, records.ship.plan), findings)


def start_workings(records: Records, law: Law) -> Workings:
    """On the log's own rows, for those who need no stays."""
    findings: list[Finding] = []
    return workings_on(log_events(records, law, findings), records, law, findings)


def _remarks_on_repeats(events: pd.DataFrame, repeats: pd.DataFrame) -> Iterator[Finding]:
    """One for each column and year."""
    if repeats.empty:
        return
    times = array_of(events, "time")[array_of(repeats, "event")]
    for (column, _), figures in repeats.groupby(["column", times.astype("datetime64[Y]").astype(int)]):
        message = (
            f"{column} has the same tonnes as the columns by delivery note, on {len(figures)} row(s) from here. "
            "They count once. Give each fuel either by type or by note."
        )
        first, last = Row(events, figures.event.min()), Row(events, figures.event.max())
        span = moment(first.time), moment(last.time)
        yield finding_at(first, catalogue.TWO_SCHEMES, "warning", message, subject=str(column), span=span)


def workings_on(events: pd.DataFrame, records: Records, law: Law, findings: list[Finding]) -> Workings:
    fuels = Fuels(law, records.ship.plan)
    records = with_prepared_readings(records, fuels)
    figures = all_fuel_figures(events, records.bunkers, fuels)
    is_repeated = repeated_by_type(figures)
    findings += _remarks_on_repeats(events, where(figures, is_repeated))
    figures = where(figures, (array_of(figures, "fuel") != NITROGEN) & ~is_repeated)
    figures = with_corrections_applied(figures, events, findings)
    readings = (records.soundings, records.meters, records.exhaust)
    names_blend = any(
        BLEND in fuel_codes(pd.unique(array_of(table, "Fuel_Type")), fuels) for table in readings if len(table)
    )
    is_blend = array_of(figures, "fuel") == BLEND
    blends = set(array_of(figures, "batch")[is_blend])
    held_blends = None if names_blend or "" in blends else blends
    if held_blends:
        figures = figures.assign(fuel=figures.fuel.mask(is_blend, figures.batch[is_blend].map(blend_stock)))
    deliveries = read_deliveries(records, fuels, held_blends, findings)
    return Workings(records, law, fuels, events, figures, deliveries, findings)
