"""The tables that both emissions trading systems show."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from mrv.arrays import Array, Indices, totals
from mrv.blocks import Block, Cell
from mrv.regimes.common.sections import TradedFuel, ZeroRatedNote
from mrv.regimes.common.tally import Tally
from mrv.regimes.common.trading import GasesT
from mrv.regimes.common.zero_rating import ZeroRating
from mrv.wording import Number

GAS_NAMES = {"co2": "CO₂", "ch4": "CH₄", "n2o": "N₂O", "co2eq": "CO₂e"}


def decimals_of(gas: str) -> int:
    return 4 if gas in ("ch4", "n2o") else 2


def gas_heads(warming: Iterable[str]) -> list[str]:
    return [f"{GAS_NAMES[gas]} (t)" for gas in (*warming, "co2eq")]


def warming_words(warming: Mapping[str, float]) -> str:
    """Say how CO2 equivalent is made up."""
    if len(warming) == 1:
        return "Only CO₂ counts in this year."
    terms = []
    for gas, potential in warming.items():
        if potential == 1:
            terms.append(GAS_NAMES[gas])
        else:
            terms.append(f"{potential:g} × {GAS_NAMES[gas]}")
    return f"CO₂e = {' + '.join(terms)}."


def gas_sums(tally: Tally, key: str, name: str, gases_t: GasesT, rule: str) -> list[Cell]:
    cells: list[Cell] = []
    for gas, tonnes in gases_t.items():
        cells.append(tally.entries(f"{key}-{gas}", f"{GAS_NAMES[gas]}: {name}", tonnes, "t", rule, decimals_of(gas)))
    return cells


def fuel_block(
    tally: Tally, fuels: Sequence[TradedFuel], line: Indices, tonnes: Array, zero_share: Array, gases: Sequence[str]
) -> Block:
    """Show each fuel with its factors. `line` is each entry's position in `fuels`."""
    rows: list[Sequence[Cell]] = []
    for number, fuel in enumerate(fuels):
        name = fuel["name"]
        if fuel["measured"]:
            name += " (gases measured)"
        factors = {
            "co2": Number(fuel["co2_factor"], 3),
            "ch4": Number(fuel["ch4_factor"], 5),
            "n2o": Number(fuel["n2o_factor"], 5),
        }
        sums = _fuel_sums(tally, f"fuel-{number + 1}", fuel["name"], tonnes * (line == number), zero_share)
        rows.append((name, *(factors[gas] for gas in gases), Number(fuel["slip_pct"]), *sums))
    factor_heads = [f"{GAS_NAMES[gas]} factor (t/t)" for gas in gases] + ["Slip (%)"]
    blanks = [None for _ in factor_heads]
    rows.append(("Total", *blanks, *_fuel_sums(tally, "fuel", "All fuel", tonnes, zero_share)))
    note = ""
    if fuels:
        sources = "; ".join(dict.fromkeys(fuel["factor_source"] for fuel in fuels))
        note = f"Factors: {sources}. Zero-rated fuel has a CO₂ factor of 0. Its other factors do not change."
    heads = ("Fuel", *factor_heads, "Fuel (t)", "Zero-rated (t)")
    return Block("Fuels and emission factors", rows, heads, note, has_total=True)


def _fuel_sums(tally: Tally, key: str, name: str, tonnes: Array, zero_share: Array) -> list[Cell]:
    zero_rule = "The part of each ledger entry's fuel that has a proof of sustainability."
    return [
        tally.entries(key, name, tonnes, rule="The fuel of each ledger entry."),
        tally.entries(f"{key}-zero-rated", f"{name}, zero-rated", tonnes * zero_share, rule=zero_rule),
    ]


def proof_blocks(tally: Tally, notes: Sequence[ZeroRatedNote], rating: ZeroRating) -> list[Block]:
    """Show the delivery notes of the zero-rated fuel, if there are any."""
    if not notes:
        return []
    rule = (
        "The part of each ledger entry that came from this delivery note. "
        "Where the log names no note, the oldest fuel on board is burnt first."
    )
    rows = []
    for number, (note, record) in enumerate(zip(notes, np.unique(rating.note), strict=True), start=1):
        tonnes = totals(rating.row, rating.tonnes * (rating.note == record), len(rating.share))
        burnt = tally.entries(f"note-{number}", f"Fuel of note {note['note']}", tonnes, rule=rule)
        rows.append((note["note"], note["fuel"], note["proof"], burnt))
    return [Block("Zero-rated fuel", rows, ("Delivery note", "Fuel", "Proof of sustainability", "Burnt (t)"))]
