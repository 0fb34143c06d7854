"""Putting each delivery into the stock that received it, on the right side of that day's stocktakes."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from mrv.errors import quoted
from mrv.findings import catalogue, finding_at
from mrv.findings.check import Severity
from mrv.frames import Row, array_of, arrays_of, frame, widened
from mrv.ledger.accounting.blends import assumed_of
from mrv.ledger.bunkering.stock_evidence import StockErrors, burnt_between_t, stock_errors
from mrv.ledger.bunkering.stock_names import instrument_fuels, logged_fuels, stocks_of_burnt_fuels, under_stock_names
from mrv.ledger.inputs.gathering import Workings
from mrv.records.log.fuel import family_of
from mrv.records.named_blends import BIODIESEL, named_blend
from mrv.times import spoken

_CLEAR_SHARE = 0.5  # of a delivery, by which one reading must fit the stocktakes better than another
_DAY, _MINUTE = np.timedelta64(1, "D"), np.timedelta64(1, "m")


def with_deliveries_placed(work: Workings) -> Workings:
    work = under_stock_names(work, stocks_of_burnt_fuels(work))
    if not len(work.deliveries.movements):
        return work
    placing = _Placing(work)
    notes, tonnes = placing.movements["note"], np.abs(placing.movements["tonnes"])
    # The stocktakes show a large delivery more surely, so it goes first.
    for note in dict.fromkeys(notes[np.argsort(-tonnes, kind="stable")].tolist()):
        placing.place(note)
    return placing.result()


def _split_where_logged_apart(work: Workings, recorded: set[str]) -> Workings:
    """A named blend goes into its components' stocks, if the records keep those and not the blend."""
    movements = work.deliveries.movements
    apart = {fuel for fuel in array_of(movements, "fuel") if named_blend(fuel) and fuel not in recorded}
    if not apart or BIODIESEL not in recorded:
        return work
    tables = [movements[~movements.fuel.isin(apart)]]
    for blend in filter(None, map(named_blend, sorted(apart))):
        whole = movements[movements.fuel == blend.code]
        for index in whole.note:
            note = work.records.bunkers.loc[index]
            work.findings.append(
                finding_at(note, catalogue.BLEND_ASSUMED, "warning", assumed_of(blend), subject=blend.name)
            )
        for fuel, share in blend.shares.items():
            tables.append(whole.assign(fuel=fuel, delivered_as=fuel, tonnes=whole.tonnes * share))
    split = pd.concat(tables).sort_values("time", kind="stable", ignore_index=True)
    return replace(work, deliveries=replace(work.deliveries, movements=split))


