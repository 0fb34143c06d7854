"""Part E of the emissions report."""

from mrv.blocks import NOT_GIVEN, Block, Cell
from mrv.regimes import Amounts
from mrv.regimes.common.trading_tables import Sums, fuel_block, gas_heads, proof_blocks, warming_words
from mrv.regimes.eu_ets.figures import Section
from mrv.regimes.eu_ets.steps import STEPS, Reckoning
from mrv.wording import Number, words

CATEGORY_NAMES = {
    "between": "Between EEA ports",
    "departing": "Departing from an EEA port",
    "arriving": "Arriving at an EEA port",
    "in_port": "Within EEA ports",
}
_RULES = {
    "1.1": "Fuel times its factor, with methane slip allowed for, or the gas as measured.",
    "1.2": "Step 1.1, less the CO₂ of fuel that a proof of sustainability covers.",
    "1.3": "Step 1.2, times the share in scope of the entry's voyage or stay.",
    "1.4": "Step 1.3, less the share of the interval's CO₂ that was handed over for permanent storage.",
    "1.5": "Step 1.4, without exempt voyages and the port stays before and after them.",
    "1.6": "Step 1.5, times the factor for the ice class.",
    "1.7": "Step 1.6, times the year's phase-in.",
}


def part_e(own: Reckoning, section: Section) -> tuple[list[Block], dict[str, Amounts]]:
    sums, figures = Sums(own.entries.index), section.figures
    tonnes = own.entries.tonnes.to_numpy()
    blocks = [
        _steps(sums, own),
        fuel_block(sums, figures["fuels"], section.fuel_line, tonnes, own.zero.share, list(own.warming)),
        *proof_blocks(sums, figures["zero_rated"], own.zero),
        _categories(sums, own, section),
        *_capture(sums, own),
        *_routes(sums, own, section),
        _ice_class(own, section),
    ]
    return blocks, sums.amounts


def _steps(sums: Sums, own: Reckoning) -> Block:
    rows = [
        (step, name, *sums.of_gases(f"step-{step[-1]}", f"step {step}, {name[0].lower()}{name[1:]}", gases_t, rule))
        for (step, name), gases_t, rule in zip(STEPS.items(), own.steps.values(), _RULES.values(), strict=True)
    ]
    note = (
        f"{warming_words(own.warming)} The phase-in is {own.phase_in.value * 100:g} % ({own.phase_in.source}). "
        "One allowance is due for each tonne of CO₂e after step 1.7; only the company's total is rounded."
    )
    return Block("Result after each step", rows, ("Step", "", *gas_heads(own.warming)), note, has_total=True)


def _categories(sums: Sums, own: Reckoning, section: Section) -> Block:
    category, shown = own.entries.category.to_numpy(object), ("1.2", "1.3", "1.7")
    rows: list[tuple[Cell, ...]] = []
    for key, figures in section.figures["categories"].items():
        name = CATEGORY_NAMES[key]
        cells = (
            sums.of(
                f"step-{step[-1]}-{key.replace('_', '-')}",
                f"CO₂e after step {step}: {name[0].lower()}{name[1:]}",
                own.steps[step]["co2eq"] * (category == key),
                _RULES[step],
            )
            for step in shown
        )
        rows.append((name, Number(figures["share"] * 100, 0), *cells))
    whole = (sums.of(f"step-{s[-1]}-all", f"CO₂e after step {s}", own.steps[s]["co2eq"], _RULES[s]) for s in shown)
    heads = ("", "In scope (%)", *(f"After {step} (t CO₂e)" for step in shown))
    return Block("Voyages and ports", [*rows, ("Total", None, *whole)], heads, has_total=True)


def _capture(sums: Sums, own: Reckoning) -> list[Block]:
    if not own.stored_share.any():
        return []
    stored_t, deducted_t = (own.steps[step]["co2"] * own.stored_share for step in ("1.1", "1.3"))
    rule = "The entry's CO₂, times the share of its interval's CO₂ that was stored."
    rows: list[tuple[str, Cell]] = [
        ("Captured in scope and handed over (t)", sums.of("stored", "CO₂ stored", stored_t, rule)),
        ("Deducted at step 1.4 (t)", sums.of("stored-deducted", "CO₂ deducted", deducted_t, "Step 1.3 less step 1.4.")),
        ("Receipts", ", ".join(own.receipts)),
    ]
    note = "The deduction leaves out CO₂ that is zero-rated, and the half of a voyage that is out of scope."
    return [Block("Captured CO₂", rows, note=note)]


def _routes(sums: Sums, own: Reckoning, section: Section) -> list[Block]:
    routes = section.figures["derogations"]
    if not routes:
        return []
    exempt_t, at_sea = own.steps["1.4"]["co2eq"] - own.steps["1.5"]["co2eq"], own.entries.voyage.to_numpy() >= 0
    rule = "Step 1.4 less step 1.5."

    def cells(key: str, name: str, number: int | None = None) -> tuple[Cell, Cell]:
        own_t = exempt_t if number is None else exempt_t * (own.derogations.route == number)
        return (
            sums.of(f"{key}-voyages", f"Exempt CO₂e of voyages{name}", own_t * at_sea, rule),
            sums.of(f"{key}-stays", f"Exempt CO₂e of port stays{name}", own_t * ~at_sea, rule),
        )

    rows: list[tuple[Cell, ...]] = [
        (
            route["from"],
            route["to"],
            ": ".join(filter(None, (words(route["kind"]), route["ground"]))),
            Number(route["voyages"], 0),
            *cells(f"route-{number + 1}", f", {route['from']} to {route['to']}", number),
        )
        for number, route in enumerate(routes)
    ]
    rows.append(("Total", None, None, None, *cells("routes", "")))
    sources = dict.fromkeys(f"{words(route['kind'])}: {route['source']}." for route in routes)
    note = f"{' '.join(sources)} A stay goes with the exempt voyage before it, or else with the one after it."
    heads = ("From", "To", "Ground", "Voyages", "On voyages (t CO₂e)", "In port (t CO₂e)")
    return [Block("Route derogations", rows, heads, note, has_total=True)]


def _ice_class(own: Reckoning, section: Section) -> Block:
    ice = section.figures["ice_class"]
    rows: list[tuple[str, Cell]] = [
        ("Ice class", ice["class"] or NOT_GIVEN),
        ("Rebate claimed in the plan", "yes" if ice["claimed"] else "no"),
        ("Factor at step 1.6", Number(ice["factor"])),
    ]
    return Block("Ice class", rows, note=f"{own.ice_rebate.source}." if own.ice_rebate else "")
