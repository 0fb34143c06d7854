"""Tables whose sums open down to the ledger's entries, and those of them that both trading systems have."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, totals
from mrv.blocks import Block, Cell
from mrv.regimes import Amounts, Sum
from mrv.regimes.common.zero_rating import ZeroRating
from mrv.wording import Number

GAS_NAMES = {"co2": "CO₂", "ch4": "CH₄", "n2o": "N₂O", "co2eq": "CO₂e"}


def decimals_of(gas: str) -> int:
    return 4 if gas in ("ch4", "n2o") else 2


def time_of(stamp: str) -> datetime:
    return datetime.fromisoformat(stamp).replace(tzinfo=None)


def gas_heads(warming: Iterable[str]) -> list[str]:
    return [f"{GAS_NAMES[gas]} (t)" for gas in (*warming, "co2eq")]


def warming_words(warming: Mapping[str, float]) -> str:
    if len(warming) == 1:
        return "Only CO₂ counts in this year."
    terms = (f"{weight:g} × {GAS_NAMES[gas]}" if weight != 1 else GAS_NAMES[gas] for gas, weight in warming.items())
    return f"CO₂e = {' + '.join(terms)}."


class Sums:
    """Makes each number from its rows, and keeps the rows."""

    def __init__(self, entries: pd.Index) -> None:
        self._entries = entries
        self.amounts: dict[str, Amounts] = {}

    def of(self, key: str, name: str, tonnes: Array, rule: str, decimals: int = 2) -> Sum:
        values = pd.Series(tonnes[tonnes != 0], self._entries[tonnes != 0])
        self.amounts[key] = Amounts(name, "t", values, rule, decimals=decimals)
        return Sum(float(values.sum()), decimals, key)

    def of_gases(self, key: str, name: str, gases_t: Mapping[str, Array], rule: str) -> list[Cell]:
        return [
            self.of(f"{key}-{gas}", f"{GAS_NAMES[gas]}: {name}", tonnes, rule, decimals_of(gas))
            for gas, tonnes in gases_t.items()
        ]


def fuel_block(
    sums: Sums, fuels: Sequence[dict[str, Any]], line: Indices, tonnes: Array, zero_share: Array, gases: Sequence[str]
) -> Block:
    def amounts(key: str, name: str, own_t: Array) -> tuple[Sum, Sum]:
        return (
            sums.of(key, name, own_t, "The fuel of each entry."),
            sums.of(f"{key}-zero-rated", f"{name}, zero-rated", own_t * zero_share, "Its part that a proof covers."),
        )

    rows: list[Sequence[Cell]] = [
        (
            fuel["name"] + " (gases measured)" * fuel["measured"],
            *(Number(fuel[f"{gas}_factor"], 3 if gas == "co2" else 5) for gas in gases),
            Number(fuel["slip_pct"]),
            *amounts(f"fuel-{number + 1}", fuel["name"], tonnes * (line == number)),
        )
        for number, fuel in enumerate(fuels)
    ]
    rows.append(("Total", *[None] * (len(gases) + 1), *amounts("fuel", "All fuel", tonnes)))
    heads = ("Fuel", *(f"{GAS_NAMES[gas]} factor (t/t)" for gas in gases), "Slip (%)", "Fuel (t)", "Zero-rated (t)")
    sources = "; ".join(dict.fromkeys(fuel["factor_source"] for fuel in fuels))
    note = f"Factors: {sources}. The zero-rated tonnes take a CO₂ factor of 0, and keep their other factors."
    return Block("Fuels and emission factors", rows, heads, note * bool(fuels), has_total=True)


def proof_blocks(sums: Sums, notes: Sequence[dict[str, Any]], rating: ZeroRating) -> list[Block]:
    rows = []
    for number, (note, index) in enumerate(zip(notes, np.unique(rating.note), strict=True), start=1):
        tonnes = totals(rating.row, rating.tonnes * (rating.note == index), len(rating.share))
        rule = "The part of each entry that came from this note, as the log names it or else first in, first out."
        burnt = sums.of(f"note-{number}", f"Fuel of note {note['note']}", tonnes, rule)
        rows.append((note["note"], note["fuel"], note["proof"], burnt))
    return [Block("Zero-rated fuel", rows, ("Delivery note", "Fuel", "Proof of sustainability", "Burnt (t)"))] * bool(
        rows
    )
