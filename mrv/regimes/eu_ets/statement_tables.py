"""A cost statement as tables."""

import math
from typing import Final

from mrv.blocks import Block, Cell
from mrv.law.ports import port_label
from mrv.regimes.common.account import IN_PORT
from mrv.regimes.common.sections import time_of
from mrv.regimes.eu_ets.part_e import CATEGORY_NAMES
from mrv.regimes.eu_ets.section import StatementJson, StatementLeg, StatementYear
from mrv.regimes.eu_ets.steps import STEPS
from mrv.wording import Number

_AMOUNTS: Final = ("fuel_t", "emitted_t", "surrender_t", "cost_eur")


def statement_blocks(figures: StatementJson) -> list[Block]:
    summary: list[tuple[str, Cell]] = [
        ("Ship", figures["name"]),
        ("IMO number", str(figures["imo"])),
        ("From (UTC)", time_of(figures["period"]["start"])),
        ("Until (UTC)", time_of(figures["period"]["end"])),
        ("Allowances (t CO₂e)", Number(figures["surrender_t"], 3)),
        ("Price, as given (EUR/t)", Number(figures["price_eur_t"])),
        ("Cost (EUR)", Number(figures["cost_eur"])),
    ]
    note = " ".join(_remarks(figures))
    return [Block("EU ETS cost", summary, note=note), _years(figures["years"]), _legs(figures["legs"])]


def _remarks(figures: StatementJson) -> list[str]:
    remarks = [
        "This statement uses the current records, and is not verified.",
        "The allowances are not rounded before the cost is calculated.",
    ]
    if figures["unrecorded_h"]:
        remarks.append(
            f"The log does not cover {Number(figures['unrecorded_h'], 1)} h of the period. They are left out."
        )
    estimated_t = sum(year["estimated_t"] for year in figures["years"])
    if estimated_t:
        remarks.append(f"{Number(estimated_t)} of the allowances are for estimated fuel.")
    if any(year["by_schedule"] for year in figures["years"]):
        remarks.append("The ship reports by its schedule, so each route is spread over its days as the fuel was used.")
    for year, reason in figures["not_covered"].items():
        remarks.append(f"Nothing is due for {year}. {reason}")
    return remarks


def _years(years: list[StatementYear]) -> Block:
    rows: list[tuple[Cell, ...]] = []
    for step, name in STEPS.items():
        tonnes = [Number(year["steps"][step]["co2eq_t"]) for year in years]
        rows.append((step, name, *tonnes))
    year_heads = [f"{year['year']} (t CO₂e)" for year in years]
    phase_ins = ", ".join(f"{year['phase_in'] * 100:g} % in {year['year']}" for year in years)
    note = f"The phase-in is {phase_ins}."
    return Block("Result after each step", rows, ("Step", "", *year_heads), note, has_total=True)


def _legs(legs: list[StatementLeg]) -> Block:
    rows: list[tuple[Cell, ...]] = []
    for leg in legs:
        category = CATEGORY_NAMES[leg["category"]]
        if leg["derogation"]:
            category += ", exempt"
        destination = None if leg["category"] == IN_PORT else _port(leg["to"])
        times = time_of(leg["start"]), time_of(leg["end"])
        rows.append((_port(leg["from"]), destination, category, *times, *_amounts([leg])))
    rows.append(("Total", None, None, None, None, *_amounts(legs)))
    heads = (
        "Port", "To", "Category", "From (UTC)", "Until (UTC)",
        "Fuel (t)", "Emitted (t CO₂e)", "Allowances (t CO₂e)", "Cost (EUR)",
    )  # fmt: skip
    note = "Voyages and stays outside the scope cost nothing, and are left out."
    return Block("Voyages and stays", rows, heads, note, has_total=True)


def _port(code: str | None) -> str:
    return port_label(code) if code else "not known"


def _amounts(legs: list[StatementLeg]) -> list[Number]:
    sums = []
    for key in _AMOUNTS:
        sums.append(Number(math.fsum(leg[key] for leg in legs)))
    return sums