class _Placing:
    def __init__(self, work: Workings) -> None:
        self.stocked = logged_fuels(work, "stock") | instrument_fuels(work)
        self.recorded = self.stocked | logged_fuels(work, "consumption")
        self.work = _split_where_logged_apart(work, self.recorded)
        self.movements = {name: np.array(cells) for name, cells in arrays_of(self.work.deliveries.movements).items()}
        self.figure_fuels = array_of(work.figures, "fuel").copy()
        self.has_moved = False

    @cached_property
    def errors(self) -> dict[str, StockErrors]:
        return stock_errors(self.work)

    def place(self, index: int) -> None:
        bunkers = self.work.records.bunkers
        note, rows = Row(bunkers, bunkers.index.get_loc(index)), np.flatnonzero(self.movements["note"] == index)
        others = self._other_stocks(note, rows)
        # Spreadsheets write a date with no time as midnight.
        is_untimed = pd.isna(note.Bunker_Delivery_Time) or not note.Bunker_Delivery_Time
        if not others and not is_untimed:
            return
        self._deliver(rows, -1)
        if others:
            self._choose_stock(note, rows, others, is_untimed)
        if is_untimed:
            self._choose_time(note, rows)
        self._deliver(rows, 1)

    def _deliver(self, rows: np.ndarray, sign: int) -> None:
        for fuel, time, tonnes in zip(
            *(self.movements[name][rows] for name in ("fuel", "time", "tonnes")), strict=True
        ):
            if fuel in self.errors:
                self.errors[fuel].deliver(time, sign * tonnes)

    def _other_stocks(self, note: Row, rows: np.ndarray) -> list[str]:
        """The stocks that may have received this note's fuel under another name."""
        fuels, tonnes = set(self.movements["fuel"][rows]), self.movements["tonnes"][rows]
        by_name = self.work.fuels.code(note.Fuel_Type)
        if len(rows) > 1 and (fuels <= self.recorded or tonnes.min() < 0 < tonnes.max()):
            return []  # the records keep this blend by its components, or it was mixed on board
        if len(rows) == 1 and fuels <= self.stocked:
            return [by_name] if by_name and by_name in self.recorded - fuels else []
        families = set(map(family_of, fuels)) - {""}
        related = {fuel for fuel in self.recorded if fuel == by_name or family_of(fuel) in families}
        if len(rows) == 1:
            related -= fuels
        return sorted(related, key=lambda fuel: (fuel != by_name, not named_blend(fuel), fuel))

    def _times(self, fuels: list[str], time: np.datetime64) -> list[np.datetime64]:
        """A time in each part of this day that the stocktakes divide it into. The first is the note's own."""
        day = time.astype("datetime64[D]")
        edges = {edge for fuel in fuels if (errors := self.errors.get(fuel)) for edge in (*errors.start, *errors.end)}
        within = sorted(edge for edge in edges if day <= edge < day + _DAY)
        before = [edge for edge in within if day < edge < time]
        return [time, *reversed(before), *(edge + _MINUTE for edge in within if time <= edge < day + _DAY - _MINUTE)]

    def _gain_t(self, rows: np.ndarray, time: np.datetime64) -> float:
        fuels, tonnes = self.movements["fuel"][rows], self.movements["tonnes"][rows]
        stocks = set(fuels) & self.errors.keys()
        return sum(self.errors[fuel].gain_t(time, tonnes[fuels == fuel].sum()) for fuel in stocks)

    def _fit(self, note: Row, rows: np.ndarray, stock: str, is_untimed: bool) -> float:
        """From -1 to 1: how much better the stocktakes fit, if this stock received the delivery."""
        errors, figures, fits = self.errors.get(stock), self.work.figures, []
        time, tonnes = self.movements["time"][rows[0]], self.movements["tonnes"][rows].sum()
        # What the log burns by the note's number would have come out of that stock too.
        is_named = (array_of(figures, "batch") == note.BDN_Number) & (array_of(figures, "role") == "consumption")
        for candidate in self._times([stock], time) if is_untimed else [time]:
            if errors is not None and (span := errors.span_at(candidate)) is not None:
                ends = errors.start[span : span + 1], errors.end[span : span + 1]
                left_t = tonnes - burnt_between_t(self.work, is_named, *ends)[0]
                gain_t = errors.gain_t(candidate, left_t) - max(self._gain_t(rows, candidate), 0.0)
                fits.append(gain_t / max(abs(left_t), abs(tonnes) / 10, 1e-9))
        return max(fits, default=0.0)

    def _choose_stock(self, note: Row, rows: np.ndarray, others: list[str], is_untimed: bool) -> None:
        fits = {stock: self._fit(note, rows, stock, is_untimed) for stock in others}
        stock = max(others, key=lambda name: round(fits[name], 1))
        fuels = set(self.movements["fuel"][rows])
        is_by_name = stock == self.work.fuels.code(note.Fuel_Type)
        severity: Severity = "note"
        if fits[stock] < _CLEAR_SHARE:
            is_blend = len(fuels) > 1 or any(map(named_blend, fuels))
            is_kept_apart = fuels <= self.recorded or fits[stock] < -_CLEAR_SHARE
            # A blend would earn credit, so it joins a fossil stock only if the stocktakes show that it did.
            if is_kept_apart or (is_blend and not named_blend(stock)):
                return
            if not is_by_name and not is_blend:
                severity = "warning"
        self.movements["fuel"][rows] = stock
        self.figure_fuels[array_of(self.work.figures, "batch") == note.BDN_Number] = stock
        self.has_moved = True
        message = (
            f"Note {quoted(note.BDN_Number)} delivers {' and '.join(sorted(fuels))}, which the ship keeps as {stock}. "
            "They are one stock, burnt first in, first out, and each delivery has its own factor."
        )
        if severity == "warning":
            message += " No stocktake confirms this: check the fuel type."
        stake_t = abs(float(self.movements["tonnes"][rows].sum()))
        finding = finding_at(
            note, catalogue.DELIVERY_STOCK, severity, message, subject=note.BDN_Number, at_stake_t=stake_t
        )
        self.work.findings.append(finding)

    def _choose_time(self, note: Row, rows: np.ndarray) -> None:
        times = self._times(list(self.movements["fuel"][rows]), self.movements["time"][rows[0]])
        tonnes = float(np.abs(self.movements["tonnes"][rows]).sum())
        gains_t = [self._gain_t(rows, time) for time in times]
        *lesser_t, best_t = sorted(gains_t)
        is_shown = bool(lesser_t) and best_t - lesser_t[-1] > _CLEAR_SHARE * tonnes
        is_own_time_wrong = best_t - gains_t[0] > _CLEAR_SHARE * tonnes
        if is_own_time_wrong:
            self.movements["time"][rows], self.has_moved = times[int(np.argmax(gains_t))], True
        elif not pd.isna(note.Bunker_Delivery_Time):
            return  # it is midnight, and nothing contradicts that
        taken = spoken(self.movements["time"][rows[0]])
        if lesser_t and not is_shown:
            message = (
                f"The delivery has no time, and that day's stocktakes do not show on which side of them it lies. "
                f"We assume {taken}. Enter the time."
            )
            finding = finding_at(note, catalogue.DELIVERY_SIDE, "warning", message, at_stake_t=tonnes)
        else:
            reason = ", as the stocktakes show" if is_shown else ""
            finding = finding_at(
                note, catalogue.DELIVERY_TIME, "note", f"The delivery has no time. It is taken at {taken}{reason}."
            )
        self.work.findings.append(replace(finding, subject=note.BDN_Number))

    def result(self) -> Workings:
        if not self.has_moved:
            return self.work
        order = np.argsort(self.movements["time"], kind="stable")
        movements = frame({name: cells[order] for name, cells in self.movements.items()})
        blends = self.work.deliveries.blends
        time_of_note = dict(zip(self.movements["note"], self.movements["time"], strict=True))
        times = [time_of_note.get(note, time) for note, time in zip(blends.note, array_of(blends, "time"), strict=True)]
        blends = blends.assign(time=np.array(times, self.movements["time"].dtype))
        return replace(
            self.work,
            figures=widened(self.work.figures, fuel=self.figure_fuels),
            deliveries=replace(self.work.deliveries, movements=movements, blends=blends),
        )
