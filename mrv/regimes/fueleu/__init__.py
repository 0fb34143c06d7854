"""FuelEU Maritime, Regulation (EU) 2023/1805: one ship's balance, before banking, borrowing and pooling."""

from datetime import date
from functools import cache

from mrv.arrays import totals
from mrv.regimes import Basis, Outcome, Regime
from mrv.regimes.fueleu.energy import find_energy
from mrv.regimes.fueleu.figures import fueleu_section, remarks
from mrv.regimes.fueleu.scope import require_coverage
from mrv.regimes.fueleu.sums import amounts
from mrv.regimes.fueleu.tables import blocks, headlines


def calculate(basis: Basis) -> Outcome:
    day = date(basis.period.start.year, 1, 1)
    require_coverage(basis.ship, basis.law, day)
    energy = find_energy(basis, day)
    sums = cache(lambda: amounts(energy))
    return Outcome(
        fueleu_section(energy),
        energy.ledger,
        blocks=lambda: blocks(energy, sums()),
        amounts=sums,
        headlines=headlines(energy),
        findings=tuple(remarks(energy)),
        by_interval=lambda: totals(energy.rows.interval, energy.rows.in_scope_t, len(energy.ledger.intervals)),
    )


REGIME = Regime("fueleu", "FuelEU Maritime", 20, calculate)
