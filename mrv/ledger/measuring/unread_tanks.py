"""Whether a tank was used while nobody read it. If so, the stocktakes of that time do not give the stock."""

from dataclasses import dataclass, replace

import numpy as np

from mrv.arrays import Array, Indices, Mask, Times, median, runs
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.ledger.inputs.deliveries import delivered_until_t
from mrv.ledger.measuring.log_witness import LogWitness, between
from mrv.ledger.measuring.method_a import logged_stocks_t
from mrv.times import hours_between, moment, spoken

_GAUGING_ERROR_T, _GAUGING_ERROR_OF_STOCK = 2.0, 0.01  # of two stocktakes
_LOG_ERROR = 0.1
_SAME_STOCKTAKE = np.timedelta64(1, "h")
_FEWEST_STOCKTAKES = 3


@dataclass(frozen=True)
class Unread:
    """The tank was not read at the stocktakes from `first` to `last`."""

    tank: str
    first: int
    last: int
    carried_t: float  # the mass that it keeps
    later_t: float | None  # at its next reading
    was_in_use: bool  # its mass fell between its last two readings
    is_frozen: bool = False  # it was read, but always at the same level


def unread_spans(tank: str, is_read: Mask, tank_t: Array) -> list[Unread]:
    spans = []
    for first, last in runs(~is_read):
        later_t = float(tank_t[last + 1]) if last + 1 < len(is_read) else None
        was_in_use = first > 1 and tank_t[first - 2] - tank_t[first] > _GAUGING_ERROR_T
        spans.append(Unread(tank, first, last, float(tank_t[first]), later_t, bool(was_in_use)))
    return spans


def frozen_spans(tank: str, repeats: Mask, tank_t: Array) -> list[Unread]:
    """The times in which a gauge did not move, after the tank had been drawn from and while it still held fuel."""
    return [
        replace(span, is_frozen=True)
        for span in unread_spans(tank, ~repeats, tank_t)
        if span.was_in_use and span.last - span.first + 1 >= _FEWEST_STOCKTAKES
    ]


def _lasting_t(errors_t: Array) -> Array:
    """What is left of each period's error beside its neighbours'. One wrong reading cancels out in the next period."""
    padded_t = np.pad(errors_t, 1)
    return errors_t + np.minimum(np.minimum(padded_t[:-2], padded_t[2:]), 0.0)


