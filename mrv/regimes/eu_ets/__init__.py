"""The EU emissions trading system: the allowances that a ship's emissions need."""

from functools import cache

from mrv.regimes import Basis, Outcome, Regime
from mrv.regimes.eu_ets.figures import section
from mrv.regimes.eu_ets.part_e import part_e
from mrv.regimes.eu_ets.steps import reckon
from mrv.wording import Number


def calculate(basis: Basis) -> Outcome:
    own = reckon(basis)
    found = section(own)
    tables = cache(lambda: part_e(own, found))
    return Outcome(
        found.figures,
        own.account.ledger,
        blocks=lambda: tables()[0],
        amounts=lambda: tables()[1],
        headlines=[("Allowances to surrender (t CO₂e)", Number(found.figures["surrender_t"]))],
        findings=own.findings,
        by_interval=lambda: own.account.ledger.by_interval(own.entries, own.surrender_t),
    )


REGIME = Regime("eu_ets", "EU ETS", 10, calculate, letter="E")
