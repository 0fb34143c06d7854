"""Fuel whose CO2 counts as zero, and the table of fuels that both trading systems report."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, totals
from mrv.frames import array_of, coded, firsts, groups
from mrv.ledger import GASES
from mrv.regimes import Basis
from mrv.regimes.common.batches import account_batches

_LINE = ("fuel", "slip_pct", *(f"{gas}_factor" for gas in GASES), "factor_source")


@dataclass(frozen=True)
class ZeroRating:
    """For some entries, by their position among them."""

    share: Array  # of each entry
    is_renewable: Mask  # by its fuel, with or without a proof
    row: Indices  # these three have an item for each entry and note that is zero-rated
    note: Indices
    tonnes: Array


def zero_rating(basis: Basis, entries: pd.DataFrame, rule: dict[str, Any]) -> ZeroRating:
    """A note needs a proof, a class that the rule names, and no intensity above the rule's."""
    fuels, bunkers = basis.ledger.fuels, basis.ledger.records.bunkers
    fuel, codes = coded(array_of(entries, "fuel"))
    is_renewable = np.array([fuels[code].fuel_class in rule["classes"] for code in codes], bool)
    marked = array_of(bunkers, "ETS_Fuel_Class", object)
    wanted = set(codes) if np.isin(marked, rule["classes"]).any() else set(compress(codes, is_renewable))
    if not wanted:
        nothing = np.zeros(0, np.intp)
        return ZeroRating(np.zeros(len(fuel)), is_renewable[fuel], nothing, nothing, np.zeros(0))

    batches = account_batches(basis, wanted)
    row, note = entries.index.get_indexer(pd.Index(batches.entry)), array_of(batches, "note")
    # A gas that was measured while no fuel is on record uses up no note, so none vouches for it.
    own = np.flatnonzero((row >= 0) & array_of(batches, "certified") & (array_of(batches, "tonnes") != 0))
    place = bunkers.index.get_indexer(pd.Index(note[own]))
    of_fuel = np.array([fuels[code].fuel_class for code in codes], object)[fuel[row[own]]]
    fuel_class = np.where(marked[place] != "", marked[place], of_fuel)
    eu_g_mj, imo_g_mj = (array_of(bunkers, f"{body}_GHG_Intensity")[place] for body in ("EU", "IMO"))
    intensity_g_mj, eligible = np.where(np.isnan(eu_g_mj), imo_g_mj, eu_g_mj), np.zeros(len(own), bool)
    for name in rule["classes"]:
        eligible |= (fuel_class == name) & ~(intensity_g_mj > rule["highest_intensity_g_mj"].get(name, np.inf))
    own = own[eligible]
    share = np.minimum(totals(row[own], array_of(batches, "share")[own], len(fuel)), 1.0)
    return ZeroRating(share, is_renewable[fuel], row[own], note[own], array_of(batches, "tonnes")[own])


def zero_rated_notes(basis: Basis, entries: pd.DataFrame, rating: ZeroRating) -> list[dict[str, Any]]:
    """In the order of `np.unique(rating.note)`."""
    bunkers = basis.ledger.records.bunkers
    notes, first, which = np.unique(rating.note, return_index=True, return_inverse=True)
    place = bunkers.index.get_indexer(pd.Index(notes)) if len(notes) else notes
    columns = {
        "note": array_of(bunkers, "BDN_Number", object)[place],
        "fuel": array_of(entries, "fuel")[rating.row[first]],
        "proof": array_of(bunkers, "Sustainability", object)[place],
        "tonnes": totals(which, rating.tonnes, len(notes)).tolist(),
    }
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def fuel_lines(
    basis: Basis, entries: pd.DataFrame, zero_share: Array, gases: dict[str, float]
) -> tuple[Indices, list[dict[str, Any]]]:
    """Each entry's line, and a line for each fuel and set of factors, so that a reader can multiply it out."""
    measured = np.any([~np.isnan(array_of(entries, f"measured_{gas}_t")) for gas in gases], axis=0)
    kind = groups(measured, *(array_of(entries, name) for name in ("plan", "fuel", "consumer")))
    first = firsts(kind)
    keys = list(
        zip(*(array_of(entries, name)[first].tolist() for name in _LINE), measured[first].tolist(), strict=True)
    )
    distinct = sorted(set(keys))
    line = np.array([distinct.index(key) for key in keys], np.intp)[kind]
    tonnes = array_of(entries, "tonnes")
    sums = (totals(line, values, len(distinct)).tolist() for values in (tonnes, tonnes * zero_share))
    return line, [
        {
            "name": basis.ledger.fuels[key[0]].name,
            **dict(zip((*_LINE, "measured"), key, strict=True)),
            "tonnes": whole_t,
            "zero_rated_t": zero_rated_t,
        }
        for key, whole_t, zero_rated_t in zip(distinct, *sums, strict=True)
    ]
