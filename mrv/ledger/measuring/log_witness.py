"""What the log says of the time between two readings, for judging an instrument by it."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from mrv.arrays import Array, Indices, Mask, Times, sums_between, totals
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.inputs.sources import Consumption
from mrv.records.settings.ship import Source
from mrv.times import hours_between

_UNDER_POWER_KN = 6.0
_DAY_H = 24.0
_MINUTE_H = 1 / 60


class LogWitness:
    """The log's hours, distance and fuel, with a value for each event."""

    def __init__(self, inputs: LedgerInputs, sources: dict[str, Source], consumption: Consumption) -> None:
        self.inputs = inputs
        self.sources = sources
        self.consumption = consumption
        self.events = inputs.events
        self.times = inputs.times

    @cached_property
    def hours(self) -> Array:
        return hours_between(np.append(self.times[:1], self.times[:-1]), self.times)

    @cached_property
    def distance_nm(self) -> Array:
        return np.maximum(np.nan_to_num(self.events.distance_nm), 0.0)

    def between(self, amounts: Array, start: Times, end: Times) -> Array:
        """Add up the events' amounts in each span."""
        return sums_between(self.times, amounts, start, end)

    def burnt_t(self, source: str | None = None, fuels: Collection[str] | None = None) -> Array:
        """Return for each event what this source burnt of these fuels. None stands for all."""
        tonnes = self.consumption.tonnes * self._chosen_figures(source, fuels)
        return totals(self.consumption.event, tonnes, len(self.times))

    def _chosen_figures(self, source: str | None, fuels: Collection[str] | None) -> Mask:
        is_chosen = np.ones(len(self.consumption), bool)
        if source is not None:
            is_chosen &= self.consumption.consumer == source
        if fuels is not None:
            is_chosen &= np.isin(self.consumption.fuel, np.array(list(fuels), object))
        return is_chosen

    def is_complete(self, start: Times, end: Times, source: str | None = None) -> Mask:
        """Return the spans for all of whose time the log gives figures, of this source or of any."""
        has_figure = totals(self.consumption.event, self._chosen_figures(source, None), len(self.times)) > 0
        is_lacking = ~has_figure | ~np.isnat(self.events.reported_since)
        is_inside = (start >= self.times[0]) & (end <= self.times[-1])
        return is_inside & (self.between(is_lacking * self.hours, start, end) < _MINUTE_H)

    @cached_property
    def _row_ends(self) -> Times:
        """The times of the rows on which figures were entered. A share of a row's figure is no evidence."""
        return self.times[self.events.reported_on == np.arange(len(self.times))]

    def rows_within(self, start: Times, end: Times) -> tuple[Times, Times]:
        """Cut each span back to whole rows, since within a row a source may have run at any time."""
        first = self._row_end(np.searchsorted(self._row_ends, start, "left"))
        last = self._row_end(np.searchsorted(self._row_ends, end, "right") - 1)
        return first, np.maximum(last, first)

    def rows_around(self, start: Times, end: Times) -> tuple[Times, Times]:
        """Widen each span to whole rows."""
        first = self._row_end(np.searchsorted(self._row_ends, start, "right") - 1)
        last = self._row_end(np.searchsorted(self._row_ends, end, "left"))
        return first, last

    def _row_end(self, rows: Indices) -> Times:
        return self._row_ends[np.clip(rows, 0, len(self._row_ends) - 1)]

    def must_have_run(self, name: str, start: Times, end: Times) -> Mask:
        """Return the spans in which only this source can have driven the ship, or powered it while it lay still.

        This is the test for a source whose fuel is not logged.
        """
        kind = self.sources[name].kind
        is_the_only_one = sum(source.kind == kind for source in self.sources.values()) == 1
        if is_the_only_one and kind == "main_engine":
            least_nm = _UNDER_POWER_KN * self.inputs.ship.checks.stuck_h
            return self.between(self.distance_nm, start, end) > least_nm
        if is_the_only_one and kind == "auxiliary_engine":
            needs_power = (self.events.distance_nm == 0) & ~(self.events.shore_power_kwh > 0)
            return self.between(needs_power * self.hours, start, end) >= _DAY_H
        return np.zeros(len(start), bool)

    def activity(self, name: str, fuels: Collection[str]) -> Array:
        """Return for each event the best measure of how much a source ran: its fuel, else distance, else hours."""
        if self.burnt_t(name).any():
            return self.burnt_t(name, fuels)
        if self.sources[name].kind == "main_engine":
            return self.distance_nm
        return self.hours
