"""Balances that are wrong by about a delivery, as when a note is lost or is there twice. They are gaps."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Mask, divide
from mrv.grouping import rows_of_groups
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import Measured
from mrv.times import hours_between

SURVEY_SHARE = 0.1  # A survey may differ from the books by this share of the stock.
# Two stocktakes together may be wrong by these tonnes plus this share of the stock.
_GAUGING_ERROR_T, _GAUGING_ERROR_OF_STOCK = 2.0, 0.01
_LEAST_DELIVERY_T = 10.0
_LOG_ERROR, _WORST_LOG_ERROR = 0.1, 0.25  # as shares of the logged fuel
# Two errors cancel each other if no more than this share is left, with the log's figures and without them.
_LEFT_WHEN_CANCELLED, _LEFT_WITHOUT_LOG = 0.25, 0.5
_SAME_MASS = 0.01
_NEAR = np.timedelta64(31, "D")
_HIGHEST_SFC_T_KWH = 250e-6
_ABOVE_USUAL = 1.5
_FEWEST_PERIODS = 5


def with_contradictions_marked(balances: dict[str, Measured], log: LogWitness) -> dict[str, Measured]:
    """Mark the contradicted periods in one method's balances. They stay there, for the checks to explain."""
    stocks = {fuel: _Stock(log, fuel, balance) for fuel, balance in balances.items() if len(balance.periods)}
    marked = dict(balances)
    for fuel, stock in stocks.items():
        is_wrong = stock.contradicted([other for other in stocks.values() if other is not stock])
        if not is_wrong.any():
            continue
        balance = balances[fuel]
        surplus_notes = [stock.surplus_note(period) for period in np.flatnonzero(is_wrong).tolist()]
        marked[fuel] = replace(
            balance,
            periods=replace(balance.periods, contradicted=is_wrong),
            gaps=(*balance.gaps, *zip(balance.start[is_wrong], balance.end[is_wrong], strict=True)),
            surplus_notes=tuple(note for note in surplus_notes if note is not None),
        )
    return marked


def _usual_rate_t_h(tonnes: Array, hours: Array, share_of_time: float) -> float:
    """Return the rate that is not exceeded for this share of the time."""
    rates_t_h = divide(tonnes, hours)
    order = np.argsort(rates_t_h)
    return float(rates_t_h[order][np.searchsorted(hours[order].cumsum(), share_of_time * hours.sum())])


def _highest_rate_t_h(log: LogWitness) -> float:
    """Return more than the whole ship can burn, by its engines' power and by its log."""
    logged_t_h = _ABOVE_USUAL * _usual_rate_t_h(log.burnt_t(), log.hours, 0.99)
    sources = log.sources.values()
    if not logged_t_h and not any(source.kind == "main_engine" and source.power_kw for source in sources):
        return np.inf
    return max(logged_t_h, _HIGHEST_SFC_T_KWH * sum(source.power_kw or 0.0 for source in sources))


