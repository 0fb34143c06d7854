"""A cost statement as tables."""

import math

from mrv.blocks import Block, Cell
from mrv.regimes.common.trading_tables import time_of
from mrv.regimes.eu_ets.figures import Figures
from mrv.regimes.eu_ets.part_e import CATEGORY_NAMES
from mrv.regimes.eu_ets.steps import STEPS
from mrv.wording import Number

_AMOUNTS = {
    "fuel_t": "Fuel (t)",
    "emitted_t": "Emitted (t CO₂e)",
    "surrender_t": "Allowances (t CO₂e)",
    "cost_eur": "Cost (EUR)",
}


def statement_blocks(figures: Figures) -> list[Block]:
    summary: list[tuple[str, Cell]] = [
        ("Ship", figures["name"]),
        ("IMO number", str(figures["imo"])),
        ("From (UTC)", time_of(figures["period"]["start"])),
        ("Until (UTC)", time_of(figures["period"]["end"])),
        ("Allowances (t CO₂e)", Number(figures["surrender_t"], 3)),
        ("Price, as given (EUR/t)", Number(figures["price_eur_t"])),
        ("Cost (EUR)", Number(figures["cost_eur"])),
    ]
    return [Block("EU ETS cost", summary, note=" ".join(_remarks(figures))), _years(figures), _legs(figures)]


def _remarks(figures: Figures) -> list[str]:
    remarks = ["From the records as they stand, and not verified. The cost is that of the unrounded allowances."]
    if figures["unrecorded_h"]:
        remarks.append(
            f"The log does not reach {Number(figures['unrecorded_h'], 1)} h of the period, which are left out."
        )
    if estimated_t := sum(year["estimated_t"] for year in figures["years"]):
        remarks.append(f"{Number(estimated_t)} of the allowances rest on estimated fuel.")
    if any(year["by_schedule"] for year in figures["years"]):
        remarks.append("The ship reports by its schedule: each route's part follows the use of fuel over its days.")
    return remarks + [f"Nothing is due for {year}. {reason}" for year, reason in figures["not_covered"].items()]


def _years(figures: Figures) -> Block:
    years = figures["years"]
    rows: list[tuple[Cell, ...]] = [
        (step, name, *(Number(year["steps"][step]["co2eq_t"]) for year in years)) for step, name in STEPS.items()
    ]
    heads = ("Step", "", *(f"{year['year']} (t CO₂e)" for year in years))
    phases = ", ".join(f"{year['phase_in'] * 100:g} % in {year['year']}" for year in years)
    return Block("Result after each step", rows, heads, f"The phase-in is {phases}.", has_total=True)


def _legs(figures: Figures) -> Block:
    rows: list[tuple[Cell, ...]] = [
        (
            leg["from"] or "not known",
            None if leg["category"] == "in_port" else leg["to"] or "not known",
            CATEGORY_NAMES[leg["category"]] + ", exempt" * leg["derogation"],
            time_of(leg["start"]),
            time_of(leg["end"]),
            *(Number(leg[name]) for name in _AMOUNTS),
        )
        for leg in figures["legs"]
    ]
    rows.append(("Total", *[None] * 4, *(Number(math.fsum(leg[name] for leg in figures["legs"])) for name in _AMOUNTS)))
    heads = ("Port", "To", "Category", "From (UTC)", "Until (UTC)", *_AMOUNTS.values())
    return Block("Voyages and stays", rows, heads, "Those outside the scope cost nothing, and are left out.", True)
