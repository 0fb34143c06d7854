"""Every regime's calculation on one ledger."""

from dataclasses import dataclass

from mrv.law import Law, LawError
from mrv.ledger import Ledger
from mrv.regimes import Basis, NotCoveredError, Outcome, regimes
from mrv.regimes.eu_mrv.account import Account, open_account
from mrv.times import Period

MRV = "mrv"  # its key in report.json


@dataclass(frozen=True)
class Calculation:
    ledger: Ledger
    period: Period
    law: Law
    account: Account | None  # None if EU MRV does not cover the ship
    outcomes: dict[str, Outcome]  # of the other regimes that cover it
    not_covered: dict[str, str]  # the reason, by regime

    @property
    def covered(self) -> list[str]:
        return [MRV, *self.outcomes] if self.account else list(self.outcomes)


def calculate_regimes(ledger: Ledger, period: Period, law: Law) -> Calculation:
    account, outcomes, not_covered = None, {}, {}
    try:
        account = open_account(ledger, period, law)
    except NotCoveredError as reason:
        not_covered[MRV] = str(reason)
    for regime in regimes():
        try:
            outcomes[regime.key] = regime.calculate(Basis(ledger, period, law, account))
        except (NotCoveredError, LawError) as reason:
            not_covered[regime.key] = str(reason)
    return Calculation(ledger, period, law, account, outcomes, not_covered)


def regime_titles() -> dict[str, str]:
    return {MRV: "EU MRV"} | {regime.key: regime.title for regime in regimes()}
