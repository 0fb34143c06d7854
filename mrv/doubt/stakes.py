"""Finds what is at stake in each guess, by running the whole calculation again with its alternative."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Times, totals
from mrv.doubt.guesses import OpenGuess
from mrv.ledger.build import build_ledger
from mrv.regimes.calculation import MRV, Calculation, calculate_regimes
from mrv.regimes.common.account import IN_PORT, VOYAGE_CATEGORIES, Account
from mrv.times import Period

_LEAST_CHANGE = 0.0005  # In any unit, a sum that is taken in another order differs by less than this.
_CATEGORIES = (*VOYAGE_CATEGORIES, IN_PORT)
# These are the positions of the figures in `_Figures.values`. Only EU MRV has more than its main figure.
_MAIN_FIGURE = 0
_SEA_HOURS = 1
_CO2_BY_CATEGORY = slice(2, 2 + len(_CATEGORIES))


@dataclass(frozen=True)
class Stake:
    """What would change if a guess were wrong."""

    regimes: tuple[str, ...]  # In these regimes some figure changes.
    changes: dict[str, float]  # The main figures are EU MRV's CO2, the allowances, and FuelEU's fuel in scope.
    regrouped_t: float  # This CO2 moves between EU MRV's categories.
    sea_h: float  # This is the change of EU MRV's time at sea.


@dataclass(frozen=True)
class _Figures:
    """One regime's figures. `values` has a row for each figure, and a column for each interval."""

    starts: Times
    values: Array

    def within(self, period: Period) -> Array:
        return self.values[:, period.holds(self.starts)].sum(axis=1)


def stakes_of(guesses: list[OpenGuess], assumed: Calculation) -> list[Stake]:
    """Return the stake of each guess. `assumed` is the calculation that takes all guesses as right."""
    if not guesses:
        return []
    stakes = {}
    assumed_figures = _figures_by_regime(assumed)
    for batch in _batches(guesses):
        trial = _calculate_alternatives(assumed, [guesses[position] for position in batch])
        trial_figures = _figures_by_regime(trial)
        # The other regimes take the whole year, wherever the ship was, and so they rarely change at all.
        changed_worldwide = []
        for regime in assumed.outcomes:
            if regime not in assumed_figures and _shown_headlines(assumed, regime) != _shown_headlines(trial, regime):
                changed_worldwide.append(regime)
        for position in batch:
            reach = guesses[position].reach
            differences = {}
            for regime, figures in assumed_figures.items():
                differences[regime] = trial_figures[regime].within(reach) - figures.within(reach)
            stakes[position] = _stake(differences, changed_worldwide)
    return [stakes[position] for position in range(len(guesses))]


def _batches(guesses: list[OpenGuess]) -> list[list[int]]:
    """Group the guesses' positions. Guesses whose times do not overlap are independent, so they can share one run."""
    batches: list[list[int]] = []
    for position in sorted(range(len(guesses)), key=lambda position: guesses[position].reach.start):
        candidate = guesses[position]
        for batch in batches:
            latest = guesses[batch[-1]]
            if latest.guess.topic is candidate.guess.topic and latest.reach.end < candidate.reach.start:
                batch.append(position)
                break
        else:
            batches.append([position])
    return batches


def _calculate_alternatives(assumed: Calculation, guesses: list[OpenGuess]) -> Calculation:
    decisions = [decision for guess in guesses for decision in guess.alternative]
    cuts = (assumed.period.start, assumed.period.end)
    ledger = build_ledger(assumed.ledger.records, assumed.law, cuts, decisions, assumed.ledger.prepared_log)
    return calculate_regimes(ledger, assumed.period, assumed.law)


def _shown_headlines(calculation: Calculation, regime: str) -> list[str]:
    return [str(value) for _, value in calculation.outcomes[regime].headlines]


def _stake(differences: dict[str, Array], changed_worldwide: list[str]) -> Stake:
    regimes, changes = [], {}
    for regime, difference in differences.items():
        if (np.abs(difference) > _LEAST_CHANGE).any():
            regimes.append(regime)
        if abs(difference[_MAIN_FIGURE]) > _LEAST_CHANGE:
            changes[regime] = float(difference[_MAIN_FIGURE])
    regrouped_t, sea_h = 0.0, 0.0
    if MRV in regimes:
        difference = differences[MRV]
        sea_h = float(difference[_SEA_HOURS])
        # CO2 that moves shows twice among the categories, and CO2 that enters or leaves the scope shows once.
        regrouped_t = float(np.abs(difference[_CO2_BY_CATEGORY]).sum() - abs(difference[_MAIN_FIGURE])) / 2
    return Stake((*regimes, *changed_worldwide), changes, regrouped_t, sea_h)


def _figures_by_regime(calculation: Calculation) -> dict[str, _Figures]:
    """Return the figures of each regime that can trace them to intervals."""
    figures = {}
    if calculation.account:
        figures[MRV] = _mrv_figures(calculation.account)
    for regime, outcome in calculation.outcomes.items():
        if outcome.by_interval:
            figures[regime] = _Figures(outcome.ledger.intervals.start, np.array([outcome.by_interval()]))
    return figures


def _mrv_figures(account: Account) -> _Figures:
    """Return the CO2, the time at sea, the CO2 of each category, the distance and the transport work."""
    intervals, entries = account.reported_intervals, account.reported
    co2_t = totals(np.searchsorted(intervals.number, entries.interval), entries.co2_t, len(intervals))
    by_category_t = [np.where(intervals.category == category, co2_t, 0.0) for category in _CATEGORIES]
    values = [co2_t, intervals.sea_h, *by_category_t, intervals.voyage_nm, *intervals.work.values()]
    return _Figures(intervals.start, np.nan_to_num(np.array(values, np.float64)))
