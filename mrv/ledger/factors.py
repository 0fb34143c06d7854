"""Emission factors: the law's defaults for a day, overruled by the plan's certified values."""

from dataclasses import dataclass, replace
from datetime import date

from mrv.law import Law
from mrv.ledger import GASES
from mrv.records.fuels import Fuels
from mrv.records.settings.plan import Plan
from mrv.records.settings.ship import Source

_ENGINES = ("main_engine", "auxiliary_engine", "power_pack")


@dataclass(frozen=True)
class Factors:
    """Tonnes of gas for a tonne of fuel burnt, and the share of the fuel that slips through unburnt."""

    co2: float
    ch4: float
    n2o: float
    slip_pct: float
    source: str

    @property
    def burnt(self) -> float:
        return 1 - self.slip_pct / 100

    def emitted(self, gas: str) -> float:
        """Tonnes of a gas for each tonne of fuel used (Regulation (EU) 2015/757, Annex I A 1)."""
        return self.burnt * getattr(self, gas) + (self.slip_pct / 100 if gas == "ch4" else 0.0)


class FactorTable:
    def __init__(self, law: Law, plan: Plan, day: date) -> None:
        day = max(day, law.since("fuels.factors"))
        self._fuels, self._plan = Fuels(law, plan), plan
        self._listed = law.provision("fuels.factors", day)
        self._latest = law.provision("fuels.factors", date.max)
        self._slip_pct: dict[str, float] = law.value("fuels.slip_pct", day)

    def of(self, fuel: str, source: Source) -> Factors:
        factors = self._default(fuel, source)
        # A source's own certificate goes last, to overrule one for the whole ship.
        for certified in sorted(self._plan.factors, key=lambda entry: entry.source is not None):
            if self._fuels.code(certified.fuel) == fuel and certified.source in (None, source.id):
                # A slip for the whole ship is its engines'; a boiler's would have to name the boiler.
                slips = certified.source is not None or source.kind in _ENGINES
                if values := certified.model_dump(include={*GASES, *["slip_pct"] * slips}, exclude_none=True):
                    factors = replace(factors, **values, source=f"certificate {certified.certificate}")
        return factors if self._slip_pct else replace(factors, slip_pct=0.0)

    def _default(self, fuel: str, source: Source) -> Factors:
        table = self._listed if fuel in self._listed.value else self._latest
        row = table.value.get(fuel, {})
        if "fuel_cell" in (source.kind, source.source_class) and "n2o_in_fuel_cell" in row:
            row = row | {"n2o": row["n2o_in_fuel_cell"]}
        co2, ch4, n2o = (
            row[gas] if isinstance(row.get(gas), float) else self._highest(gas, self._fuels[fuel].fuel_class)
            for gas in GASES
        )
        return Factors(co2, ch4, n2o, self._default_slip_pct(fuel, source), table.source)

    def _highest(self, gas: str, fuel_class: str) -> float:
        """For a factor that is to be measured or not available: the worst of its class, else of fossil fuels."""
        known = [
            row[gas]
            for code, row in self._latest.value.items()
            if self._fuels[code].fuel_class == fuel_class and isinstance(row[gas], float)
        ]
        return max(known) if known else self._highest(gas, "fossil")

    def _default_slip_pct(self, fuel: str, source: Source) -> float:
        if self._fuels[fuel].form != "methane":
            return 0.0
        if source.source_class is None and source.kind in _ENGINES:
            return max(self._slip_pct.values(), default=0.0)
        return self._slip_pct.get(source.source_class or "", 0.0)

    def slip_is_in_doubt(self, fuel: str, source: Source) -> bool:
        """An engine burns methane, and neither its class nor a certificate says how much of it slips."""
        certified = any(
            entry.slip_pct is not None and self._fuels.code(entry.fuel) == fuel and entry.source in (None, source.id)
            for entry in self._plan.factors
        )
        unclassed = source.kind in _ENGINES and source.source_class in (None, "ice")
        return bool(self._slip_pct) and self._fuels[fuel].form == "methane" and unclassed and not certified
