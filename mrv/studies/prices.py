"""What fuel and emissions cost. The defaults are round figures, which the user replaces with today's prices."""

from dataclasses import dataclass
from typing import Any, ClassVar

from mrv.studies.assumptions import number
from mrv.studies.effects import Effects, by_fuel
from mrv.studies.subject import Burnt, tonnes_of

_ROUND = "A round figure"


def price(name: str, usd_t: float, source: str = _ROUND) -> Any:
    return number(name, "USD/t", (0, 20_000), usd_t, source)


@dataclass(frozen=True)
class Proofs:
    title: ClassVar = "Renewable fuel"
    biofuel_g_mj: float = number("Biofuel's intensity", "g CO₂e/MJ", (-150, 100), 15, "Certified, from waste oil")
    e_fuel_g_mj: float = number("E-fuel's intensity", "g CO₂e/MJ", (0, 100), 10, "Certified as an RFNBO")

    @property
    def proofs_g_mj(self) -> dict[str, float]:
        return {"bio": self.biofuel_g_mj, "rfnbo": self.e_fuel_g_mj}


@dataclass(frozen=True)
class Prices(Proofs):
    title: ClassVar = "Prices"
    hfo_usd_t: float = price("HFO and LFO", 500)
    mgo_usd_t: float = price("MGO and MDO", 700, f"{_ROUND}. A fuel with no price here costs the same per MJ")
    lng_usd_t: float = price("LNG", 800)
    biofuel_usd_t: float = price("Bio-diesel and HVO", 1200)
    allowance_eur_t: float = number("EU allowance", "EUR/t", (0, 2000), 75, _ROUND)
    uk_allowance_eur_t: float = number("UK allowance", "EUR/t", (0, 2000), 55, _ROUND)
    usd_per_eur: float = number("Exchange rate", "USD/EUR", (0.1, 10), 1.15, _ROUND)

    @property
    def usd_t(self) -> dict[str, float]:
        return {
            "HFO": self.hfo_usd_t,
            "LFO": self.hfo_usd_t,
            "MGO": self.mgo_usd_t,
            "MDO": self.mgo_usd_t,
            "LNG": self.lng_usd_t,
            "BIO_DIESEL": self.biofuel_usd_t,
            "HVO": self.biofuel_usd_t,
            "OTHER_BIO": self.biofuel_usd_t,
        }

    def fuel_usd(self, burnt: Burnt) -> float:
        total_usd = 0.0
        for fuel, tonnes in by_fuel(burnt).items():
            same_heat_as_mgo_usd_t = self.mgo_usd_t * tonnes_of(1, "MGO") / tonnes_of(1, fuel)
            total_usd += tonnes * self.usd_t.get(fuel, same_heat_as_mgo_usd_t)
        return total_usd

    def allowances_usd(self, effects: Effects) -> float:
        eu_t = effects.allowances_t or 0.0
        uk_t = effects.uk_allowances_t or 0.0
        return (eu_t * self.allowance_eur_t + uk_t * self.uk_allowance_eur_t) * self.usd_per_eur
