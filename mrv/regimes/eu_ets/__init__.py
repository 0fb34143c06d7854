"""The EU emissions trading system: the allowances that a ship's emissions need."""

from mrv.regimes import Basis, Outcome, Regime
from mrv.regimes.common.tally import LazyTables
from mrv.regimes.common.trading import traded_fuels
from mrv.regimes.eu_ets.figures import eu_ets_section
from mrv.regimes.eu_ets.part_e import part_e
from mrv.regimes.eu_ets.section import EuEtsSection
from mrv.regimes.eu_ets.steps import calculate_steps
from mrv.wording import Number


def calculate(basis: Basis) -> Outcome[EuEtsSection]:
    result = calculate_steps(basis)
    ledger, entries = result.account.ledger, result.entries
    fuel_line, fuels = traded_fuels(ledger, entries, result.zero_rating.share, result.warming)
    section = eu_ets_section(result, fuels)
    tables = LazyTables(lambda tally: part_e(tally, result, section, fuel_line), entries.number)
    return Outcome(
        section,
        ledger,
        tables.blocks,
        tables.amounts,
        headlines=[("Allowances to surrender (t CO₂e)", Number(section["surrender_t"]))],
        findings=result.findings,
        by_interval=lambda: ledger.by_interval(entries, result.surrender_t),
    )


REGIME = Regime("eu_ets", "EU ETS", 10, calculate, letter="E")
