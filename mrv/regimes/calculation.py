"""Calculating every regime on one ledger."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mrv.law import Law, LawError
from mrv.ledger import Ledger
from mrv.regimes import Basis, NotCoveredError, Outcome
from mrv.regimes.common.account import Account
from mrv.regimes.eu_mrv.account import open_account
from mrv.regimes.registry import regimes
from mrv.times import Period

MRV = "mrv"  # EU MRV's key in report.json


@dataclass(frozen=True)
class Calculation:
    ledger: Ledger
    period: Period
    law: Law
    account: Account | None  # None if EU MRV does not cover the ship
    outcomes: Mapping[str, Outcome[Any]]  # of the other regimes that cover the ship, each with its type of section
    not_covered: dict[str, str]  # the reason, by regime

    @property
    def covered(self) -> list[str]:
        """The keys of the regimes that cover the ship."""
        if self.account is None:
            return list(self.outcomes)
        return [MRV, *self.outcomes]


def calculate_regimes(ledger: Ledger, period: Period, law: Law) -> Calculation:
    account = None
    outcomes = {}
    not_covered = {}
    try:
        account = open_account(ledger, period, law)
    except NotCoveredError as reason:
        not_covered[MRV] = str(reason)
    basis = Basis(ledger, period, law, account)
    for regime in regimes():
        try:
            outcomes[regime.key] = regime.calculate(basis)
        except (NotCoveredError, LawError) as reason:
            not_covered[regime.key] = str(reason)
    return Calculation(ledger, period, law, account, outcomes, not_covered)


def regime_titles() -> dict[str, str]:
    return {MRV: "EU MRV"} | {regime.key: regime.title for regime in regimes()}
