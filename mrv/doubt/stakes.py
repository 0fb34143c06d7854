"""What the other reading of a guess would change. The whole calculation is run again with that reading."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Times, totals
from mrv.doubt.guesses import Readings
from mrv.frames import array_of
from mrv.ledger.build import build_ledger
from mrv.regimes.calculation import MRV, Calculation, calculate_regimes
from mrv.regimes.common.account import IN_PORT, VOYAGE_CATEGORIES, Account
from mrv.times import Period

_NOTHING = 0.0005  # in any unit: a sum in another order differs by less
_CATEGORIES = (*VOYAGE_CATEGORIES, IN_PORT)


@dataclass(frozen=True)
class Stake:
    regimes: tuple[str, ...]  # those with any figure that moves
    changes: dict[str, float]  # of the main figure: EU MRV's CO2, the allowances, or FuelEU's fuel in scope
    regrouped_t: float  # the CO2 that moves between EU MRV's categories
    sea_h: float  # the change of EU MRV's time at sea


@dataclass(frozen=True)
class _Amounts:
    """One regime's figures, by the time in which they arise. The first row of `values` is its main figure."""

    starts: Times
    values: Array

    def within(self, period: Period) -> Array:
        return self.values[:, period.holds(self.starts)].sum(axis=1)


def stakes_of(readings: list[Readings], assumed: Calculation) -> list[Stake]:
    """Readings whose times do not overlap cannot affect one another, so one run serves many of them."""
    if not readings:
        return []
    stakes: dict[int, Stake] = {}
    before, period = _amounts(assumed), assumed.period
    for batch in _batches(readings):
        decisions = [decision for position in batch for decision in readings[position].other]
        ledger = build_ledger(
            assumed.ledger.records, assumed.law, (period.start, period.end), decisions, assumed.ledger.prepared_log
        )
        other = calculate_regimes(ledger, period, assumed.law)
        after = _amounts(other)
        # These regimes take the whole year, wherever the ship was, and so are rarely moved at all.
        worldwide = [key for key in assumed.outcomes if key not in before and _moves(assumed, other, key)]
        for position in batch:
            reach = readings[position].reach
            moves = {key: after[key].within(reach) - before[key].within(reach) for key in before}
            stakes[position] = _stake(moves, worldwide)
    return [stakes[position] for position in range(len(readings))]


def _moves(assumed: Calculation, other: Calculation, regime: str) -> bool:
    """Whether a regime's headline figures differ, as they are shown."""
    shown = [[str(value) for _, value in one.outcomes[regime].headlines] for one in (assumed, other)]
    return shown[0] != shown[1]


def _batches(readings: list[Readings]) -> list[list[int]]:
    batches: list[list[int]] = []
    for position in sorted(range(len(readings)), key=lambda position: readings[position].reach.start):
        reading = readings[position]
        for batch in batches:
            last = readings[batch[-1]]
            if last.guess.topic is reading.guess.topic and last.reach.end < reading.reach.start:
                batch.append(position)
                break
        else:
            batches.append([position])
    return batches


def _stake(moves: dict[str, Array], worldwide: list[str]) -> Stake:
    moved = [key for key, change in moves.items() if (np.abs(change) > _NOTHING).any()]
    changes = {key: float(moves[key][0]) for key in moved if abs(moves[key][0]) > _NOTHING}
    regrouped_t, sea_h = 0.0, 0.0
    if MRV in moved:
        total_t, sea_h, *_ = moves[MRV].tolist()
        regrouped_t = (float(np.abs(moves[MRV][2 : 2 + len(_CATEGORIES)]).sum()) - abs(total_t)) / 2
    return Stake((*moved, *worldwide), changes, regrouped_t, sea_h)


def _amounts(calculation: Calculation) -> dict[str, _Amounts]:
    amounts = {}
    if calculation.account:
        amounts[MRV] = _of_mrv(calculation.account)
    for key, outcome in calculation.outcomes.items():
        if outcome.by_interval:
            amounts[key] = _Amounts(array_of(outcome.ledger.intervals, "start"), outcome.by_interval()[None])
    return amounts


def _of_mrv(account: Account) -> _Amounts:
    """The CO2, the time at sea, the CO2 of each category, the distance and the transport work."""
    intervals, entries = account.reported_intervals, account.reported
    of_entry = np.searchsorted(intervals.number, entries.interval)
    co2_t = totals(of_entry, entries.co2_t, len(intervals))
    by_category = [co2_t * (intervals.category == category) for category in _CATEGORIES]
    values = [co2_t, intervals.sea_h, *by_category, intervals.voyage_nm, *intervals.work.values()]
    return _Amounts(intervals.start, np.nan_to_num(np.array(values, np.float64)))
