"""Spreading measured quantities over time, consumers and batches, in the log's proportions.

Time is cut into pieces at the edges of every interval and every measurement. A cell is one fuel, one
consumer and one piece, and is settled once. The methods take turns, and each settles the cells
that it answers for and that are still open.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Texts, Times, distinct_times, divide, expand_ranges, totals
from mrv.ledger.accounting.weights import hourly_weights, usual_rates_t_h
from mrv.ledger.fuel_tables import FuelUse, Parts
from mrv.ledger.inputs.sources import Consumption
from mrv.ledger.measuring.measured import Measured
from mrv.ledger.tables import Intervals
from mrv.records.fuels import Fuels
from mrv.records.settings.ship import Source
from mrv.times import hours_between

LOG, ESTIMATE = "log", "estimate"
_NEARLY_ALL = 0.99  # A measurement is an estimate if less than this share of it lies within the log.


class Cells(NamedTuple):
    """A list of cells. It indexes any array that has the Allocation's shape."""

    fuel: Indices
    consumer: Indices
    piece: Indices

    def take(self, is_kept: Mask) -> "Cells":
        return Cells(self.fuel[is_kept], self.consumer[is_kept], self.piece[is_kept])


class _Weights(NamedTuple):
    """The proportions in which a measurement is spread."""

    cells: Cells
    batch: Texts
    weight: Array


@dataclass(frozen=True, eq=False)
class PartsByPiece(Parts):
    """The ledger's parts, while they still know their piece of time."""

    piece: Indices


