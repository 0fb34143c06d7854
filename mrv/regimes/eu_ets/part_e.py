"""Part E of the emissions report."""

from mrv.arrays import Array, Indices
from mrv.blocks import NOT_GIVEN, Block, Cell
from mrv.law.ports import port_label
from mrv.regimes.common.tally import Tally
from mrv.regimes.common.trading_tables import fuel_block, gas_heads, gas_sums, proof_blocks, warming_words
from mrv.regimes.eu_ets.section import EuEtsSection
from mrv.regimes.eu_ets.steps import STEPS, StepResults
from mrv.wording import Number, words

CATEGORY_NAMES = {
    "between": "Between EEA ports",
    "departing": "Departing from an EEA port",
    "arriving": "Arriving at an EEA port",
    "in_port": "Within EEA ports",
}
_RULES = {
    "1.1": "Fuel times its factor, including methane slip. Where a gas was measured, the measurement counts.",
    "1.2": "Step 1.1, minus the CO₂ of fuel that has a proof of sustainability.",
    "1.3": "Step 1.2, times the share of the voyage or stay that is in scope.",
    "1.4": "Step 1.3, minus the share of the CO₂ that was handed over for permanent storage.",
    "1.5": "Step 1.4, without exempt voyages and the port stays before and after them.",
    "1.6": "Step 1.5, times the factor for the ice class.",
    "1.7": "Step 1.6, times the year's phase-in.",
}
_STEPS_BY_CATEGORY = ("1.2", "1.3", "1.7")


def part_e(tally: Tally, result: StepResults, section: EuEtsSection, fuel_line: Indices) -> list[Block]:
    """Make the tables. `fuel_line` is each entry's position in the section's fuels."""
    zero = result.zero_rating
    blocks = [
        _steps(tally, result),
        fuel_block(tally, section["fuels"], fuel_line, result.entries.tonnes, zero.share, list(result.warming)),
        *proof_blocks(tally, section["zero_rated"], zero),
        _categories(tally, result, section),
    ]
    if result.stored_share.any():
        blocks.append(_capture(tally, result))
    if section["derogations"]:
        blocks.append(_routes(tally, result, section))
    blocks.append(_ice_class(result, section))
    return blocks


def _uncapitalised(name: str) -> str:
    return name[0].lower() + name[1:]


def _steps(tally: Tally, result: StepResults) -> Block:
    rows = []
    for step, name in STEPS.items():
        title = f"step {step}, {_uncapitalised(name)}"
        rows.append((step, name, *gas_sums(tally, f"step-{step[-1]}", title, result.steps[step], _RULES[step])))
    note = (
        f"{warming_words(result.warming)} The phase-in is {result.phase_in.value * 100:g} % "
        f"({result.phase_in.source}). One allowance is due for each tonne of CO₂e after step 1.7. "
        "Only the company's total is rounded."
    )
    return Block("Result after each step", rows, ("Step", "", *gas_heads(result.warming)), note, has_total=True)


def _categories(tally: Tally, result: StepResults, section: EuEtsSection) -> Block:
    rows = []
    for category, figures in section["categories"].items():
        name = CATEGORY_NAMES[category]
        row: list[Cell] = [name, Number(figures["share"] * 100, 0)]
        for step in _STEPS_BY_CATEGORY:
            key = f"step-{step[-1]}-{category.replace('_', '-')}"
            tonnes = result.steps[step]["co2eq"] * (result.entries.category == category)
            row.append(tally.entries(key, f"CO₂e after step {step}: {_uncapitalised(name)}", tonnes, rule=_RULES[step]))
        rows.append(row)
    total: list[Cell] = ["Total", None]
    heads = ["", "In scope (%)"]
    for step in _STEPS_BY_CATEGORY:
        tonnes = result.steps[step]["co2eq"]
        total.append(tally.entries(f"step-{step[-1]}-all", f"CO₂e after step {step}", tonnes, rule=_RULES[step]))
        heads.append(f"After {step} (t CO₂e)")
    return Block("Voyages and ports", [*rows, total], heads, has_total=True)


def _capture(tally: Tally, result: StepResults) -> Block:
    stored_t = result.steps["1.1"]["co2"] * result.stored_share
    deducted_t = result.steps["1.3"]["co2"] * result.stored_share
    stored_rule = "The CO₂ of each ledger entry, times the share that was stored of all CO₂ emitted in its time."
    stored = tally.entries("stored", "CO₂ stored", stored_t, rule=stored_rule)
    deducted = tally.entries("stored-deducted", "CO₂ deducted", deducted_t, rule="Step 1.3 minus step 1.4.")
    rows: list[tuple[str, Cell]] = [
        ("Captured in scope and handed over (t)", stored),
        ("Deducted at step 1.4 (t)", deducted),
        ("Receipts", ", ".join(result.receipts)),
    ]
    note = "The deduction leaves out CO₂ that is zero-rated, and the half of a voyage that is out of scope."
    return Block("Captured CO₂", rows, note=note)


def _routes(tally: Tally, result: StepResults, section: EuEtsSection) -> Block:
    at_sea = result.entries.voyage >= 0
    rule = "Step 1.4 minus step 1.5."

    def sums(key: str, name_suffix: str, exempt_t: Array) -> tuple[Cell, Cell]:
        return (
            tally.entries(f"{key}-voyages", f"Exempt CO₂e of voyages{name_suffix}", exempt_t * at_sea, rule=rule),
            tally.entries(f"{key}-stays", f"Exempt CO₂e of port stays{name_suffix}", exempt_t * ~at_sea, rule=rule),
        )

    rows: list[tuple[Cell, ...]] = []
    for number, route in enumerate(section["derogations"]):
        origin, destination = port_label(route["from"]), port_label(route["to"])
        reason = words(route["kind"])
        if route["ground"]:
            reason += f": {route['ground']}"
        exempt_t = result.exempt_t * (result.derogations.route == number)
        route_sums = sums(f"route-{number + 1}", f", {origin} to {destination}", exempt_t)
        rows.append((origin, destination, reason, Number(route["voyages"], 0), *route_sums))
    rows.append(("Total", None, None, None, *sums("routes", "", result.exempt_t)))
    sources = dict.fromkeys(f"{words(route['kind'])}: {route['source']}." for route in section["derogations"])
    note = (
        f"{' '.join(sources)} A port stay is counted with the exempt voyage before it. "
        "If there is none, it is counted with the exempt voyage after it."
    )
    heads = ("From", "To", "Reason", "Voyages", "On voyages (t CO₂e)", "In port (t CO₂e)")
    return Block("Route derogations", rows, heads, note, has_total=True)


def _ice_class(result: StepResults, section: EuEtsSection) -> Block:
    ice = section["ice_class"]
    rows: list[tuple[str, Cell]] = [
        ("Ice class", ice["class"] or NOT_GIVEN),
        ("Rebate claimed in the plan", "yes" if ice["claimed"] else "no"),
        ("Factor at step 1.6", Number(ice["factor"])),
    ]
    return Block("Ice class", rows, note=f"{result.ice_rebate.source}." if result.ice_rebate else "")
