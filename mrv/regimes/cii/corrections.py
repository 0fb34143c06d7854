"""Voyage adjustments and correction factors (guideline G5), as fuel and distance taken off the ledger's rows."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrv.arrays import Array, Mask, Texts
from mrv.findings import Finding, catalogue
from mrv.regimes.cii.cargo_fuel import CargoFuel
from mrv.regimes.cii.claims import CARGO_USES, allowed_claims, capacity_factors, not_applied
from mrv.regimes.imo.rows import Rows

_STS = re.compile(r"STS|(?i:(?<![a-z])sts(?![a-z]))")
_EMERGENCY = re.compile("emergency", re.IGNORECASE)
_ROUNDING_H = 0.1
# These limits of MEPC.355(78) were not checked against its text, so they raise a question and refuse nothing.
_LONGEST_STS_NM, _LONGEST_STS_H = 600, 72


@dataclass(frozen=True)
class Deduction:
    claim: str
    fuel_t: Array  # by entry: the fuel that qualifies
    share: float  # of that fuel, which is deducted
    rule: str
    distance_nm: Array | None = None  # by interval


@dataclass(frozen=True)
class Corrections:
    deductions: list[Deduction]
    factors: dict[str, float]
    findings: list[Finding]


def tanker_factor(deadweight_t: float, constants: dict[str, float]) -> float:
    """Return AF, the share of the fuel that still counts."""
    return min(constants["a"] * deadweight_t ** -constants["c"], 1.0)


def cargo_share(year: int, rules: dict[str, Any]) -> float:
    """Return the share of the cargo's fuel that is deducted. It falls each year."""
    share = rules["cargo_share"]
    return max(share["first"] - share["less_each_year"] * (year - share["first_year"]), 0.0)


def corrections_of(rows: Rows, ship_type: str) -> Corrections:
    """Work out the claims. No tonne is deducted twice, because each step has only what the steps before it left."""
    rules = rows.law.value("cii.corrections", rows.day)
    findings: list[Finding] = []
    claims = allowed_claims(rows.ship, ship_type, rules, findings)
    deductions, counted = _voyage_adjustments(rows, claims, findings)
    tanker = _tanker_deduction(rows, claims, counted, rules, findings)
    uses = [claim for claim in CARGO_USES if claim in claims]
    if tanker:
        deductions.append(tanker)
        findings += [not_applied(claim, f"it cannot be combined with {tanker.claim}") for claim in uses]
    elif uses:
        cargo, share = CargoFuel(rows, counted, rules, findings), cargo_share(rows.day.year, rules)
        for claim in uses:
            fuel_t, rule = cargo.of(claim)
            deductions.append(Deduction(claim, fuel_t, share, rule))
    return Corrections(deductions, capacity_factors(rows.ship, claims, rules), findings)


def _tagged(rows: Rows, by_event: Texts, pattern: re.Pattern[str]) -> Mask:
    """Mark the intervals whose cell in this column of the log has the pattern."""
    cells = by_event[rows.intervals.event]
    return np.isin(cells, [cell for cell in set(cells) if pattern.search(cell)])


def _voyage_adjustments(rows: Rows, claims: set[str], findings: list[Finding]) -> tuple[list[Deduction], Mask]:
    """Return the deductions for safety and for ice, and the intervals that still count after them."""
    adjustments: list[tuple[str, Mask, str]] = []
    if "safety" in claims:
        in_emergency = _tagged(rows, rows.events.offhire_reasons, _EMERGENCY)
        adjustments.append(("safety", in_emergency, "Reports with Emergency as the off-hire reason."))
    if "ice" in claims:
        adjustments.append(("ice", _wholly_in_ice(rows, findings), "Reports at sea whose whole time is in ice."))
    deductions = []
    counted = np.ones(len(rows.intervals), bool)
    for claim, qualifies, rule in adjustments:
        deducted = qualifies & counted
        counted &= ~qualifies
        fuel_t = rows.tonnes * deducted[rows.interval_of]
        deductions.append(Deduction(claim, fuel_t, 1.0, rule, rows.intervals.distance_nm * deducted))
    return deductions, counted


def _wholly_in_ice(rows: Rows, findings: list[Finding]) -> Mask:
    intervals = rows.intervals
    in_ice_h = rows.events.ice_h[intervals.event]
    in_ice = (intervals.stay < 0) & (in_ice_h > 0)
    is_whole_row = in_ice_h >= intervals.hours / intervals.share - _ROUNDING_H - 1e-9
    message = (
        "Only part of this report's time is in ice, so the CII is not adjusted for it. Make a report at the ice edge."
    )
    findings += rows.remark(in_ice & ~is_whole_row, catalogue.CII_CORRECTION, "note", message, "ice")
    return in_ice & is_whole_row


def _on_long_sts_voyages(rows: Rows, is_tagged: Mask) -> list[Finding]:
    intervals = rows.intervals
    is_too_long = np.zeros(len(intervals), bool)
    for voyage in np.unique(intervals.voyage[is_tagged & (intervals.voyage >= 0)]):
        within = is_tagged & (intervals.voyage == voyage)
        if np.nansum(intervals.distance_nm[within]) > _LONGEST_STS_NM or intervals.hours[within].sum() > _LONGEST_STS_H:
            is_too_long |= within
    message = (
        f"The CII is corrected for a ship-to-ship voyage of over {_LONGEST_STS_NM} nm or {_LONGEST_STS_H} h. "
        "Confirm that it qualifies under MEPC.355(78), or remove STS from the voyage type."
    )
    return rows.remark(is_too_long, catalogue.CII_STS, "warning", message)


def _tanker_deduction(
    rows: Rows, claims: set[str], counted: Mask, rules: dict[str, Any], findings: list[Finding]
) -> Deduction | None:
    if "shuttle_tanker" in claims:
        claim, which_fuel = "shuttle_tanker", "All fuel"
        within = counted
        if "sts" in claims:
            findings.append(not_applied("sts", "it cannot be combined with shuttle_tanker"))
    elif "sts" in claims:
        claim, which_fuel = "sts", "Reports with STS in the voyage type"
        within = counted & _tagged(rows, rows.events.voyage_type, _STS)
        findings += _on_long_sts_voyages(rows, within)
    else:
        return None
    deadweight_t, constants = rows.ship.deadweight_t, rules[claim]
    if not deadweight_t or not within.any():
        return None
    factor = tanker_factor(deadweight_t, constants)
    formula = f"{constants['a']} × {deadweight_t:g}^−{constants['c']} = {factor:.5f}"
    rule = f"{which_fuel}. The share is 1 − AF, with AF = {formula}."
    return Deduction(claim, rows.tonnes * within[rows.interval_of], 1 - factor, rule)
