"""Gathers what every step of building a ledger starts from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times, sums_between, totals_if_given
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check, Severity
from mrv.findings.place import Place, TablePlaces
from mrv.grouping import rows_of_groups
from mrv.law import Law
from mrv.ledger.events.preparing import log_events
from mrv.ledger.fuel_tables import Deliveries
from mrv.ledger.inputs.deliveries import BlendComponents, read_deliveries
from mrv.ledger.inputs.negatives import with_corrections_applied
from mrv.ledger.inputs.outages import with_prepared_readings
from mrv.records.fuels import BLEND, NITROGEN, Fuels, blend_stock
from mrv.records.labels import column_label
from mrv.records.log.figures import Figures
from mrv.records.log.fuel import all_fuel_figures, fuel_codes, repeated_by_type
from mrv.records.log.table import Events
from mrv.records.settings.ship import Ship
from mrv.records.ship_records import Records
from mrv.times import moment


@dataclass(frozen=True)
class LedgerInputs:
    """The records under one plan, prepared for the methods. Each step adds its findings to the list."""

    records: Records  # Their readings are corrected for the outages and calibrations on record.
    law: Law
    fuels: Fuels
    events: Events
    figures: Figures
    deliveries: Deliveries
    blends: BlendComponents
    instrument_fuels: set[str]  # the fuels that any sounding, meter or exhaust reading names
    findings: list[Finding]

    @property
    def ship(self) -> Ship:
        return self.records.ship

    @property
    def times(self) -> Times:
        return self.events.time

    def tonnes_by_event(self, is_chosen: Mask) -> Array:
        """Add up the chosen figures at each event. The sum is NaN where an event has none."""
        return totals_if_given(self.figures.event[is_chosen], self.figures.tonnes[is_chosen], len(self.times))

    def logged_between_t(self, is_chosen: Mask, start: Times, end: Times) -> Array:
        """Add up the chosen figures in each span."""
        if not is_chosen.any():
            return np.zeros(len(start))
        return sums_between(self.times, self.tonnes_by_event(is_chosen), start, end)

    def logged_t(self, first: int, last: int) -> float:
        """Return the log's consumption after event `first`, up to and including event `last`."""
        figures = self.figures
        is_counted = (figures.event > first) & (figures.event <= last) & figures.is_consumption
        return max(float(figures.tonnes[is_counted].sum()), 0.0)

    def place_of(self, table: str, record: int) -> Place:
        """Return the place of the row with this index in a table of the Records."""
        if table not in self._places:
            self._places[table] = TablePlaces(self.records.table(table))
        return self._places[table].of_record(record)

    @cached_property
    def _places(self) -> dict[str, TablePlaces]:
        return {}

    def add_finding(self, place: Place, check: Check, severity: Severity, message: str, **details: Any) -> None:
        self.findings.append(finding_at(place, check, severity, message, **details))

    def remark(self, event: int, check: Check, severity: Severity, message: str, **details: Any) -> None:
        """Add a finding on one event of the log."""
        self.add_finding(Place.of_event(self.events, event), check, severity, message, **details)


def gather_inputs_without_stays(records: Records, law: Law) -> LedgerInputs:
    """Gather the inputs on the log's own rows, for a caller that needs no stays."""
    findings: list[Finding] = []
    return gather_inputs(log_events(records, Fuels(law, records.ship.plan), findings), records, law, findings)


def gather_inputs(events: Events, records: Records, law: Law, findings: list[Finding]) -> LedgerInputs:
    """Gather the inputs on events that are already prepared."""
    fuels = Fuels(law, records.ship.plan)
    records = with_prepared_readings(records, fuels)
    figures = _fuel_figures(events, records, fuels, findings)
    instrument_fuels = _instrument_fuels(records, fuels)
    is_blend = figures.fuel == BLEND
    stocked_blends: set[str] | None = set(figures.batch[is_blend])
    if BLEND in instrument_fuels or "" in figures.batch[is_blend]:
        stocked_blends = None  # A record speaks of a blend without saying which.
    if stocked_blends:
        stocks = figures.fuel.copy()
        stocks[is_blend] = [blend_stock(batch) for batch in figures.batch[is_blend]]
        figures = replace(figures, fuel=stocks)
    deliveries, blends = read_deliveries(records, fuels, stocked_blends, findings)
    return LedgerInputs(records, law, fuels, events, figures, deliveries, blends, instrument_fuels, findings)


def _fuel_figures(events: Events, records: Records, fuels: Fuels, findings: list[Finding]) -> Figures:
    """Return the figures that count. Nitrogen is no fuel, and a figure that is given twice counts once."""
    log = {head: events.by_head[head] for head in records.log.columns.tolist() if head in events.by_head}
    figures = all_fuel_figures(log, records.bunkers, fuels)
    is_repeated = repeated_by_type(figures)
    findings += _findings_on_repeats(events, figures.take(is_repeated))
    figures = figures.take((figures.fuel != NITROGEN) & ~is_repeated)
    return with_corrections_applied(figures, events, findings)


def _findings_on_repeats(events: Events, repeats: Figures) -> Iterator[Finding]:
    """Yield one finding for each column and year."""
    for rows in rows_of_groups(repeats.column, events.time[repeats.event].astype("datetime64[Y]")):
        column, first, last = repeats.column[rows[0]], repeats.event[rows].min(), repeats.event[rows].max()
        message = (
            f"{column_label(column)} repeats the figures by delivery note, in {len(rows)} report(s) from here. "
            "They count once. Give each fuel either by type or by note."
        )
        place, span = Place.of_event(events, first), (moment(events.time[first]), moment(events.time[last]))
        yield finding_at(place, catalogue.TWO_SCHEMES, "warning", message, subject=column, span=span)


def _instrument_fuels(records: Records, fuels: Fuels) -> set[str]:
    codes: set[str] = set()
    for readings in (records.soundings, records.meters, records.exhaust):
        if len(readings):
            codes.update(fuel_codes(pd.unique(readings["Fuel_Type"].to_numpy()), fuels))
    return codes
