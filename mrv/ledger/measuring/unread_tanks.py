"""Whether a tank was used while nobody read it. If so, the stocktakes of that time do not give the stock."""

from dataclasses import dataclass, replace

import numpy as np

from mrv.arrays import Array, Indices, Mask, Times, runs
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.method_a import logged_stocks_t
from mrv.times import hours_between, moment, spoken

# Two stocktakes together may be wrong by these tonnes plus this share of the stock.
_GAUGING_ERROR_T, _GAUGING_ERROR_OF_STOCK = 2.0, 0.01
_LOG_ERROR = 0.1  # as a share of the logged fuel
_SAME_STOCKTAKE = np.timedelta64(1, "h")
_FEWEST_STOCKTAKES = 3


@dataclass(frozen=True)
class UnreadSpan:
    """The tank was not read at the stocktakes from `first` to `last`."""

    tank: str
    first: int
    last: int
    carried_t: float  # the mass that it is taken to keep meanwhile
    later_t: float | None  # the mass at its next reading
    was_in_use: bool  # Its mass fell between its last two readings.
    is_frozen: bool = False  # It was read, but always at the same level.

    @property
    def stocktake_count(self) -> int:
        return self.last - self.first + 1


def unread_spans(tank: str, is_read: Mask, tank_t: Array) -> list[UnreadSpan]:
    """Return each run of stocktakes at which the tank was not read."""
    spans = []
    for first, last in runs(~is_read):
        later_t = float(tank_t[last + 1]) if last + 1 < len(is_read) else None
        was_in_use = first > 1 and tank_t[first - 2] - tank_t[first] > _GAUGING_ERROR_T
        spans.append(UnreadSpan(tank, first, last, float(tank_t[first]), later_t, bool(was_in_use)))
    return spans


def frozen_spans(tank: str, repeats: Mask, tank_t: Array) -> list[UnreadSpan]:
    """Return each run of stocktakes at which the gauge did not move, after fuel had been drawn from the tank."""
    spans = []
    for span in unread_spans(tank, ~repeats, tank_t):
        if span.was_in_use and span.stocktake_count >= _FEWEST_STOCKTAKES:
            spans.append(replace(span, is_frozen=True))
    return spans


def _lasting_t(errors_t: Array) -> Array:
    """Return what is left of each period's error beside its neighbours'. A wrong reading cancels out in the next."""
    padded_t = np.pad(errors_t, 1)
    return errors_t + np.minimum(np.minimum(padded_t[:-2], padded_t[2:]), 0.0)


