"""Misstatements against the materiality level (Delegated Regulation (EU) 2023/2917, Articles 17 and 19)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mrv.regimes.eu_mrv.section import MrvSection

_CARGO_UNITS = {"mass": "t", "deadweight": "dwt carried", "volume": "m³", "passengers": "passengers"}


@dataclass(frozen=True)
class Total:
    """A reported total that misstatements are weighed against."""

    key: str
    name: str
    unit: str
    reported: float


@dataclass(frozen=True)
class Weight:
    """A total's uncorrected misstatements. The size of each is the reported figure minus the correct one."""

    total: Total
    level: float
    net: float
    gross: float  # The sum of the sizes without their signs.
    largest: float

    @property
    def net_pct(self) -> float | None:
        return 100 * self.net / self.total.reported if self.total.reported else None

    @property
    def is_material(self) -> bool:
        """Whether the net sum is over the level, or one misstatement is, even if another cancels it."""
        return max(abs(self.net), self.largest) > self.level * (1 + 1e-12)


def reported_totals(section: MrvSection) -> list[Total]:
    """Return the totals of the `mrv` section of report.json."""
    if section["co2eq_t"]:
        emissions = Total("emissions_t", "Emissions", "t CO₂e", section["co2eq_t"]["total"])
    else:
        emissions = Total("emissions_t", "Emissions", "t CO₂", section["co2_t"]["total"])
    totals = [
        Total("fuel_t", "Fuel", "t", section["fuel_by_category_t"]["total"]),
        emissions,
        Total("distance_nm", "Distance", "nm", section["distance_nm"]),
        Total("time_at_sea_h", "Time at sea", "h", section["time_at_sea_h"]),
    ]
    for measure, transport_work in section["transport_work"].items():
        unit = _CARGO_UNITS[measure]
        totals.append(Total(f"cargo_{measure}", "Cargo carried", unit, _cargo_carried(section, measure)))
        totals.append(Total(f"work_{measure}", "Transport work", f"{unit}·nm", transport_work))
    return totals


def _cargo_carried(section: MrvSection, measure: str) -> float:
    """Add up the mean cargo of each voyage. A route of a schedule counts as often as it is sailed."""
    cargoes = [
        voyage["transport_work"][measure] / voyage["distance_nm"]
        for voyage in section["voyages"]
        if voyage["distance_nm"]
    ]
    for route in section["routes"]:
        if route["distance_nm"]:
            cargoes.append(route["transport_work"][measure] / route["distance_nm"] * route["voyages"])
    return sum(cargoes)


def weigh(totals: Sequence[Total], misstatements: Sequence[Mapping[str, float]], level_pct: float) -> list[Weight]:
    """Weigh the misstatements against each total. A misstatement has a size for the key of each total it affects."""
    weights = []
    for total in totals:
        sizes = [misstatement[total.key] for misstatement in misstatements if total.key in misstatement]
        magnitudes = list(map(abs, sizes))
        level = abs(total.reported) * level_pct / 100
        weights.append(
            Weight(total, level, net=sum(sizes), gross=sum(magnitudes), largest=max(magnitudes, default=0.0))
        )
    return weights
