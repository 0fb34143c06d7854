"""The same voyage or year on other fuels: the heat stays, and tonnes, volume, emissions and cost follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from mrv.performance.engine import REFERENCE_MJ_KG, calorific_value_mj_kg
from mrv.records.settings.ship import Source
from mrv.regimes import eu_ets, fueleu
from mrv.studies import unbuilt
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import choice, number, refusal, settle, whole
from mrv.studies.demand import Demand, of_unbuilt, of_voyage, of_year
from mrv.studies.effects import Effects, by_fuel
from mrv.studies.legs import Route
from mrv.studies.prices import Prices, price
from mrv.studies.study import Study
from mrv.studies.subject import Burnt, Subject, tonnes_of
from mrv.times import FIRST_YEAR, LAST_YEAR

GAS_ENGINES = ("lng_diesel_slow", "lng_otto_slow", "lng_otto_medium", "lng_lbsi")
_PILOT, _RULE_OF_THUMB = "MGO", "A rule of thumb"
_T_M3 = {"HFO": 0.98, "MGO": 0.86, "LNG": 0.45, "METHANOL": 0.79, "NH3": 0.68, "BIO_DIESEL": 0.88}
_COLUMNS = {
    "fuel_t": ("Fuel (t)", 1),
    "pilot_t": ("of which pilot oil (t)", 1),
    "volume_m3": ("Tank volume (m³)", 0),
    "co2_t": ("CO₂ (t)", 1),
    "ch4_t": ("CH₄ (t)", 2),
    "n2o_t": ("N₂O (t)", 3),
    "co2eq_t": ("CO₂e (t)", 1),
    "intensity_g_mj": ("Well to wake (g/MJ)", 1),
    "allowances_t": ("EU allowances (t)", 1),
    "fueleu_balance_t": ("FuelEU balance (t)", 1),
    "fuel_usd": ("Fuel (USD)", 0),
    "allowances_usd": ("Allowances (USD)", 0),
    "fueleu_usd": ("FuelEU (USD)", 0),
    "cost_usd": ("Cost (USD)", 0),
}


def _gas_engine(ship: Subject, _: Any) -> str:
    usual = "lng_otto_slow" if ship.vessel.engine.startswith("slow") else "lng_otto_medium"
    listed = ship.sources["ME"].source_class
    return listed if listed in GAS_ENGINES else usual


def pilot_pct(engine_class: str | None) -> float:
    """Return pilot oil's share of the heat. The Fourth IMO GHG Study has 6 g/kWh, with 135 of gas, for Diesel."""
    return {"lng_diesel_slow": 3.7, "lng_otto_slow": 1.0, "lng_otto_medium": 1.0}.get(engine_class or "", 0.0)


@dataclass(frozen=True)
class Size:
    title: ClassVar = "What to compare"
    cargo_m3: float | None = number(
        "A ship not yet built",
        "m³ of cargo",
        unbuilt.SIZES_M3,
        None,
        "Enter a size to study a small gas tanker in place of this ship",
    )


@dataclass(frozen=True)
class Basis(Size):
    year: int | None = whole(
        "A year of the log", (FIRST_YEAR, LAST_YEAR), None, "Leave it empty to compare on the voyage below"
    )


@dataclass(frozen=True)
class Engines:
    title: ClassVar = "Engines and blends"
    gas_engine: str = choice("Main engine on LNG", GAS_ENGINES, _gas_engine, "The ship's own, else the usual one")
    lng_pilot_pct: float = number(
        "Pilot oil with LNG", "% of heat", (0, 50), lambda _, inputs: pilot_pct(inputs.gas_engine), "For that engine"
    )
    methanol_pilot_pct: float = number("Pilot oil with methanol", "% of heat", (0, 50), 5, _RULE_OF_THUMB)
    ammonia_pilot_pct: float = number("Pilot oil with ammonia", "% of heat", (0, 50), 8, _RULE_OF_THUMB)
    blend_pct: float = number("Bio-diesel in the blend", "% of mass", (1, 99), 30, "B30, with HFO")


@dataclass(frozen=True)
class TankTest:
    title: ClassVar = "A tank test of a ship not yet built"
    resistance_kn: float | None = number(
        "Resistance", "kN", (1, 20_000), None, "Leave it empty to take the power from the size"
    )
    propeller_efficiency: float = number("Propeller efficiency", "", (0.2, 0.85), 0.65, "Usual for a cargo ship")
    shaft_efficiency: float = number("Shaft efficiency", "", (0.8, 1), 0.98, "A direct drive")


