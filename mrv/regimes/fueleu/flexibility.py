"""Banking, borrowing and pooling for a fleet, year after year (Articles 20, 21 and 23).

Each year begins with the balance, plus what was banked and minus what must be repaid. Then come pools or borrowing,
and last banking or the penalty.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mrv.law import Law
from mrv.regimes.fueleu.decisions import (
    Banking,
    Borrowing,
    Decision,
    Member,
    Opening,
    Pool,
    Position,
    Refusal,
    Result,
    RuleError,
    Settlement,
)
from mrv.regimes.fueleu.penalties import with_penalty
from mrv.regimes.fueleu.year_book import YearBook

# The docs tell users to import these names from here.
__all__ = ["Banking", "Member", "Pool", "Result", "settle"]
_ORDER = {Opening: 0, Pool: 1, Borrowing: 2, Banking: 3}


def settle(results: Iterable[Result], decisions: Iterable[Decision], law: Law) -> Settlement:
    """Enter the decisions year by year. One that breaks a rule is left out and listed as a refusal.

    If two decisions of one kind clash, the later one is refused.
    """
    by_ship_and_year = _without_gaps(results)
    ordered = sorted(decisions, key=lambda decision: _ORDER[type(decision)])
    years = {year for _, year in by_ship_and_year} | {decision.year for decision in ordered}
    positions: dict[tuple[int, int], Position] = {}
    refusals = []
    for year in sorted(years):
        book = YearBook(year, by_ship_and_year, positions, law)
        for decision in ordered:
            if decision.year != year:
                continue
            try:
                book.enter(decision)
            except RuleError as error:
                refusals.append(Refusal(decision, str(error)))
        for imo in book.open:
            positions[imo, year] = with_penalty(book.closed(imo), by_ship_and_year, positions, law)
    return Settlement(positions, tuple(refusals))


def invalid_decisions(results: Iterable[Result], decisions: Iterable[Decision], law: Law) -> tuple[Refusal, ...]:
    """Return the stored decisions that the present balances no longer allow."""
    return settle(results, decisions, law).refusals


def require_valid(new: Decision, results: Sequence[Result], stored: Sequence[Decision], law: Law) -> Settlement:
    """Settle with a further decision. Raise RuleError if it breaks a rule, or makes a stored one do so."""
    new = replace(new)  # The copy can be told from a stored decision, even if `new` is that very object.
    settlement = settle(results, [*stored, new], law)
    for refusal in settlement.refusals:
        if refusal.decision is new:
            raise RuleError(refusal.message)
    _require_no_new_refusal(invalid_decisions(results, stored, law), settlement.refusals)
    return settlement


def require_dispensable(old: Decision, results: Sequence[Result], stored: Sequence[Decision], law: Law) -> None:
    """Raise RuleError if another stored decision would break a rule without this one."""
    others = [decision for decision in stored if decision is not old]
    _require_no_new_refusal(invalid_decisions(results, stored, law), invalid_decisions(results, others, law))


def _require_no_new_refusal(before: Sequence[Refusal], after: Sequence[Refusal]) -> None:
    for refusal in after:
        decision = refusal.decision
        if any(decision is earlier.decision for earlier in before):
            continue
        if isinstance(decision, Pool):
            name = f"pool {decision.name}"
        else:
            name = f"the {type(decision).__name__.lower()} of ship {decision.imo}"
        raise RuleError(f"This clashes with {name} for {decision.year}; withdraw that first. {refusal.message}")


def _without_gaps(results: Iterable[Result]) -> dict[tuple[int, int], Result]:
    """Add each year that is missing between two others. It passes on what is banked, and ends a run of penalties."""
    filled: dict[tuple[int, int], Result] = {}
    previous = None
    for result in sorted(results, key=lambda result: (result.imo, result.year)):
        if (result.imo, result.year) in filled:
            raise ValueError(f"Ship {result.imo} has two results for {result.year}.")
        if previous and previous.imo == result.imo and not result.is_first:
            for year in range(previous.year + 1, result.year):
                filled[result.imo, year] = Result(result.imo, year, 0.0, 0.0, None, previous.company, has_records=False)
        filled[result.imo, result.year] = result
        previous = result
    return filled
