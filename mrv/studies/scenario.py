"""One way to sail a planned voyage, and its figures under the law."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, ClassVar

from mrv.regimes import cii, fueleu
from mrv.regimes.cii.rating import rating
from mrv.regimes.fueleu import formulas
from mrv.studies import steady
from mrv.studies.assumptions import number, when
from mrv.studies.effects import Effects, Passage
from mrv.studies.legs import Route, SailedLeg, passages_of
from mrv.studies.prices import Prices
from mrv.studies.subject import Subject


@dataclass(frozen=True)
class Timing(Route):
    title: ClassVar = "Other speeds"
    arrival: datetime | None = when("Arrival", None, "Enter a time to find the cheapest speeds that arrive by then")  # noqa: RUF009
    slowest_kn: float = number(
        "Slowest to consider", "kn", steady.SPEEDS_KN, lambda ship, _: round(0.5 * ship.vessel.reference_speed_kn, 1),
        "Half the reference speed",
    )  # fmt: skip
    compare_kn: float = number(
        "Slower and faster by", "kn", (0, 10), 1, "Shown beside a single scenario. Enter 0 to leave them out"
    )


@dataclass(frozen=True)
class Voyage(Prices, Timing):
    pass


@dataclass(frozen=True)
class Scenario:
    subject: Subject
    inputs: Voyage
    legs: Sequence[SailedLeg]
    origin: str
    band_end: str = "usual"  # or an end of the band

    @cached_property
    def passages(self) -> list[Passage]:
        return passages_of(self.origin, self.legs, self.band_end)

    @cached_property
    def effects(self) -> Effects:
        return Effects(self.subject, self.passages, self.inputs.departure, self.inputs.proofs_g_mj)

    @property
    def until_arrival_h(self) -> float:
        return sum(sailed.hours + sailed.leg.port_h for sailed in self.legs) - self.legs[-1].leg.port_h

    def _fueleu(self) -> tuple[float | None, float | None, float]:
        """Return the voyage's balance, the year's balance with the voyage, and the change in the penalty in euros."""
        voyage = self.effects.section(fueleu.REGIME)
        if voyage is None:
            return None, None, 0.0
        year = self.inputs.departure.year
        balance_t, energy_mj, earlier_penalty_eur = voyage["balance_t"], voyage["energy_mj"], 0.0
        so_far = self.subject.so_far(year, fueleu.REGIME)
        if so_far:
            balance_t += so_far["balance_t"]
            energy_mj += so_far["energy_mj"]
            earlier_penalty_eur = so_far["penalty_eur"]
        if not energy_mj:
            return voyage["balance_t"], balance_t, 0.0
        intensity_g_mj = voyage["limit_g_mj"] - balance_t * formulas.GRAMS_PER_TONNE / energy_mj
        penalty_eur = formulas.penalty_eur(balance_t, intensity_g_mj, date(year, 1, 1), self.subject.law)
        return voyage["balance_t"], balance_t, penalty_eur - earlier_penalty_eur

    def _cii(self) -> tuple[float | None, float | None, str | None]:
        """Return the voyage's CII, and the year's CII and rating with the voyage."""
        voyage = self.effects.section(cii.REGIME)
        if voyage is None or voyage["attained"] is None:
            return None, None, None
        so_far = self.subject.cii_so_far(self.inputs.departure.year)
        voyage_nm, limits = voyage["distance_nm"], voyage["boundaries"]
        if so_far is None or voyage_nm is None or limits is None:
            return voyage["attained"], None, None
        co2_t, distance_nm = so_far
        attained = (voyage["attained"] * voyage_nm + co2_t * 1e6 / self.effects.cii_capacity) / (
            voyage_nm + distance_nm
        )
        return voyage["attained"], attained, rating(attained, list(limits.values()))

    @cached_property
    def values(self) -> dict[str, Any]:
        inputs, effects = self.inputs, self.effects
        distance_nm = sum(passage.distance_nm for passage in self.passages)
        at_sea_h = sum(passage.hours for passage in self.passages)
        voyage_balance_t, balance_t, penalty_eur = self._fueleu()
        voyage_cii, year_cii, letter = self._cii()
        costs = {
            "fuel_usd": inputs.fuel_usd(effects.burnt),
            "allowances_usd": inputs.allowances_usd(effects),
            "fueleu_usd": penalty_eur * inputs.usd_per_eur,
        }
        return costs | {
            "distance_nm": distance_nm,
            "speed_kn": distance_nm / at_sea_h,
            "hours": at_sea_h + sum(passage.port_h for passage in self.passages),
            "arrival": inputs.departure + timedelta(minutes=round(60 * self.until_arrival_h)),
            "fuel_t": sum(effects.burnt.values()),
            "co2_t": effects.gases_t["co2"],
            "co2eq_t": effects.gases_t["co2eq"],
            "allowances_t": effects.allowances_t,
            "uk_allowances_t": effects.uk_allowances_t,
            "fueleu_balance_t": voyage_balance_t,
            "year_fueleu_balance_t": balance_t,
            "cii": voyage_cii,
            "year_cii": year_cii,
            "year_cii_rating": letter,
            "cost_usd": sum(costs.values()),
        }