@dataclass(frozen=True)
class Fuels(Prices, TankTest, Engines, Route, Basis):
    methanol_usd_t: float = price("Methanol", 400)
    e_methanol_usd_t: float = price("E-methanol", 1200)
    ammonia_usd_t: float = price("Ammonia", 500)
    e_ammonia_usd_t: float = price("E-ammonia", 1000)
    surplus_eur_t: float = number("FuelEU surplus", "EUR/t", (0, 2000), 0, "Nothing, unless a pool pays for it")

    @property
    def usd_t(self) -> dict[str, float]:
        return super().usd_t | {
            "METHANOL": self.methanol_usd_t,
            "E_METHANOL": self.e_methanol_usd_t,
            "NH3": self.ammonia_usd_t,
            "E_NH3": self.e_ammonia_usd_t,
        }


@dataclass(frozen=True)
class Option:
    name: str
    shares: Mapping[str, float]  # of the heat
    pilot_pct: float = 0.0

    def burnt(self, heat: Burnt) -> Burnt:
        """Turn heat into tonnes of this option's fuels. A boiler needs no pilot oil."""
        tonnes: Burnt = {}
        for (user, _), heat_mj in heat.items():
            pilot_share = 0.0 if user == "Boiler" else self.pilot_pct / 100
            for fuel, share in self.shares.items():
                tonnes[user, fuel] = tonnes_of(heat_mj * share * (1 - pilot_share), fuel)
            if pilot_share:
                tonnes[user, _PILOT] = tonnes_of(heat_mj * pilot_share, _PILOT)
        return tonnes

    def sfoc_g_kwh(self, diesel_g_kwh: float) -> float:
        """Return the specific consumption on this option, without pilot oil, from that on diesel oil."""
        tonnes_per_mj = sum(tonnes_of(share, fuel) for fuel, share in self.shares.items())
        return diesel_g_kwh * REFERENCE_MJ_KG * 1000 * tonnes_per_mj


def _options(inputs: Fuels) -> list[Option]:
    masses = {"BIO_DIESEL": inputs.blend_pct, "HFO": 100 - inputs.blend_pct}
    heats = {fuel: mass * calorific_value_mj_kg(fuel) for fuel, mass in masses.items()}
    return [
        Option("HFO", {"HFO": 1}),
        Option("MGO", {"MGO": 1}),
        Option("LNG", {"LNG": 1}, inputs.lng_pilot_pct),
        Option("Methanol", {"METHANOL": 1}, inputs.methanol_pilot_pct),
        Option("E-methanol", {"E_METHANOL": 1}, inputs.methanol_pilot_pct),
        Option("Ammonia", {"NH3": 1}, inputs.ammonia_pilot_pct),
        Option("E-ammonia", {"E_NH3": 1}, inputs.ammonia_pilot_pct),
        Option(f"B{inputs.blend_pct:g}", {fuel: heat / sum(heats.values()) for fuel, heat in heats.items()}),
        Option("B100", {"BIO_DIESEL": 1}),
    ]


def _gas_sources(subject: Subject, inputs: Fuels) -> dict[str, Source]:
    """Return the ship's sources, with its piston engines changed to burn LNG."""
    sources = dict(subject.sources)
    if subject.vessel.engine.endswith("engine"):
        sources["ME"] = sources["ME"].model_copy(update={"source_class": inputs.gas_engine})
    if sources["AE"].source_class not in GAS_ENGINES:
        sources["AE"] = sources["AE"].model_copy(update={"source_class": "lng_otto_medium"})
    return sources


def _row(subject: Subject, inputs: Fuels, demand: Demand, option: Option) -> tuple[dict[str, Any], Effects]:
    passages = []
    for passage in demand.passages:
        passages.append(replace(passage, at_sea=option.burnt(passage.at_sea), in_port=option.burnt(passage.in_port)))
    sources = _gas_sources(subject, inputs) if "LNG" in option.shares else None
    effects = Effects(subject, passages, demand.start, inputs.proofs_g_mj, sources)
    fuels_t = by_fuel(effects.burnt)
    balance_t, intensity_g_mj, fueleu_eur = None, None, 0.0
    section = effects.section(fueleu.REGIME)
    if section:
        balance_t, intensity_g_mj = section["balance_t"], section["intensity_g_mj"]
        fueleu_eur = section["penalty_eur"] - max(section["balance_t"], 0.0) * inputs.surplus_eur_t
    costs = {
        "fuel_usd": inputs.fuel_usd(effects.burnt),
        "allowances_usd": inputs.allowances_usd(effects),
        "fueleu_usd": fueleu_eur * inputs.usd_per_eur,
    }
    values = {
        "fuel_t": sum(fuels_t.values()),
        "pilot_t": fuels_t.get(_PILOT, 0.0) if option.pilot_pct else 0.0,
        "volume_m3": sum(tonnes / _T_M3[fuel.removeprefix("E_")] for fuel, tonnes in fuels_t.items()),
        **{f"{gas}_t": tonnes for gas, tonnes in effects.gases_t.items()},
        "intensity_g_mj": intensity_g_mj,
        "allowances_t": effects.allowances_t,
        "fueleu_balance_t": balance_t,
        "cost_usd": sum(costs.values()),
    }
    return costs | values, effects


