"""An LNG carrier's laden day: the gas that it uses, and what that costs with and without re-liquefaction."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from mrv.ledger.inputs.sources import sources_of_user
from mrv.performance.engine import REFERENCE_MJ_KG, base_g_kwh
from mrv.records.settings.ship import Source
from mrv.studies import steady
from mrv.studies.assumptions import number
from mrv.studies.effects import gases_t, summed
from mrv.studies.fuels import pilot_pct
from mrv.studies.gas_balance import GasBalance, vapour_t
from mrv.studies.prices import price
from mrv.studies.subject import Burnt, Subject, tonnes_of

RATES_PCT = (0.150, 0.125, 0.100, 0.075)
_PAPER = "You and Lee's paper"
_USUAL_KG_M3 = 450.0
_GENERATOR_MJ_KWH = base_g_kwh("high-speed engine", None) * REFERENCE_MJ_KG / 1000
_GCU = Source(id="GCU", kind="gas_combustion_unit")


def _usual_density(ship: Subject, _: Any) -> float:
    surveyed = ship.records.ctms.Density_kg_m3.dropna()
    return round(float(surveyed.median())) if len(surveyed) else _USUAL_KG_M3


def _usual_capacity(ship: Subject, _: Any) -> float:
    return ship.ship.cargo_capacity_m3 or round(ship.full_cargo_t * 1000 / _USUAL_KG_M3, -2)


def _usual_load(ship: Subject, _: Any) -> float:
    return round(ship.auxiliaries_mj_h("sea")["AE"] / _GENERATOR_MJ_KWH, -1)


def _pilot(name: str, user: str) -> Any:
    return number(
        name, "% of heat", (0, 50), lambda ship, _: pilot_pct(ship.sources[user].source_class), "For their class"
    )


@dataclass(frozen=True)
class Laden:
    title: ClassVar = "The laden voyage"
    speed_kn: float = steady.speed()
    rate_pct: float = number("Boil-off rate", "% a day", (0, 1), RATES_PCT[0], _PAPER, short="rate")
    beaufort: float = steady.beaufort()
    draught_m: float = steady.draught()
    distance_nm: float = number("Distance", "nm", (10, 30_000), 10_700, "Bonny to Osaka, as in the paper")
    port_days: float = number("In port, on a round trip", "days", (0, 365), 2, "A day at each end")


@dataclass(frozen=True)
class Tanks(Laden):
    title: ClassVar = "Cargo and consumers"
    capacity_m3: float = number("Capacity", "m³", (100, 400_000), _usual_capacity, "The ship's, or by its deadweight")
    filling_pct: float = number("Filling", "%", (5, 99.5), 98.5, "The usual limit")
    density_kg_m3: float = number("Density", "kg/m³", (400, 520), _usual_density, "The ship's surveys, or a usual one")
    lowest_mbar: float = number("The combustion unit stops", "mbarg", (0, 5000), 50, _PAPER)
    highest_mbar: float = number("The combustion unit starts", "mbarg", (1, 10_000), 190, _PAPER)
    electric_kw: float = number("Generators' load", "kW", (0, 30_000), _usual_load, "From their fuel at sea")
    main_pilot_pct: float = _pilot("Main engines' pilot MGO", "ME")
    generator_pilot_pct: float = _pilot("Generators' pilot HFO", "AE")


@dataclass(frozen=True)
class BoilOff(Tanks):
    title: ClassVar = "The plant and prices"
    plant_kw: float = number("The plant's load", "kW", (0, 20_000), 500, _PAPER)
    plant_usd: float = number("The plant's cost", "USD", (0, 1e9), 3_899_100, _PAPER)
    lng_usd_t: float = price("LNG", 298, _PAPER)
    hfo_usd_t: float = price("HFO", 375.6, _PAPER)
    mgo_usd_t: float = price("MGO", 708, _PAPER)
    carbon_usd_t: float = number(
        "Carbon", "USD/t CO₂e", (0, 2000), 0, "None. For a voyage into the EU, enter half the allowance price"
    )


@dataclass(frozen=True)
class Day:
    """A laden day's fuel, with the combustion unit or with the plant."""

    subject: Subject
    inputs: BoilOff
    speed_kn: float
    rate_pct: float
    main_mj_h: float

    def burnt(self, more_kw: float = 0.0) -> Burnt:
        inputs = self.inputs
        consumers = (
            ("ME", self.main_mj_h, "MGO", inputs.main_pilot_pct),
            ("AE", (inputs.electric_kw + more_kw) * _GENERATOR_MJ_KWH, "HFO", inputs.generator_pilot_pct),
        )
        tonnes = {}
        for user, heat_mj_h, pilot_fuel, share_pct in consumers:
            tonnes[user, "LNG"] = tonnes_of(24 * heat_mj_h * (100 - share_pct) / 100, "LNG")
            tonnes[user, pilot_fuel] = tonnes_of(24 * heat_mj_h * share_pct / 100, pilot_fuel)
        return tonnes

    def balance(self, more_kw: float = 0.0) -> GasBalance:
        inputs, burnt = self.inputs, self.burnt(more_kw)
        cargo_t = inputs.capacity_m3 * inputs.filling_pct / 100 * inputs.density_kg_m3 / 1000
        buffer_t = vapour_t(
            inputs.capacity_m3 * (1 - inputs.filling_pct / 100), inputs.highest_mbar - inputs.lowest_mbar
        )
        days = inputs.distance_nm / self.speed_kn / 24
        return GasBalance(cargo_t * self.rate_pct / 100, burnt["ME", "LNG"] + burnt["AE", "LNG"], buffer_t, days)

    @cached_property
    def with_gcu(self) -> Burnt:
        return summed([self.burnt(), {("GCU", "LNG"): self.balance().gcu}])

    @cached_property
    def with_plant(self) -> Burnt:
        return self.burnt(self.inputs.plant_kw) | {("GCU", "LNG"): 0.0}

    def co2eq_t(self, burnt: Burnt) -> float:
        listed = sources_of_user({source.id: source for source in self.subject.ship.sources}, "GCU")
        gcu = listed[0] if listed else _GCU
        return gases_t(self.subject, burnt, self.subject.end.date(), self.subject.sources | {"GCU": gcu})["co2eq"]

    def cost_usd(self, burnt: Burnt) -> float:
        usd_t = {"LNG": self.inputs.lng_usd_t, "HFO": self.inputs.hfo_usd_t, "MGO": self.inputs.mgo_usd_t}
        carbon_usd = self.inputs.carbon_usd_t and self.inputs.carbon_usd_t * self.co2eq_t(burnt)
        return carbon_usd + sum(tonnes * usd_t[fuel] for (_, fuel), tonnes in burnt.items())

    @property
    def saved_usd_year(self) -> float:
        """Return what the plant saves in a year.

        The ship returns in ballast at the same speed, with no excess gas. A plant that would lose money is not run.
        """
        days = self.balance().days
        laden_days = 365 * days / (2 * days + self.inputs.port_days)
        return max(self.cost_usd(self.with_gcu) - self.cost_usd(self.with_plant), 0.0) * laden_days

    @property
    def payback_years(self) -> float | None:
        saved_usd = self.saved_usd_year
        return self.inputs.plant_usd / saved_usd if saved_usd else None