class Allocation:
    """The grid of cells, and the parts that have been entered in it."""

    def __init__(
        self,
        intervals: Intervals,
        edges: Times,
        measurements: Sequence[Measured],
        consumption: Consumption,
        sources: dict[str, Source],
        known_fuels: Fuels,
    ) -> None:
        self._intervals, self._sources, self._known_fuels = intervals, sources, known_fuels
        cuts, fuels = [edges], set(consumption.fuel)
        for measured in measurements:
            cuts += [measured.start, measured.end]
            fuels.update(measured.periods.fuel)
        times = distinct_times(*cuts)
        times = times[(times >= edges[0]) & (times <= edges[-1])]

        # These are by piece.
        self.start, self.end = times[:-1], times[1:]
        self.hours = hours_between(self.start, self.end)
        self.interval = np.searchsorted(edges, self.start, "right") - 1
        self.event = intervals.event[self.interval]
        share_of_row = self.hours * (intervals.share / intervals.hours)[self.interval]
        self.is_unreported: Mask = share_of_row == 0

        self.fuels: list[str] = sorted(fuels)
        self.consumers = sorted(sources, key=lambda name: sources[name].kind != "auxiliary_engine")
        self.shape = len(self.fuels), len(self.consumers), len(self.hours)

        # These are by cell.
        self.settled = np.zeros(self.shape, bool)
        self.tonnes = np.zeros(self.shape)
        self.balanced = np.zeros(self.shape, bool)  # The cell lies within a balance of the whole stock.
        self.logged_t, self.is_logged = np.zeros(self.shape), np.zeros(self.shape, bool)
        self._log = self._log_by_piece(consumption, share_of_row)
        np.add.at(self.logged_t, self._log.cells, self._log.weight)
        self.is_logged[self._log.cells] = True

        self.measurements: list[Measured] = []
        self._parts: list[PartsByPiece] = []

    def _log_by_piece(self, consumption: Consumption, share_of_row: Array) -> _Weights:
        """Share each figure of the log among the pieces of its row. The weights are tonnes."""
        first_piece = np.searchsorted(self.event, consumption.event, "left")
        figure, piece = expand_ranges(
            first_piece, np.searchsorted(self.event, consumption.event, "right") - first_piece
        )
        is_reported = ~self.is_unreported[piece]
        figure, piece = figure[is_reported], piece[is_reported]
        fuel, consumer = self.fuel_index(consumption.fuel), _positions(self.consumers, consumption.consumer)
        cells = Cells(fuel[figure], consumer[figure], piece)
        return _Weights(cells, consumption.batch[figure], consumption.tonnes[figure] * share_of_row[piece])

    @cached_property
    def _is_moving(self) -> Mask:
        return ((self._intervals.distance_nm > 0) | self._intervals.is_distance_estimate)[self.interval]

    @cached_property
    def _logged_weights(self) -> _Weights:
        """The log's tonnes, and the usual rates for time that it does not cover."""
        cells, batch, logged_t = self._log.cells, self._log.batch, np.maximum(self._log.weight, 0.0)
        is_silent = self.is_logged.sum(axis=(0, 1)) == 0
        is_unlogged = is_silent & (self.is_unreported | self._is_moving)
        if is_silent.all() or not is_unlogged.any():
            return _Weights(cells, batch, logged_t)
        usual_t = usual_rates_t_h(self.logged_t, self.hours, self._is_moving, ~is_silent, is_unlogged) * self.hours
        usual = Cells(*np.nonzero(usual_t))
        return _Weights(
            Cells(*np.concatenate([cells, usual], axis=1)),
            np.append(batch, np.full(len(usual.piece), "", object)),
            np.append(logged_t, usual_t[usual]),
        )

    @cached_property
    def _hourly_weights(self) -> list[Array]:
        share_at_sea = (self._intervals.sea_h / self._intervals.hours)[self.interval] * self._is_moving
        sources = [self._sources[name] for name in self.consumers]
        return hourly_weights(self.fuels, sources, self._known_fuels, self.hours, share_at_sea)

    def fuel_index(self, fuels: Texts) -> Indices:
        return _positions(self.fuels, fuels)

    def cells(self, fuel: str | None = None, consumer: str | None = None) -> Mask:
        """Mark the cells of one fuel and one consumer. None stands for all."""
        mask = np.zeros(self.shape, bool)
        fuels = slice(None) if fuel is None else self.fuels.index(fuel)
        consumers = slice(None) if consumer is None else self.consumers.index(consumer)
        mask[fuels, consumers] = True
        return mask

    def period_of_pieces(self, measured: Measured) -> Indices:
        """Return for each piece the measured period that holds it, or -1."""
        period = np.searchsorted(measured.start, self.start, "right") - 1
        period_end = np.append(measured.end, self.end[:1])[period]
        return np.where((period >= 0) & (self.end <= period_end), period, -1)

    def share_within_log(self, measured: Measured) -> Array:
        """Return the share of each period's time that lies within the log, to which readings are cut back."""
        within_h = totals(self.period_of_pieces(measured), self.hours, len(measured.periods))
        return within_h / hours_between(measured.start, measured.end)

    def enter(self, measured: Measured) -> int:
        """Keep a measurement for the ledger, and return the number of its first period there."""
        first_number = 0
        for entered in self.measurements:
            if entered is measured:
                return first_number
            first_number += len(entered.periods)
        self.measurements.append(measured)
        return first_number

    def spread(
        self,
        measured: Measured,
        amounts: Array,
        *,
        among: Mask,
        keep: Mask,
        is_backup: bool,
        taken_t: Array | None = None,
        per_tonne: Array | None = None,
    ) -> None:
        """Share each period's amount `among` cells, and enter the shares of those to `keep`.

        `taken_t` is what other methods have taken of it, by piece. `per_tonne` is given when the amounts
        are not fuel but a gas, and says how much of it a tonne of fuel yields in each cell.
        """
        period_of_piece, period_count = self.period_of_pieces(measured), len(amounts)
        if not keep[..., period_of_piece >= 0].any():
            return
        yields = np.ones(self.shape) if per_tonne is None else per_tonne
        share_within = self.share_within_log(measured)
        amounts = amounts * np.where(share_within > 1 - 1e-9, 1.0, share_within)
        if taken_t is not None:
            taken_of_period_t = totals(period_of_piece, taken_t, period_count)
            amounts = amounts - taken_of_period_t
            if is_backup:  # A back-up must not take away what the instruments found.
                amounts = np.where(taken_of_period_t > 0, np.maximum(amounts, 0.0), amounts)
        is_estimate = measured.periods.estimate | (share_within < _NEARLY_ALL) | is_backup
        method, first_number = measured.periods.method[0], self.enter(measured)

        def spread_by(cells: Cells, batch: Texts, weight: Array) -> Mask:
            """Enter the parts, and mark the periods that had any weight."""
            period = period_of_piece[cells.piece]
            period_weight = totals(period, weight * yields[cells], period_count)
            is_kept = keep[cells] & (period >= 0) & (weight > 0)
            period = period[is_kept]
            tonnes = weight[is_kept] * divide(amounts, period_weight)[period]
            self.add(cells.take(is_kept), tonnes, method, is_estimate[period], batch[is_kept], first_number + period)
            return period_weight > 0

        cells, batch, weight_t = self._logged_weights
        is_spread = spread_by(cells, batch, weight_t * among[cells])
        if is_spread.all():
            return
        # Where the log shows none of the fuel, it goes by hours and power.
        pieces = np.flatnonzero(np.append(~is_spread, False)[period_of_piece])
        fuels = self.fuel_index(measured.periods.fuel)[period_of_piece[pieces]]
        kept_consumers, all_consumers = keep[fuels, :, pieces], among[fuels, :, pieces]
        row, consumer = np.nonzero(np.where(kept_consumers.any(axis=1, keepdims=True), kept_consumers, all_consumers))
        cells, no_batch = Cells(fuels[row], consumer, pieces[row]), np.full(len(row), "", object)
        for weights in self._hourly_weights:
            is_open = ~is_spread[period_of_piece[cells.piece]]
            if is_open.any():
                is_spread |= spread_by(cells, no_batch, weights[cells] * is_open)

    def settle_by_log(self, among: Mask, is_estimate: Mask) -> None:
        """Let the log's own figures count in those of these cells that are still open."""
        is_taken = (among & ~self.settled)[self._log.cells]
        cells = self._log.cells.take(is_taken)
        self.add(cells, self._log.weight[is_taken], LOG, is_estimate[cells], self._log.batch[is_taken])
        self.settled[cells] = True

    def add(
        self,
        cells: Cells,
        tonnes: Array,
        method: str,
        is_estimate: Mask,
        batch: Texts | None = None,
        measurement: Indices | None = None,
    ) -> None:
        """Enter one part for each of the cells."""
        np.add.at(self.tonnes, cells, tonnes)
        count, fuel = len(tonnes), np.array(self.fuels, object)[cells.fuel]
        unmeasured = np.full(count, np.nan)
        parts = PartsByPiece(
            interval=self.interval[cells.piece],
            consumer=np.array(self.consumers, object)[cells.consumer],
            fuel=fuel,
            batch=np.full(count, "", object) if batch is None else batch,
            tonnes=tonnes,
            method=np.array([method], object).repeat(count),
            estimate=is_estimate,
            plan=np.zeros(count, np.intp),
            measured_co2_t=unmeasured,
            measured_ch4_t=unmeasured,
            measured_n2o_t=unmeasured,
            measurement=np.full(count, -1) if measurement is None else measurement,
            stock=fuel,
            piece=cells.piece,
        )
        self._parts.append(parts)

    def parts(self) -> PartsByPiece:
        return PartsByPiece.concatenate(self._parts)

    @property
    def surplus_notes(self) -> frozenset[int]:
        return frozenset().union(*(measured.surplus_notes for measured in self.measurements))

    def logged(self) -> FuelUse:
        """Return the log's own consumption, with a row for each figure and piece."""
        cells = self._log.cells
        return FuelUse(
            interval=self.interval[cells.piece],
            consumer=np.array(self.consumers, object)[cells.consumer],
            fuel=np.array(self.fuels, object)[cells.fuel],
            batch=self._log.batch,
            tonnes=self._log.weight,
        )


def _positions(names: list[str], values: Texts) -> Indices:
    """Return the position of each value in `names`."""
    codes, distinct = pd.factorize(values)
    return np.array([names.index(name) for name in distinct], dtype=np.intp)[codes]
