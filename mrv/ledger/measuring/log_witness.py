"""What the log says of the time between two readings, for judging an instrument by it."""

from collections.abc import Collection
from functools import cached_property

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times, totals
from mrv.frames import among, array_of
from mrv.ledger.inputs.gathering import Workings
from mrv.records.settings.ship import Source
from mrv.times import hours_between

_UNDER_POWER_KN = 6.0
_DAY_H = 24.0


def between(times: Times, amounts: Array, start: Times, end: Times) -> Array:
    """The sum in each span, of amounts that each cover the step up to their time. A step is cut by time."""
    seconds, so_far = times.astype(np.int64), np.nancumsum(amounts)
    opening, closing = (np.interp(edge.astype(times.dtype).astype(np.int64), seconds, so_far) for edge in (start, end))
    return closing - opening


class LogWitness:
    def __init__(self, work: Workings, sources: dict[str, Source], consumption: pd.DataFrame) -> None:
        self.work, self.sources, self.consumption, self.times = work, sources, consumption, work.times

    @cached_property
    def hours(self) -> Array:
        return hours_between(np.append(self.times[:1], self.times[:-1]), self.times)

    @cached_property
    def distance_nm(self) -> Array:
        return np.maximum(np.nan_to_num(array_of(self.work.events, "Distance")), 0.0)

    def _figures(self, source: str | None, fuels: Collection[str] | None) -> Mask:
        chosen = np.ones(len(self.consumption), bool)
        if source is not None:
            chosen &= array_of(self.consumption, "consumer") == source
        if fuels is not None:
            chosen &= among(array_of(self.consumption, "fuel"), fuels)
        return chosen

    def burnt_t(self, source: str | None = None, fuels: Collection[str] | None = None) -> Array:
        """By event."""
        event, tonnes = array_of(self.consumption, "event"), array_of(self.consumption, "tonnes")
        return totals(event, tonnes * self._figures(source, fuels), len(self.times))

    def is_complete(self, start: Times, end: Times, source: str | None = None) -> Mask:
        """The spans for all of which the log gives figures, of this source or of any."""
        has_figure = totals(array_of(self.consumption, "event"), self._figures(source, None), len(self.times)) > 0
        lacks = ~has_figure | ~np.isnat(self.work.typed_events.reported_since)
        is_inside = (start >= self.times[0]) & (end <= self.times[-1])
        return is_inside & (between(self.times, lacks * self.hours, start, end) < 1 / 60)

    @cached_property
    def _row_ends(self) -> Times:
        """The times of the rows on which figures were entered. A share of a row's figure is no evidence."""
        return self.times[array_of(self.work.events, "reported_on") == np.arange(len(self.times))]

    def rows_within(self, start: Times, end: Times) -> tuple[Times, Times]:
        """Each span cut back to whole rows, since within a row a source may have run at any time."""
        first = self._row_end(np.searchsorted(self._row_ends, start, "left"))
        return first, np.maximum(self._row_end(np.searchsorted(self._row_ends, end, "right") - 1), first)

    def rows_around(self, start: Times, end: Times) -> tuple[Times, Times]:
        first = self._row_end(np.searchsorted(self._row_ends, start, "right") - 1)
        return first, self._row_end(np.searchsorted(self._row_ends, end, "left"))

    def _row_end(self, rows: Indices) -> Times:
        return self._row_ends[np.clip(rows, 0, len(self._row_ends) - 1)]

    def must_have_run(self, name: str, start: Times, end: Times) -> Mask:
        """For a source whose fuel is not logged: only it can have driven the ship, or lit it while it lay still."""
        kind = self.sources[name].kind
        if sum(source.kind == kind for source in self.sources.values()) > 1:
            return np.zeros(len(start), bool)
        if kind == "main_engine":
            least_nm = _UNDER_POWER_KN * self.work.ship.checks.stuck_h
            return between(self.times, self.distance_nm, start, end) > least_nm
        on_shore_power = array_of(self.work.events, "Shore_Side_Electricity_Reception") > 0
        lies_still = (array_of(self.work.events, "Distance") == 0) & ~on_shore_power
        return (between(self.times, lies_still * self.hours, start, end) >= _DAY_H) & (kind == "auxiliary_engine")

    def activity(self, name: str, fuels: Collection[str]) -> Array:
        """By event, the best measure of how much a source ran: its fuel, else the distance, else the hours."""
        if self.burnt_t(name).any():
            return self.burnt_t(name, fuels)
        return self.distance_nm if self.sources[name].kind == "main_engine" else self.hours
