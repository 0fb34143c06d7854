"""Voyage adjustments and correction factors (guideline G5), as fuel and distance taken off the ledger's rows."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrv.arrays import Array, Mask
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
    """AF: the share of the fuel that still counts."""
    return min(constants["a"] * deadweight_t ** -constants["c"], 1.0)


def cargo_share(year: int, rules: dict[str, Any]) -> float:
    share = rules["cargo_share"]
    return max(share["first"] - share["less_each_year"] * (year - share["first_year"]), 0.0)


def corrections_of(rows: Rows, kind: str) -> Corrections:
    """No tonne is deducted twice: each step has only what the steps before it left."""
    rules, findings = rows.law.value("cii.corrections", rows.day), list[Finding]()
    claims = allowed_claims(rows.ship, kind, rules, findings)
    deductions, counted = _voyage_adjustments(rows, claims, findings)
    tanker = _tanker_deduction(rows, claims, counted, rules, findings)
    uses = [claim for claim in CARGO_USES if claim in claims]
    if tanker:
        deductions.append(tanker)
        findings += [not_applied(claim, f"it cannot be had together with {tanker.claim}") for claim in uses]
    elif uses:
        cargo, share = CargoFuel(rows, counted, rules, findings), cargo_share(rows.day.year, rules)
        for claim in uses:
            fuel_t, rule = cargo.of(claim)
            deductions.append(Deduction(claim, fuel_t, share, rule))
    return Corrections(deductions, capacity_factors(rows.ship, claims, rules), findings)


def _tagged(rows: Rows, column: str, pattern: re.Pattern[str]) -> Mask:
    cells = rows.of_events(column)
    return np.isin(cells, np.array([cell for cell in set(cells) if pattern.search(cell)], object))


def _voyage_adjustments(rows: Rows, claims: set[str], findings: list[Finding]) -> tuple[list[Deduction], Mask]:
    """Also the intervals that still count."""
    periods: list[tuple[str, Mask, str]] = []
    if "safety" in claims:
        periods.append(
            ("safety", _tagged(rows, "Offhire_Reasons", _EMERGENCY), "Rows with Emergency as off-hire reason.")
        )
    if "ice" in claims:
        in_ice_h, at_sea = rows.of_events("Time_Elapsed_Ice"), rows.of_intervals("stay") < 0
        in_ice = at_sea & (in_ice_h > 0)
        wholly = in_ice_h >= rows.hours / rows.of_intervals("share") - _ROUNDING_H - 1e-9
        periods.append(("ice", in_ice & wholly, "Rows at sea whose whole time is in ice."))
        message = "Only part of this row is in ice, so the CII is not adjusted for it. Log a row at the ice edge."
        findings += rows.remark(in_ice & ~wholly, catalogue.CII_CORRECTION, "note", message, "ice")
    deductions, counted = [], np.ones(len(rows.intervals), bool)
    for claim, within, rule in periods:
        own, counted = within & counted, counted & ~within
        deductions.append(Deduction(claim, rows.tonnes * own[rows.interval_of], 1.0, rule, rows.distance_nm * own))
    return deductions, counted


def _on_long_sts_voyages(rows: Rows, is_tagged: Mask) -> list[Finding]:
    voyages, is_too_long = rows.of_intervals("voyage"), np.zeros(len(is_tagged), bool)
    for voyage in np.unique(voyages[is_tagged & (voyages >= 0)]):
        within = is_tagged & (voyages == voyage)
        if np.nansum(rows.distance_nm[within]) > _LONGEST_STS_NM or rows.hours[within].sum() > _LONGEST_STS_H:
            is_too_long |= within
    message = (
        f"The CII is corrected for a ship-to-ship voyage of over {_LONGEST_STS_NM} nm or {_LONGEST_STS_H} h. "
        "Confirm that it qualifies under MEPC.355(78), or take STS out of Voyage_Type."
    )
    return rows.remark(is_too_long, catalogue.CII_STS, "warning", message)


def _tanker_deduction(
    rows: Rows, claims: set[str], counted: Mask, rules: dict[str, Any], findings: list[Finding]
) -> Deduction | None:
    if "shuttle_tanker" in claims:
        claim, within, which = "shuttle_tanker", counted, "All fuel"
        findings += [not_applied("sts", "it cannot be had together with shuttle_tanker")] * ("sts" in claims)
    elif "sts" in claims:
        claim, within, which = "sts", counted & _tagged(rows, "Voyage_Type", _STS), "Rows with STS in Voyage_Type"
        findings += _on_long_sts_voyages(rows, within)
    else:
        return None
    deadweight_t, constants = rows.ship.deadweight_t, rules[claim]
    if not deadweight_t or not within.any():
        return None
    factor = tanker_factor(deadweight_t, constants)
    rule = (
        f"{which}. The share is 1 − AF, with AF = {constants['a']} × {deadweight_t:g}^−{constants['c']} = {factor:.5f}."
    )
    return Deduction(claim, rows.tonnes * within[rows.interval_of], 1 - factor, rule)
