"""Balances that are wrong by about a delivery, as when a note is lost or is there twice. They are gaps."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Mask, divide
from mrv.frames import array_of, widened
from mrv.ledger.measuring.log_witness import LogWitness, between
from mrv.ledger.measuring.measured import Measured
from mrv.times import hours_between

SURVEY_SHARE = 0.1  # of the stock, by which a survey may differ from the books
_GAUGING_ERROR_T, _GAUGING_ERROR_OF_STOCK = 2.0, 0.01  # of two stocktakes
_LEAST_DELIVERY_T = 10.0
_LOG_ERROR, _WORST_LOG_ERROR = 0.1, 0.25
_LEFT_WHEN_CANCELLED, _LEFT_WITHOUT_LOG = 0.25, 0.5
_SAME_MASS = 0.01
_NEAR = np.timedelta64(31, "D")
_HIGHEST_SFC_T_KWH = 250e-6
_ABOVE_USUAL = 1.5
_FEWEST_PERIODS = 5


def with_contradictions_marked(balances: dict[str, Measured], log: LogWitness) -> dict[str, Measured]:
    """The balances of one method, by fuel. A contradicted period stays among them, for the checks to explain."""
    stocks = {fuel: _Stock(log, fuel, balance) for fuel, balance in balances.items() if len(balance.periods)}
    marked = dict(balances)
    for fuel, stock in stocks.items():
        is_wrong = stock.contradicted([other for other in stocks.values() if other is not stock])
        if is_wrong.any():
            balance = stock.balance
            marked[fuel] = replace(
                balance,
                periods=widened(balance.periods, contradicted=is_wrong),
                gaps=(*balance.gaps, *zip(balance.start[is_wrong], balance.end[is_wrong], strict=True)),
                surplus_notes=tuple(note for at in np.flatnonzero(is_wrong) for note in stock.surplus_note(int(at))),
            )
    return marked


def _usual_rate_t_h(tonnes: Array, hours: Array, share_of_time: float) -> float:
    """The rate that is not exceeded for this share of the time."""
    rates_t_h = divide(tonnes, hours)
    order = np.argsort(rates_t_h)
    return float(rates_t_h[order][np.searchsorted(hours[order].cumsum(), share_of_time * hours.sum())])


def _highest_rate_t_h(log: LogWitness) -> float:
    """More than the whole ship can burn, by its engines' power and by its log."""
    logged_t_h = _ABOVE_USUAL * _usual_rate_t_h(log.burnt_t(), log.hours, 0.99)
    sources = log.sources.values()
    if not logged_t_h and not any(source.kind == "main_engine" and source.power_kw for source in sources):
        return np.inf
    return max(logged_t_h, _HIGHEST_SFC_T_KWH * sum(source.power_kw or 0.0 for source in sources))


