"""CO2 by IMO's conversion factors: no slip, no measured gases, and biofuel by its delivery notes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrv.arrays import Array, Indices, totals
from mrv.findings import Finding
from mrv.grouping import first_rows, group_numbers
from mrv.regimes.common.batches import Batches, entry_batches
from mrv.regimes.imo.factors import FuelFactor, ImoFactors
from mrv.regimes.imo.rows import Rows
from mrv.times import hours_between


@dataclass(frozen=True)
class Carbon:
    """The period's entries, each cut into one part for each factor that applies to it."""

    fuels: list[FuelFactor]
    # These three have a value for each part.
    entry: Indices  # the position in the period's entries
    fuel: Indices  # the position in `fuels`
    share: Array
    entry_count: int
    findings: list[Finding]

    def share_in(self, fuel: int) -> Array:
        """Return the share of each entry that has the factor at this position in `fuels`."""
        return totals(self.entry, np.where(self.fuel == fuel, self.share, 0.0), self.entry_count)

    @cached_property
    def factor(self) -> Array:
        """The tonnes of CO2 for a tonne of each entry."""
        factors = np.array([fuel.factor for fuel in self.fuels], np.float64)
        return totals(self.entry, self.share * factors[self.fuel], self.entry_count)


def carbon_of(rows: Rows, overrides: str = "") -> Carbon:
    """Give each entry its factors. `overrides` names a provision whose factors go before the usual ones."""
    factors, entries = ImoFactors(rows, overrides), rows.entries
    fuel = group_numbers(entries.fuel, entries.plan)
    fuels = [factors.default(entries.fuel[row], entries.plan[row]) for row in first_rows(fuel)]
    entry, share = np.arange(len(entries)), np.ones(len(entries))
    by_note = factors.of_notes() if len(entries) else {}
    findings = []
    if by_note or factors.remarks:
        traced_fuels = {factor.fuel for factor in by_note.values()} | {code for code, _ in factors.remarks.values()}
        batches = entry_batches(rows.ledger, traced_fuels)
        batches = batches.take(np.isin(batches.entry, entries.number))
        for note, (_, finding) in factors.remarks.items():
            if note in batches.note:
                findings.append(finding)
        batches = batches.take(np.isin(batches.note, list(by_note)))
        noted_entry, noted_share = _shares_with_own_factor(rows, batches)
        position_of_note = {note: position for position, note in enumerate(by_note, start=len(fuels))}
        entry = np.append(entry, noted_entry)
        fuel = np.append(fuel, [position_of_note[note] for note in batches.note]).astype(np.intp)
        share = np.append((1 - totals(noted_entry, noted_share, len(entries))).round(12), noted_share)
        fuels += by_note.values()

    counts = share != 0
    used = sorted({fuels[position] for position in np.unique(fuel[counts])})
    position_in_used = {factor: position for position, factor in enumerate(used)}
    renumbered = np.array([position_in_used.get(factor, -1) for factor in fuels], np.intp)
    return Carbon(used, entry[counts], renumbered[fuel[counts]], share[counts], len(entries), findings)


def _shares_with_own_factor(rows: Rows, batches: Batches) -> tuple[Indices, Array]:
    """Return each batch's entry, and its share in it. Only the time since the rule on biofuel began counts."""
    entry = np.searchsorted(rows.entries.number, batches.entry)
    in_force_h = hours_between(np.datetime64(rows.law.since("imo.biofuel")), rows.intervals.end)
    share_in_force = np.clip(in_force_h / rows.intervals.hours, 0, 1)
    return entry, batches.share * share_in_force[rows.interval_of[entry]]
