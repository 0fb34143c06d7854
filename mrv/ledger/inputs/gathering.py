"""What every step of building a ledger starts from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from mrv.arrays import Array, Times, totals_if_given
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check, Severity
from mrv.findings.place import Place
from mrv.frames import Row, array_of, where
from mrv.law import Law
from mrv.ledger.events.preparing import log_events
from mrv.ledger.inputs.deliveries import Deliveries, read_deliveries
from mrv.ledger.inputs.negatives import with_corrections_applied
from mrv.ledger.inputs.outages import with_prepared_readings
from mrv.ledger.typed_timeline import events_frame
from mrv.records.fuels import BLEND, NITROGEN, Fuels, blend_stock
from mrv.records.log.fuel import all_fuel_figures, fuel_codes, repeated_by_type
from mrv.records.log.table import Events
from mrv.records.settings.ship import Ship
from mrv.records.ship_records import Records
from mrv.times import moment


@dataclass(frozen=True)
class Workings:
    records: Records
    law: Law
    fuels: Fuels
    typed_events: Events
    figures: pd.DataFrame  # the log's fuel figures, one to a row
    deliveries: Deliveries
    findings: list[Finding]

    @property
    def ship(self) -> Ship:
        return self.records.ship

    @cached_property
    def events(self) -> pd.DataFrame:
        return events_frame(self.typed_events, self.records.log)

    @property
    def times(self) -> Times:
        return self.typed_events.time

    def by_event(self, figures: pd.DataFrame) -> Array:
        """The tonnes of these figures at each event; NaN where it has none."""
        return totals_if_given(array_of(figures, "event"), array_of(figures, "tonnes"), len(self.typed_events))

    def logged_t(self, first: int, last: int) -> float:
        """The log's consumption after event `first`, up to and including event `last`."""
        event, role, tonnes = (array_of(self.figures, name) for name in ("event", "role", "tonnes"))
        return max(float(tonnes[(event > first) & (event <= last) & (role == "consumption")].sum()), 0.0)

    def remark(self, event: int, check: Check, severity: Severity, message: str, **details: Any) -> None:
        self.findings.append(finding_at(Place.of_event(self.typed_events, event), check, severity, message, **details))


def start_workings(records: Records, law: Law) -> Workings:
    """On the log's own rows, for those who need no stays."""
    findings: list[Finding] = []
    return workings_on(log_events(records, Fuels(law, records.ship.plan), findings), records, law, findings)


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


def workings_on(typed_events: Events, records: Records, law: Law, findings: list[Finding]) -> Workings:
    fuels = Fuels(law, records.ship.plan)
    events = events_frame(typed_events, records.log)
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
    return Workings(records, law, fuels, typed_events, figures, deliveries, findings)