class SoundedStock:
    """One fuel's stock by the soundings, set against the other records. Period n ends at stocktake n + 1."""

    def __init__(self, log: LogWitness, fuel: str, times: Times, stock_t: Array) -> None:
        self.log, self.fuel, self.times, self.stock_t = log, fuel, times, stock_t
        self.delivered_t = np.diff(log.inputs.deliveries.of(fuel).delivered_until_t(times))
        self.used_t = self.delivered_t - np.diff(stock_t)
        self.logged_t = log.between(log.burnt_t(fuels=[fuel]), times[:-1], times[1:])
        self.is_logged = log.is_complete(times[:-1], times[1:]) & bool(self.logged_t.any())
        self.gauging_t = _GAUGING_ERROR_T + _GAUGING_ERROR_OF_STOCK * np.maximum(stock_t[:-1], stock_t[1:])
        self.is_wrong = np.zeros(len(times), bool)

    def wrong_stocktakes(self, spans: list[UnreadSpan]) -> Mask:
        """Mark the stocktakes that lack a tank that was used, and add a finding for each such tank."""
        # A short span goes first, so that a tank that lies idle all year is not blamed for another one.
        for span in sorted(spans, key=lambda span: span.stocktake_count):
            if self._was_used(span):
                self.is_wrong[span.first : span.last + 1] = True
                self._remark(span)
        return self.is_wrong

    def _was_used(self, span: UnreadSpan) -> bool:
        periods = np.arange(max(span.first - 1, 0), span.last)
        periods = periods[~self.is_wrong[periods] & ~self.is_wrong[periods + 1]]
        if not len(periods):
            return False
        gauging_t = float(self.gauging_t[periods].max())
        is_unchanged = span.later_t is not None and abs(span.later_t - span.carried_t) <= _GAUGING_ERROR_T
        if is_unchanged and not self.delivered_t[periods].any():
            return False
        if self._next_reading_makes_up(span, periods, gauging_t):
            return True
        logged_periods = periods[self.is_logged[periods]]
        if span.is_frozen:
            # Any tank may lie idle, so its readings give way only where they would make the fuel too little.
            can_be_judged = span.carried_t > 2 * gauging_t and len(logged_periods) > 0
            return can_be_judged and self._drift_t(logged_periods, -1) > gauging_t
        # A stock that rises has had fuel from this tank, if it held that much.
        rise_t = _lasting_t(-self.used_t)[periods]
        if ((rise_t > gauging_t) & (rise_t < span.carried_t + gauging_t)).any():
            return True
        if len(logged_periods):
            return self._differs_from_consumption(logged_periods, gauging_t)
        offsets_t = self._offsets_from_logged_stock_t(span)
        if len(offsets_t) > 1:
            return bool(np.ptp(offsets_t) > 2 * gauging_t)
        return self._shows_use_itself(span, gauging_t)

    def _next_reading_makes_up(self, span: UnreadSpan, periods: Indices, gauging_t: float) -> bool:
        """Return whether the balance left the log by just what the tank then proves to have gained or lost."""
        if span.later_t is None or span.first == 0 or not self.is_logged[periods].all():
            return False
        error_t, change_t = (self.used_t - self.logged_t)[periods].sum(), span.later_t - span.carried_t
        return bool(abs(error_t) > gauging_t and abs(error_t - change_t) < abs(change_t) / 2)

    def _differs_from_consumption(self, periods: Indices, gauging_t: float) -> bool:
        logged_t, delivered_t = self.logged_t[periods], self.delivered_t[periods]
        vanished_t = _lasting_t((self.used_t - self.logged_t) * self.is_logged)[periods]
        if ((delivered_t > 0) & (vanished_t > gauging_t + _LOG_ERROR * np.abs(logged_t))).any():
            return True
        return max(self._drift_t(periods, 1), self._drift_t(periods, -1)) > gauging_t

    def _drift_t(self, periods: Indices, sign: int) -> float:
        """Return the most by which a run of these periods lies above the log's error, or with a `sign` of -1 below."""
        logged_t = self.logged_t[periods]
        beyond_t = sign * (self.used_t[periods] - logged_t) - _LOG_ERROR * np.abs(logged_t)
        # One period alone may be a typing error in the log.
        beyond_t[np.argmax(beyond_t)] = 0.0
        sums_t = np.append(0.0, np.cumsum(beyond_t))
        return float((sums_t - np.minimum.accumulate(sums_t)).max())

    def _offsets_from_logged_stock_t(self, span: UnreadSpan) -> Array:
        """Return the sounded stock minus the log's, at each stocktake of the span for which the log has one too."""
        by_event_t = logged_stocks_t(self.log.inputs).get(self.fuel)
        if by_event_t is None:
            return np.zeros(0)
        has_stock = ~np.isnan(by_event_t)
        logged_at, logged_t = self.log.times[has_stock], by_event_t[has_stock]
        stocktakes = np.arange(max(span.first - 1, 0), span.last + 1)
        stocktakes = stocktakes[~self.is_wrong[stocktakes]]
        sounded_at = self.times[stocktakes]
        nearest = np.minimum(np.searchsorted(logged_at, sounded_at - _SAME_STOCKTAKE), len(logged_at) - 1)
        is_same_time = np.abs(logged_at[nearest] - sounded_at) <= _SAME_STOCKTAKE
        return (self.stock_t[stocktakes] - logged_t[nearest])[is_same_time]

    def _shows_use_itself(self, span: UnreadSpan, gauging_t: float) -> bool:
        """Judge with no other record: the tank was being drawn from, or lost more than its last step can explain."""
        if span.stocktake_count < _FEWEST_STOCKTAKES or span.first == 0:
            return False
        if span.later_t is None:
            return span.was_in_use and span.carried_t > 2 * gauging_t
        hours = hours_between(self.times[:-1], self.times[1:])
        usual_t_h = max(np.median(self.used_t / hours), self.used_t.sum() / hours.sum())
        return bool(span.carried_t - span.later_t > gauging_t + 2 * usual_t_h * hours[span.last])

    def _remark(self, span: UnreadSpan) -> None:
        start, end = self.times[max(span.first - 1, 0)], self.times[min(span.last + 1, len(self.times) - 1)]
        fault = "stands at one level" if span.is_frozen else "is not read"
        message = (
            f"Tank {quoted(span.tank)} {fault} between {spoken(start)} and {spoken(end)}, and the other records "
            f"show that it was used. This time is a data gap for {self.fuel}, and the next best record stands in. "
            "Check the readings."
        )
        is_within = (self.log.times > start) & (self.log.times <= end)
        finding = Finding(
            catalogue.TANK_UNREAD,
            "warning",
            message,
            moment(self.times[span.first]),
            subject=span.tank,
            span=(moment(start), moment(end)),
            at_stake_t=float(self.log.burnt_t(fuels=[self.fuel])[is_within].sum()) * _LOG_ERROR,
        )
        self.log.inputs.findings.append(finding)