class _Stock:
    """One fuel's balances, set against what the other records lead us to expect. Most arrays are by period."""

    def __init__(self, log: LogWitness, fuel: str, balance: Measured) -> None:
        self.log, self.fuel = log, fuel
        self.start, self.end = balance.start, balance.end
        self.hours = hours_between(self.start, self.end)
        self.used_t, self.delivered_t = balance.periods.tonnes, balance.periods.delivered_t
        self.burnt_by_event_t = log.burnt_t(fuels=[fuel])
        self.logged_t = log.between(self.burnt_by_event_t, self.start, self.end)
        self.is_logged = log.is_complete(self.start, self.end) & bool(self.burnt_by_event_t.any())
        usual_t = np.maximum(self._usual_t_h() * self.hours, self.logged_t)
        self.excess_t = self.used_t - np.where(self.is_logged, self.logged_t, usual_t)
        stock_t = np.maximum(balance.periods.opening_t, balance.periods.closing_t)
        # These three say how large an excess the gauges, a survey and the log can explain.
        self.gauging_t = _GAUGING_ERROR_T + _GAUGING_ERROR_OF_STOCK * stock_t
        self.survey_t = np.maximum(self.gauging_t + SURVEY_SHARE * stock_t, _LEAST_DELIVERY_T)
        self.slack_t = self.gauging_t + _LOG_ERROR * np.abs(self.logged_t)

    def _usual_t_h(self) -> float:
        if len(self.hours) < _FEWEST_PERIODS:
            return max(float(self.used_t.sum() / self.hours.sum()), 0.0)
        return max(_usual_rate_t_h(self.used_t, self.hours, 0.5), 0.0)

    def contradicted(self, other_stocks: list["_Stock"]) -> Mask:
        """Mark the periods that are wrong, unless a period nearby or another stock makes up for them."""
        is_wrong = np.zeros(len(self.hours), bool)
        for period in np.flatnonzero(np.abs(self.excess_t) > self.gauging_t).tolist():
            if not (self._lacks_a_note(period) or self._has_too_much(period)):
                continue
            cancels = self._cancels(self.excess_t[period])
            is_near = (self.start <= self.end[period] + _NEAR) & (self.end >= self.start[period] - _NEAR)
            if (cancels & is_near).any() or any(self._went_to(other, period) for other in other_stocks):
                continue
            # A note with the wrong month spoils two balances, and the total needs both replaced or neither.
            is_wrong |= cancels & self.is_logged & (self.delivered_t > 0)
            is_wrong[period] = True
        if not is_wrong.any():
            return is_wrong
        # Part of the fault may lie in a stocktake, which the next balance shares.
        shares_stocktake = np.isin(self.start, self.end[is_wrong]) | np.isin(self.end, self.start[is_wrong])
        return is_wrong | (shares_stocktake & self.is_logged & (np.abs(self.excess_t) > self.slack_t))

    def _cancels(self, excess_t: float) -> Mask:
        """Mark the periods whose own excess is about the opposite of this one."""
        share_left = np.where(self.is_logged, _LEFT_WHEN_CANCELLED, _LEFT_WITHOUT_LOG)
        return np.abs(self.excess_t + excess_t) <= share_left * abs(excess_t)

    def _went_to(self, other: "_Stock", period: int) -> bool:
        """Return whether the fuel is only under the wrong name, which leaves the sum of both stocks right."""
        overlaps = (other.start < self.end[period]) & (other.end > self.start[period])
        return bool((other._cancels(self.excess_t[period]) & overlaps).any())

    def _lacks_a_note(self, period: int) -> bool:
        if self.used_t[period] < -self.survey_t[period]:
            return True
        # In a long period the ship burns more than the lost note brought, so the stock does not rise.
        least_t = self.survey_t[period] + _WORST_LOG_ERROR * self.logged_t[period]
        is_far_below_log = self.is_logged[period] and -self.excess_t[period] > least_t
        return bool(is_far_below_log and self._log_is_credible(period, least_t))

    def _log_is_credible(self, period: int, least_t: float) -> bool:
        """Return whether the log agrees with the other balances, and no mistyped row explains the shortfall."""
        is_other = self.is_logged & (np.arange(len(self.hours)) != period)
        agrees = np.abs(self.excess_t) <= self.slack_t
        if self.hours[is_other & agrees].sum() <= self.hours[is_other].sum() / 2:
            return False
        log = self.log
        high_t = _usual_rate_t_h(log.burnt_t(), log.hours, 0.9) * log.hours
        credible_t = log.between(np.minimum(self.burnt_by_event_t, high_t), self.start, self.end)
        return bool(credible_t[period] - self.used_t[period] > least_t)

    def _has_too_much(self, period: int) -> bool:
        if self.delivered_t[period] <= 0:
            return False
        if self.excess_t[period] <= _LEAST_DELIVERY_T + _WORST_LOG_ERROR * abs(self.logged_t[period]):
            return False
        is_suspect = self.is_logged[period] or self._is_far_above_the_others(period)
        if is_suspect and self.surplus_note(period) is not None:
            return True
        beyond_t = self.used_t[period] - _highest_rate_t_h(self.log) * self.hours[period]
        return bool(beyond_t > self.survey_t[period])

    def _is_far_above_the_others(self, period: int) -> bool:
        if len(self.hours) < _FEWEST_PERIODS:
            return False
        high_t_h = _usual_rate_t_h(np.delete(self.used_t, period), np.delete(self.hours, period), 0.9)
        return bool(self.used_t[period] > _ABOVE_USUAL * high_t_h * self.hours[period])

    def surplus_note(self, period: int) -> int | None:
        """Return the period's last note that is as large as the excess and has the mass of another note."""
        all_deliveries = self.log.inputs.deliveries
        deliveries = all_deliveries.of(self.fuel)
        # Whole notes are compared, since a blend and its copy may have gone to different stocks.
        notes, note_of_row = np.unique(all_deliveries.note, return_inverse=True)
        whole_notes_t = np.bincount(note_of_row, all_deliveries.tonnes)
        for rows in reversed(rows_of_groups(deliveries.note)):
            note, tonnes = int(deliveries.note[rows[0]]), deliveries.tonnes[rows].sum()
            is_within = self.start[period] < deliveries.time[rows[0]] <= self.end[period]
            whole_t = whole_notes_t[notes == note]
            has_twin = np.count_nonzero(np.abs(whole_notes_t - whole_t) <= _SAME_MASS * whole_t) > 1
            allowed_misfit_t = _LEFT_WHEN_CANCELLED * tonnes
            if self.is_logged[period]:
                allowed_misfit_t = min(allowed_misfit_t, self.slack_t[period])
            if is_within and has_twin and abs(tonnes - self.excess_t[period]) <= allowed_misfit_t:
                return note
        return None