class Stocktakes:
    """One fuel's stock by the soundings, against the other records. Period n ends at stocktake n + 1."""

    def __init__(self, log: LogWitness, fuel: str, times: Times, stock_t: Array) -> None:
        self.log, self.fuel, self.times, self.stock_t = log, fuel, times, stock_t
        self.delivered_t = np.diff(delivered_until_t(log.work.deliveries.of(fuel), times))
        self.used_t = self.delivered_t - np.diff(stock_t)
        self.logged_t = between(log.times, log.burnt_t(fuels=[fuel]), times[:-1], times[1:])
        self.is_logged = log.is_complete(times[:-1], times[1:]) & bool(self.logged_t.any())
        self.gauging_t = _GAUGING_ERROR_T + _GAUGING_ERROR_OF_STOCK * np.maximum(stock_t[:-1], stock_t[1:])
        self.is_wrong = np.zeros(len(times), bool)

    def judge(self, spans: list[Unread]) -> Mask:
        """The stocktakes that lack a tank that was used."""
        # A short span goes first, so that a tank that lies idle all year is not blamed for another one.
        for span in sorted(spans, key=lambda span: span.last - span.first):
            if self._was_used(span):
                self.is_wrong[span.first : span.last + 1] = True
                self._remark(span)
        return self.is_wrong

    def _was_used(self, span: Unread) -> bool:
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
        if span.is_frozen:
            # Any tank may lie idle, so its readings give way only where they would make the fuel too little.
            logged = periods[self.is_logged[periods]]
            return span.carried_t > 2 * gauging_t and len(logged) > 0 and self._strays_t(logged, -1) > gauging_t
        # A stock that rises has had fuel from this tank, if it held that much.
        rise_t = _lasting_t(-self.used_t)[periods]
        if ((rise_t > gauging_t) & (rise_t < span.carried_t + gauging_t)).any():
            return True
        if self.is_logged[periods].any():
            return self._differs_from_consumption(periods[self.is_logged[periods]], gauging_t)
        offsets_t = self._offsets_from_logged_stock_t(span)
        if len(offsets_t) > 1:
            return bool(np.ptp(offsets_t) > 2 * gauging_t)
        return self._shows_use_itself(span, gauging_t)

    def _next_reading_makes_up(self, span: Unread, periods: Indices, gauging_t: float) -> bool:
        """The balance strayed from the log by just what the tank then proves to have gained or lost."""
        if span.later_t is None or span.first == 0 or not self.is_logged[periods].all():
            return False
        error_t, change_t = (self.used_t - self.logged_t)[periods].sum(), span.later_t - span.carried_t
        return bool(abs(error_t) > gauging_t and abs(error_t - change_t) < abs(change_t) / 2)

    def _differs_from_consumption(self, periods: Indices, gauging_t: float) -> bool:
        logged_t, delivered_t = self.logged_t[periods], self.delivered_t[periods]
        vanished_t = _lasting_t((self.used_t - self.logged_t) * self.is_logged)[periods]
        if ((delivered_t > 0) & (vanished_t > gauging_t + _LOG_ERROR * np.abs(logged_t))).any():
            return True
        return max(self._strays_t(periods, 1), self._strays_t(periods, -1)) > gauging_t

    def _strays_t(self, periods: Indices, sign: int) -> float:
        """The most by which a run of these periods lies above the log's error, or with a `sign` of -1 below it."""
        logged_t = self.logged_t[periods]
        beyond_t = sign * (self.used_t[periods] - logged_t) - _LOG_ERROR * np.abs(logged_t)
        # One period alone may be a typing error in the log.
        beyond_t[np.argmax(beyond_t)] = 0.0
        sums_t = np.append(0.0, np.cumsum(beyond_t))
        return float((sums_t - np.minimum.accumulate(sums_t)).max())

    def _offsets_from_logged_stock_t(self, span: Unread) -> Array:
        logged_t = logged_stocks_t(self.log.work).get(self.fuel, np.full(len(self.log.times), np.nan))
        at, logged_t = self.log.times[~np.isnan(logged_t)], logged_t[~np.isnan(logged_t)]
        taken = np.arange(max(span.first - 1, 0), span.last + 1)
        taken = taken[~self.is_wrong[taken]]
        if not len(at):
            return np.zeros(0)
        nearest = np.minimum(np.searchsorted(at, self.times[taken] - _SAME_STOCKTAKE), len(at) - 1)
        is_same = np.abs(at[nearest] - self.times[taken]) <= _SAME_STOCKTAKE
        return (self.stock_t[taken] - logged_t[nearest])[is_same]

    def _shows_use_itself(self, span: Unread, gauging_t: float) -> bool:
        """With no other record: it was being drawn from, or it has lost more than its last step can explain."""
        if span.last - span.first + 1 < _FEWEST_STOCKTAKES or span.first == 0:
            return False
        if span.later_t is None:
            return span.was_in_use and span.carried_t > 2 * gauging_t
        hours = hours_between(self.times[:-1], self.times[1:])
        usual_t = max(median(self.used_t / hours), self.used_t.sum() / hours.sum()) * hours[span.last]
        return bool(span.carried_t - span.later_t > gauging_t + 2 * usual_t)

    def _remark(self, span: Unread) -> None:
        start, end = self.times[max(span.first - 1, 0)], self.times[min(span.last + 1, len(self.times) - 1)]
        fault = "stands at one level" if span.is_frozen else "is not read"
        message = (
            f"Tank {quoted(span.tank)} {fault} between {spoken(start)} and {spoken(end)}, and the other records "
            f"show that it was used. This time is a data gap for {self.fuel}, and the next best record stands in. "
            "Check the readings."
        )
        is_within = (self.log.times > start) & (self.log.times <= end)
        stake_t = float(self.log.burnt_t(fuels=[self.fuel])[is_within].sum()) * _LOG_ERROR
        time, within = moment(self.times[span.first]), (moment(start), moment(end))
        self.log.work.findings.append(
            Finding(catalogue.TANK_UNREAD, "warning", message, time, subject=span.tank, span=within, at_stake_t=stake_t)
        )
