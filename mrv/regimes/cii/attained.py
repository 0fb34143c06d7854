"""The attained CII (guidelines G1 and G5), beside what is required."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.findings import Finding, catalogue
from mrv.regimes import NotCoveredError
from mrv.regimes.cii.corrections import Corrections, corrections_of
from mrv.regimes.cii.rating import RATINGS, Requirement, needs_corrective_plan, rating, reduction, requirement
from mrv.regimes.imo import imo_type
from mrv.regimes.imo.carbon import Carbon, carbon_of
from mrv.regimes.imo.rows import Rows


@dataclass(frozen=True)
class Assessment:
    rows: Rows
    line: str  # the type of ship, as the reference lines name it
    by_gross_tonnage: bool
    capacity: float | None
    requirement: Requirement | None  # None without a capacity
    carbon: Carbon
    corrections: Corrections
    counted_t: Array  # by entry, after the deductions
    counted_nm: Array  # by interval

    @property
    def unit(self) -> str:
        return f"g CO₂/{'GT' if self.by_gross_tonnage else 't'}·nm"

    @property
    def findings(self) -> list[Finding]:
        message = "The CII needs the ship's deadweight. Give deadweight_t in ship.toml."
        lacking = [Finding(catalogue.CII_CAPACITY, "warning", message)] if self.capacity is None else []
        return [*lacking, *self.carbon.findings, *self.corrections.findings]


def assess(rows: Rows) -> Assessment:
    ship, law, kind = rows.ship, rows.law, imo_type(rows.ship, rows.law)
    lines = law.provision("cii.lines", rows.day)
    if kind not in lines.value:
        raise NotCoveredError(
            f"The CII has no reference line for this type of ship ({lines.source}). "
            "If its energy efficiency certificate names a type that has one, give that as marpol.ship_type."
        )
    reduction(rows.day.year, law)  # a year without a factor is refused whatever else is missing
    line = "high_speed_ro_pax_ship" if kind == "ro_pax_ship" and ship.marpol.high_speed_craft else kind
    by_gross_tonnage = kind in law.value("cii.by_gross_tonnage", rows.day)
    capacity = ship.gross_tonnage if by_gross_tonnage else ship.deadweight_t
    corrections = corrections_of(rows, kind)
    counted_t, counted_nm = rows.tonnes, rows.distance_nm
    for deduction in corrections.deductions:
        counted_t = counted_t - deduction.share * deduction.fuel_t
        counted_nm = counted_nm if deduction.distance_nm is None else counted_nm - deduction.distance_nm
    required = requirement(line, capacity, rows.day.year, law) if capacity else None
    return Assessment(
        rows, line, by_gross_tonnage, capacity, required, carbon_of(rows), corrections, counted_t, counted_nm
    )


def _intensity(co2_t: float, capacity: float | None, distance_nm: float) -> float | None:
    return co2_t * 1e6 / (capacity * distance_nm) if capacity and distance_nm > 0 else None


def figures_of(own: Assessment) -> dict[str, Any]:
    rows, need, factor, year = own.rows, own.requirement, own.carbon.factor, own.rows.day.year
    co2_t, counted_co2_t = float((rows.tonnes * factor).sum()), float((own.counted_t * factor).sum())
    distance_nm, counted_nm = float(rows.distance_nm.sum()), float(own.counted_nm.sum())
    capacity = own.capacity and own.capacity * math.prod(own.corrections.factors.values())
    attained = _intensity(counted_co2_t, capacity, counted_nm)
    letter = rating(attained, need.boundaries) if need and attained is not None else None
    tonnes = [float((rows.tonnes * own.carbon.share_in(number)).sum()) for number in range(len(own.carbon.lines))]
    return {
        "attained": attained,
        "required": need and need.required,
        "rating": letter,
        "attained_before_corrections": _intensity(co2_t, own.capacity, distance_nm),
        "ratio": attained / need.required if need and attained is not None else None,
        "boundaries": need and dict(zip(RATINGS, need.boundaries, strict=False)),
        "reference": need and need.reference,
        "reduction_pct": reduction(year, rows.law)[0],
        "corrective_plan": letter and needs_corrective_plan(letter, year, rows.ship.marpol.cii_ratings, rows.law),
        "whole_year": rows.is_whole_year,
        "ship_type": own.line,
        "indicator": "cgDIST" if own.by_gross_tonnage else "AER",
        "capacity": own.capacity,
        "capacity_factors": own.corrections.factors,
        "co2_t": co2_t,
        "distance_nm": distance_nm if rows.has_distance else None,
        "corrected_co2_t": counted_co2_t,
        "corrected_distance_nm": counted_nm if rows.has_distance else None,
        "fuels": [
            {"fuel": line.fuel, "note": line.note or None, "tonnes": own_t, "factor": line.factor, "basis": line.basis}
            for line, own_t in zip(own.carbon.lines, tonnes, strict=True)
        ],
        "corrections": [
            {
                "claim": each.claim,
                "fuel_t": float(each.fuel_t.sum()),
                "share": each.share,
                "co2_t": float(np.sum(each.fuel_t * each.share * factor)),
                "distance_nm": 0.0 if each.distance_nm is None else float(each.distance_nm.sum()),
            }
            for each in own.corrections.deductions
        ],
    }