class _Stock:
    """One fuel's balances against what the other records lead us to expect."""

    def __init__(self, log: LogWitness, fuel: str, balance: Measured) -> None:
        self.log, self.balance, self.start, self.end = log, balance, balance.start, balance.end
        self.deliveries = log.work.deliveries.of(fuel)
        self.hours = hours_between(self.start, self.end)
        self.used_t = array_of(balance.periods, "tonnes")
        self.burnt_t = log.burnt_t(fuels=[fuel])
        self.logged_t = between(log.times, self.burnt_t, self.start, self.end)
        self.is_logged = log.is_complete(self.start, self.end) & bool(self.burnt_t.any())
        usual_t = np.maximum(self._usual_t_h() * self.hours, self.logged_t)
        self.excess_t = self.used_t - np.where(self.is_logged, self.logged_t, usual_t)
        stock_t = np.maximum(array_of(balance.periods, "opening_t"), array_of(balance.periods, "closing_t"))
        self.gauging_t = _GAUGING_ERROR_T + _GAUGING_ERROR_OF_STOCK * stock_t
        self.survey_t = np.maximum(self.gauging_t + SURVEY_SHARE * stock_t, _LEAST_DELIVERY_T)
        self.slack_t = self.gauging_t + _LOG_ERROR * np.abs(self.logged_t)

    def _usual_t_h(self) -> float:
        if len(self.hours) < _FEWEST_PERIODS:
            return max(float(self.used_t.sum() / self.hours.sum()), 0.0)
        return max(_usual_rate_t_h(self.used_t, self.hours, 0.5), 0.0)

    def contradicted(self, others: list["_Stock"]) -> Mask:
        is_wrong = np.zeros(len(self.hours), bool)
        for at in np.flatnonzero(np.abs(self.excess_t) > self.gauging_t).tolist():
            if not (self._lacks_a_note(at) or self._has_too_much(at)):
                continue
            opposite = self._opposite_to(self.excess_t[at])
            is_near = (self.start <= self.end[at] + _NEAR) & (self.end >= self.start[at] - _NEAR)
            if (opposite & is_near).any() or any(self._went_to(other, at) for other in others):
                continue
            # A note with the wrong month spoils two balances, and the total needs both replaced or neither.
            is_wrong |= opposite & self.is_logged & (array_of(self.balance.periods, "delivered_t") > 0)
            is_wrong[at] = True
        # Part of the fault may lie in a stocktake, which the next balance shares.
        shares_stocktake = np.isin(self.start, self.end[is_wrong]) | np.isin(self.end, self.start[is_wrong])
        return is_wrong | (shares_stocktake & self.is_logged & (np.abs(self.excess_t) > self.slack_t))

    def _opposite_to(self, excess_t: float) -> Mask:
        left = np.where(self.is_logged, _LEFT_WHEN_CANCELLED, _LEFT_WITHOUT_LOG)
        return np.abs(self.excess_t + excess_t) <= left * abs(excess_t)

    def _went_to(self, other: "_Stock", at: int) -> bool:
        """Fuel under the wrong name leaves the sum of both stocks right."""
        overlaps = (other.start < self.end[at]) & (other.end > self.start[at])
        return bool((other._opposite_to(self.excess_t[at]) & overlaps).any())

    def _lacks_a_note(self, at: int) -> bool:
        if self.used_t[at] < -self.survey_t[at]:
            return True
        # In a long period the ship burns more than the lost note brought, so the stock does not rise.
        least_t = self.survey_t[at] + _WORST_LOG_ERROR * self.logged_t[at]
        return bool(self.is_logged[at] and -self.excess_t[at] > least_t and self._log_is_credible(at, least_t))

    def _log_is_credible(self, at: int, least_t: float) -> bool:
        """The log agrees with the other balances, and the shortfall does not come from a mistyped row."""
        others = self.is_logged & (np.arange(len(self.hours)) != at)
        agrees = np.abs(self.excess_t) <= self.slack_t
        if self.hours[others & agrees].sum() <= self.hours[others].sum() / 2:
            return False
        log = self.log
        high_t = _usual_rate_t_h(log.burnt_t(), log.hours, 0.9) * log.hours
        credible_t = between(log.times, np.minimum(self.burnt_t, high_t), self.start[[at]], self.end[[at]])[0]
        return bool(credible_t - self.used_t[at] > least_t)

    def _has_too_much(self, at: int) -> bool:
        if array_of(self.balance.periods, "delivered_t")[at] <= 0:
            return False
        if self.excess_t[at] <= _LEAST_DELIVERY_T + _WORST_LOG_ERROR * abs(self.logged_t[at]):
            return False
        if (self.is_logged[at] or self._is_far_above_the_others(at)) and self.surplus_note(at):
            return True
        beyond_t = self.used_t[at] - _highest_rate_t_h(self.log) * self.hours[at]
        return bool(beyond_t > self.survey_t[at])

    def _is_far_above_the_others(self, at: int) -> bool:
        if len(self.hours) < _FEWEST_PERIODS:
            return False
        high_t_h = _usual_rate_t_h(np.delete(self.used_t, at), np.delete(self.hours, at), 0.9)
        return bool(self.used_t[at] > _ABOVE_USUAL * high_t_h * self.hours[at])

    def surplus_note(self, at: int) -> list[int]:
        """The note of this period, if any, that is as large as the excess and has the mass of another note."""
        notes = self.deliveries.groupby("note").agg(time=("time", "first"), tonnes=("tonnes", "sum"))
        tonnes, times = array_of(notes, "tonnes"), array_of(notes, "time")
        # Whole notes are compared, since a blend and its copy may have gone to different stocks.
        whole_t = self.log.work.deliveries.movements.groupby("note").tonnes.sum()
        noted_t = whole_t[notes.index].to_numpy()
        has_twin = (np.abs(whole_t.to_numpy()[:, None] - noted_t) <= _SAME_MASS * noted_t).sum(axis=0) > 1
        misfit_t = np.abs(tonnes - self.excess_t[at])
        fits = (misfit_t <= _LEFT_WHEN_CANCELLED * tonnes) & ((misfit_t <= self.slack_t[at]) | ~self.is_logged[at])
        is_within = (times > self.start[at]) & (times <= self.end[at])
        return notes.index[has_twin & fits & is_within].tolist()[-1:]
