"""The rules for one pool (Article 21), given its members' adjusted balances."""

import math
from collections.abc import Mapping

from mrv.regimes.fueleu.decisions import TOLERANCE_T, RuleError, tonnes


def propose_allocation(before_t: Mapping[int, float]) -> dict[int, float]:
    """Propose each member's balance, by IMO number. Every deficit is met, and each surplus gives the same share."""
    total_t = _total_t(before_t)
    surplus_t = math.fsum(max(balance_t, 0.0) for balance_t in before_t.values())
    kept_share = max(total_t, 0.0) / surplus_t if surplus_t else 0.0
    return {imo: max(balance_t, 0.0) * kept_share for imo, balance_t in before_t.items()}


def checked_allocation(before_t: Mapping[int, float], after_t: Mapping[int, float]) -> dict[int, float]:
    """Return the allocation with exactly the pool's total. What rounding leaves over goes to the largest balance."""
    total_t = _total_t(before_t)
    if not all(map(math.isfinite, after_t.values())):
        raise RuleError("Each member of a pool needs its balance afterwards, as a number (Article 21(2)).")
    shared_t = math.fsum(after_t.values())
    if abs(shared_t - total_t) > TOLERANCE_T * len(before_t):
        raise RuleError(
            f"A pool shares out exactly its total (Article 21(2)). The members bring {tonnes(total_t)}, "
            f"but their balances afterwards add up to {tonnes(shared_t)}."
        )
    largest = max(after_t, key=lambda imo: after_t[imo])
    exact_t = {**after_t, largest: after_t[largest] + total_t - shared_t}
    for imo, brought_t in before_t.items():
        if exact_t[imo] < min(brought_t, 0.0) - TOLERANCE_T:
            if brought_t < 0:
                rule = "A ship with a deficit may not leave a pool with a larger one"
            else:
                rule = "A ship without a deficit may not leave a pool with one"
            raise RuleError(
                f"{rule} (Article 21(4)). Ship {imo} would go from {tonnes(brought_t)} to {tonnes(exact_t[imo])}."
            )
    return exact_t


def _total_t(before_t: Mapping[int, float]) -> float:
    if len(before_t) < 2:
        raise RuleError("A pool needs two ships or more (Article 21(1)).")
    if not all(map(math.isfinite, before_t.values())):
        raise RuleError("Each member of a pool needs its balance, as a number (Article 21(1)).")
    total_t = math.fsum(before_t.values())
    if total_t < -TOLERANCE_T:
        raise RuleError(
            f"A pool's total may not be a deficit (Article 21(4)). These ships add up to {tonnes(total_t)}."
        )
    return total_t