def _demand(subject: Subject, inputs: Fuels) -> Demand:
    if inputs.resistance_kn and not inputs.cargo_m3:
        raise refusal("resistance_kn", "a tank test is for a ship not yet built. Give its size as cargo_m3.")
    if inputs.year and inputs.cargo_m3:
        raise refusal("year", "a ship not yet built has no records. Leave out the year, or cargo_m3.")
    if inputs.year:
        return of_year(subject, inputs.year)
    if len(inputs.scenarios()) > 1:
        raise refusal("legs", "fuels are compared on one scenario. Remove the others.")
    if inputs.cargo_m3:
        efficiencies = (inputs.propeller_efficiency, inputs.shaft_efficiency)
        return of_unbuilt(subject, inputs, inputs.cargo_m3, inputs.resistance_kn, efficiencies)
    return of_voyage(subject, inputs)


def _charts(names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> list[Chart]:
    def bars(name: str, key: str, unit: float = 1.0) -> Series:
        return Series(name, names, [row[key] / unit for row in rows], "bars")

    costs = (("Fuel", "fuel_usd"), ("Allowances", "allowances_usd"), ("FuelEU", "fueleu_usd"))
    others = Series("CH₄ and N₂O", names, [row["co2eq_t"] - row["co2_t"] for row in rows], "bars")
    return [
        Chart("Cost (thousand USD)", "", [bars(name, key, 1000) for name, key in costs]),
        Chart("From the funnel (t CO₂e)", "", [bars("CO₂", "co2_t"), others]),
        Chart("Fuel with pilot oil (t)", "", [bars("", "fuel_t")]),
        Chart("Tank volume (m³)", "", [bars("", "volume_m3")]),
    ]


def _answer(subject: Subject, inputs: Fuels) -> Answer:
    demand, options = _demand(subject, inputs), _options(inputs)
    rows, effects = zip(*(_row(subject, inputs, demand, option) for option in options), strict=True)
    names = [option.name for option in options]
    best = min(range(len(rows)), key=lambda place: rows[place]["cost_usd"])
    heat_gj, cost_usd = demand.heat_mj / 1000, rows[best]["cost_usd"]
    figures = [
        Figure("heat_gj", "Heat needed (GJ)", heat_gj, 0, [heat_gj * factor for factor in demand.band]),
        Figure("cheapest", "Cheapest", names[best]),
        Figure("cost_usd", "Its cost (USD)", cost_usd, 0, sorted(cost_usd * factor for factor in demand.band)),
        *demand.figures,
    ]
    columns = []
    for key, (name, decimals) in _COLUMNS.items():
        columns.append(Column(key, name, [row[key] for row in rows], decimals))
    if demand.sfoc_g_kwh:
        sfocs = [option.sfoc_g_kwh(demand.sfoc_g_kwh) for option in options]
        columns.insert(0, Column("sfoc_g_kwh", "SFOC without pilot oil (g/kWh)", sfocs, 0))
    densities = ", ".join(f"{subject.fuels[fuel].name.lower()} {t_m3}" for fuel, t_m3 in _T_M3.items())
    note = f"The volume is the liquid's, with no insulation or reserve. In t/m³: {densities}."
    validity = [
        *demand.validity,
        "Every fuel gives the same heat, so an error in the heat affects all fuels equally. "
        "The cost of engines and tanks is not included.",
        f"Factors, slip and rules are the law's for {demand.start.year}. FuelEU takes these voyages by themselves.",
        *effects[0].not_covered(eu_ets.REGIME, fueleu.REGIME),
    ]
    table = Table("fuels", "Fuels", [Column("fuel", "", names), *columns], note, is_turned=True)
    return Answer(figures, [table], _charts(names, rows), validity, demand.warnings)


def _about(subject: Subject, entered: Mapping[str, Any]) -> Subject:
    [size], _ = settle(Size, subject, {"cargo_m3": entered.get("cargo_m3")})
    return unbuilt.unbuilt(size.value, subject.law) if size.value else subject


fuels = Study(
    "fuels",
    "Fuels",
    "A voyage or a year on oil, LNG, methanol, ammonia and biofuel, also for a ship not yet built.",
    Fuels,
    _answer,
    _about,
    open_groups=2,
)
