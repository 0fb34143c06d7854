"""Spreading measured quantities over time, consumers and batches, in the log's proportions.

Time is cut into pieces at every interval's and every measurement's edge. A cell is one fuel, one
consumer and one piece, and is settled once. The methods take turns, and each settles the cells
that it answers for and that are still open.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Times, divide, filled, totals
from mrv.frames import array_of, coded, frame
from mrv.ledger.measuring.measured import Measured
from mrv.ledger.weights import hourly_weights, usual_rates_t_h
from mrv.records.fuels import Fuels
from mrv.records.settings.ship import Source
from mrv.times import hours_between

LOG, ESTIMATE = "log", "estimate"
_NEARLY_ALL = 0.99


class Allocation:
    def __init__(
        self,
        intervals: pd.DataFrame,
        edges: Times,
        measurements: Sequence[Measured],
        consumption: pd.DataFrame,
        sources: dict[str, Source],
        catalogue: Fuels,
    ) -> None:
        cuts = np.concatenate([edges, *(m.start for m in measurements), *(m.end for m in measurements)])
        cuts = np.unique(cuts[(cuts >= edges[0]) & (cuts <= edges[-1])])
        self.start, self.end = cuts[:-1], cuts[1:]
        self.hours = hours_between(self.start, self.end)
        self.interval = np.searchsorted(edges, self.start, "right") - 1
        self.event: Indices = array_of(intervals, "event")[self.interval]

        self.consumers = sorted(sources, key=lambda name: sources[name].kind != "auxiliary_engine")
        self.fuels = sorted(
            set(array_of(consumption, "fuel")).union(*(array_of(m.periods, "fuel") for m in measurements))
        )
        self.shape = len(self.fuels), len(self.consumers), len(self.hours)
        self.settled = np.zeros(self.shape, bool)
        self.tonnes = np.zeros(self.shape)
        self.balanced = np.zeros(self.shape, bool)  # within a balance of the whole stock

        row_share = self.hours * (array_of(intervals, "share") / array_of(intervals, "hours"))[self.interval]
        # Each figure of the log, once for each piece of its row.
        first, end = (np.searchsorted(self.event, array_of(consumption, "event"), side) for side in ("left", "right"))
        figure = np.repeat(np.arange(len(first)), end - first)
        piece = first[figure] + np.arange(len(figure)) - np.searchsorted(figure, figure)
        self.is_unreported: Mask = row_share == 0
        figure, piece = figure[~self.is_unreported[piece]], piece[~self.is_unreported[piece]]
        fuel, consumer = (
            self.fuel_index(array_of(consumption, "fuel")),
            _index(self.consumers, array_of(consumption, "consumer")),
        )
        self._cell = fuel[figure], consumer[figure], piece
        self._batch = array_of(consumption, "batch", object)[figure]
        self._logged_t: Array = array_of(consumption, "tonnes")[figure] * row_share[piece]
        self.logged_t, self.is_logged = np.zeros(self.shape), np.zeros(self.shape, bool)
        np.add.at(self.logged_t, self._cell, self._logged_t)
        self.is_logged[self._cell] = True

        self._intervals, self._sources, self._catalogue = intervals, sources, catalogue
        self.measurements: list[Measured] = []
        self._parts: list[tuple[Any, ...]] = []

    @cached_property
    def _logged_weights(self) -> tuple[tuple[Indices, ...], Any, Array]:
        """The cells, batches and tonnes by which a measurement is spread. Unlogged time has the usual rates."""
        logged_t = np.maximum(self._logged_t, 0.0)
        is_moving = (array_of(self._intervals, "distance_nm") > 0) | array_of(self._intervals, "distance_estimate")
        is_moving = is_moving[self.interval]
        is_silent = self.is_logged.sum(axis=(0, 1)) == 0
        is_unlogged = is_silent & (self.is_unreported | is_moving)
        if is_silent.all() or not is_unlogged.any():
            return self._cell, self._batch, logged_t
        usual_t = usual_rates_t_h(self.logged_t, self.hours, is_moving, ~is_silent, is_unlogged) * self.hours
        usual = np.nonzero(usual_t)
        cell = tuple(np.append(*axes) for axes in zip(self._cell, usual, strict=True))
        return cell, np.append(self._batch, filled(len(usual[0]), "")), np.append(logged_t, usual_t[usual])

    @cached_property
    def _hourly_weights(self) -> list[Array]:
        at_sea = array_of(self._intervals, "sea_h") / array_of(self._intervals, "hours")
        sails = (array_of(self._intervals, "distance_nm") > 0) | array_of(self._intervals, "distance_estimate")
        sources = [self._sources[name] for name in self.consumers]
        return hourly_weights(self.fuels, sources, self._catalogue, self.hours, (at_sea * sails)[self.interval])

    def fuel_index(self, fuels: pd.Series | np.ndarray) -> Indices:
        return _index(self.fuels, fuels)

    def cells(self, fuel: str | None = None, consumer: str | None = None) -> Mask:
        mask = np.zeros(self.shape, bool)
        fuels = slice(None) if fuel is None else self.fuels.index(fuel)
        mask[fuels, slice(None) if consumer is None else self.consumers.index(consumer)] = True
        return mask

    def period_of_pieces(self, measured: Measured) -> Indices:
        period = np.searchsorted(measured.start, self.start, "right") - 1
        return np.where((period >= 0) & (self.end <= np.append(measured.end, self.end[:1])[period]), period, -1)

    def share_within_log(self, measured: Measured) -> Array:
        """Readings that reach beyond the log are cut back to it by time."""
        within_h = totals(self.period_of_pieces(measured), self.hours, len(measured.periods))
        return within_h / hours_between(measured.start, measured.end)

    def enter(self, measured: Measured) -> int:
        """Keep a measurement for the ledger; gives the number of its first period."""
        first = 0
        for known in self.measurements:
            if known is measured:
                return first
            first += len(known.periods)
        self.measurements.append(measured)
        return first

    def spread(
        self,
        measured: Measured,
        amounts: Array,
        *,
        among: Mask,
        keep: Mask,
        estimate: bool,
        already: Array | None = None,
        per_tonne: Array | None = None,
    ) -> None:
        """Share each period's amount `among` cells, and enter the shares of those to `keep`.

        `already` is what other methods have taken of it, by piece. `per_tonne` is given when the amounts
        are not fuel but a gas, and says how much of it a tonne of fuel yields in each cell.
        """
        period, count = self.period_of_pieces(measured), len(amounts)
        if not keep[..., period >= 0].any():
            return
        yields = np.broadcast_to(1.0 if per_tonne is None else per_tonne, self.shape)
        inside = self.share_within_log(measured)
        amounts = amounts * np.where(inside > 1 - 1e-9, 1.0, inside)
        if already is not None:
            taken = totals(period, already, count)
            # A back-up must not take away what the instruments found.
            amounts = np.where((taken > 0) & estimate, np.maximum(amounts - taken, 0.0), amounts - taken)
        estimates = array_of(measured.periods, "estimate") | (inside < _NEARLY_ALL) | estimate
        method, first = array_of(measured.periods, "method")[0], self.enter(measured)

        def add(cell: tuple[Indices, ...], batch: Any, weight_t: Array) -> Mask:
            at = period[cell[2]]
            weights = totals(at, weight_t * yields[cell], count)
            kept = keep[cell] & (at >= 0) & (weight_t > 0)
            tonnes = weight_t[kept] * divide(amounts, weights)[at[kept]]
            kept_cell = tuple(axis[kept] for axis in cell)
            self.add(kept_cell, batch[kept], tonnes, method, estimates[at[kept]], first + at[kept])
            return weights > 0

        cell, batch, weight_t = self._logged_weights
        is_spread = add(cell, batch, weight_t * among[cell])
        if is_spread.all():
            return
        # Where the log shows none of the fuel, it goes by hours and power.
        piece = np.flatnonzero(np.append(~is_spread, False)[period])
        fuel = self.fuel_index(array_of(measured.periods, "fuel"))[period[piece]]
        able = np.where(keep[fuel, :, piece].any(axis=1, keepdims=True), keep[fuel, :, piece], among[fuel, :, piece])
        row, consumer = np.nonzero(able)
        cell = fuel[row], consumer, piece[row]
        for weights in self._hourly_weights:
            is_open = ~is_spread[period[cell[2]]]
            if is_open.any():
                is_spread |= add(cell, filled(len(row), ""), weights[cell] * is_open)

    def stand_by_log(self, cells: Mask, estimates: Mask) -> None:
        """Let the log's own figures stand in those of `cells` that are open."""
        taken = (cells & ~self.settled)[self._cell]
        cell = tuple(axis[taken] for axis in self._cell)
        self.add(cell, self._batch[taken], self._logged_t[taken], LOG, estimates[cell], -1)
        self.settled[cell] = True

    def add(
        self, cell: tuple[Indices, ...], batch: Any, tonnes: Array, method: str, estimate: Any, measurement: Any
    ) -> None:
        np.add.at(self.tonnes, cell, tonnes)
        columns = np.broadcast_arrays(
            *cell, np.asarray(batch, object), tonnes, np.array(method, object), estimate, measurement
        )
        self._parts.append(tuple(columns))

    def parts(self) -> pd.DataFrame:
        fuel, consumer, piece, batch, tonnes, method, estimate, measurement = map(
            np.concatenate, zip(*self._parts, strict=True)
        )
        more = {"piece": piece, "method": method, "estimate": estimate, "measurement": measurement}
        return frame(self._named(fuel, consumer, piece, batch, tonnes) | more)

    @property
    def surplus_notes(self) -> frozenset[int]:
        return frozenset(note for measured in self.measurements for note in measured.surplus_notes)

    def logged(self) -> pd.DataFrame:
        return frame(self._named(*self._cell, self._batch, self._logged_t))

    def _named(self, fuel: Indices, consumer: Indices, piece: Indices, batch: Any, tonnes: Array) -> dict[str, Any]:
        return {
            "interval": self.interval[piece],
            "consumer": np.array(self.consumers, object)[consumer],
            "fuel": np.array(self.fuels, object)[fuel],
            "batch": batch,
            "tonnes": tonnes,
        }


def _index(names: list[str], values: pd.Series | np.ndarray) -> Indices:
    positions, distinct = coded(values)
    return np.array([names.index(name) for name in distinct], dtype=np.intp)[positions]
